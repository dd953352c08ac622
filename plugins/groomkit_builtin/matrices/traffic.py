"""Traffic that is a finite set of matrices."""

from collections.abc import Callable
from fractions import Fraction

import attrs
import numpy as np

from groomkit import MAX_CIRCUITS, Growth, Matrix, Ring, Series, TrafficClass, counted, option
from groomkit_builtin.support.growth import BY_PERCENT, PERCENT


class ListedTraffic(TrafficClass):
    """Base of the classes that list their matrices."""

    def matrices(self, ring: Ring) -> Series:
        raise NotImplementedError

    def validate(self, ring: Ring) -> None:
        self.matrices(ring)

    def gate(self, ring: Ring) -> Callable[[Matrix, int, int], bool | None]:
        circuits = self.matrices(ring).circuits

        def allows(matrix: Matrix, first: int, second: int) -> bool:
            with_room = np.flatnonzero(circuits[:, first, second] >= matrix[first, second])
            with_room = with_room[(circuits[with_room, first] >= matrix[first]).all(axis=1)]
            return bool((circuits[with_room] >= matrix).all(axis=(1, 2)).any())

        return allows

    def sample(self, ring: Ring, random: np.random.Generator) -> Matrix:
        series = self.matrices(ring)
        matrix: Matrix = series.circuits[random.integers(len(series))]
        return matrix

    def growth(self, ring: Ring) -> Growth | None:
        return BY_PERCENT if self.most_circuits(ring) else None

    def grown(self, ring: Ring, step: int) -> TrafficClass:
        return self.scaled_by(ring, Fraction(step, PERCENT))

    def scaled_by(self, ring: Ring, factor: Fraction) -> TrafficClass:
        return Matrices(self.matrices(ring).scaled_by(factor))


@attrs.frozen
class Matrices(ListedTraffic):
    """The matrices of the traffic files, one at a time."""

    name = "matrices"
    default = True
    series: Series

    def matrices(self, ring: Ring) -> Series:
        return self.series.on_nodes(ring.nodes)

    def describe(self, ring: Ring) -> str:
        largest = counted(self.most_circuits(ring) or 0, "circuit")
        return f"{counted(len(self.series), 'matrix', 'matrices')} of up to {largest}"


@attrs.frozen
class AllToAll(ListedTraffic):
    """The same number of circuits between every two nodes."""

    name = "all-to-all"
    circuits: int = option(
        1, minimum=1, maximum=MAX_CIRCUITS, help="Circuits between each two nodes."
    )

    def matrices(self, ring: Ring) -> Series:
        matrix = np.where(np.eye(ring.size, dtype=bool), 0, self.circuits)
        return Series(ring.nodes, [matrix], [self.name])

    def describe(self, ring: Ring) -> str:
        return f"{counted(self.circuits, 'circuit')} between every two nodes"


@attrs.frozen
class AllToOne(ListedTraffic):
    """The same number of circuits from every node to one."""

    name = "all-to-one"
    circuits: int = option(
        1, minimum=1, maximum=MAX_CIRCUITS, help="Circuits from each node to the target."
    )
    target: str | None = option(None, help="The node at which they end. Default: the first.")

    def matrices(self, ring: Ring) -> Series:
        is_target = np.arange(ring.size) == self._target(ring)
        matrix = np.where(is_target[:, None] != is_target, self.circuits, 0)
        return Series(ring.nodes, [matrix], [self.name])

    def describe(self, ring: Ring) -> str:
        target = ring.nodes[self._target(ring)]
        return f"{counted(self.circuits, 'circuit')} from every node to {target}"

    def _target(self, ring: Ring) -> int:
        return 0 if self.target is None else ring.index(self.target)
