"""Traffic that is limited only by what each node can end."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Any

import attrs
import numpy as np

from groomkit import (
    Growth,
    Inequality,
    InputError,
    Matrix,
    PerNode,
    Problem,
    Ring,
    Series,
    TrafficClass,
    option,
)
from groomkit_builtin.support.growth import BY_PERCENT, PERCENT


@attrs.frozen
class NodeLimits:
    """The most circuits that each node ends, not counting those between two hot spots.

    A hot spot's limit is the sum over the ordinary nodes, so it never binds.
    """

    limits: tuple[int, ...]
    hot_spots: frozenset[int] = frozenset()
    hot_pair_limit: int = 0

    @property
    def common_limit(self) -> int | None:
        """The paper's t, when all nodes share one limit and none is a hot spot."""
        return self.limits[0] if len(set(self.limits)) == 1 and not self.hot_spots else None

    @property
    def most_fractional_circuits(self) -> Fraction:
        hot, total = len(self.hot_spots), sum(self.limits)
        if hot:
            between_hot_spots = Fraction(self.hot_pair_limit * hot * (hot - 1), 2)
            return self.limits[min(self.hot_spots)] + between_hot_spots
        return Fraction(min(total, 2 * (total - max(self.limits))), 2)

    @property
    def most_circuits(self) -> int:
        return int(self.most_fractional_circuits)

    @property
    def alike(self) -> list[list[int]]:
        """The nodes, in sets within which they are interchangeable."""
        sets: dict[tuple[int, bool], list[int]] = {}
        for node, limit in enumerate(self.limits):
            sets.setdefault((limit, node in self.hot_spots), []).append(node)
        return list(sets.values())

    @property
    def peaks(self) -> list[int]:
        total = sum(self.limits)
        between_hot_spots = self.hot_pair_limit * (len(self.hot_spots) - 1)
        return [
            limit + between_hot_spots if node in self.hot_spots else min(limit, total - limit)
            for node, limit in enumerate(self.limits)
        ]

    @property
    def envelope(self) -> Matrix:
        """The most circuits of each pair."""
        nodes = range(len(self.limits))
        return np.array([[self.pair_peak(i, j) * (i != j) for j in nodes] for i in nodes], np.int32)

    def is_hot_pair(self, first: int, second: int) -> bool:
        return first in self.hot_spots and second in self.hot_spots

    def pair_peak(self, first: int, second: int) -> int:
        if self.is_hot_pair(first, second):
            return self.hot_pair_limit
        return min(self.limits[first], self.limits[second])


class LimitedTraffic(TrafficClass):
    """Base of the classes that are exactly `NodeLimits`, for which Theorem 1 is the check."""

    on_fewest_wavelengths = True

    def node_limits(self, ring: Ring) -> NodeLimits:
        raise NotImplementedError

    def validate(self, ring: Ring) -> None:
        self.node_limits(ring)

    def most_circuits(self, ring: Ring) -> int:
        return self.node_limits(ring).most_circuits

    def peaks(self, ring: Ring) -> list[int]:
        return self.node_limits(ring).peaks

    def inequalities(self, ring: Ring) -> Iterator[Inequality]:
        limits = self.node_limits(ring)
        for node, limit in enumerate(limits.limits):
            if node not in limits.hot_spots:
                yield Inequality({pair: 1 for pair in ring.pairs if node in pair}, limit)
        for pair in ring.pairs:
            if limits.is_hot_pair(*pair):
                yield Inequality({pair: 1}, limits.hot_pair_limit)

    def gate(self, ring: Ring) -> Callable[[Matrix, int, int], bool | None]:
        limits = self.node_limits(ring)
        if len(limits.hot_spots) > 1:
            return super().gate(ring)
        most = limits.limits
        return lambda matrix, i, j: (
            sum(matrix[i].tolist()) <= most[i] and sum(matrix[j].tolist()) <= most[j]
        )

    def sample(self, ring: Ring, random: np.random.Generator) -> Matrix:
        """A random matrix to which no circuit can be added."""
        limits = self.node_limits(ring)
        spare, pairs = list(limits.limits), ring.pairs
        matrix = np.zeros((ring.size, ring.size), np.int32)
        for fill_up in (False, True):
            for index in random.permutation(len(pairs)):
                i, j = pairs[index]
                if limits.is_hot_pair(i, j):
                    matrix[i, j] = limits.hot_pair_limit
                elif room := min(spare[i], spare[j]):
                    circuits = room if fill_up else int(random.integers(room + 1))
                    matrix[i, j] += circuits
                    spare[i] -= circuits
                    spare[j] -= circuits
        return matrix + matrix.T


@attrs.frozen
class TAllowable(LimitedTraffic):
    """Every matrix in which each node ends at most its limit of circuits."""

    name = "t-allowable"
    priority = 10
    limit: PerNode = option(
        flags=["-t", "--limit"],
        metavar="N|NODE=N",
        implies=True,
        converter=PerNode.parse,
        help="The most circuits that a node ends. Repeat as NODE=N for single nodes.",
    )

    @classmethod
    def with_files(cls, series: Series, options: Mapping[str, Any]) -> Mapping[str, Any]:
        """Each node's peak is its limit, unless the user gives another."""
        given = PerNode.parse(options.get("limit", PerNode()))
        if given.default is not None or given.in_order:
            raise InputError(
                "give either traffic files or a limit for all nodes; "
                "--traffic t-allowable takes each node's peak in the files as its limit"
            )
        peaks = series.circuits.sum(axis=2).max(axis=0).tolist()
        return {"limit": PerNode(named=(*zip(series.nodes, peaks, strict=True), *given.named))}

    def node_limits(self, ring: Ring) -> NodeLimits:
        return NodeLimits(self.limit.on(ring, "limit"))

    def growth(self, ring: Ring) -> Growth:
        if self.limit.default is not None and not self.limit.named:
            return Growth("limit", self.limit.default)
        return BY_PERCENT

    def grown(self, ring: Ring, step: int) -> "TAllowable":
        if self.growth(ring).is_factor:
            return self.scaled_by(ring, Fraction(step, PERCENT))
        return TAllowable(PerNode.parse(step))

    def scaled_by(self, ring: Ring, factor: Fraction) -> "TAllowable":
        return TAllowable(self.limit.scaled_by(factor))

    def describe(self, ring: Ring) -> str:
        limit = self.limit
        given = [*limit.in_order, *dict(limit.named).values(), limit.default]
        low, *_, high = sorted([value for value in given if value is not None] * 2)
        most = f"{low:,}" if low == high else f"its limit ({low:,} to {high:,}) of"
        return f"any in which each node ends at most {most} circuit{'' if high == 1 else 's'}"


def limits_of(problem: Problem) -> NodeLimits | None:
    """The problem's limits, or None when its traffic is of another kind."""
    traffic = problem.traffic
    return traffic.node_limits(problem.ring) if isinstance(traffic, LimitedTraffic) else None
