"""The most valuable load that one wavelength can have, given a value for each kind of demand.

For one set of sites that is a knapsack over the demands between them. A protected service takes
its slots on every stretch between two neighbouring sites, and an unprotected one on at least those
of its shorter way. So where there are both, the knapsack counts slots times stretches.

For all sets of one size it is a branch and bound. Charging any price for a slot, and dropping the
capacity, bounds a set's value by a sum over its pairs. A partial set gains at most its best further
sites, each with its pairs to the set and half of its best other pairs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groomkit_builtin.support.bits import count_bits
from groomkit_builtin.support.compiler import Record, inlined, inner, kernel

MOST_KEPT = 32
DEMAND = np.dtype(
    [
        (name, "i8")
        for name in (
            "ends",
            "first",
            "second",
            "size",
            "on_arc",
            "most",
            "value",
            "weight",
            "taken",
        )
    ],
    align=True,
)
PRICER = np.dtype(
    [
        ("slots", "i8"),
        ("has_arcs", "i8"),
        ("nodes", "i8"),
        ("work", "i8"),
        ("slot_price", "f8"),
        ("best", "i8"),  # the value to beat, and then the best that was found
        ("kept", "i8"),
        ("kept_sets", "i8", MOST_KEPT),
        ("pair", "f8", (64, 64)),
        ("half_of_best", "f8", (64, 65)),  # by site and by how many pairs
        ("gain", "f8", (65, 64)),  # by depth and site
        ("total", "f8", 65),
        ("next_site", "i8", 65),
        ("members", "i8", 65),
        ("largest", "f8", 65),
    ],
    align=True,
)


class Knapsack(NamedTuple):
    demands: Record
    """By falling value for each slot."""
    inside: NDArray[np.int64]
    values: NDArray[np.int64]
    """By room."""
    choices: NDArray[np.int16]
    """By demand and room: how many of it are taken."""


@inner
def _value_of(state: Record, knapsack: Knapsack, sites: int, to_beat: int) -> int:
    """The best value among these sites, with its counts in `taken`; 0 if not above `to_beat`."""
    stretches = count_bits(sites) if state.has_arcs else 1
    room, count, left, state.slot_price = state.slots * stretches, 0, state.slots * stretches, 0.0
    for index in range(len(knapsack.demands)):
        demand = knapsack.demands[index]
        demand.taken = 0
        if sites & demand.ends == demand.ends:
            hops = count_bits(sites & (1 << demand.second) - (1 << demand.first))
            demand.weight = demand.size * (
                min(hops, stretches - hops) if demand.on_arc else stretches
            )
            knapsack.inside[count], count = index, count + 1
            if left >= 0 > left - demand.weight * demand.most:
                state.slot_price = demand.value / demand.weight
            left -= demand.weight * demand.most
    state.work += 30 + 2 * len(knapsack.demands) + 6 * count
    most = state.slot_price * room
    for place in range(count):
        demand = knapsack.demands[knapsack.inside[place]]
        most += demand.most * max(demand.value - state.slot_price * demand.weight, 0.0)
    if most * (1 + 1e-12) <= to_beat:
        return 0
    values = knapsack.values
    for used in range(room + 1):
        values[used] = 0
    for place in range(count):
        demand = knapsack.demands[knapsack.inside[place]]
        state.work += room * (1 + min(demand.most, room // demand.weight))
        for used in range(room, -1, -1):
            knapsack.choices[place, used] = 0
            for copies in range(1, demand.most + 1):
                if copies * demand.weight > used:
                    break
                if values[used - copies * demand.weight] + copies * demand.value > values[used]:
                    values[used] = values[used - copies * demand.weight] + copies * demand.value
                    knapsack.choices[place, used] = copies
    best: int = values[room]
    for place in range(count - 1, -1, -1):
        demand = knapsack.demands[knapsack.inside[place]]
        demand.taken = knapsack.choices[place, room]
        room -= demand.taken * demand.weight
    return best if best > to_beat else 0


@kernel
def value_sets(
    state: Record,
    knapsack: Knapsack,
    sets: NDArray[np.int64],
    values: NDArray[np.int64],
    slot_prices: NDArray[np.float64],
    work: int,
) -> None:
    """Replace each value to beat by the set's own, or by 0. The last one's counts stay.

    The sets that are left when the work is done get 0 too.
    """
    deadline = state.work + work
    for index in range(len(sets)):
        is_late = state.work > deadline
        values[index] = 0 if is_late else _value_of(state, knapsack, sets[index], values[index])
        slot_prices[index] = state.slot_price


@inner
def _add_to_largest(state: Record, count: int, value: float) -> None:
    """Keep the `count` largest values, in falling order."""
    place = count
    while place and state.largest[place - 1] < value:
        state.largest[place], place = state.largest[place - 1], place - 1
    state.largest[place] = value


@inlined
def _weigh_pairs(state: Record, knapsack: Knapsack, size: int, slot_price: float) -> None:
    for first in range(state.nodes):
        for second in range(state.nodes):
            state.pair[first, second] = 0
    for demand in knapsack.demands:
        weight = demand.size * (size if state.has_arcs and not demand.on_arc else 1)
        surplus = demand.most * max(demand.value - slot_price * weight, 0.0)
        state.pair[demand.first, demand.second] += surplus
        state.pair[demand.second, demand.first] += surplus
    for site in range(state.nodes):
        for place in range(size):
            state.largest[place] = 0
        for other in range(state.nodes):
            _add_to_largest(state, size, state.pair[site, other])
        for place in range(size):
            state.half_of_best[site, place + 1] = (
                state.half_of_best[site, place] + state.largest[place] / 2
            )
    state.work += 4 * state.nodes**2 + 5 * len(knapsack.demands)


@inlined
def _most_from(state: Record, depth: int, missing: int) -> float:
    for place in range(missing):
        state.largest[place] = -1e30
    for site in range(state.next_site[depth], state.nodes):
        value = state.gain[depth, site] + state.half_of_best[site, missing - 1]
        if value > state.largest[missing - 1] and not state.members[depth] >> site & 1:
            _add_to_largest(state, missing, value)
    most: float = state.total[depth]
    for place in range(missing):
        most += state.largest[place]
    state.work += 25 + 4 * (state.nodes - state.next_site[depth]) + 4 * missing
    return most * (1 + 1e-12)


@inlined
def _join(state: Record, depth: int, into: int, site: int) -> None:
    state.total[into] = state.total[depth] + state.gain[depth, site]
    state.members[into] = state.members[depth] | 1 << site
    for other in range(state.nodes):
        state.gain[into, other] = state.gain[depth, other] + state.pair[site, other]


@kernel
def best_set(
    state: Record, knapsack: Knapsack, installed: int, size: int, slot_price: float, work: int
) -> float:
    """An upper bound on the value of any set of that size that holds the installed sites.

    It is `state.best` if the search ends within the work. Sets that raised that are kept.
    """
    _weigh_pairs(state, knapsack, size, slot_price)
    state.total[0] = slot_price * state.slots * (size if state.has_arcs else 1)
    state.members[0] = state.next_site[0] = state.kept = 0
    for site in range(state.nodes):
        state.gain[0, site] = 0
    for site in range(state.nodes):
        if installed >> site & 1:
            _join(state, 0, 0, site)
    depth, deadline, free, unexplored = 0, state.work + work, size - count_bits(installed), 0.0
    while depth >= 0:
        if depth == free:
            value = 0
            if state.total[depth] * (1 + 1e-12) > state.best:
                value = _value_of(state, knapsack, state.members[depth], state.best)
            if value:
                state.best, state.kept_sets[state.kept % MOST_KEPT] = value, state.members[depth]
                state.kept += 1
            depth -= 1
            continue
        most = _most_from(state, depth, free - depth)
        if most <= state.best or state.work > deadline:
            unexplored, depth = max(unexplored, most), depth - 1
        else:
            site = state.next_site[depth]
            state.next_site[depth] = state.next_site[depth + 1] = site + 1
            if not installed >> site & 1:
                _join(state, depth, depth + 1, site)
                depth += 1
    return max(unexplored, float(state.best))
