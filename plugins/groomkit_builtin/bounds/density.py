"""What the densest possible wavelength implies."""

import attrs
import numpy as np

from groomkit import Context, InfeasibleError, LowerBound, Matrix, Problem, counted
from groomkit_builtin.bounds.witnesses import witnesses

HEAVIEST_MATRICES = 8


@attrs.frozen
class Density(LowerBound):
    """A wavelength with few ADMs carries few circuits: unidirectional rings with no switching."""

    name = "density"
    architectures = ("upsr", "tunable")

    def bound(self, problem: Problem, wavelengths: int, context: Context) -> int:
        matrices = witnesses(problem, context)
        heaviest = np.argsort(-matrices.sum(axis=(1, 2)), kind="stable")[:HEAVIEST_MATRICES]
        return max(_fewest_adms(problem, matrices[index], wavelengths) for index in heaviest)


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
