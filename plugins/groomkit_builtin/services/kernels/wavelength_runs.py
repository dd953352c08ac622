"""Handing the services of one wavelength and scenario to the slot assigner.

Runs go from the longest down, so among protected services alignment never costs room. Arcs then go
in the order in which they start, from the quietest span. In that order they need no more slots
than the busiest span and the quietest together (Tucker, 1975), which often saves asking at all.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groomkit_builtin.routing.kernels.slot_assignment import ALL_ROUND, Board, place_runs
from groomkit_builtin.services.kernels.loads import (
    PEAK,
    ROUND,
    SPANS,
    Loads,
    shared_slots,
    sharers_of,
)
from groomkit_builtin.support.bits import count_bits
from groomkit_builtin.support.compiler import Record, inlined, inner, kernel

EJECTIONS_PER_RUN, SPARE_EJECTIONS = 1, 40
STEP = np.dtype([(name, "i4") for name in ("leg", "first", "second", "wavelength", "way", "sign")])
"""A leg, with the ends that it then had, is put on a wavelength (1) or taken off it (-1)."""


class Scratch(NamedTuple):
    assigner: Record
    """An array of one record."""
    board: Board
    runs: Record
    order: NDArray[np.int32]
    removed: NDArray[np.int32]
    touched: NDArray[np.int32]
    log: Record
    """The steps of this move."""
    best_places: NDArray[np.int32]
    best_cards: NDArray[np.int32]
    best_pools: Record
    checked: NDArray[np.int64]
    """By wavelength and scenario: the last move in which it was found to have slots."""


@inner
def sort_by_key(legs: Record, order: NDArray[np.int32], count: int) -> None:
    """Shell's sort."""
    gap = count
    while gap > 1:
        gap = gap // 3 + 1 if gap > 12 else 1
        for place in range(gap, count):
            index = order[place]
            while place >= gap and legs[order[place - gap]].key > legs[index].key:
                order[place] = order[place - gap]
                place -= gap
            order[place] = index


@inlined
def _quietest_span(loads: Loads, w: int, scenario: int) -> int:
    first = loads.cards[loads.wavelengths[w].card].slot_cell + SPANS
    quietest = 0
    for span in range(loads.nodes if loads.wavelengths[w].arcs else 0):
        if loads.levels[w, scenario, first + span] < loads.levels[w, scenario, first + quietest]:
            quietest = span
    return quietest


@inlined
def surely_has_slots(loads: Loads, w: int, scenario: int, has_long_runs: int) -> bool:
    """Whether the counts alone show that `assign_slots` will succeed."""
    wavelength = loads.wavelengths[w]
    if wavelength.fixed or not wavelength.arcs:
        return not wavelength.fixed
    card = loads.cards[wavelength.card]
    most = (
        loads.levels[w, scenario, card.slot_cell + ROUND]
        + loads.levels[w, scenario, card.slot_cell + PEAK]
    )
    most += loads.levels[w, scenario, card.slot_cell + SPANS + _quietest_span(loads, w, scenario)]
    return not has_long_runs and most <= card.slots


@inlined
def _sorted_legs(loads: Loads, scratch: Scratch, w: int, scenario: int) -> int:
    nodes = loads.nodes
    cut = _quietest_span(loads, w, scenario)
    count = 0
    index = loads.heads[w, scenario]
    while index >= 0:
        scratch.order[count] = index
        count += 1
        index = loads.legs[index].next
    for reserve in range(loads.reserves):
        scratch.order[count] = len(loads.legs) - loads.reserves + reserve
        count += 1
    for place in range(count):
        index = scratch.order[place]
        leg = loads.legs[index]
        position = 0
        if leg.on_arc and leg.spans[leg.way] >> cut & 1:
            position = 1
        elif leg.on_arc:
            start = leg.second if leg.way else leg.first
            position = 2 + (start + nodes - cut) % nodes
        rank = (1000 - leg.run) * 10_000 + position * 100 - count_bits(leg.spans[leg.way])
        leg.key = rank + index / len(loads.legs)
    sort_by_key(loads.legs, scratch.order, count)
    return count


@inlined
def _runs_of(loads: Loads, leg: Record, w: int) -> int:
    """The first free leg of those that share slots asks for them all, and marks that it has."""
    if leg.sharing == 1 or leg.fixed_runs >= 0:
        return loads.sizes[leg.kind, loads.wavelengths[w].card] // leg.run  # type: ignore[no-any-return]
    sharers = sharers_of(loads, leg, w, leg.way)
    if sharers.services < 0:
        return 0
    slots = shared_slots(sharers.services, sharers.fixed, leg.sharing)
    sharers.services = -sharers.services
    return slots - sharers.fixed  # type: ignore[no-any-return]


@kernel
def assign_slots(loads: Loads, scratch: Scratch, w: int, scenario: int) -> int:
    """Returns how many of `scratch.runs` now hold the slots, or -1 if it found none."""
    legs = _sorted_legs(loads, scratch, w, scenario)
    count = 0
    for place in range(legs):
        leg = loads.legs[scratch.order[place]]
        reserve = scratch.order[place] - (len(loads.legs) - loads.reserves)
        copies = loads.pools[w, reserve].room if reserve >= 0 else 1
        for step in range(copies * _runs_of(loads, leg, w)):
            run = scratch.runs[count]
            count += 1
            run.leg = scratch.order[place]
            run.length = leg.run
            run.spans[0] = leg.spans[leg.way] if leg.on_arc else ALL_ROUND
            run.is_fixed = leg.fixed_runs >= 0
            run.wavelength = -1
            if run.is_fixed:
                run.wavelength = 0
                run.slot = loads.starts[leg.fixed_runs + step]
    for place in range(legs):
        leg = loads.legs[scratch.order[place]]
        if leg.sharing > 1:
            sharers = sharers_of(loads, leg, w, leg.way)
            sharers.services = abs(sharers.services)
    assigner = scratch.assigner[0]
    assigner.slots = loads.cards[loads.wavelengths[w].card].slots
    assigner.work += 60 * legs + 10 * count
    ejections = EJECTIONS_PER_RUN * count + SPARE_EJECTIONS
    return -1 if place_runs(assigner, scratch.board, scratch.runs, count, ejections) else count
