"""The Python side of the search through all designs on a few wavelengths. Import it late."""

from functools import cache

import numpy as np

from groomkit import Context, Design, Matrix, UndecidedError
from groomkit_builtin.matrices.bounds import node_peaks
from groomkit_builtin.matrices.witnesses import witnesses
from groomkit_builtin.node_sets.kernels import assignment
from groomkit_builtin.support.compiler import new_record
from groomkit_builtin.support.dark_wavelengths import lit_design

SLICE_WORK, MOST_MATRICES = 20_000_000, 300


class FewWavelengths:
    """Proposes designs that carry the matrices that have refuted the earlier ones."""

    def __init__(self, wavelengths: int, context: Context) -> None:
        self._problem, self._wavelengths = context.problem, wavelengths
        problem, peaks = context.problem, node_peaks(context.problem, context)
        self._order = np.argsort(-peaks, kind="stable")  # the busiest nodes fail soonest
        installed = problem.installed.padded(wavelengths).grid(problem.ring.size)[:, self._order]
        least = np.maximum(
            -(-peaks[self._order] // problem.ring.granularity), installed.sum(axis=0)
        )
        self._state = state = new_record(assignment.ASSIGNMENT)
        state.wavelengths, state.granularity = wavelengths, problem.ring.granularity
        state.most_members = problem.most_nodes_per_wavelength
        state.installed[: len(least)] = (1 << np.arange(len(installed))) @ installed
        state.least_from[: len(least)] = least[::-1].cumsum()[::-1]
        is_new = installed.sum(axis=1) == 0
        state.tied[0] = (1 << np.arange(len(is_new) - 1)) @ (is_new[:-1] & is_new[1:])
        known, self._known = witnesses(problem, context), list[Matrix]()
        self.learn(known[known.sum(axis=(1, 2)).argmax()])

    @property
    def work(self) -> int:
        return int(self._state.work)

    def learn(self, matrix: Matrix) -> None:
        """Go on from the last design, which cannot carry this matrix."""
        if len(self._known) == MOST_MATRICES:
            raise UndecidedError("there are too many counterexamples")
        self._known.append(matrix[self._order][:, self._order])
        circuits = np.stack(self._known, axis=-1).astype(np.int64, order="C")
        for node in range(len(circuits)):
            circuits[node, node] = circuits[node, node + 1 :].sum(axis=0)
        shape = 1 << self._wavelengths, len(self._known)
        confined = np.zeros((len(circuits) + 1, *shape), np.int64)
        self._matrices = assignment.Matrices(circuits, confined, np.zeros(shape, np.int64))
        self._state.depth, self._state.replayed = 0, len(circuits)

    def design_within(self, adms: int, work: float, context: Context) -> Design | None:
        state, deadline = self._state, self.work + work
        if state.most_adms != adms:
            state.most_adms, state.depth, state.replayed, state.choice[0] = adms, 0, 0, 0
        while self.work < deadline and not context.stopped():
            outcome = assignment.assign(state, self._matrices, SLICE_WORK)
            if outcome == assignment.NONE_EXISTS:
                return None
            if outcome == assignment.FOUND:
                choices = np.array(state.choice[: len(self._order)])
                members = [self._order[choices >> w & 1 > 0] for w in range(self._wavelengths)]
                return lit_design([nodes.tolist() for nodes in members], self._problem)
        raise UndecidedError("there are too many designs to try them all")


@cache
def load() -> None:
    """Compile the kernel, or read it from the cache."""
    cube = np.zeros((0, 0, 0), np.int64)
    matrices = assignment.Matrices(cube, cube, np.zeros((0, 0), np.int64))
    assignment.assign(new_record(assignment.ASSIGNMENT), matrices, 0)
