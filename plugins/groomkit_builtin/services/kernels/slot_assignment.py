"""Giving the services of one wavelength their slots.

Runs go from the longest down, so among protected services alignment never costs room. Arcs then
go in the order in which they start, from some cut of the ring, each into the free slots that it
fits most snugly. If that fails, other cuts are tried. A failure proves nothing, and plain code
verifies a success. The result depends only on which services are there.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groomkit_builtin.services.kernels.loads import Loads
from groomkit_builtin.support.bits import count_bits
from groomkit_builtin.support.compiler import Record, inlined, inner

MOST_CUTS = 8


class Scratch(NamedTuple):
    order: NDArray[np.int32]
    busy: NDArray[np.int64]
    """By slot: the spans in use."""
    removed: NDArray[np.int32]
    touched: NDArray[np.int32]


@inner
def sort_by_key(units: Record, order: NDArray[np.int32], count: int) -> None:
    for place in range(1, count):
        index = order[place]
        while place and units[order[place - 1]].key > units[index].key:
            order[place], place = order[place - 1], place - 1
        order[place] = index


@inlined
def _snuggest(scratch: Scratch, slots: int, piece: int, spans: int, beside: int) -> int:
    chosen, best = -1, -1
    for start in range(0, slots - piece + 1, piece):
        busy = 0
        for slot in range(start, start + piece):
            busy |= scratch.busy[slot]
        if not busy & spans:
            if not beside:
                return start
            score = 64 * count_bits(busy & beside) + count_bits(busy)
            if score > best:
                chosen, best = start, score
    return chosen


@inlined
def _place_in_order(state: Record, loads: Loads, scratch: Scratch, count: int, card: int) -> bool:
    slots, nodes = loads.cards[card].slots, loads.ports.shape[2] - 1
    for slot in range(slots):
        scratch.busy[slot] = 0
    for place in range(count):
        unit = loads.units[scratch.order[place]]
        spans, beside = -1, 0
        if unit.on_arc:
            spans = unit.spans[unit.way]
            beside = ~spans & (
                unit.ends | 1 << unit.second - 1 | 1 << (unit.first + nodes - 1) % nodes
            )
        for run in range(unit.slots_at, unit.slots_at + unit.size[card] // unit.piece):
            state.work += slots
            if not unit.is_fixed:
                loads.starts[run] = _snuggest(scratch, slots, unit.piece, spans, beside)
            if loads.starts[run] < 0:
                return False
            for slot in range(loads.starts[run], loads.starts[run] + unit.piece):
                if scratch.busy[slot] & spans:
                    return False
                scratch.busy[slot] |= spans
    return True


@inner
def assign_slots(state: Record, loads: Loads, scratch: Scratch, w: int, scenario: int) -> bool:
    """Write the slots of one wavelength and scenario into `loads.starts`, if it finds any."""
    wavelength, nodes, count = loads.wavelengths[w], loads.ports.shape[2] - 1, 0
    index = wavelength.head
    while index >= 0:
        if loads.units[index].scenario == scenario:
            scratch.order[count], count = index, count + 1
        index = loads.units[index].next
    cuts = min(nodes, MOST_CUTS) if wavelength.awkward else 1
    for attempt in range(cuts):
        cut = attempt * nodes // cuts
        for place in range(count):
            unit = loads.units[scratch.order[place]]
            start = ((unit.second if unit.way else unit.first) + nodes - cut) % nodes
            length = count_bits(unit.spans[unit.way])
            position = 0 if not unit.on_arc else 1 if start + length > nodes else 2 + start
            rank = (0 if unit.is_fixed else 1000 - unit.piece) * 10_000 + position * 100 - length
            unit.key = rank + scratch.order[place] / len(loads.units)
        sort_by_key(loads.units, scratch.order, count)
        state.work += 20 * count + count * count // 2
        if _place_in_order(state, loads, scratch, count, wavelength.card):
            return True
    return False
