"""What every design meets: rows on how many wavelengths have each set of nodes.

Take any part of an allowed matrix, with b circuits, of which a(S) have both ends in S. Over the
wavelengths of a design, each with its set of nodes S:

1. The sum of min(g, a(S)) is at least b, since the wavelengths carry those circuits.
2. Let k = ceil(b / g), and let r = b - g(k - 1) be what the last of k full wavelengths would carry.
   The sum of min(r, a(S)) is at least rk. For if only j < k wavelengths have r or more, the others
   still carry b - gj, which is at least r(k - j).
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

import attrs
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from groomkit import Ring


@attrs.frozen(slots=False)
class Row:
    pairs: tuple[int, ...]
    """Places in `ring.pairs`."""
    circuits: tuple[int, ...]
    cap: int
    """The g or the r above."""
    least: int

    @cached_property
    def weights(self) -> NDArray[np.int64]:
        return np.minimum(np.array(self.circuits, np.int64), self.cap)


def rows_of(demand: NDArray[np.integer], granularity: int) -> Iterator[Row]:
    """Both rows for some allowed circuits by pair, unless the second is all that they say."""
    pairs = np.flatnonzero(demand)
    where = tuple(pairs.tolist()), tuple(demand[pairs].tolist())
    if total := sum(where[1]):
        count = -(-total // granularity)
        last = total - granularity * (count - 1)
        yield Row(*where, last, last * count)
        if count > 1 and last < granularity and len(pairs) > 1:
            yield Row(*where, granularity, total)


def weights_of(rows: Sequence[Row], ring: Ring) -> sparse.csr_array:
    """By row and pair."""
    starts = np.cumsum([0, *(len(row.pairs) for row in rows)])
    pairs = [pair for row in rows for pair in row.pairs]
    weights = np.concatenate([np.zeros(0, np.int64), *(row.weights for row in rows)])
    shape = len(rows), ring.size * (ring.size - 1) // 2
    return sparse.csr_array((weights, pairs, starts), shape=shape)


def nodes_in(sets: NDArray[np.int64], ring: Ring) -> NDArray[np.bool_]:
    """By node and set."""
    return np.array(sets >> np.arange(ring.size)[:, None] & 1, np.bool_)


def pairs_in(sets: NDArray[np.int64], ring: Ring) -> NDArray[np.bool_]:
    """By pair and set: whether the set has both ends."""
    (first, second), members = np.triu_indices(ring.size, 1), nodes_in(sets, ring)
    both: NDArray[np.bool_] = members[first] & members[second]
    return both


def coefficients(rows: Sequence[Row], sets: NDArray[np.int64], ring: Ring) -> NDArray[np.int64]:
    """By row and set."""
    inside = (weights_of(rows, ring) @ sparse.csr_array(pairs_in(sets, ring))).toarray()
    capped: NDArray[np.int64] = np.minimum(inside, np.array([[row.cap] for row in rows]))
    return capped
