"""What the bounds with a column for each wavelength share.

Give the traffic a value, in any way. A design carries all of that value, and each of its
wavelengths carries no more than some ceiling. So the design costs at least the total value, less
what its wavelengths can carry beyond their own cost. A linear program only chooses good values.
This last sum is exact, so the bound does not rest on the solver, and holds whenever it is stopped.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

MARGINS = (1.3, 1.15, 1.06, 1.02, 1.0)
"""The higher the value to beat, the sooner the search for a ceiling ends. So start high."""

Ceilings = Sequence[tuple[int, Fraction | int]]
"""For each kind of wavelength: the most value that it carries, and its cost."""


def least_cost(
    total: int, counts: Sequence[int], ceilings: Sequence[Ceilings]
) -> tuple[Fraction, Fraction]:
    """The bound, and the factor on all values that gives it.

    A design takes at most `counts[i]` wavelengths from `ceilings[i]`. The first are the new ones.
    """

    def bound(factor: Fraction) -> Fraction:
        gains = [
            max([Fraction(0), *(factor * value - cost for value, cost in own)]) for own in ceilings
        ]
        return factor * total - sum(count * gain for count, gain in zip(counts, gains, strict=True))

    even = sorted(Fraction(cost) / value for value, cost in ceilings[0] if value)[:3]
    return max((bound(factor), factor) for factor in [Fraction(1), Fraction(1024), *even])


def sizes_of(sets: NDArray[np.int64]) -> NDArray[np.int64]:
    return np.array(np.bitwise_count(sets.view(np.uint64)), np.int64)


def neighbours(used: Sequence[int], nodes: int) -> NDArray[np.int64]:
    """The sets of nodes that differ from these by a node or an exchange, the smallest first."""
    bits = np.append(np.int64(1) << np.arange(nodes), 0)
    exchanged = ((members ^ bits[bits & members != 0])[:, None] | bits for members in used)
    near = np.unique(np.concatenate([np.array(used or [3])[:, None] ^ bits, *exchanged], axis=None))
    return near[np.argsort(sizes_of(near), kind="stable")]


def holding(sets: NDArray[np.int64], installed: int, nodes: int) -> NDArray[np.int64]:
    """Those of the sets that hold the installed nodes, and the installed ones with one more."""
    if not installed:
        return sets
    bits = np.append(np.int64(1) << np.arange(nodes), 0)
    return np.union1d(sets[sets & installed == installed], installed | bits)
