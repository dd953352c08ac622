"""Annealing of a slot plan by ruin and recreate.

A move takes out some services and puts them back, the largest first, each where it adds the least.
Greed alone would never buy a large card or add a site for the sake of several services. So some
moves treat such a purchase as made while they put services back; the true cost then decides.

Invariant between moves: every wavelength's card holds it, and `assign_slots` succeeds on it.
"""

import math

import numpy as np

from groomkit_builtin.services.kernels.loads import (
    NO_PRICE,
    Loads,
    cards_with_room,
    change,
    cheapest,
)
from groomkit_builtin.services.kernels.ruin import ruin, touch
from groomkit_builtin.services.kernels.slot_assignment import Scratch, assign_slots, sort_by_key
from groomkit_builtin.support.bits import count_bits, random_below, random_fraction
from groomkit_builtin.support.compiler import Record, inlined, kernel

ANNEALER = np.dtype(
    [
        ("random", "u8"),
        ("temperature", "f8"),
        ("noise", "f8"),  # on the price of each place that is tried
        ("step", "f8"),  # the least difference between two costs
        ("lowest_price", "i8"),
        ("may_add", "i8"),  # whether sites may get cards
        ("work", "i8"),
        ("moves", "i8"),
        ("cost", "i8"),
        ("best_cost", "i8"),  # of a plan in which every unit has a place
        ("enough", "i8"),
        ("top", "i8"),  # all wavelengths from this one on are dark
        ("removed", "i8"),
        ("touched", "i8"),
        ("holds_cards", "i8"),  # whether a ruined wavelength's card still counts as bought
    ],
    align=True,
)


@inlined
def _added_cost(state: Record, loads: Loads, unit: Record, w: int, way: int) -> float:
    wavelength = loads.wavelengths[w]
    cards, sites = cards_with_room(loads, unit, w, way), wavelength.sites | unit.ends
    cost = cheapest(loads, cards, count_bits(sites))[0]
    if cost == NO_PRICE:
        return math.inf
    added: float = cost - wavelength.cost
    card = wavelength.assumed_card
    if (
        wavelength.stamp == state.moves
        and card >= 0
        and cards >> card & 1
        and count_bits(sites) <= loads.cards[card].sites
    ):
        unpaid = count_bits(unit.ends & ~wavelength.sites & ~wavelength.assumed_sites)
        added = min(
            added, unpaid * loads.cards[card].price - state.step * (wavelength.assumed_sites != 0)
        )
    return added


@inlined
def _insert(state: Record, loads: Loads, scratch: Scratch, index: int, noise: float) -> None:
    unit, waiting = loads.units[index], len(loads.wavelengths) - 1
    least, chosen, chosen_way, seen_dark = math.inf, waiting, 0, False
    first, last = (unit.pin, unit.pin + 1) if unit.pin >= 0 else (0, min(state.top + 1, waiting))
    for w in range(first, last):
        wavelength = loads.wavelengths[w]
        is_assumed = wavelength.stamp == state.moves
        new = count_bits(unit.ends & ~wavelength.sites)
        if not is_assumed and (
            new * state.lowest_price > least or (seen_dark and not wavelength.sites)
        ):
            continue
        seen_dark |= not is_assumed and not wavelength.sites
        for way in range(1 + unit.on_arc if state.may_add or not new else 0):
            state.work += 14
            added = _added_cost(state, loads, unit, w, way)
            if added < least:
                detour = unit.on_arc * count_bits(unit.spans[way]) / loads.ports.shape[2]
                added += (noise + state.step / 2) * random_fraction(state) + state.step * detour / 2
                if added < least:
                    least, chosen, chosen_way = added, w, way
    state.work += 45 + 2 * (last - first)
    touch(state, loads, scratch, chosen)
    unit.way = chosen_way
    state.cost += change(loads, index, chosen, 1)
    state.top = max(state.top, chosen + 1 if chosen < waiting else 0)


@inlined
def _has_slots(state: Record, loads: Loads, scratch: Scratch) -> bool:
    for place in range(state.touched):
        w = scratch.touched[place]
        for scenario in range(loads.holding.shape[1] if loads.wavelengths[w].awkward else 0):
            if not assign_slots(state, loads, scratch, w, scenario):
                return False
    return True


@inlined
def _move(state: Record, loads: Loads, scratch: Scratch) -> None:
    limit = state.cost - state.temperature * math.log(random_fraction(state))
    state.moves += 1
    state.removed, state.touched, state.holds_cards = 0, 0, random_below(state, 2)
    ruin(state, loads, scratch)
    disorder = 0.1 if random_below(state, 3) else 3.0
    for place in range(state.removed):
        unit = loads.units[scratch.removed[place]]
        urgency = 100 * (unit.pin >= 0) + unit.weight * (1 + disorder * random_fraction(state) ** 3)
        unit.key = (
            -urgency if disorder < 1 or unit.pin >= 0 or state.moves & 1 else random_fraction(state)
        )
    sort_by_key(loads.units, scratch.removed, state.removed)
    noise, placed = state.noise * random_fraction(state) * random_below(state, 2), 0
    while placed < state.removed and state.cost <= limit:  # the cost can only rise from here
        _insert(state, loads, scratch, scratch.removed[placed], noise)
        placed += 1
    if state.cost > limit or not _has_slots(state, loads, scratch):
        for place in range(placed + state.removed):
            index = scratch.removed[place if place < placed else place - placed]
            unit = loads.units[index]
            if place >= placed:
                unit.way = unit.old_way
            w, sign = (unit.wavelength, -1) if place < placed else (unit.old_wavelength, 1)
            state.cost += change(loads, index, w, sign)
        state.work += 40 * (placed + state.removed)
    while state.top and not loads.wavelengths[state.top - 1].sites:
        state.top -= 1


@kernel
def anneal(state: Record, loads: Loads, scratch: Scratch, work: int) -> None:
    """Go on at the present temperature, until the work is done or the cost is low enough."""
    deadline = state.work + work
    while True:
        if (
            state.cost < state.best_cost
            and not loads.wavelengths[len(loads.wavelengths) - 1].unit_count
        ):
            state.best_cost = state.cost
            for unit in loads.units:
                unit.best_wavelength, unit.best_way = unit.wavelength, unit.way
            state.work += len(loads.units)
        if state.work >= deadline or state.best_cost <= state.enough:
            return
        state.work += 100
        _move(state, loads, scratch)


@kernel
def set_plan(state: Record, loads: Loads, scratch: Scratch, places: Record) -> bool:
    """Put each unit on a wavelength and way, and say whether all then find their slots."""
    waiting = len(loads.wavelengths) - 1
    for step in range(2 * len(loads.units)):
        index, sign = step % len(loads.units), 1 if step >= len(loads.units) else -1
        unit = loads.units[index]
        if sign > 0:
            unit.way = places[index, 1]
        if sign > 0 or unit.wavelength >= 0:
            state.cost += change(
                loads, index, places[index, 0] if sign > 0 else unit.wavelength, sign
            )
    state.top, has_slots = 0, True
    for w in range(waiting):
        state.top = w + 1 if loads.wavelengths[w].sites else state.top
        for scenario in range(loads.holding.shape[1] if loads.wavelengths[w].unit_count else 0):
            has_slots = (
                has_slots
                and loads.wavelengths[w].card >= 0
                and assign_slots(state, loads, scratch, w, scenario)
            )
    return has_slots
