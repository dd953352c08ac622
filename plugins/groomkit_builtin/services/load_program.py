"""The bound on cost: a linear program with a column for each loaded wavelength.

Each leg gets a value, and a service is worth its cheapest route. A wavelength carries no more value
than the best load of its card and its number of sites, and `support.value_bound` draws the bound
from that.
"""

import math
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import takewhile

import attrs
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from groomkit import Card, Context, Workload
from groomkit_builtin.services.load_demands import Demands, Rows
from groomkit_builtin.services.load_prices import LoadPricer
from groomkit_builtin.services.prices import price_step
from groomkit_builtin.support.bits import word_of
from groomkit_builtin.support.solver import Relaxation, relaxation
from groomkit_builtin.support.value_bound import MARGINS, holding, least_cost, neighbours, sizes_of

SCALE = 1 << 26  # whole values for the price of the dearest two-site wavelength
NEW_COLUMNS, SMOOTHING = 120, 0.6
SHARE_FOR_PROOF = 0.35


@attrs.frozen(eq=False)
class _Source:
    """Where a wavelength can come from: new with some card, or installed."""

    card: Card
    pricer: LoadPricer
    installed: int
    row: int
    """The row that limits how many there are."""
    costs: dict[int, Fraction]
    """By number of sites, without what is installed."""
    slot_prices: dict[int, float] = attrs.Factory(dict)


