"""The plain test that makes a plan a proof: each leg is held against what is already there."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

import attrs

from groomkit.contracts.capacity import Capacity, Row
from groomkit.model.order import Need
from groomkit.model.plan import PlanError
from groomkit.model.reserve_pool import ReservePool
from groomkit.model.ring import Ring
from groomkit.model.routing import Direction, Leg, spans_between

_Level = tuple[int, Row, int | None]
"""A scenario, a row and its site."""


class WavelengthLoad:
    """The legs on one wavelength, and the room that they leave."""

    def __init__(self, ring: Ring, capacity: Capacity, installed: Iterable[int] = ()) -> None:
        self.capacity = capacity
        self.sites = Counter(installed)
        """The sites that have a card, each with the number of reasons for it."""
        self.legs = 0
        self._ring = ring
        self._cells = Counter[int]()  # by scenario: a bit for each slot of each span
        self._levels = Counter[_Level]()
        self._sharers: dict[object, Counter[int]] = {}  # by slot group and way: services by slot

    def fault(self, need: Need, leg: Leg) -> str | None:
        """Why this leg cannot be added, or None if it can."""
        capacity = self.capacity
        number = leg.wavelength + 1
        size = capacity.rows[0].weights.get(need.kind)
        if not size or not capacity.has_ports_for(need):
            return f"the card {capacity.card.name} of wavelength {number} cannot take it"
        if leg.direction not in capacity.ways(need):
            return (
                f"the card {capacity.card.name} of wavelength {number} has one line port, so all "
                "its services are unprotected and take one arc"
            )
        if not capacity.are_slots_for(need, leg.slots):
            runs = f", in aligned runs of {need.run}" if need.run > 1 else ""
            return (
                f"on {capacity.card.name} it takes {size} of the slots 1 to {capacity.slots}"
                f"{runs}, and not {[slot + 1 for slot in leg.slots]}"
            )
        if fault := self._lack(number, (leg.source, leg.target), self._row_amounts(need, leg)):
            return fault
        if 0 < self._sharers_of(need, leg.direction)[leg.slots[0]] < need.sharing:
            return None
        if clash := self._cells[need.scenario] & self._cells_of(leg):
            slot = (clash.bit_length() - 1) % capacity.slots
            return f"slot {slot + 1} of wavelength {number} is used twice"
        return None

    def _lack(
        self, number: int, ends: Iterable[int], amounts: Iterable[tuple[_Level, int]]
    ) -> str | None:
        capacity = self.capacity
        sites = len(self.sites.keys() | ends)
        if sites > max(capacity.most_sites, len(self.sites)):
            return f"wavelength {number} would have more than {capacity.most_sites} sites"
        if sites > len(self.sites) and not capacity.is_available:
            return f"it needs another {capacity.card.name}, which is not sold"
        for key, amount in amounts:
            _, row, site = key
            if self._levels[key] + amount > row.limit:
                where = "" if site is None else f" at {self._ring.nodes[site]}"
                return f"wavelength {number} runs out of {row.name}{where}"
        return None

    def set_aside(self, need: Need, pool: ReservePool) -> ReservePool:
        """Hold a pool's ports, and its own slots or the lowest; or raise `PlanError`."""
        capacity = self.capacity
        number = pool.wavelength + 1
        if not capacity.size(need):
            raise PlanError(f"the card {capacity.card.name} of wavelength {number} cannot take it")
        amounts = Counter[_Level]()
        numbers: dict[int | None, Sequence[int | None]] = dict(
            zip(pool.sites, pool.port_numbers, strict=False)
        )
        for row in capacity.rows[1:]:
            for site, count in pool.ports if row.scope == "site" else [(None, pool.room)]:
                ports = numbers.get(site) or [None] * count
                weights = (row.weight(attrs.evolve(need, ports=(port, None))) for port in ports)
                amounts[need.scenario, row, site] += sum(weights)
        if fault := self._lack(number, pool.sites, amounts.items()):
            raise PlanError(fault)
        whole = attrs.evolve(need, ends=(pool.sites[0], pool.sites[-1]))
        cells = _first_cells((*whole.ends, pool.direction, self._ring.size), capacity.slots)
        held = []
        for place in range(pool.room):
            held.append(pool.slots[place] if pool.slots else self.free_slots(whole, pool.direction))
            if not capacity.are_slots_for(need, held[-1]):
                raise PlanError(f"wavelength {number} has no slots for it")
            own = cells * sum(1 << slot for slot in held[-1])
            if self._cells[need.scenario] & own:
                raise PlanError(f"some of its slots on wavelength {number} are used twice")
            self._cells[need.scenario] |= own
        self.legs += 1
        self.sites.update(pool.sites)
        self._levels.update(amounts)
        return attrs.evolve(pool, slots=tuple(held))

    def change(self, need: Need, leg: Leg, sign: int) -> None:
        """Add a leg (1) that has no fault, or take it off again (-1)."""
        self.legs += sign
        for site in (leg.source, leg.target):
            self.sites[site] += sign
            if not self.sites[site]:
                del self.sites[site]
        for key, amount in self._row_amounts(need, leg):
            self._levels[key] += sign * amount
        if need.sharing > 1:
            sharers = self._sharers.setdefault((need.slot_group, leg.direction), Counter())
            before = sharers[leg.slots[0]]
            sharers[leg.slots[0]] += sign
            if before and sharers[leg.slots[0]]:
                return
        self._cells[need.scenario] ^= self._cells_of(leg)

    def free_slots(self, need: Need, way: Direction | None) -> tuple[int, ...]:
        """The lowest slots that the service could take on that way; none if there are too few."""
        if need.slots:
            return need.slots
        for slot, count in self._sharers_of(need, way).items():
            if 0 < count < need.sharing:
                return (slot,)
        width = self.capacity.slots
        busy = 0
        for span in spans_between(*need.ends, way, self._ring.size):
            busy |= self._cells[need.scenario] >> span * width
        size = self.capacity.size(need)
        whole_run = (1 << need.run) - 1
        slots: list[int] = []
        for start in range(0, width - need.run + 1, need.run):
            if not busy >> start & whole_run:
                slots += range(start, start + need.run)
                if len(slots) == size:
                    return tuple(slots)
        return ()

    def _sharers_of(self, need: Need, way: Direction | None) -> Counter[int]:
        if need.sharing == 1:
            return _NO_SHARERS
        return self._sharers.get((need.slot_group, way), _NO_SHARERS)

    def _row_amounts(self, need: Need, leg: Leg) -> Iterator[tuple[_Level, int]]:
        """The row for spans is left out, since the slots themselves are compared."""
        for row in self.capacity.rows[1:]:
            for end, site in enumerate((leg.source, leg.target) if row.scope == "site" else [None]):
                if weight := row.weight(need, end):
                    yield (need.scenario, row, site), weight

    def _cells_of(self, leg: Leg) -> int:
        arc = leg.source, leg.target, leg.direction, self._ring.size
        return _first_cells(arc, self.capacity.slots) * sum(1 << slot for slot in leg.slots)


_NO_SHARERS = Counter[int]()


@lru_cache(maxsize=20_000)
def _first_cells(arc: tuple[int, int, Direction | None, int], width: int) -> int:
    """The bit for the first slot of each span of an arc."""
    return sum(1 << span * width for span in spans_between(*arc))
