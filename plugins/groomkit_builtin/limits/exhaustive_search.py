"""Ruling out counts of ADMs for per-node limits, by exhaustive search."""

from functools import cache

from groomkit import Context, NodeLimits, Problem
from groomkit_builtin.limits.kernels import all_removals, branch_and_bound
from groomkit_builtin.limits.theorem_one import SLICE_WORK, prover_for
from groomkit_builtin.support.bits import word_of
from groomkit_builtin.support.compiler import new_record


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
    state = new_record(all_removals.ENUMERATION)
    prover.members[:wavelengths] = state.everyone = word_of(order)
    state.like_previous[0] = word_of(order.index(node) for nodes in alike for node in nodes[1:])
    state.least_each = len(order) - problem.most_nodes_per_wavelength
    branch_and_bound.begin_proof(prover, stack)
    for adms in counts:
        state.wanted, state.wavelength, state.node = len(order) * wavelengths - adms, 0, 0
        outcome = all_removals.UNFINISHED
        while outcome == all_removals.UNFINISHED and prover.work < work and not context.stopped():
            outcome = all_removals.exhaust(prover, stack, state, SLICE_WORK)
        if outcome != all_removals.NONE_EXISTS:
            return adms
    return counts.stop


@cache
def load() -> None:
    """Compile the kernels, or read them from the cache."""
    prover, stack = prover_for(NodeLimits((1, 1)), 1, 1)
    branch_and_bound.begin_proof(prover, stack)
    all_removals.exhaust(prover, stack, new_record(all_removals.ENUMERATION), 0)
