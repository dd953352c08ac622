"""What each node needs on its own."""

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit import Context, LowerBound, Problem
from groomkit_builtin.bounds.witnesses import witnesses
from groomkit_builtin.traffic.limits import limits_of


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
        if problem.architecture.name == "upsr":  # elsewhere one ADM can reach any node
            others = max(problem.most_nodes_per_wavelength - 1, 1)
            needed = np.maximum(needed, -(-_partners(problem, context) // others))
        if problem.keep:
            needed = np.maximum(needed, [problem.keep.adms_at(node) for node in range(ring.size)])
        return int(needed.sum())


def _partners(problem: Problem, context: Context) -> NDArray[np.int64]:
    """For each node, how many others it must share a wavelength with."""
    limits = limits_of(problem)
    envelope = limits.envelope if limits else witnesses(problem, context).max(axis=0)
    return np.array(np.count_nonzero(envelope, axis=1))
