"""The cards' rows as an integer program: how many of each need go into each pool of wavelengths."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit import MAX_WAVELENGTHS, Capacity, Card, Direction, Item, Need, Row, Shelving
from groomkit_builtin.services.routes import Route, RouteChoice, Routes, all_routes
from groomkit_builtin.support.solver import Program


@attrs.frozen(eq=False)
class Pool:
    """Wavelengths with one card at one set of sites, taken together."""

    capacity: Capacity
    sites: frozenset[int]
    wavelength: int | None = None
    """Its number, if it is one particular wavelength."""

    def takes(self, need: Need) -> bool:
        """Whether such a service could go here, if it were alone."""
        is_open = need.wavelength in (None, self.wavelength)
        return is_open and self.sites.issuperset(need.ends) and self.capacity.size(need) > 0

    def most(self, need: Need) -> int:
        """How many such services one of its wavelengths holds, if it carries nothing else."""
        most = self.capacity.most(need)
        return most if need.group is None else min(most, 1)

    def stretches(self, need: Need, way: Direction | None) -> list[int]:
        """The stretches between neighbouring sites that it takes, each by its first site."""
        if way is None:
            return sorted(self.sites)
        first, second = need.ends
        return sorted(s for s in self.sites if (first <= s < second) == (way == "clockwise"))


Group = tuple[object, Pool, Direction | None]
"""The services of one `Need.slot_group` that take one way in one pool."""
Places = list[tuple[Pool, Direction | None]]
"""The pool and the way of each leg of a service."""


class PoolProgram:
    """Every leg goes into some pool, and a pool's rows are its card's times its wavelengths.

    With several wavelengths in a pool that is a relaxation. With one it is exact, except that the
    slots are only counted, span by span, until `require_slots` is called. Unless `routes` says
    otherwise, legs meet in patches.
    """

    def __init__(self, counts: Mapping[Need, int], routes: Routes | None = None) -> None:
        self.program = Program()
        self.choice = RouteChoice(self.program, counts, routes or all_routes(counts))
        self.rivals: dict[int, list[int]] = defaultdict(list)
        """By wavelength: the variables of its pools, of which it takes one at most."""
        self._counts = self.choice.most
        self._has_arcs = any(need.is_on_arc for need in counts)
        self._amounts: dict[Group, dict[Need, int]] = defaultdict(dict)
        self._shares: dict[Group, int] = {}
        self._starts: dict[Group, dict[int, int]] = {}

    def add(self, pool: Pool, most: int = 1, *, least: int = 0, cost: float = 0) -> int:
        """Returns the variable that counts the pool's wavelengths."""
        program = self.program
        wavelengths = program.variable(most, least=least, cost=cost)
        if pool.wavelength is not None:
            self.rivals[pool.wavelength].append(wavelengths)
        sums: dict[tuple[Row, int, int | None], list[tuple[int, int]]] = defaultdict(list)
        groups: dict[Group, Need] = {}
        diverse: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for need in filter(pool.takes, self._counts):
            count = self._counts[need]
            ways = pool.capacity.ways(need)
            own = [program.variable(count) for _ in ways]
            most_on_one = min(count, pool.most(need))
            program.require([*((v, 1) for v in own), (wavelengths, -most_on_one)], most=0)
            if need.group is not None:
                diverse[need.group] += [(amount, 1) for amount in own]
            for way, amount in zip(ways, own, strict=True):
                groups[need.slot_group, pool, way] = need
                self._amounts[need.slot_group, pool, way][need] = amount
                for row in pool.capacity.rows[1:]:
                    for end, site in enumerate(need.ends if row.scope == "site" else [None]):
                        sums[row, need.scenario, site].append((amount, row.weight(need, end)))
        slots = pool.capacity.rows[0]
        for group, need in groups.items():
            self._shares[group] = self._shares_of(group, need)
            for stretch in pool.stretches(need, group[2]) if self._has_arcs else (None,):
                term = self._shares[group], slots.weights[need.kind]
                sums[slots, need.scenario, stretch].append(term)
        for (row, *_), terms in sums.items():
            program.require([*terms, (wavelengths, -row.limit)], most=0)
        for terms in diverse.values():
            program.require([*terms, (wavelengths, -1)], most=0)
        return wavelengths

    def require_all(self) -> None:
        """Call this after the last pool is added."""
        for variables in self.rivals.values():
            self.program.require_sum(variables, most=1)
        places = defaultdict(list)
        on_one_arc = defaultdict(list)
        for (_, _, way), amounts in self._amounts.items():
            for need, amount in amounts.items():
                places[need].append(amount)
                # Only two with the same ends are left a choice; the others' ways share no span.
                if need.group is not None and len(need.ways) > 1:
                    on_one_arc[need.group, way].append(amount)
        for variables in on_one_arc.values():
            self.program.require_sum(variables, most=1)
        self.choice.require_places(places)

    def slot_variables(self) -> int:
        """How many variables `require_slots` would add."""
        return sum(len(self._open_starts(group)) for group in self._amounts)

    def require_slots(self) -> None:
        """Add a variable for each slot that a run of each group could start in."""
        program = self.program
        cells = defaultdict(list)
        for group, amounts in self._amounts.items():
            _, pool, way = group
            need = next(iter(amounts))
            starts = self._starts[group] = {
                s: program.variable(1) for s in self._open_starts(group)
            }
            runs = pool.capacity.size(need) // need.run
            program.require(
                [*((v, 1) for v in starts.values()), (self._shares[group], -runs)], 0, 0
            )
            for own, amount in amounts.items():
                if own.slots:
                    program.require([(amount, 1), (starts[own.slots[0]], -own.sharing)], most=0)
            for start, variable in starts.items():
                for slot in range(start, start + need.run):
                    for stretch in pool.stretches(need, way):
                        cells[pool, need.scenario, slot, stretch].append(variable)
        for variables in cells.values():
            program.require_sum(variables, most=1)

    def loads(self, values: NDArray[np.int64]) -> Iterator[tuple[Need, Route, Places]]:
        """Each service's route and places in a solution."""
        places: dict[Need, Places] = defaultdict(list)
        for (_, pool, way), amounts in reversed(self._amounts.items()):
            for leg, amount in amounts.items():
                places[leg] += [(pool, way)] * values[amount]
        for need, route in self.choice.taken(values):
            yield need, route, [places[leg].pop() for leg in route.legs]

    def runs(self, values: NDArray[np.int64]) -> Iterator[tuple[Group, list[int]]]:
        """After `require_slots`: where the runs of each group start in a solution."""
        for group, starts in self._starts.items():
            yield group, [start for start, variable in starts.items() if values[variable]]

    def _shares_of(self, group: Group, need: Need) -> int:
        """The variable for how many times the group takes its size in slots."""
        amounts = self._amounts[group]
        if need.sharing == 1:
            return amounts[need]
        shares = self.program.variable(sum(self._counts[own] for own in amounts))
        terms = [(amount, 1) for amount in amounts.values()]
        self.program.require([*terms, (shares, -need.sharing)], most=0)
        return shares

    def _open_starts(self, group: Group) -> Sequence[int]:
        need = next(iter(self._amounts[group]))
        if need.slots and need.sharing == 1:
            return need.slots[:: need.run]
        return range(0, group[1].capacity.slots - need.run + 1, need.run)


def require_shelves(
    program: Program,
    shelving: Shelving | None,
    cards_at: Mapping[int, Sequence[tuple[int, Card | Item]]],
    step: Decimal,
) -> None:
    """Buy shelves for each site's new cards and cross-connect, which come with their variables."""
    if shelving is None:
        return
    for site, cards in cards_at.items():
        bought = {
            shelf: program.variable(MAX_WAVELENGTHS, cost=int(shelf.price / step))
            for shelf in shelving.shelves
        }
        for divisor in shelving.divisors:
            terms = [(variable, card.width // divisor) for variable, card in cards]
            terms += [(variable, -(shelf.width // divisor)) for shelf, variable in bought.items()]
            program.require(terms, most=shelving.room(site, divisor))
