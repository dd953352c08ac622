"""Giving the pools of a start their wavelengths: the free room of lit ones, or else dark ones."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from math import ceil

import attrs

from groomkit import Capacity, Need, UndecidedError, Workload
from groomkit_builtin.reserve.starts import Start

Pool = tuple[int, frozenset[int]]
"""Its room and its sites."""
Pools = Mapping[int, Pool]
"""Those of one wavelength, by the number of the reserve."""


@attrs.define
class _Wavelength:
    number: int
    capacity: Capacity
    sites: frozenset[int] = frozenset()
    pools: Pools = attrs.Factory(dict)
    busy: set[int] = attrs.Factory(set)
    """The slots of live services, on any span and in any scenario."""
    levels: Counter[tuple[int, int | None]] = attrs.Factory(Counter)
    """Of what else they take, by the number of the row and by site."""

    def hold(self, legs: Sequence[Need]) -> None:
        """The pinned legs of one scenario."""
        levels = Counter[tuple[int, int | None]]()
        for leg in legs:
            self.busy.update(leg.slots)
            for number, row in enumerate(self.capacity.rows):
                for end, site in enumerate(leg.ends if row.scope == "site" else [None]):
                    if number or not leg.slots:
                        levels[number, site] += row.weight(leg, end)
        self.levels |= levels


class _Ring:
    def __init__(self, workload: Workload, starts: Sequence[Start]) -> None:
        self._workload = workload
        self._starts = starts
        design = workload.problem.installed
        self.lit = {
            w: _Wavelength(w, workload.capacity(design.cards[w]), sites)
            for w, sites in enumerate(design.wavelengths)
            if sites
        }
        pinned = defaultdict(list)
        for order in workload.orders:
            need = order.home or order.need
            for leg in need.legs or [need]:
                pinned[leg.wavelength, leg.scenario].append(leg)
        self._pins = {w for w, _ in pinned}
        for (w, _), legs in pinned.items():
            if w is not None and w in self.lit:
                self.lit[w].hold(legs)

    def set_aside(self, reserve: int, sites: frozenset[int], room: int) -> int:
        """As much of that room as the wavelength holds on which it is cheapest. Returns that."""
        bundle = self._starts[reserve].bundle
        options = []
        for wavelength in self._candidates():
            if most := self._most(wavelength, reserve, sites, range(bundle, room + 1, bundle)):
                card = wavelength.capacity.card
                cost = card.cost(len(wavelength.sites | sites)) - card.cost(len(wavelength.sites))
                options.append((Decimal(cost) / most, -most, wavelength))
        if not options:
            service = self._workload.problem.reserves[reserve].service
            raise UndecidedError(f"no wavelengths were found for the reserve of {service}")
        _, less, chosen = min(options, key=lambda option: option[:2])
        chosen.pools = _with_more(chosen.pools, reserve, sites, -less)
        chosen.sites |= sites
        self.lit[chosen.number] = chosen
        return -less

    def _candidates(self) -> Iterator[_Wavelength]:
        yield from self.lit.values()
        every = range(self._workload.problem.most_wavelengths or 0)
        for w in [w for w in every if w not in self.lit and w not in self._pins][:1]:
            yield from (_Wavelength(w, capacity) for capacity in self._workload.capacities)

    def _most(self, own: _Wavelength, reserve: int, sites: frozenset[int], rooms: range) -> int:
        capacity = own.capacity
        if not capacity.size(self._workload.reserve_needs[reserve]):
            return 0
        may_grow = capacity.is_available and len(own.sites | sites) <= capacity.most_sites
        if not (may_grow or sites <= own.sites):
            return 0
        # In the strict sense a further site could take the room that others rely on.
        is_strict = self._workload.problem.blocking != "rearrangeable"
        if is_strict and reserve in own.pools and own.pools[reserve][1] != sites:
            return 0

        def is_too_much(room: int) -> bool:
            return not self._holds(own, _with_more(own.pools, reserve, sites, room))

        if is_too_much(rooms[0]):
            return 0
        return rooms[bisect_left(rooms, True, key=is_too_much) - 1]

    def _holds(self, own: _Wavelength, pools: Pools) -> bool:
        rows = own.capacity.rows
        levels = own.levels.copy()
        needs = self._workload.reserve_needs
        busy = set(own.busy)
        for reserve in sorted(pools, key=lambda reserve: -needs[reserve].run):
            room, sites = pools[reserve]
            need = needs[reserve]
            runs = [range(s, s + need.run) for s in range(0, rows[0].limit, need.run)]
            free = [run for run in runs if busy.isdisjoint(run) and run.stop <= rows[0].limit]
            count = room * own.capacity.size(need) // need.run
            if count > len(free):
                return False
            busy.update(slot for run in free[:count] for slot in run)
            peaks = self._starts[reserve].peaks
            for number, row in enumerate(rows[1:], 1):
                for site in sites if row.scope == "site" else [None]:
                    orders = room if site is None else min(room, peaks[site])
                    levels[number, site] += orders * row.weight(need)
        levels[0, None] += len(busy)
        return all(level <= rows[number].limit for (number, _), level in levels.items())


def _with_more(pools: Pools, reserve: int, sites: frozenset[int], room: int) -> Pools:
    before, members = pools.get(reserve, (0, sites))
    return {**pools, reserve: (before + room, members | sites)}


def first_pools(workload: Workload, starts: Sequence[Start]) -> dict[int, Pools]:
    """By wavelength. Raises `UndecidedError` if the wavelengths run out."""
    ring = _Ring(workload, starts)
    for reserve, start in enumerate(starts):
        for sites, count in Counter(start.wavelengths).items():
            most_orders = sum(start.peaks[site] for site in sites) // 2
            room = min(count * start.room, ceil(most_orders / start.bundle) * start.bundle)
            while room:
                room -= ring.set_aside(reserve, sites, room)
    return {w: own.pools for w, own in ring.lit.items() if own.pools}
