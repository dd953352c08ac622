"""What services have left free of a kept plan's pools."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import attrs

from groomkit import Circuit, Direction, Leg, Need, Order, ReservePool


@attrs.define(eq=False)
class Vacancy:
    """The slots and ports of one pool that are still free."""

    pool: ReservePool
    nodes: int
    slots: list[tuple[int, ...]]
    """Those of each order that there is room for."""
    ports: dict[int, list[int]]
    """By site."""

    def suits(self, need: Need) -> bool:
        """Whether a direct service, or one leg, could run in this pool if it had room."""
        pool = self.pool
        is_here = need.scenario == pool.scenario and need.wavelength in (None, pool.wavelength)
        if not is_here or need.slots or not {*need.ends} <= self.ports.keys():
            return False
        return pool.is_for(need.kind) and bool(self._ways(need))

    def has_room_for(self, need: Need) -> bool:
        return self.suits(need) and bool(self.slots) and all(map(self.ports.get, need.ends))

    def holds(self, order: Order, circuit: Circuit) -> bool:
        """Whether that service runs in this pool, as an earlier order of the reserve does."""
        if circuit.stops or order.need.via or not self.suits(order.need):
            return False
        (leg,) = circuit.legs
        return leg.wavelength == self.pool.wavelength and leg.slots in self.pool.slots

    def places(self, peaks: Sequence[int]) -> Iterator[frozenset[int]]:
        """As `ReservePool.places`, for what is left."""
        ports = {site: len(own) for site, own in self.ports.items()}
        return attrs.evolve(self.pool, room=len(self.slots), ports=ports).places(peaks)

    def take(self, need: Need) -> Leg:
        slots = self.slots.pop(0)
        first, second = (self.ports[site].pop(0) for site in need.ends)
        leg = Leg(*need.ends, self.pool.wavelength, slots[0], self._ways(need)[0], slots=slots)
        return attrs.evolve(leg, source_port=first, target_port=second)

    def give_up(self, leg: Leg) -> None:
        """Whatever this leg of the same wavelength and scenario uses is no longer free."""
        if not {*self.pool.spans(self.nodes)}.isdisjoint(leg.spans(self.nodes)):
            self.slots = [own for own in self.slots if {*own}.isdisjoint(leg.slots)]
        for site, port in zip((leg.source, leg.target), leg.ports, strict=True):
            if port is not None and port in self.ports.get(site, ()):
                self.ports[site].remove(port)

    def _ways(self, need: Need) -> list[Direction | None]:
        """Those that keep to the spans of the pool, the shorter first."""
        held = set(self.pool.spans(self.nodes))
        spans = {way: Leg(*need.ends, 0, 0, way).spans(self.nodes) for way in need.ways}
        ways = [way for way in need.ways if held.issuperset(spans[way])]
        return sorted(ways, key=lambda way: len(spans[way]))


def vacancies_in(
    pools: Iterable[ReservePool], nodes: int, placed: Iterable[tuple[Order, Circuit]]
) -> list[Vacancy]:
    legs = defaultdict(list)
    for order, circuit in placed:
        for leg in circuit.legs:
            legs[order.need.scenario, leg.wavelength].append(leg)
    vacancies = []
    for pool in pools:
        ports = dict(zip(pool.sites, map(list, pool.port_numbers), strict=True))
        vacancies.append(Vacancy(pool, nodes, list(pool.slots), ports))
        for leg in legs[pool.scenario, pool.wavelength]:
            vacancies[-1].give_up(leg)
    return vacancies
