"""A plan in the form in which `Design.details` and the design file hold it.

docs/design-file.md describes that form. It counts from 1.
"""

import operator
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import attrs

from groomkit.errors import InputError
from groomkit.model.design import Design
from groomkit.model.order import Order
from groomkit.model.plan import Plan, PlanError
from groomkit.model.reserve_pool import ReservePool
from groomkit.model.ring import Ring
from groomkit.model.routing import Circuit, Direction, Leg

if TYPE_CHECKING:
    from groomkit.contracts.workload import Workload

KEYS = ("plan", "ports")
_WAYS: dict[int, Direction | None] = {0: None, 1: "clockwise", -1: "counterclockwise"}
_SIGNS = {way: sign for sign, way in _WAYS.items()}


def with_plan(design: Design, plan: Plan) -> Design:
    places = [_place(circuit) for circuit in plan.circuits]
    ports = [
        [None if port is None else port + 1 for leg in circuit.legs for port in leg.ports]
        for circuit in plan.circuits
    ]
    return attrs.evolve(design, details={**design.details, "plan": places, "ports": ports})


def _place(circuit: Circuit) -> list[Any]:
    """Its one leg; or a list of its legs, each after the node at which it ends."""
    places = [
        [leg.target + 1, leg.wavelength + 1, _SIGNS[leg.direction], *(s + 1 for s in leg.slots)]
        for leg in circuit.legs
    ]
    return places if circuit.stops else places[0][1:]


def without_plan(design: Design) -> Design:
    details = {key: value for key, value in design.details.items() if key not in KEYS}
    return attrs.evolve(design, details=details)


def saved_plan(design: Design, orders: Sequence[Order]) -> Plan | None:
    """The plan as it is saved, unchecked; None if there is none."""
    places = design.details.get("plan")
    if places is None:
        return None
    if not isinstance(places, list | tuple) or len(places) != len(orders):
        raise PlanError(f"it must be a list with one place for each of {len(orders)} services")
    ports = design.details.get("ports")
    if not isinstance(ports, list) or len(ports) != len(orders):
        ports = [None] * len(orders)
    circuits = []
    for order, place, own_ports in zip(orders, places, ports, strict=True):
        try:
            circuits.append(Circuit(tuple(_legs(order, place, own_ports))))
        except (LookupError, TypeError, ValueError):
            raise PlanError(
                f"{order}: expected its wavelength, its way and its slots, not {place!r:.40}"
            ) from None
    return Plan(circuits, design.cards)


def _legs(order: Order, place: Any, ports: Any) -> Iterator[Leg]:
    source, last = order.need.ends
    places = place if isinstance(place[0], list) else [[last + 1, *place]]
    ports = [None if port is None else operator.index(port) - 1 for port in ports or ()]
    ports = ports or [None, None] * len(places)
    for own, first, second in zip(places, ports[::2], ports[1::2], strict=True):
        target, wavelength, sign, *numbers = map(operator.index, own)
        slots = tuple(number - 1 for number in numbers)
        leg = Leg(source, target - 1, wavelength - 1, slots[0], _WAYS[sign], slots=slots)
        yield attrs.evolve(leg, source_port=first, target_port=second)
        source = leg.target


def with_pools(design: Design, pools: Sequence[ReservePool], workload: "Workload") -> Design:
    """Sites and scenarios go by name, so that the pools hold on a ring that has grown."""
    nodes = workload.problem.ring.nodes
    saved = [
        {
            "service": pool.service,
            "scenario": workload.scenarios[pool.scenario] if workload.scenarios[1:] else None,
            "wavelength": pool.wavelength + 1,
            "direction": pool.direction,
            "hub": None if pool.hub is None else nodes[pool.hub],
            "slots": [[slot + 1 for slot in own] for own in pool.slots],
            "ports": {
                nodes[site]: [port + 1 for port in own]
                for site, own in zip(pool.sites, pool.port_numbers, strict=True)
            },
        }
        for pool in pools
    ]
    return attrs.evolve(design, details={**design.details, "pools": saved})


def saved_pools(design: Design, workload: "Workload") -> tuple[ReservePool, ...]:
    try:
        return tuple(
            _pool(saved, scenario, workload.problem.ring)
            for saved in design.details.get("pools", ())
            for scenario, label in enumerate(workload.scenarios)
            if saved["scenario"] in (None, label)
        )
    except (LookupError, TypeError, ValueError, AttributeError, InputError):
        raise PlanError("its pools are damaged") from None


def _pool(saved: Any, scenario: int, ring: Ring) -> ReservePool:
    def from_zero(numbers: Any) -> tuple[int, ...]:
        return tuple(operator.index(number) - 1 for number in numbers)

    ports = {ring.index(name): from_zero(own) for name, own in saved["ports"].items()}
    sign = _SIGNS[saved["direction"]]
    if list(ports) != sorted(ports):  # the ring starts at another site now
        sign = -sign
    return ReservePool(
        str(saved["service"]),
        operator.index(saved["wavelength"]) - 1,
        len(saved["slots"]),
        {site: len(own) for site, own in ports.items()},
        scenario=scenario,
        direction=_WAYS[sign],
        hub=None if saved["hub"] is None else ring.index(saved["hub"]),
        slots=tuple(map(from_zero, saved["slots"])),
        port_numbers=tuple(ports[site] for site in sorted(ports)),
    )
