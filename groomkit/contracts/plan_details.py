"""A plan in the form in which `Design.details` and the design file hold it.

docs/design-file.md describes that form. It counts from 1.
"""

import operator
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from groomkit.model.design import Design
from groomkit.model.order import Order
from groomkit.model.plan import Plan, PlanError
from groomkit.model.routing import Circuit, Direction, Leg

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
