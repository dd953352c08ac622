"""Giving each end of a leg its client port."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count

import attrs

from groomkit.contracts.capacity import Capacity
from groomkit.errors import InputError
from groomkit.model.order import Need, Order
from groomkit.model.plan import PlanError
from groomkit.model.reserve_pool import ReservePool
from groomkit.model.routing import Leg
from groomkit.model.service_kinds import ServiceKind

Stretch = tuple[Need, Leg]
"""A leg from its lower node, after what it needs."""


@attrs.define
class _End:
    owner: Order | str
    """For messages."""
    kind: ServiceKind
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


class ClientPorts:
    """Gives each end of a leg, and each pool, the ports that it is held to, or else free ones."""

    def __init__(
        self,
        orders: Sequence[Order],
        routes: Sequence[Sequence[Stretch]],
        pools: Sequence[tuple[Need, ReservePool]] = (),
    ) -> None:
        self._on_card: dict[tuple[int, int, int], list[_End]] = defaultdict(list)
        self._routes = [
            [
                (leg, self._end(order, need, leg, 0), self._end(order, need, leg, 1))
                for need, leg in route
            ]
            for order, route in zip(orders, routes, strict=True)
        ]
        self._pools = [(pool, list(self._kept_free(need, pool))) for need, pool in pools]

    def assign(self, capacities: Mapping[int, Capacity]) -> None:
        """Raises `PlanError` if the ports of some card do not suffice."""
        for (_, wavelength, _), ends in self._on_card.items():
            _assign(ends, capacities[wavelength])

    def legs(self) -> Iterator[list[Leg]]:
        for route in self._routes:
            yield [attrs.evolve(leg, source_port=a.port, target_port=b.port) for leg, a, b in route]

    def pools(self) -> Iterator[ReservePool]:
        for pool, by_site in self._pools:
            numbers = tuple(tuple(sorted(end.port or 0 for end in own)) for own in by_site)
            yield attrs.evolve(pool, port_numbers=numbers)

    def _end(self, order: Order, need: Need, leg: Leg, side: int) -> _End:
        port = leg.ports[side]
        pin = need.ports[side]
        if port is not None and (need.switched[side] or pin not in (None, port)):
            raise PlanError(f"{order}: it is live, and has moved to another port")
        end = _End(order, need.kind, pin if port is None else port)
        if not need.switched[side]:
            self._on_card[need.scenario, leg.wavelength, need.ends[side]].append(end)
        return end

    def _kept_free(self, need: Need, pool: ReservePool) -> Iterator[list[_End]]:
        for place, (site, number) in enumerate(pool.ports):
            ports = pool.port_numbers[place] if pool.port_numbers else [None] * number
            ends = [_End(f"a pool for {pool.service}", need.kind, port) for port in ports]
            self._on_card[need.scenario, pool.wavelength, site] += ends
            yield ends


def _assign(ends: Sequence[_End], capacity: Capacity) -> None:
    taken = set()
    for end in ends:
        if end.port is None:
            continue
        end.port = int(end.port)
        if end.port in taken:
            raise PlanError(f"{end.owner}: port {end.port + 1} of its card is used twice")
        if not capacity.port_takes(end.port, end.kind):
            raise PlanError(f"{end.owner}: its card has no port {end.port + 1} that takes it")
        taken.add(end.port)
    waiting = [end for end in ends if end.port is None]
    if not capacity.card.port_groups:
        for end, port in zip(waiting, (n for n in count() if n not in taken), strict=False):
            end.port = port
            if not capacity.port_takes(port, end.kind):
                raise PlanError(f"{end.owner}: its card has no free port")
        return
    owners: dict[int, _End | None] = dict.fromkeys(taken)
    for end in waiting:
        if not _seat(end, capacity, owners, set(taken)):
            raise PlanError(f"{end.owner}: its card has no free port that takes it")


def _seat(end: _End, capacity: Capacity, owners: dict[int, _End | None], tried: set[int]) -> bool:
    """Take a free port, or one whose service can take another: a step of bipartite matching."""
    ports = [port for port in capacity.ports[end.kind] if port not in tried]
    chosen = next((port for port in ports if port not in owners), None)
    if chosen is None:
        tried.update(ports)
        movable = (p for p in ports if (own := owners[p]) and _seat(own, capacity, owners, tried))
        chosen = next(movable, None)
    if chosen is not None:
        end.port = chosen
        owners[chosen] = end
    return chosen is not None
