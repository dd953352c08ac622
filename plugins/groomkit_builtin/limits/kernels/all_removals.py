"""Exhaustive search for a design from which a given number of ADMs are removed.

From the full design, ADMs are removed wavelength by wavelength. Removing more never repairs an
infeasible design, so a refusal prunes. Of the designs that differ only by the order of wavelengths
or of interchangeable nodes, one is kept: each wavelength loses no more than the one before it, a
tie is in falling lexicographic order, and nodes that are alike so far are removed first to last.
"""

import numpy as np

from groomkit_builtin.limits.kernels.branch_and_bound import REFUTED, set_members
from groomkit_builtin.limits.kernels.one_removal import (
    MEMORY_FIELDS,
    MOST_WAVELENGTHS,
    check_removal,
    refused_before,
)
from groomkit_builtin.limits.kernels.prover_state import NODES
from groomkit_builtin.support.bits import count_bits, without_lowest
from groomkit_builtin.support.compiler import Record, inlined, kernel

NONE_EXISTS, FOUND, UNFINISHED = 0, 1, 2
CHECK_WORK = 1_000_000  # a removal that is not refuted by then counts as allowed, which is safe
ENUMERATION = np.dtype(
    [
        ("wanted", "i8"),  # removals in all
        ("least_each", "i8"),  # removals from every wavelength
        ("everyone", "i8"),
        ("wavelength", "i8"),  # the next cell to decide
        ("node", "i8"),
        ("removed_count", "i8"),
        ("removed", "i8", MOST_WAVELENGTHS * NODES),  # cells: wavelength * 64 + node
        ("like_previous", "i8", MOST_WAVELENGTHS + 1),  # nodes alike their predecessor so far
        *MEMORY_FIELDS,
    ],
    align=True,
)


@inlined
def _most_removals_here(prover: Record, state: Record, gone: int) -> int:
    """The most that the present wavelength may lose, given the order of wavelengths."""
    if state.wavelength == 0:
        return prover.nodes  # type: ignore[no-any-return]
    gone_before = state.everyone & ~prover.members[state.wavelength - 1]
    difference = gone ^ gone_before
    is_ahead: bool = gone & (difference ^ without_lowest(difference)) != 0
    return count_bits(gone_before) - is_ahead


@inlined
def _try_removal(prover: Record, stack: Record, state: Record) -> None:
    wavelength, node = state.wavelength, state.node
    members = prover.members[wavelength]
    set_members(prover, wavelength, members ^ 1 << node)
    if (
        refused_before(prover, state, wavelength, node, members)
        or check_removal(prover, stack, state, wavelength, node, members, CHECK_WORK) == REFUTED
    ):
        set_members(prover, wavelength, members)
    else:
        state.removed[state.removed_count] = (wavelength << 6) + node
        state.removed_count += 1


@kernel
def exhaust(prover: Record, stack: Record, state: Record, work: int) -> int:
    deadline = prover.work + work
    while prover.work < deadline:
        prover.work += 15
        wavelength, node = state.wavelength, state.node
        gone = state.everyone & ~prover.members[wavelength]
        lost, most = count_bits(gone), _most_removals_here(prover, state, gone)
        reachable = min(most, lost + prover.nodes - node)
        hope = state.removed_count - lost + reachable * (prover.wavelengths - wavelength)
        if lost > most or hope < state.wanted or reachable < state.least_each:
            if state.removed_count == 0:
                return NONE_EXISTS
            state.removed_count -= 1
            cell = state.removed[state.removed_count]
            state.wavelength, state.node = cell >> 6, (cell & 63) + 1
            set_members(prover, cell >> 6, prover.members[cell >> 6] | 1 << (cell & 63))
        elif node < prover.nodes:
            must_wait = (state.like_previous[wavelength] & ~(gone << 1)) >> node & 1
            if lost < most and not must_wait:
                _try_removal(prover, stack, state)
            state.node += 1
        elif wavelength + 1 == prover.wavelengths:
            return FOUND
        else:
            state.like_previous[wavelength + 1] = state.like_previous[wavelength] & ~(
                gone ^ gone << 1
            )
            state.wavelength, state.node = wavelength + 1, 0
    return UNFINISHED
