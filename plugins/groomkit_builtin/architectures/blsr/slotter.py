"""The Python side of the compiled router. This module loads the kernels, so import it late."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from groomkit import Matrix, Ring
from groomkit_builtin.architectures.blsr.routes import Route, spans_of
from groomkit_builtin.routing.kernels import slot_assignment
from groomkit_builtin.support.bits import members_of
from groomkit_builtin.support.compiler import Record, new_record
from groomkit_builtin.support.handles import handle_of

MOST_CELLS = 50_000_000  # wavelengths × slots × spans


class Slotter:
    """Routes matrices on designs of one size. The same design and matrix give the same routes."""

    def __init__(self, ring: Ring, ways: int, wavelengths: int, most_circuits: int) -> None:
        self._size = ring.size
        self._ways = ways
        slots = max(min(ring.granularity, MOST_CELLS // (max(wavelengths, 1) * ring.size)), 1)
        self.board = slot_assignment.new_board(wavelengths, slots, ring.size, most_circuits)
        self._handle = handle_of(self.board)
        self.state = new_record(slot_assignment.ASSIGNER)
        self.state.slots = slots

    def circuits(self, matrix: Matrix, live: Iterable[Route] = ()) -> Record:
        """The circuits of a matrix, the longest first, placed where `live` has them."""
        pairs = np.argwhere(np.triu(matrix))
        gaps = pairs[:, 1] - pairs[:, 0]
        if self._ways > 1:
            gaps = np.minimum(gaps, self._size - gaps)
        pairs = pairs[np.argsort(-gaps, kind="stable")]
        counts = matrix[pairs[:, 0], pairs[:, 1]]
        kinds = np.zeros(len(pairs), slot_assignment.RUN)
        kinds["ends"] = np.bitwise_or.reduce(np.int64(1) << pairs, axis=1)
        kinds["wavelength"] = -1
        kinds["ways"] = self._ways
        kinds["length"] = 1
        ways = [[spans_of(self._size, i, j, way) for way in (0, 1)] for i, j in pairs.tolist()]
        kinds["spans"] = np.array(ways, np.uint64).reshape(-1, 2).view(np.int64)
        circuits = np.repeat(kinds, counts)
        free = {
            (i, j): list(range(end - count, end))
            for (i, j), count, end in zip(pairs.tolist(), counts, counts.cumsum(), strict=True)
        }
        for route in live:
            if free.get((route.source, route.target)) and route.slot < self.state.slots:
                circuit = circuits[free[route.source, route.target].pop()]
                circuit["wavelength"], circuit["slot"], circuit["way"] = route[2:]
        return circuits

    def left_over(self, circuits: Record, ejections: int) -> int:
        """Place them on the design in `board.members`, in place."""
        return slot_assignment.place_runs(
            self.state, self._handle, circuits, len(circuits), ejections
        )

    @staticmethod
    def routes(circuits: Record) -> list[Route]:
        ends = {word: members_of(word) for word in set(circuits["ends"].tolist())}
        places = circuits[["ends", "wavelength", "slot", "way"]].tolist()
        return [Route(ends[word][0], ends[word][1], *place) for word, *place in places]


@cache
def load() -> None:
    """Compile the kernels, or read them from the cache."""
    slotter = Slotter(Ring(2, 1), 2, 1, 1)
    slotter.left_over(slotter.circuits(np.array([[0, 1], [1, 0]], np.int32)), 0)
