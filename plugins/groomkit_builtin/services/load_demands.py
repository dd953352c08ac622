"""What the bound on cost gives values to: legs, of which each route of a service has a few."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from groomkit import Need, Workload
from groomkit_builtin.services.junctions import optional_switches
from groomkit_builtin.services.routes import all_routes, routes_of

MOST_ROUTES = 12_000
MOST_LEGS = 3

Rows = tuple[int, ...]
"""A route, as the row of each of its legs."""


class Demands:
    """One scenario's services. Legs are counted in shares: those in one slot count as one.

    Raises `UndecidedError` if there are too many routes through hubs.
    """

    def __init__(self, workload: Workload, scenario: int) -> None:
        problem = workload.problem
        counts = {need: n for need, n in workload.counts.items() if need.scenario == scenario}
        # With a cross-connect at every hub, `switched` marks the ends at which a service goes on.
        routes = all_routes(counts, partial(routes_of, present=problem.hub_sites), MOST_ROUTES)
        self._rows: dict[object, int] = {}
        alike = defaultdict(list)
        services = Counter[tuple[Rows, ...]]()
        for need, count in counts.items():
            for leg in (leg for route in routes[need] for leg in route.legs):
                alike[self._rows.setdefault(_key(leg), len(self._rows))].append(leg)
            services[tuple(self.rows_of(route.legs) for route in routes[need])] += count
        switches = {*workload.cross_connects_in(problem.installed), *optional_switches(workload)}
        self.legs = [_loosest(own, switches) for own in alike.values()]
        """What each row needs."""
        users = np.zeros(len(self.legs), np.int64)
        is_avoidable = np.zeros(len(self.legs), bool)
        for options, count in services.items():
            rows = list({row for route in options for row in route})
            users[rows] += count
            is_avoidable[rows] |= len(options) > 1 or len(rows) > 1
        sharing = np.array([leg.sharing for leg in self.legs])
        self.most = -(-users // sharing)
        """By row: the shares that all services which could take it would fill."""
        self.per_share = np.minimum(users, sharing)
        self.certain = np.where(is_avoidable, 0, self.most)
        """By row: the shares of the services that have no choice and no row of their own."""
        self.options = [own for own in services if is_avoidable[own[0][0]]]
        """The routes of each of the other demands."""
        self.counts = [services[own] for own in self.options]
        self._routes = np.array(
            [(*route, -1, -1)[:MOST_LEGS] for own in self.options for route in own], np.int64
        ).reshape(-1, MOST_LEGS)

    def rows_of(self, legs: Sequence[Need]) -> Rows:
        return tuple(self._rows[_key(leg)] for leg in legs)

    def cheapest_routes(self, values: NDArray[np.int64]) -> Iterator[tuple[Rows, int]]:
        """For each of `options`, with its value. `values` are those of a share of each leg."""
        sums = np.append(values // self.per_share, 0)[self._routes].sum(axis=1).tolist()
        first = 0
        for routes in self.options:
            own = sums[first : first + len(routes)]
            yield routes[own.index(min(own))], min(own)
            first += len(routes)

    def total(self, values: NDArray[np.int64]) -> int:
        """The least value that any design carries."""
        terms = [*zip(self.certain.tolist(), values.tolist(), strict=True)]
        terms += zip(self.counts, (own for _, own in self.cheapest_routes(values)), strict=True)
        return sum(count * value for count, value in terms)


def _key(leg: Need) -> object:
    """Legs that end at a hub are told from those that go on, since fewer services can fill each.

    Those that could share a slot are never told apart.
    """
    if leg.sharing > 1:
        return leg.ends, leg.kind, leg.is_on_arc
    return leg.ends, leg.kind, leg.is_on_arc, leg.is_protected, leg.switched


def _loosest(legs: Sequence[Need], switches: set[int]) -> Need:
    """A need that asks no more than any of these: no pins, and no port at a cross-connect."""
    leg = legs[0]
    first, second = (
        site in switches and any(own.switched[end] for own in legs)
        for end, site in enumerate(leg.ends)
    )
    return Need(
        leg.scenario,
        leg.ends,
        leg.kind,
        tuple(sorted({way for own in legs for way in own.ways}, key=str)),
        run=leg.run,
        sharing=leg.sharing,
        is_protected=all(own.is_protected for own in legs),
        switched=(first, second),
    )
