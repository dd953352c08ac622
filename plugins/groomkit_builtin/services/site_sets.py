"""The program over sets of sites: how many wavelengths have each card at each set.

Wavelengths of one card and one set are pooled, so it is a relaxation. Its answer is a design
whenever the services then fit those wavelengths one by one, which is usual.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from functools import partial
from itertools import combinations, count, islice
from math import ceil

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit import (
    Capacity,
    Card,
    Design,
    Fitting,
    Item,
    Need,
    Plan,
    PlanBuilder,
    PlanError,
    Problem,
    UndecidedError,
    Workload,
)
from groomkit_builtin.services.junctions import optics_of, optional_switches, require_optics
from groomkit_builtin.services.pools import Places, Pool, PoolProgram, require_shelves
from groomkit_builtin.services.prices import fixed_cost, price_step
from groomkit_builtin.services.routes import Route, Routes, all_routes, legs_in, routes_of


def all_pools(workload: Workload, most: int) -> list[Pool] | None:
    """Every pool that a design may need. None if there are more than `most`, or too many routes."""
    try:
        legs = legs_in(_routes(workload))
    except UndecidedError:
        return None
    pools = list(islice(_pools(workload, legs), most + 1))
    return pools if len(pools) <= most else None


def _routes(workload: Workload) -> Routes:
    installed = workload.cross_connects_in(workload.problem.installed)
    options = partial(routes_of, present=installed, optional=optional_switches(workload))
    return all_routes(workload.counts, options)


def _pools(workload: Workload, legs: list[Need]) -> Iterator[Pool]:
    """In each, every new card can end some leg."""
    problem = workload.problem
    installed = problem.installed
    for wavelength, sites in enumerate(installed.wavelengths):
        for capacity in workload.capacities_of(installed.cards[wavelength]) if sites else ():
            yield from _pools_around(workload, legs, capacity, sites, wavelength)
    pinned = {leg.wavelength for leg in legs} - {None}
    dark = sorted(w for w in pinned if w is not None and w not in _lit(installed))
    for number in [*dark, None]:
        for capacity in workload.capacities:
            if capacity.is_available:
                yield from _pools_around(workload, legs, capacity, frozenset(), number)


def _lit(design: Design) -> set[int]:
    return {wavelength for wavelength, sites in enumerate(design.wavelengths) if sites}


def _pools_around(
    workload: Workload,
    legs: list[Need],
    capacity: Capacity,
    installed: frozenset[int],
    wavelength: int | None,
) -> Iterator[Pool]:
    problem = workload.problem
    partners: dict[int, set[int]] = defaultdict(set)
    needed = set[int]()
    for need in legs:
        if need.wavelength in (None, wavelength) and capacity.size(need):
            first, second = need.ends
            partners[first].add(second)
            partners[second].add(first)
        if wavelength is not None and need.wavelength == wavelength:
            needed.update(need.ends)
    start = installed | needed
    open_sites = partners.keys() - start
    if problem.stock is not None:
        open_sites &= {own.site for own in problem.stock if own.item == capacity.card.name}
    elif not capacity.card.orderable:
        open_sites = set()
        start = installed
    room = max(capacity.most_sites, len(installed)) - len(start)
    for size in range(min(room, len(open_sites)) + 1):
        for more in combinations(sorted(open_sites), size):
            sites = start.union(more)
            if sites and all(partners[site] & sites for site in more):
                yield Pool(capacity, sites, wavelength)


class SetsProgram:
    """The cheapest choice among some pools. With an offer's stock, only cards go beyond that.

    Raises `UndecidedError` if there are too many routes through hubs.
    """

    def __init__(self, workload: Workload, pools: Iterable[Pool]) -> None:
        problem = workload.problem
        self._workload = workload
        self.step = price_step(problem)
        self.fixed_cost = fixed_cost(problem)
        installed = problem.installed.padded(problem.most_wavelengths or 0).wavelengths
        self._model = model = PoolProgram(workload.counts, _routes(workload))
        self.program = model.program
        self.counts: dict[Pool, int] = {}
        """The variable for each pool's wavelengths."""
        self.cards_at: dict[int, list[tuple[int, Card]]] = defaultdict(list)
        """By site: those variables that give it a new card, each with that card."""
        for pool in pools:
            card = pool.capacity.card
            before = frozenset() if pool.wavelength is None else installed[pool.wavelength]
            cost = card.cost(len(pool.sites)) - card.cost(len(before))
            most = 1 if pool.wavelength is not None else self._most_useful(pool)
            self.counts[pool] = model.add(pool, most, cost=int(cost / self.step))
            for site in pool.sites - before:
                self.cards_at[site].append((self.counts[pool], card))
        model.require_all()
        new = [variable for pool, variable in self.counts.items() if pool.wavelength is None]
        taken = _lit(problem.installed) | model.rivals.keys()
        self.program.require_sum(new, most=(problem.most_wavelengths or 0) - len(taken))
        self._switches: dict[int, int] = {}
        self._require_switches_and_shelves()
        self._held = optics_of(workload, Design([], fittings=_at_hand(problem)))
        step = self.step if problem.stock is None else None
        self._optics = require_optics(self.program, model.choice, workload, self._held, step)

    def _require_switches_and_shelves(self) -> None:
        workload = self._workload
        racked: dict[int, list[tuple[int, Card | Item]]] = defaultdict(list)
        for site, cards in self.cards_at.items():
            racked[site] += cards
        for site, item in optional_switches(workload).items():
            self._switches[site] = self.program.variable(1, cost=int(item.price / self.step))
            self._model.choice.require_switch(site, self._switches[site])
            racked[site].append((self._switches[site], item))
        shelving = workload.shelving
        if shelving and workload.problem.stock is not None:
            shelving = attrs.evolve(shelving, shelves=())
        require_shelves(self.program, shelving, racked, self.step)

    def _most_useful(self, pool: Pool) -> int:
        """With this many, each need could have wavelengths of its own."""
        counts = self._model.choice.most
        return sum(ceil(counts[n] / pool.most(n)) for n in counts if pool.takes(n))

    def cost(self, steps: float) -> Decimal:
        """Of a design for which the program's cost is at least that."""
        return self.fixed_cost + self.step * max(ceil(steps * (1 - 1e-9)), 0)

    def design(self, values: NDArray[np.int64]) -> Design:
        """With a plan if first fit finds one, and else for the checker to look for one."""
        workload = self._workload
        pools = self._wavelengths(values)
        installed = workload.problem.installed
        padded = installed.padded(max(pools, default=-1) + 1)
        sites = list(padded.wavelengths)
        cards = list(padded.cards or [None] * len(sites))
        for wavelength, pool in pools.items():
            sites[wavelength] = pool.sites
            cards[wavelength] = pool.capacity.card.name
        switches = [site for site, variable in self._switches.items() if values[variable]]
        with suppress(PlanError, UndecidedError):
            plan = self._first_fit(values, pools, switches)
            # The builder chooses its own card for a wavelength that only pins light.
            if all(name in (None, own) for name, own in zip(plan.cards, cards, strict=False)):
                return workload.design_of(plan)
        return Design(sites, cards=cards, fittings=self._fittings(values, switches))

    def _fittings(self, values: NDArray[np.int64], switches: list[int]) -> list[Fitting]:
        """With hubs, the cross-connects and the optics limit the plans that the checker finds."""
        workload = self._workload
        problem = workload.problem
        if not problem.hubs:
            return []
        optics = self._held + Counter({key: int(values[own]) for key, own in self._optics.items()})
        kept = problem.installed.fittings
        fittings = [own for own in kept if problem.item(own.item).kind != "optic"]
        fittings += [Fitting(site, name, quantity) for (site, name), quantity in optics.items()]
        items = {site: workload.cross_connect(site) for site in switches}
        return fittings + [Fitting(site, item.name) for site, item in items.items() if item]

    def _wavelengths(self, values: NDArray[np.int64]) -> dict[int, Pool]:
        chosen = [pool for pool, variable in self.counts.items() for _ in range(values[variable])]
        pools = {pool.wavelength: pool for pool in chosen if pool.wavelength is not None}
        taken = _lit(self._workload.problem.installed) | pools.keys()
        free = (wavelength for wavelength in count() if wavelength not in taken)
        return pools | {next(free): pool for pool in chosen if pool.wavelength is None}

    def _first_fit(
        self, values: NDArray[np.int64], pools: dict[int, Pool], switches: list[int]
    ) -> Plan:
        builder = PlanBuilder(self._workload.problem, cross_connects=switches)
        waiting = defaultdict(list)
        for order in builder.waiting:
            waiting[order.need].append(order)
        wavelengths = defaultdict(list)
        for wavelength in sorted(pools):
            wavelengths[pools[wavelength]].append(wavelength)
        for need, route, places in sorted(self._model.loads(values), key=_turn):
            if not waiting[need]:  # it is pinned, and the builder has placed it
                continue
            order = waiting[need].pop(0)
            pool, way = places[0]
            further = [wavelengths[own] for own, _ in places[1:]]
            for place in builder.places(order, wavelengths[pool], via=route.stops, further=further):
                if place.card is pool.capacity.card and place.leg.direction == way:
                    builder.place(order, place)
                    break
        return builder.plan()


def _at_hand(problem: Problem) -> tuple[Fitting, ...]:
    return problem.installed.fittings if problem.stock is None else problem.stock


def _turn(load: tuple[Need, Route, Places]) -> tuple[bool, bool, int, tuple[int, int]]:
    """The direct ones come first, since they light each wavelength with its pool's card."""
    need, route, places = load
    return bool(route.stops), need.is_on_arc, -places[0][0].capacity.size(route.legs[0]), need.ends