class LoadProgram:
    def __init__(
        self, workload: Workload, scenario: int, wavelengths: int, context: Context
    ) -> None:
        problem = workload.problem
        self._context = context
        self._demands = demands = Demands(workload, scenario)
        self._legs = len(demands.legs)
        self._unit = Fraction(max(card.cost(2) for card in problem.cards) or 1) / SCALE
        self._step = Fraction(price_step(problem)) / self._unit
        pricers = {card: LoadPricer(workload, card, demands) for card in problem.cards}
        kept = problem.installed
        lit = [
            (w, problem.card(kept.cards[w]), sites)
            for w, sites in enumerate(kept.wavelengths)
            if sites
        ]
        self._limits = [wavelengths - len(lit), *[1] * len(lit)]
        self._sources: dict[object, _Source] = {}
        for row, key, card, sites in [
            *((0, c, c, frozenset[int]()) for c in problem.cards if c.orderable),
            *((i, *item) for i, item in enumerate(lit, 1)),
        ]:
            most = workload.capacity(card.name).most_sites if card.orderable else len(sites)
            costs = {
                k: Fraction(card.cost(k) - card.cost(len(sites))) / self._unit
                for k in range(max(len(sites), 2), max(most, len(sites)) + 1)
            }
            self._sources[key] = _Source(card, pricers[card], word_of(sites), row, costs)
        self._pricers, self._nodes = list(pricers.values()), problem.ring.size
        self._columns: dict[tuple[_Source, int, tuple[tuple[int, int], ...]], None] = {}
        self._routes: dict[tuple[int, Rows], None] = {}
        """Columns too: a demand that has a choice, and one of its routes."""
        self._lp_work, self._best = 0, Fraction(0)
        self._seed(workload, scenario)

    def _seed(self, workload: Workload, scenario: int) -> None:
        """Start from each leg alone, and from the wavelengths of the best design.

        A leg of no route would have no value, so each route of up to two legs is there too.
        """
        for demand, routes in enumerate(self._demands.options):
            for route in [routes[0], *(own for own in routes if len(own) <= 2)]:
                self._routes[demand, route] = None
        for row, need in enumerate(self._demands.legs):
            for source in self._sources.values():
                most = int(source.pricer.most[row])
                sites = word_of(need.ends) | source.installed
                if most and _count(sites) in source.costs and source.installed in (0, sites):
                    self._columns[source, sites, ((row, most),)] = None
        best = self._context.best
        if best is None or (plan := workload.plan_of(best)) is None:
            return
        slots_in_use = defaultdict(set)
        for order, circuit in zip(workload.orders, plan.circuits, strict=True):
            if order.need.scenario == scenario:
                legs = order.need.legs_via(circuit.stops, circuit.stops)
                for row, leg in zip(self._demands.rows_of(legs), circuit.legs, strict=True):
                    way = leg.from_lower_node().direction
                    slots_in_use[leg.wavelength].add((row, way, leg.slot))
        for w, used in slots_in_use.items():
            source = self._sources.get(w) or self._sources[workload.problem.card(best.cards[w])]
            load = Counter(row for row, _, _ in used)
            self._columns[source, word_of(best.wavelengths[w]), tuple(sorted(load.items()))] = None

    @property
    def work(self) -> int:
        return self._lp_work + sum(int(pricer.state.work) for pricer in self._pricers)

    @property
    def _size(self) -> int:
        return len(self._columns) + len(self._routes)

    def least_added_cost(self, work: float, enough: Fraction) -> Fraction:
        """A bound on the cost beyond what is installed. It stops early on reaching `enough`."""
        context, centre = self._context.share(1 - SHARE_FOR_PROOF), None
        while (solved := self._solved(context)) is not None:
            duals = solved.multipliers * SCALE
            centre = duals if centre is None else SMOOTHING * centre + (1 - SMOOTHING) * duals
            goal = min(
                enough / self._unit, self._rounded(Fraction(solved.cost * SCALE * (1 - 1e-6)))
            )
            if self._best >= goal or self.work > work * (1 - SHARE_FOR_PROOF) or context.stopped():
                break
            in_use = [
                column for column, y in zip(self._columns, solved.values, strict=False) if y > 1e-6
            ]
            self._drop_columns(solved)
            before = self._size
            self._add_routes(duals)
            for point in (centre, duals):
                self._add_neighbours(point, [sites for _, sites, _ in in_use])
                if self._size > before + 5:
                    break
            else:
                self._prove(centre := duals, work * SHARE_FOR_PROOF / 2, 1, context)
                if self._size == before:
                    goal = goal if self._best < goal else Fraction(0)
                    break
        else:
            goal = enough / self._unit
        for margin in MARGINS:
            if centre is not None and self._best < goal / Fraction(margin):
                self._prove(centre, max(work - self.work, 0) * 0.7, margin, self._context)
        return self._best * self._unit

    def _rounded(self, cost: Fraction) -> Fraction:
        return math.ceil(cost / self._step) * self._step

    def _solved(self, context: Context) -> Relaxation | None:
        """Its rows are the legs, the limits on wavelengths, and the demands that have a choice."""
        demands = self._demands
        count = self._legs
        columns: list[list[tuple[int, float]]] = [
            [*load, (count + source.row, -1)] for source, _, load in self._columns
        ]
        costs = [float(source.costs[_count(sites)]) / SCALE for source, sites, _ in self._columns]
        # A leg may also stay out, at a price above that of any design.
        columns += [[(row, 1)] for row in range(count)]
        costs += [20.0 * self._nodes * sum(self._limits)] * count
        for demand, route in self._routes:
            shares = [(row, -1 / demands.per_share[row]) for row in route]
            columns.append([*shares, (count + len(self._limits) + demand, 1)])
            costs.append(0)
        entries = [(row, place, n) for place, own in enumerate(columns) for row, n in own]
        rows, places, amounts = zip(*entries, strict=True)
        least = [*demands.certain, *(-np.array(self._limits)), *demands.counts]
        shape = len(least), len(columns)
        self._matrix = sparse.csc_array((np.array(amounts, float), (rows, places)), shape=shape)
        self._costs = np.array(costs)
        solved = relaxation(self._costs, self._matrix, least, context)
        self._lp_work += solved.work if solved else 0
        return solved

    def _add_routes(self, duals: NDArray[np.float64]) -> None:
        cheapest = self._demands.cheapest_routes(duals[: self._legs].astype(np.int64))
        self._routes |= dict.fromkeys(enumerate(route for route, _ in cheapest))

    def _drop_columns(self, solved: Relaxation) -> None:
        most = 4 * self._legs + 200
        if len(self._columns) > 1.3 * most:
            slack = (self._costs - solved.multipliers @ self._matrix)[: len(self._columns)]
            is_kept = slack <= max(np.partition(slack, most)[most], 1e-7)
            self._columns = {
                c: None for c, keeps in zip(self._columns, is_kept, strict=True) if keeps
            }

    def _set_values(self, duals: NDArray[np.float64]) -> NDArray[np.int64]:
        values = duals[: self._legs].astype(np.int64)
        for pricer in self._pricers:
            pricer.set_values(values)
        return values

    def _to_beat(self, source: _Source, duals: NDArray[np.float64]) -> NDArray[np.int64]:
        """By number of sites: the value above which a load improves the program."""
        values = np.full(self._nodes + 2, 1 << 62)
        for size, cost in source.costs.items():
            values[size] = (float(cost) + duals[self._legs + source.row]) * (1 + 1e-7) + 1
        return values

    def _add_neighbours(self, duals: NDArray[np.float64], used: list[int]) -> None:
        """Try the sets of sites that differ from those in use by a site or two."""
        self._set_values(duals)
        near = neighbours(used, self._nodes)
        self._lp_work += 150 * len(near)
        found = []
        for source in takewhile(lambda _: not self._context.stopped(), self._sources.values()):
            sizes = sizes_of(sets := holding(near, source.installed, self._nodes))
            to_beat = self._to_beat(source, duals)[sizes]
            sets, sizes, to_beat = (array[to_beat < 1 << 62] for array in (sets, sizes, to_beat))
            values, slot_prices = source.pricer.values(sets, to_beat)
            for size in np.unique(sizes).tolist():
                source.slot_prices[size] = float(np.quantile(slot_prices[sizes == size], 0.9))
            gains = values / (to_beat + SCALE / 100)
            found += [
                (gains[i], source, int(sets[i]))
                for i in np.argsort(-gains, kind="stable")[:NEW_COLUMNS]
                if values[i]
            ]
        for _, source, sites in sorted(found, key=lambda item: -item[0])[:NEW_COLUMNS]:
            self._add(source, sites)

    def _add(self, source: _Source, sites: int) -> None:
        self._columns[source, sites, tuple(source.pricer.load(sites).items())] = None

    def _prove(
        self, duals: NDArray[np.float64], work: float, margin: float, context: Context
    ) -> None:
        """Bound the best load of every source and size, and draw the bound on cost from that."""
        total = self._demands.total(self._set_values(duals))
        tasks = [(source, size) for source in self._sources.values() for size in source.costs]
        ceilings: list[list[tuple[int, Fraction]]] = [[] for _ in self._limits]
        deadline = self.work + work
        for source, size in sorted(tasks, key=lambda task: task[1]):
            to_beat = int(self._to_beat(source, duals)[size] * margin)
            known = source.slot_prices or {2: 0.0}
            price = known[min(known, key=lambda other: abs(other - size))]
            # With no search at all, the bound depends on the price of a slot alone.
            trials = [
                source.pricer.ceiling(source.installed, size, to_beat, price * f, -1)[0]
                for f in (1.3, 2)
            ]
            ceiling = min(trials)
            if ceiling > to_beat:
                seconds = context.time_left()
                budget = (
                    min(deadline - self.work, math.inf if seconds is None else seconds * 5e8) / 2
                )
                most, sets = source.pricer.ceiling(source.installed, size, to_beat, price, budget)
                ceiling = min(ceiling, most)
                for sites in sets[-4:]:
                    self._add(source, sites)
            ceilings[source.row].append((ceiling, source.costs[size]))
        least, _ = least_cost(total, self._limits, ceilings)
        self._best = max(self._best, self._rounded(least))


def _count(sites: int) -> int:
    return (sites % (1 << 64)).bit_count()
