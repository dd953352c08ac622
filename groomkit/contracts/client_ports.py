"""Giving each end of a leg its client port."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count

import attrs

from groomkit.contracts.capacity import Capacity
from groomkit.errors import InputError
from groomkit.model.order import Need, Order
from groomkit.model.plan import PlanError
from groomkit.model.routing import Leg

Stretch = tuple[Need, Leg]
"""A leg from its lower node, after what it needs."""


@attrs.define
class _End:
    order: Order
    port: int | None


def require_own_ports(orders: Sequence[Order], nodes: Sequence[str]) -> None:
    """Raise `InputError` if two services of one scenario are held to one port."""
    holders: dict[object, Order] = {}
    for order in sorted(orders, key=lambda order: order.live is None):
        for need in order.need.legs or [order.need]:
            for site, port in zip(need.ends, need.ports, strict=True):
                key = need.scenario, need.wavelength, site, port
                if port is not None and (holder := holders.setdefault(key, order)) is not order:
                    raise InputError(
                        f"{order.service.origin}: port {port + 1} of its card at {nodes[site]} is "
                        f"taken by {holder}"
                    )


def with_ports(
    orders: Sequence[Order], routes: Sequence[Sequence[Stretch]], capacities: Mapping[int, Capacity]
) -> list[list[Leg]]:
    """Each order's legs with their ports: those that are named or pinned, or else free ones."""
    on_card = defaultdict(list)

    def end_of(order: Order, need: Need, leg: Leg, side: int) -> _End:
        port = leg.ports[side]
        pin = need.ports[side]
        if port is not None and (need.switched[side] or pin not in (None, port)):
            raise PlanError(f"{order}: it is live, and has moved to another port")
        end = _End(order, pin if port is None else port)
        if not need.switched[side]:
            on_card[need.scenario, leg.wavelength, need.ends[side]].append(end)
        return end

    ends = [
        [(leg, end_of(order, need, leg, 0), end_of(order, need, leg, 1)) for need, leg in route]
        for order, route in zip(orders, routes, strict=True)
    ]
    for (_, wavelength, _), sharing in on_card.items():
        _assign(sharing, capacities[wavelength])
    return [
        [attrs.evolve(leg, source_port=a.port, target_port=b.port) for leg, a, b in route]
        for route in ends
    ]


def _assign(ends: Sequence[_End], capacity: Capacity) -> None:
    taken = set()
    for end in ends:
        if end.port is None:
            continue
        end.port = int(end.port)
        if end.port in taken:
            raise PlanError(f"{end.order}: port {end.port + 1} of its card is used twice")
        if not capacity.port_takes(end.port, end.order.need.kind):
            raise PlanError(f"{end.order}: its card has no port {end.port + 1} that takes it")
        taken.add(end.port)
    waiting = [end for end in ends if end.port is None]
    if not capacity.card.port_groups:
        for end, port in zip(waiting, (n for n in count() if n not in taken), strict=False):
            end.port = port
            if not capacity.port_takes(port, end.order.need.kind):
                raise PlanError(f"{end.order}: its card has no free port")
        return
    owners: dict[int, _End | None] = dict.fromkeys(taken)
    for end in waiting:
        if not _seat(end, capacity, owners, set(taken)):
            raise PlanError(f"{end.order}: its card has no free port that takes it")


def _seat(end: _End, capacity: Capacity, owners: dict[int, _End | None], tried: set[int]) -> bool:
    """Take a free port, or one whose service can take another: a step of bipartite matching."""
    ports = [port for port in capacity.ports[end.order.need.kind] if port not in tried]
    chosen = next((port for port in ports if port not in owners), None)
    if chosen is None:
        tried.update(ports)
        movable = (p for p in ports if (own := owners[p]) and _seat(own, capacity, owners, tried))
        chosen = next(movable, None)
    if chosen is not None:
        end.port = chosen
        owners[chosen] = end
    return chosen is not None
