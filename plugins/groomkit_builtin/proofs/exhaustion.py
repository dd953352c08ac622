"""Ruling out counts of ADMs for per-node limits, by exhaustive search."""

from functools import cache

from groomkit import Context, Problem
from groomkit_builtin.kernels import branching, exhausting
from groomkit_builtin.kernels.bits import word_of
from groomkit_builtin.kernels.compiling import new_record
from groomkit_builtin.proofs.theorem_one import SLICE_WORK, prover_for
from groomkit_builtin.traffic.limits import NodeLimits


def first_possible(
    problem: Problem,
    limits: NodeLimits,
    wavelengths: int,
    counts: range,
    work: float,
    context: Context,
) -> int:
    """The first of these counts of ADMs that is not ruled out; past the last if all are."""
    # Interchangeable nodes side by side, the busiest first because they fail soonest.
    alike = sorted(limits.alike, key=lambda nodes: -limits.limits[nodes[0]])
    order = [node for nodes in alike for node in nodes]
    in_order = NodeLimits(
        tuple(limits.limits[node] for node in order),
        frozenset(map(order.index, limits.hot_spots)),
        limits.hot_pair_limit,
    )
    prover, stack = prover_for(in_order, problem.ring.granularity, wavelengths)
    state = new_record(exhausting.EXHAUSTER)
    prover.members[:wavelengths] = state.everyone = word_of(order)
    state.like_previous[0] = word_of(order.index(node) for nodes in alike for node in nodes[1:])
    state.least_each = len(order) - problem.most_nodes_per_wavelength
    branching.begin_proof(prover, stack)
    for adms in counts:
        state.wanted, state.wavelength, state.node = len(order) * wavelengths - adms, 0, 0
        outcome = exhausting.UNFINISHED
        while outcome == exhausting.UNFINISHED and prover.work < work and not context.stopped():
            outcome = exhausting.exhaust(prover, stack, state, SLICE_WORK)
        if outcome != exhausting.NONE_EXISTS:
            return adms
    return counts.stop


@cache
def load() -> None:
    """Compile the kernels, or read them from the cache."""
    prover, stack = prover_for(NodeLimits((1, 1)), 1, 1)
    branching.begin_proof(prover, stack)
    exhausting.exhaust(prover, stack, new_record(exhausting.EXHAUSTER), 0)
