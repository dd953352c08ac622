"""The paper's construction of t-maximal matrices (section III-A)."""

from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np

from groomkit import InputError, Matrix


def maximal_matrix(order: Sequence[int], limit: int) -> Matrix:
    """⌊Nt/2⌋ circuits between neighbours in an order of the nodes 0 to N−1, none past its limit."""
    size = len(order)
    if size < 2 or sorted(order) != list(range(size)) or limit < 0:
        raise InputError(
            "expected an order of the nodes 0 to N−1, with N at least 2, and a limit from 0 up"
        )
    matrix = np.zeros((size, size), np.int32)
    for place, node in enumerate(order):
        gets_larger_half = place % 2 == 0 and place < size - 1
        matrix[node, order[(place + 1) % size]] += (limit + gets_larger_half) // 2
    return matrix + matrix.T


def maximal_matrices(nodes: int, limit: int, seed: int | None = None) -> Iterator[Matrix]:
    """`maximal_matrix` for every order in turn or, given a seed, for random orders without end."""
    if seed is None:
        yield from (maximal_matrix(order, limit) for order in permutations(range(nodes)))
        return
    random = np.random.default_rng(seed)
    while True:
        yield maximal_matrix(random.permutation(nodes).tolist(), limit)
