"""The value of a set of nodes: over the rows, the multiplier times min(cap, circuits inside)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groomkit_builtin.support.bits import lowest_bit, without_lowest
from groomkit_builtin.support.compiler import Record, inner, kernel
from groomkit_builtin.support.kernels.dense_sets import SEARCH_FIELDS, begin, keep, next_set

PRICER = np.dtype(SEARCH_FIELDS, align=True)


class Table(NamedTuple):
    starts: NDArray[np.int64]
    """By pair: where its entries in the next two begin."""
    rows: NDArray[np.int64]
    weights: NDArray[np.int64]
    room: NDArray[np.int64]
    """By row: its cap, except while a set is being valued."""
    multipliers: NDArray[np.int64]
    caps: NDArray[np.int64]
    touched: NDArray[np.int64]


@inner
def _value_of(state: Record, table: Table, members: int) -> int:
    value, count = 0, 0
    while members:
        first, members = lowest_bit(members), without_lowest(members)
        before, others = first * (2 * state.nodes - first - 3) // 2 - 1, members
        while others:
            pair, others = before + lowest_bit(others), without_lowest(others)
            state.work += 4 + 2 * (table.starts[pair + 1] - table.starts[pair])
            for entry in range(table.starts[pair], table.starts[pair + 1]):
                row = table.rows[entry]
                table.touched[count] = row
                count += table.room[row] == table.caps[row]
                table.room[row] -= table.weights[entry]
    for place in range(count):
        row = table.touched[place]
        value += table.multipliers[row] * (table.caps[row] - max(table.room[row], 0))
        table.room[row] = table.caps[row]
    return value


@kernel
def value_sets(
    state: Record, table: Table, sets: NDArray[np.int64], values: NDArray[np.int64]
) -> None:
    for index in range(len(sets)):
        values[index] = _value_of(state, table, sets[index])


@kernel
def search(
    state: Record, table: Table, installed: int, size: int, work: int, found: NDArray[np.int64]
) -> float:
    """An upper bound on the value of the sets of that size that are not listed.

    With room in `found`, list there each set whose value is above `state.best`. With none, raise
    `state.best` to each such value instead. `state.kept` counts them either way.
    """
    begin(state, installed, size)
    deadline = state.work + work
    while True:
        members = next_set(state, deadline)
        if not members:
            return max(float(state.unexplored), float(state.best))
        value = _value_of(state, table, members)
        if len(found) == 0:
            keep(state, members, value)
        elif value > state.best:
            if state.kept == len(found):
                return 1e30
            found[state.kept] = members
            state.kept += 1
