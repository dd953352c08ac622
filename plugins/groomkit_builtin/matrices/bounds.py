"""Lower bounds that reason from allowed matrices: the listed ones, or any class's witnesses."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit import Context, InfeasibleError, LowerBound, Matrix, Problem, counted
from groomkit_builtin.matrices.witnesses import pair_peaks, witnesses

HEAVIEST_MATRICES = 8


@attrs.frozen
class Density(LowerBound):
    """A wavelength with few ADMs carries few circuits: unidirectional rings with no switching."""

    name = "density"
    architectures = ("upsr", "tunable")

    def bound(self, problem: Problem, wavelengths: int, context: Context) -> int:
        return self._best(problem, wavelengths, context)[0]

    def certificate(
        self, problem: Problem, wavelengths: int, context: Context
    ) -> Mapping[str, Any] | None:
        adms, matrix = self._best(problem, wavelengths, context)
        circuits = [[*pair, int(matrix[pair])] for pair in problem.ring.pairs if matrix[pair]]
        return {"adms": adms, "circuits": circuits}

    @staticmethod
    def _best(problem: Problem, wavelengths: int, context: Context) -> tuple[int, Matrix]:
        matrices = witnesses(problem, context)
        heaviest = matrices[
            np.argsort(-matrices.sum(axis=(1, 2)), kind="stable")[:HEAVIEST_MATRICES]
        ]
        found = [(_fewest_adms(problem, matrix, wavelengths), matrix) for matrix in heaviest]
        return max(found, key=lambda item: item[0])


def _fewest_adms(problem: Problem, matrix: Matrix, wavelengths: int) -> int:
    circuits, most_nodes = int(matrix.sum()) // 2, problem.most_nodes_per_wavelength
    partners = -np.sort(-matrix.astype(np.int64), axis=1)
    demands = -np.sort(-matrix[np.triu_indices(len(matrix), 1)].astype(np.int64))

    def capacity(nodes: int) -> int:
        by_pairs = demands[: nodes * (nodes - 1) // 2].sum()
        by_nodes = np.sort(partners[:, : nodes - 1].sum(axis=1))[-nodes:].sum() // 2
        return int(min(problem.ring.granularity, by_pairs, by_nodes))

    capacities = {nodes: capacity(nodes) for nodes in range(2, most_nodes + 1)}
    # carried[a]: the most circuits on the wavelengths so far, with at most a ADMs.
    carried = np.zeros(wavelengths * most_nodes + 1, np.int64)
    for _ in range(wavelengths):
        before = carried.copy()
        for nodes, more in capacities.items():
            if more > capacities.get(nodes - 1, 0):
                np.maximum(carried[nodes:], before[:-nodes] + more, out=carried[nodes:])
    if carried[-1] < circuits:
        raise InfeasibleError(
            f"no design exists on {counted(wavelengths, 'wavelength')} of at most "
            f"{counted(most_nodes, 'node')}: they carry at most {carried[-1]:,} "
            f"of the {circuits:,} circuits of one matrix"
        )
    return int(np.argmax(carried >= circuits))


def node_peaks(problem: Problem, context: Context) -> NDArray[np.int64]:
    """For each node, circuits that it ends in some allowed matrix: the most, if known."""
    peaks = problem.traffic.peaks(problem.ring)
    return np.array(witnesses(problem, context).sum(axis=2).max(axis=0) if peaks is None else peaks)


@attrs.frozen
class NodePeaks(LowerBound):
    """An ADM ends one wavelength's worth of circuits: any unidirectional ring."""

    name = "node-peaks"
    architectures = ("upsr", "hub", "tunable")

    def bound(self, problem: Problem, wavelengths: int, context: Context) -> int:
        ring = problem.ring
        needed = -(-node_peaks(problem, context) // ring.granularity)
        if problem.is_on_plain_ring:  # elsewhere one ADM can reach any node
            others = max(problem.most_nodes_per_wavelength - 1, 1)
            partners = np.count_nonzero(pair_peaks(problem, context), axis=1)
            needed = np.maximum(needed, -(-partners // others))
        if problem.keep:
            needed = np.maximum(needed, [problem.keep.adms_at(node) for node in range(ring.size)])
        return int(needed.sum())
