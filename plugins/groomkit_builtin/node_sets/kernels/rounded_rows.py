"""Looking for a row of the second kind that a fractional design breaks.

From some pairs of a matrix, keep adding or dropping the pair that most raises the shortfall. This
is only a heuristic: whatever pairs it ends with, their row is valid.
"""

import numpy as np
from numpy.typing import NDArray

from groomkit_builtin.support.compiler import inlined, kernel


@inlined
def _shortfall(
    total: float,
    granularity: int,
    change: float,
    sets: NDArray[np.float64],
    inside: NDArray[np.float64],
    amounts: NDArray[np.float64],
) -> float:
    """In wavelengths, if the circuits change by that much on a pair that is in those sets."""
    count: float = np.ceil((total + change) / granularity)
    last, covered = total + change - granularity * (count - 1), 0.0
    for index in range(len(amounts)):
        covered += amounts[index] * min(last, inside[index] + change * sets[index])
    return count - covered / last


@kernel
def climb(
    demands: NDArray[np.float64],
    granularity: int,
    sets: NDArray[np.float64],
    amounts: NDArray[np.float64],
    chosen: NDArray[np.float64],
    inside: NDArray[np.float64],
    shortfalls: NDArray[np.float64],
) -> int:
    """Improve each matrix's `chosen` pairs, and return the work. `sets` is by pair and set."""
    work = 0
    for matrix in range(len(demands)):
        total = 0.0
        for index in range(len(amounts)):
            inside[index] = 0
        for pair in range(len(sets)):
            circuits = demands[matrix, pair] * chosen[matrix, pair]
            total += circuits
            for index in range(len(amounts)):
                inside[index] += circuits * sets[pair, index]
        best = _shortfall(total, granularity, 0.0, sets[0], inside, amounts)
        while True:
            flipped, best_change = -1, 0.0
            for pair in range(len(sets)):
                change = demands[matrix, pair] * (1 - 2 * chosen[matrix, pair])
                if change != 0 and total + change > 0:
                    after = _shortfall(total, granularity, change, sets[pair], inside, amounts)
                    if after > best + 1e-6:
                        best, flipped, best_change = after, pair, change
            work += len(sets) * (10 + len(amounts))
            if flipped < 0:
                break
            chosen[matrix, flipped], total = 1 - chosen[matrix, flipped], total + best_change
            for index in range(len(amounts)):
                inside[index] += best_change * sets[flipped, index]
        shortfalls[matrix] = best
    return work
