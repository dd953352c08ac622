"""The most valuable load that one wavelength can have, given a value for each kind of demand.

For one set of sites that is a knapsack over the demands between them. A protected service takes
its slots on every stretch between two neighbouring sites, and an unprotected one on at least those
of its shortest way. So where there are arcs, the knapsack counts slots times stretches. If all go
clockwise, as on a chain, the stretch from the last site to the first is of no use.

Charging any price for a slot, and dropping the capacity, bounds a set's value by a sum over its
pairs. With that, `dense_sets` searches all sets of one size.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groomkit_builtin.support.bits import count_bits
from groomkit_builtin.support.compiler import Record, inner, kernel
from groomkit_builtin.support.kernels.dense_sets import SEARCH_FIELDS, begin, keep, next_set

CLOCKWISE, COUNTERCLOCKWISE = 1, 2  # the bits of `arcs`; with neither it goes all the way round
DEMAND = np.dtype(
    [
        (name, "i8")
        for name in (
            "ends",
            "first",
            "second",
            "size",
            "arcs",
            "most",
            "value",
            "weight",
            "taken",
        )
    ],
    align=True,
)
PRICER = np.dtype(
    [("slots", "i8"), ("has_arcs", "i8"), ("is_open", "i8"), ("slot_price", "f8"), *SEARCH_FIELDS],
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
    room = left = state.slots * (stretches - state.is_open)
    count = 0
    state.slot_price = 0.0
    for index in range(len(knapsack.demands)):
        demand = knapsack.demands[index]
        demand.taken = 0
        if sites & demand.ends == demand.ends:
            hops = count_bits(sites & (1 << demand.second) - (1 << demand.first))
            length = stretches
            if demand.arcs & CLOCKWISE:
                length = hops
            if demand.arcs & COUNTERCLOCKWISE:
                length = min(length, stretches - hops)
            demand.weight = demand.size * length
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


@kernel
def best_set(
    state: Record, knapsack: Knapsack, installed: int, size: int, slot_price: float, work: int
) -> float:
    """An upper bound on the value of any set of that size that holds the installed sites.

    It is `state.best` if the search ends within the work. Sets that raised that are kept.
    """
    state.total[0] = slot_price * state.slots * (size - state.is_open if state.has_arcs else 1)
    for first in range(state.nodes):
        state.gain[0, first] = 0
        for second in range(state.nodes):
            state.pair[first, second] = 0
    for demand in knapsack.demands:
        weight = demand.size * (size if state.has_arcs and not demand.arcs else 1)
        surplus = demand.most * max(demand.value - slot_price * weight, 0.0)
        state.pair[demand.first, demand.second] += surplus
        state.pair[demand.second, demand.first] += surplus
    state.work += 5 * len(knapsack.demands)
    begin(state, installed, size)
    deadline = state.work + work
    while True:
        sites = next_set(state, deadline)
        if not sites:
            return max(float(state.unexplored), float(state.best))
        keep(state, sites, _value_of(state, knapsack, sites, state.best))
