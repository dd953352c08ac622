"""Matching the services of a list to those that are live on a kept ring."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import TYPE_CHECKING

import attrs

from groomkit.errors import InputError, at_place
from groomkit.model.order import Need, Order
from groomkit.model.routing import Circuit, Leg
from groomkit.model.service import Service
from groomkit.model.service_kinds import service_key, service_kind
from groomkit.text import listed, name_key

if TYPE_CHECKING:
    from groomkit.contracts.workload import Workload

Key = Callable[[Service, Hashable], Hashable]
"""From a service and its place."""


def _nature(service: Service) -> Hashable:
    """What must agree for two rows to be one service."""
    kind = service_kind(service.kind)
    ends = frozenset([name_key(service.source), name_key(service.target)])
    return ends, service_key(kind.name if kind else service.kind), service.is_protected


def _id(service: Service) -> str:
    return name_key(service.id or "")


def _route(service: Service) -> Hashable:
    cells = service.path, service.via, service.other_home, service.diverse
    return tuple(name_key(cell or "") for cell in cells)


# The closest matches are made first. Rows without an id take what those with one leave.
_WITH_ID: list[Key] = [
    lambda s, place: (_id(s), place),
    lambda s, _: (_id(s), s.date, _route(s)),
    lambda s, _: (_id(s), s.date),
    lambda s, _: _id(s),
]
_WITHOUT_ID: list[Key] = [
    lambda _, place: place,
    lambda s, _: (_id(s), s.date, _route(s)),
    lambda s, _: (_id(s), _route(s)),
    lambda s, _: (_id(s), s.date),
    lambda s, _: _id(s),
    lambda *_: (),
]


def matched(workload: "Workload", orders: list[Order]) -> tuple[list[Order], list[Circuit]]:
    """The orders with their live places; and the live services that the list leaves out."""
    live = defaultdict(list)
    for circuit in workload.problem.live:
        assert circuit.service is not None
        live[circuit.service.scenario].append(circuit)
    by_scenario = defaultdict(list)
    for order in orders:
        by_scenario[workload.scenarios[order.need.scenario]].append(order)
    everywhere = live.pop(None, [])
    missing = []
    for label in dict.fromkeys([*by_scenario, *map(str, live)] or [""]):
        pairs, waiting, left = _pairs(by_scenario[label], [*everywhere, *live[label]])
        _refuse_changed(waiting, left)
        for order, circuit in pairs:
            with at_place(order.service.origin):
                orders[order.index] = _held(order, circuit, workload)
        later = workload.problem.later.circuits
        own = [circuit for circuit in later if _service(circuit).scenario in (None, label)]
        for order, circuit in _pairs(waiting, own)[0] if own else ():
            orders[order.index] = attrs.evolve(order, planned=circuit)
        for circuit in left:
            service = attrs.evolve(_service(circuit), scenario=label or None)
            missing.append(attrs.evolve(circuit, service=service))
    return orders, missing


def _service(circuit: Circuit) -> Service:
    assert circuit.service is not None
    return circuit.service


def _pairs(
    orders: Sequence[Order], circuits: Sequence[Circuit]
) -> tuple[list[tuple[Order, Circuit]], list[Order], list[Circuit]]:
    """The matches, and the orders and circuits that are left over."""
    free = {index: (_nature(_service(own)), own) for index, own in enumerate(circuits)}
    waiting = {order.index: (_nature(order.service), order) for order in orders}
    pairs = []
    place: Hashable
    for has_id, key in [*((True, key) for key in _WITH_ID), *((False, key) for key in _WITHOUT_ID)]:
        candidates = defaultdict(list)
        for index, (nature, circuit) in reversed(free.items()):
            leg = circuit.legs[0]
            for slots in (leg.slots, ()):
                place = leg.wavelength, slots, leg.direction if slots else None
                candidates[nature, key(_service(circuit), place)].append(index)
        for nature, order in list(waiting.values()):
            need = order.need
            place = need.wavelength, need.slots, need.ways[0] if need.slots else None
            own = candidates.get((nature, key(order.service, place)), [])
            while own and own[-1] not in free:
                own.pop()
            if own and bool(order.service.id) == has_id:
                pairs.append((order, free.pop(own.pop())[1]))
                del waiting[order.index]
    left = [circuit for _, circuit in free.values()]
    return pairs, [order for _, order in waiting.values()], left


def _refuse_changed(orders: Sequence[Order], left: Sequence[Circuit]) -> None:
    by_id = {_id(_service(circuit)): _service(circuit) for circuit in left}
    for order in orders:
        if order.service.id and (old := by_id.get(_id(order.service))):
            protection = "a protected" if old.is_protected else "an unprotected"
            raise InputError(
                f"{order.service.origin}: {order.service.id} is live as {protection} {old.kind} "
                f"between {old.source} and {old.target}; give the changed service a new id"
            )


def _held(order: Order, circuit: Circuit, workload: "Workload") -> Order:
    """The order with its live place. It must keep that, unless the ring may be rearranged."""
    need = order.need
    problem = workload.problem
    stops = circuit.stops
    switched = workload.cross_connects_in(problem.installed) - {*circuit.patches}
    routed = attrs.evolve(need, hubs=(), via=stops, keeps_arc=False)
    legs = [leg.from_lower_node() for leg in circuit.legs]
    homes = tuple(map(_pinned_to, routed.legs_via(stops, switched), legs))
    home = attrs.evolve(routed, legs=homes) if stops else homes[0]
    cause: str | None = _why_not_this_route(stops, problem.ring.nodes)
    if need.allows(stops):
        causes = map(partial(_why_not_at_home, workload), need.legs_via(stops), homes)
        cause = next(filter(None, causes), None)
    if cause is None:
        return attrs.evolve(
            order, need=need if problem.rearrange else home, live=circuit, home=home
        )
    if not problem.rearrange:
        raise InputError(
            f"{order} is live on wavelength {legs[0].wavelength + 1}, {cause}; "
            "--rearrange lets it move"
        )
    return attrs.evolve(order, live=circuit)


def _pinned_to(need: Need, leg: Leg) -> Need:
    first, second = (  # where the kept plan has no port, the row's own pin holds
        pin if port is None else port for pin, port in zip(need.ports, leg.ports, strict=True)
    )
    pinned = attrs.evolve(need, wavelength=leg.wavelength, slots=leg.slots)
    return attrs.evolve(pinned, ways=(leg.direction,), ports=(first, second))


def _why_not_this_route(stops: Sequence[int], nodes: Sequence[str]) -> str:
    route = f"via {listed(nodes[site] for site in stops)}" if stops else "direct"
    return f"and runs {route}, which its row or the hubs now rule out"


def _why_not_at_home(workload: "Workload", need: Need, home: Need) -> str | None:
    ports_differ = any(
        None not in (pin, port) and pin != port
        for pin, port in zip(need.ports, home.ports, strict=True)
    )
    if need.wavelength not in (None, home.wavelength) or need.slots not in ((), home.slots):
        return "and this row pins it elsewhere"
    if ports_differ:
        return "and this row pins it to other ports"
    if home.ways[0] not in need.ways:
        if workload.problem.architecture.is_open:
            return "across the missing span of the chain"
        return "on a way round that it may not take now"
    installed = workload.problem.installed
    if home.wavelength not in installed.common(*need.ends):
        return "which has no card at one of its ends"
    card = installed.cards[home.wavelength or 0]
    if not any(capacity.size(home) for capacity in workload.capacities_of(card)):
        return f"whose card {card} does not take it there"
    return None
