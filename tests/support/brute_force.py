"""Tiny rings of every kind, settled by trying everything. It shares no code with the product.

A matrix here is a tuple of counts, one for each pair of nodes in order.
"""

import math
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations, combinations_with_replacement, product

import attrs

from tests.support import oracle

HUGE = 1_000_000_000  # more circuits than any ring carries for one pair


@attrs.frozen(slots=False, kw_only=True)
class TinyRing:
    size: int
    granularity: int
    architecture: str = "upsr"
    blocking: str = "rearrangeable"
    hub: int | None = None
    limits: tuple | None = None
    """For each node. None in it marks a hot spot."""
    pair_limit: int | None = None
    hot_pair_limit: int = 0
    listed: tuple | None = None
    burst: int | None = None
    """On top of the one listed matrix, for one pair at a time."""
    keep: tuple = ()
    most_nodes: int | None = None

    @cached_property
    def pairs(self):
        return list(combinations(range(self.size), 2))

    def scaled(self, factor):
        def up(value):
            return value and math.ceil(value * Fraction(factor))

        return attrs.evolve(
            self,
            limits=self.limits and tuple(map(up, self.limits)),
            hot_pair_limit=up(self.hot_pair_limit),
            listed=self.listed and tuple(tuple(map(up, matrix)) for matrix in self.listed),
        )

    def allows(self, matrix):
        if self.burst is not None:
            extra = [c - base for c, base in zip(matrix, self.listed[0], strict=True) if c > base]
            return len(extra) <= 1 and sum(extra) <= self.burst
        if self.listed is not None:
            return any(all(map(int.__le__, matrix, other)) for other in self.listed)
        by_pair = list(zip(self.pairs, matrix, strict=True))
        for (i, j), circuits in by_pair:
            is_hot = self.limits[i] is None and self.limits[j] is None
            cap = self.hot_pair_limit if is_hot else self.pair_limit
            if cap is not None and circuits > cap:
                return False
        return all(
            limit is None or sum(c for pair, c in by_pair if node in pair) <= limit
            for node, limit in enumerate(self.limits)
        )

    def allows_for_one_pair(self, circuits):
        return any(
            self.allows(tuple(circuits * (pair == other) for other in self.pairs))
            for pair in self.pairs
        )

    @cached_property
    def largest(self):
        """The allowed matrices that take no further circuit."""
        found, layer = [], {(0,) * len(self.pairs)}
        while layer:
            following = set()
            for matrix in layer:
                larger = {(*matrix[:k], c + 1, *matrix[k + 1 :]) for k, c in enumerate(matrix)}
                larger = set(filter(self.allows, larger))
                found += [] if larger else [matrix]
                following |= larger
            layer = following
        return found

    def is_feasible(self, design):
        """`design` is the node sets or, for tunable lasers, (wavelengths, each node's ADMs)."""
        if self.allows_for_one_pair(HUGE):
            return False
        if self.architecture == "hub":
            hubs = range(self.size) if self.hub is None else [self.hub]
            return any(all(self.carries(design, m, hub) for m in self.largest) for hub in hubs)
        if not all(self.carries(design, matrix) for matrix in self.largest):
            return False
        test = {"strict": oracle.is_strict, "wide-sense": oracle.is_wide_sense}.get(self.blocking)
        return test is None or test(
            design,
            self.granularity,
            self.size,
            lambda square: self.allows(tuple(square[i][j] for i, j in self.pairs)),
        )

    def carries(self, design, matrix, hub=None):
        demands = tuple((p, c) for p, c in zip(self.pairs, matrix, strict=True) if c)
        if self.architecture == "tunable":
            return _tunes(*design, self.granularity, demands)
        if self.architecture == "hub":
            return any(_flows(design, self.granularity, d) for d in _switchings(demands, hub))
        if self.architecture in ("blsr", "blsr-2f", "chain"):
            slots = self.granularity // 2 if self.architecture == "blsr-2f" else self.granularity
            circuits = [pair for pair, count in demands for _ in range(count)]
            ways = 1 if self.architecture == "chain" else 2
            return _fits_on_arcs(design, slots, self.size, ways, circuits, frozenset())
        return _flows(design, self.granularity, demands)

    def designs(self, count):
        """Every design on that many wavelengths that keeps the installed ADMs, with its ADMs."""
        if self.architecture == "tunable":
            least = [sum(node in nodes for nodes in self.keep) for node in range(self.size)]
            each = product(*(range(adms, count + 1) for adms in least))
            return [(sum(adms), (count, adms)) for adms in each]
        sets = [
            frozenset(nodes)
            for members in range(min(self.most_nodes or self.size, self.size) + 1)
            for nodes in combinations(range(self.size), members)
        ]
        kept = product(*([nodes for nodes in sets if nodes >= old] for old in self.keep))
        new = combinations_with_replacement(
            [nodes for nodes in sets if len(nodes) != 1], count - len(self.keep)
        )
        return [(sum(map(len, a + b)), a + b) for a, b in product(kept, new)]

    def fewest_adms(self, count):
        """On at most that many wavelengths; None if no design exists."""
        ranked = sorted(self.designs(count) if count >= len(self.keep) else [], key=lambda d: d[0])
        return next((adms for adms, design in ranked if self.is_feasible(design)), None)


@cache
def _flows(design, granularity, demands):
    """Hall's condition: no set of wavelengths is the only way for more than it holds."""
    usable = [({w for w, nodes in enumerate(design) if {*p} <= nodes}, c) for p, c in demands]
    return all(
        sum(circuits for own, circuits in usable if own <= {*chosen}) <= granularity * count
        for count in range(len(design) + 1)
        for chosen in combinations(range(len(design)), count)
    )


def _switchings(demands, hub):
    for switched in product(*(range(1 if hub in pair else c + 1) for pair, c in demands)):
        legs = [(pair, c - s) for (pair, c), s in zip(demands, switched, strict=True)]
        for (pair, _), circuits in zip(demands, switched, strict=True):
            legs += [((end, hub), circuits) for end in pair if circuits]
        yield tuple(legs)


@cache
def _tunes(count, adms, granularity, demands):
    return any(
        _flows(
            tuple(frozenset(n for n, on in enumerate(tuning) if w in on) for w in range(count)),
            granularity,
            demands,
        )
        for tuning in product(*(combinations(range(count), min(a, count)) for a in adms))
    )


def _fits_on_arcs(design, slots, size, ways, circuits, busy):
    if not circuits:
        return True
    (i, j), *rest = circuits
    for w, nodes in enumerate(design):
        unused = 1 + max((slot for on, slot, _ in busy if on == w), default=-1)
        for slot in range(min(slots, unused + 1) if {i, j} <= nodes else 0):
            for spans in (range(i, j), range(j, i + size))[:ways]:
                needed = {(w, slot, span % size) for span in spans}
                if needed & busy:
                    continue
                if _fits_on_arcs(design, slots, size, ways, rest, busy | needed):
                    return True
    return False
