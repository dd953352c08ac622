"""The sets of nodes of one size whose score beats a value, by branch and bound.

A set scores a constant, a term for each of its nodes, and a term from 0 up for each of its pairs.
A partial set gains at most its best further nodes, each with its pairs to the set and half of its
best other pairs. Both bounds by loaded wavelengths price their columns with this: the score is a
ceiling on a set's value, and the caller works out the true value of each set that it is given.
"""

from groomkit_builtin.support.bits import count_bits
from groomkit_builtin.support.compiler import Record, inlined, inner

MOST_KEPT = 32
ROUNDING = 1 + 1e-12  # more than a sum of these floats can be off by
SEARCH_FIELDS = [
    *((name, "i8") for name in ("nodes", "work", "depth", "free", "installed", "kept")),
    ("best", "i8"),  # the value to beat, and then the best that was found
    ("kept_sets", "i8", MOST_KEPT),
    ("unexplored", "f8"),  # no set that was cut off scores more
    ("pair", "f8", (64, 64)),
    ("half_of_best", "f8", (64, 65)),  # by node and by how many pairs
    ("gain", "f8", (65, 64)),  # by depth and node
    ("total", "f8", 65),
    ("next_node", "i8", 65),
    ("members", "i8", 65),
    ("largest", "f8", 65),
]


@inner
def _add_to_largest(state: Record, count: int, value: float) -> None:
    """Keep the `count` largest values, in falling order."""
    place = count
    while place and state.largest[place - 1] < value:
        state.largest[place], place = state.largest[place - 1], place - 1
    state.largest[place] = value


@inlined
def _most_from(state: Record, depth: int, missing: int) -> float:
    for place in range(missing):
        state.largest[place] = -1e30
    for node in range(state.next_node[depth], state.nodes):
        value = state.gain[depth, node] + state.half_of_best[node, missing - 1]
        if value > state.largest[missing - 1] and not state.members[depth] >> node & 1:
            _add_to_largest(state, missing, value)
    most: float = state.total[depth]
    for place in range(missing):
        most += state.largest[place]
    state.work += 25 + 4 * (state.nodes - state.next_node[depth]) + 4 * missing
    return most * ROUNDING


@inlined
def _join(state: Record, depth: int, into: int, node: int) -> None:
    state.total[into] = state.total[depth] + state.gain[depth, node]
    state.members[into] = state.members[depth] | 1 << node
    for other in range(state.nodes):
        state.gain[into, other] = state.gain[depth, other] + state.pair[node, other]


@inner
def begin(state: Record, installed: int, size: int) -> None:
    """Start on the sets that hold `installed`. The scores are `total[0]`, `gain[0]` and `pair`."""
    for node in range(state.nodes):
        for place in range(size):
            state.largest[place] = 0
        for other in range(state.nodes):
            _add_to_largest(state, size, state.pair[node, other])
        for place in range(size):
            half = state.largest[place] / 2
            state.half_of_best[node, place + 1] = state.half_of_best[node, place] + half
    state.members[0] = state.next_node[0] = state.kept = state.depth = 0
    state.installed, state.free, state.unexplored = installed, size - count_bits(installed), 0.0
    for node in range(state.nodes):
        if installed >> node & 1:
            _join(state, 0, 0, node)
    state.work += 4 * state.nodes**2


@inner
def next_set(state: Record, deadline: int) -> int:
    """The next set that scores more than `state.best`; 0 at the end, or past the deadline."""
    while state.depth >= 0:
        depth = state.depth
        if depth == state.free:
            state.depth -= 1
            if state.total[depth] * ROUNDING > state.best:
                return state.members[depth]  # type: ignore[no-any-return]
            continue
        most = _most_from(state, depth, state.free - depth)
        if most <= state.best or state.work > deadline:
            state.unexplored, state.depth = max(state.unexplored, most), depth - 1
        else:
            node = state.next_node[depth]
            state.next_node[depth] = state.next_node[depth + 1] = node + 1
            if not state.installed >> node & 1:
                _join(state, depth, depth + 1, node)
                state.depth += 1
    return 0


@inlined
def keep(state: Record, members: int, value: int) -> None:
    """Note a set's true value, if it is the best so far."""
    if value > state.best:
        state.best, state.kept_sets[state.kept % MOST_KEPT] = value, members
        state.kept += 1
