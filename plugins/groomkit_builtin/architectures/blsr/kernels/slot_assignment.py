"""Placing circuits in the slots of a bidirectional ring, by greed and then by ejection.

Span s joins node s to the next, and a set of spans is a word. Invariant: `busy` and `owner` say
exactly which placed circuit holds each span of each slot.

This is a heuristic, so a failure proves nothing, and plain code verifies a success.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groomkit_builtin.support.bits import count_bits, lowest_bit, random_below, without_lowest
from groomkit_builtin.support.compiler import Record, inlined, inner, kernel

CIRCUIT = np.dtype(
    [
        ("ends", "i8"),  # a set of two nodes
        ("spans", "i8", 2),  # clockwise from the lower node, and counterclockwise
        ("wavelength", "i8"),  # -1 while it has no place
        ("slot", "i8"),
        ("way", "i8"),
    ],
    align=True,
)
SLOTTER = np.dtype([("random", "u8"), ("work", "i8"), ("waiting_count", "i8")], align=True)


class Slots(NamedTuple):
    members: NDArray[np.int64]
    busy: NDArray[np.int64]
    """By wavelength and slot: the spans in use."""
    owner: NDArray[np.int32]
    """By wavelength, slot and span."""
    waiting: NDArray[np.int64]


@inlined
def _hold(slots: Slots, circuits: Record, index: int) -> None:
    circuit = circuits[index]
    spans = circuit.spans[circuit.way]
    slots.busy[circuit.wavelength, circuit.slot] |= spans
    while spans:
        slots.owner[circuit.wavelength, circuit.slot, lowest_bit(spans)] = index
        spans = without_lowest(spans)


@inner
def _choose(state: Record, slots: Slots, circuit: Record) -> int:
    """Give the circuit its best place, taken or not. Returns the spans that are in its way."""
    best = 1 << 60
    for wavelength in range(len(slots.members)):
        if slots.members[wavelength] & circuit.ends != circuit.ends:
            continue
        # Short ways, and wavelengths that few others can use, leave the most room.
        crowd = count_bits(slots.members[wavelength])
        for way in range(2):
            spans = circuit.spans[way]
            base = 4 * count_bits(spans) + crowd
            for slot in range(slots.busy.shape[1]):
                busy = slots.busy[wavelength, slot]
                if busy & spans:
                    cost = 1000 + base // 2 + 4 * count_bits(busy & spans) + random_below(state, 24)
                else:
                    cost = 2 * base - count_bits(busy)
                state.work += 3
                if cost < best:
                    best = cost
                    circuit.wavelength = wavelength
                    circuit.slot = slot
                    circuit.way = way
                if busy == 0:
                    break
    if circuit.wavelength < 0:
        return 0
    clash: int = slots.busy[circuit.wavelength, circuit.slot] & circuit.spans[circuit.way]
    return clash


@inlined
def _eject(
    state: Record, slots: Slots, circuits: Record, wavelength: int, slot: int, clash: int
) -> None:
    while clash:
        index = slots.owner[wavelength, slot, lowest_bit(clash)]
        spans = circuits[index].spans[circuits[index].way]
        slots.busy[wavelength, slot] &= ~spans
        clash &= ~spans
        circuits[index].wavelength = -1
        slots.waiting[state.waiting_count] = index
        state.waiting_count += 1


@kernel
def place_circuits(state: Record, slots: Slots, circuits: Record, ejections: int) -> int:
    """Place the circuits that have no place, in order. Returns the fewest that were left without.

    Only a return of 0 leaves a usable placement behind.
    """
    for wavelength in range(len(slots.members)):
        for slot in range(slots.busy.shape[1]):
            slots.busy[wavelength, slot] = 0
    for index in range(len(circuits)):
        if circuits[index].wavelength >= 0:
            _hold(slots, circuits, index)
    homeless = state.waiting_count = 0
    for index in range(len(circuits)):
        if circuits[index].wavelength < 0:
            if _choose(state, slots, circuits[index]):
                circuits[index].wavelength = -1
                slots.waiting[state.waiting_count] = index
                state.waiting_count += 1
            elif circuits[index].wavelength < 0:
                homeless += 1
            else:
                _hold(slots, circuits, index)
    fewest = state.waiting_count
    while state.waiting_count and ejections and not homeless:
        ejections -= 1
        place = random_below(state, state.waiting_count)
        index = slots.waiting[place]
        state.waiting_count -= 1
        slots.waiting[place] = slots.waiting[state.waiting_count]
        clash = _choose(state, slots, circuits[index])
        _eject(state, slots, circuits, circuits[index].wavelength, circuits[index].slot, clash)
        _hold(slots, circuits, index)
        fewest = min(fewest, state.waiting_count)
    left_over: int = fewest + homeless
    return left_over
