"""Every design on a few wavelengths: each node in turn gets its set of them.

A pair can use the wavelengths that both its nodes have. While one node is still open, the pair can
at most use those of the other. By Hall's theorem a matrix fits exactly when no set of wavelengths
has more circuits confined to it than it holds. Deciding more nodes only confines pairs further, so
a partial design that fails that test is given up.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groomkit_builtin.support.bits import count_bits
from groomkit_builtin.support.compiler import Record, inlined, kernel

NONE_EXISTS, FOUND, UNFINISHED = 0, 1, 2
ASSIGNMENT = np.dtype(
    [
        *((name, "i8") for name in ("wavelengths", "granularity", "most_members", "most_adms")),
        *((name, "i8") for name in ("depth", "work")),
        ("replayed", "i8"),  # the nodes before this one start from their earlier choices
        ("choice", "i8", 65),  # by node: a set of wavelengths
        ("installed", "i8", 64),
        ("least_from", "i8", 65),  # the ADMs that the nodes from this one on need
        ("adms", "i8", 65),
        ("tied", "i8", 65),  # the wavelengths that are like the next one so far
    ],
    align=True,
)


class Matrices(NamedTuple):
    circuits: NDArray[np.int64]
    """By node, node and matrix. The diagonal has each node's circuits to the nodes after it."""
    confined: NDArray[np.int64]
    """By depth, set of wavelengths and matrix: the circuits that can use exactly that set."""
    within: NDArray[np.int64]
    """By set and matrix: those that can use nothing else."""


@inlined
def _is_allowed(state: Record, node: int, choice: int) -> bool:
    adms = count_bits(choice)
    if (
        state.installed[node] & ~choice
        or adms < state.least_from[node] - state.least_from[node + 1]
        or state.adms[node] + adms + state.least_from[node + 1] > state.most_adms
        or state.tied[node] & choice >> 1 & ~choice
    ):
        return False
    for wavelength in range(state.wavelengths if node >= state.most_members else 0):
        members = choice >> wavelength & 1
        for other in range(node):
            members += state.choice[other] >> wavelength & 1
        if members > state.most_members:
            return False
    return True


@inlined
def _fits(state: Record, matrices: Matrices, node: int, choice: int) -> bool:
    after, within = matrices.confined[node + 1], matrices.within
    sets, count = within.shape
    for usable in range(sets):
        for matrix in range(count):
            after[usable, matrix] = matrices.confined[node, usable, matrix]
    for matrix in range(count):
        after[choice, matrix] += matrices.circuits[node, node, matrix]
    for other in range(node):
        before = state.choice[other]
        for matrix in range(count if before & ~choice else 0):
            after[before, matrix] -= matrices.circuits[node, other, matrix]
            after[before & choice, matrix] += matrices.circuits[node, other, matrix]
    state.work += 20 + (sets + node) * (4 + count // 2)
    for usable in range(sets):
        for matrix in range(count):
            within[usable, matrix] = after[usable, matrix]
        part = usable
        while part:
            part = part - 1 & usable
            state.work += 3 + count // 3
            for matrix in range(count):
                within[usable, matrix] += after[part, matrix]
        for matrix in range(count):
            if within[usable, matrix] > state.granularity * count_bits(usable):
                return False
    return True


@kernel
def assign(state: Record, matrices: Matrices, work: int) -> int:
    """When FOUND, `state.choice` carries these matrices with at most `state.most_adms`."""
    deadline = state.work + work
    while state.depth < len(matrices.circuits):
        node = state.depth
        choice = state.choice[node]
        state.work += 5
        if state.work > deadline:
            return UNFINISHED
        if choice >> state.wavelengths:
            if node == 0:
                return NONE_EXISTS
            state.depth, state.replayed = node - 1, 0
            state.choice[node - 1] += 1
        elif _is_allowed(state, node, choice) and _fits(state, matrices, node, choice):
            state.depth, state.adms[node + 1] = node + 1, state.adms[node] + count_bits(choice)
            state.tied[node + 1] = state.tied[node] & ~(choice ^ choice >> 1)
            if node + 1 >= state.replayed:
                state.choice[node + 1] = 0
        else:
            state.choice[node], state.replayed = choice + 1, 0
    return FOUND
