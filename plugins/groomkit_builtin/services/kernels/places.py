"""Where one leg would add the least, and through which hubs a service would."""

import math

import numpy as np

from groomkit_builtin.services.kernels.loads import (
    NO_PRICE,
    Loads,
    cards_with_room,
    cheapest,
    estimate,
)
from groomkit_builtin.support.bits import (
    count_bits,
    lowest_bit,
    random_bit,
    random_fraction,
    without_lowest,
)
from groomkit_builtin.support.compiler import Record, inlined, inner


@inlined
def _added_cost(state: Record, loads: Loads, leg: Record, w: int, way: int) -> float:
    wavelength = loads.wavelengths[w]
    cards = cards_with_room(loads, leg, w, way)
    sites = wavelength.sites | leg.ends
    cost = cheapest(loads, wavelength, cards, sites)[0]
    if cost == NO_PRICE:
        return math.inf
    if loads.sites.has_stock and wavelength.card >= 0:  # others may have taken or freed cards
        wavelength.estimate = estimate(loads, wavelength, wavelength.card, wavelength.sites)
    added: float = cost - wavelength.estimate
    card = wavelength.assumed_card
    is_assumed = wavelength.stamp == state.moves and card >= 0
    if is_assumed and cards >> card & 1 and count_bits(sites) <= loads.cards[card].sites:
        unpaid = count_bits(leg.ends & ~wavelength.sites & ~wavelength.assumed_sites)
        bonus = state.step * (wavelength.assumed_sites != 0)
        added = min(added, unpaid * loads.cards[card].estimate - bonus)
    return added


@inlined
def _meets_mate(loads: Loads, leg: Record, w: int, way: int) -> bool:
    """Whether it would share a wavelength or a span with another of its diverse group."""
    index = leg.mate
    while index != leg.unit:
        mate = loads.legs[loads.legs[index].in_use]
        is_placed = 0 <= mate.wavelength < len(loads.wavelengths) - 1
        if is_placed and (mate.wavelength == w or mate.spans[mate.way] & leg.spans[way]):
            return True
        index = loads.legs[index].mate
    return False


@inner
def best_place(state: Record, loads: Loads, index: int, noise: float, least: float) -> float:
    """What the leg adds at the least, if that is below `least`. It goes in `state.chosen`."""
    leg = loads.legs[index]
    first = 0
    last = min(state.top + 1, len(loads.wavelengths) - 1)
    if leg.pin >= 0:
        first = leg.pin
        last = min(leg.pin + 1, len(loads.wavelengths) - 1)
    has_seen_dark = False
    for w in range(first, last):
        wavelength = loads.wavelengths[w]
        new_sites = count_bits(leg.ends & ~wavelength.sites)
        if wavelength.stamp != state.moves:
            if new_sites * state.lowest_price > least or (has_seen_dark and not wavelength.sites):
                continue
            has_seen_dark |= not wavelength.sites
        if (new_sites and wavelength.is_closed) or wavelength.refusal == state.insertions:
            continue
        for way in range(leg.first_way, leg.last_way + 1):
            state.work += 14
            if leg.mate >= 0 and _meets_mate(loads, leg, w, way):
                continue
            added = _added_cost(state, loads, leg, w, way)
            if added < least:
                detour = leg.on_arc * count_bits(leg.spans[way]) / loads.nodes
                added += (noise + state.step / 2) * random_fraction(state) + state.step * detour / 2
                if added < least:
                    least = added
                    state.chosen = w
                    leg.way = way
    state.work += 2 * (last - first)
    return least


@inner
def aim(state: Record, loads: Loads, index: int, start: int, end: int) -> bool:
    """Make one of a unit's spare legs join two sites. Returns whether the unit may take it."""
    leg = loads.legs[index]
    unit = loads.legs[leg.unit]
    leg.first = min(start, end)
    leg.second = max(start, end)
    leg.ends = 1 << start | 1 << end
    leg.spans[0] = (1 << leg.second) - (1 << leg.first)
    leg.spans[1] = (2 << loads.nodes - 1) - 1 & ~leg.spans[0]
    leg.surcharge = 0
    for side in range(2):
        site = leg.second if side else leg.first
        is_hub = not unit.ends >> site & 1
        leg.switched[side] = is_hub and state.switches >> site & 1
        leg.port_terms[side] = loads.no_terms if leg.switched[side] else unit.port_terms[side]
        leg.surcharge += unit.patch_price * (is_hub and not leg.switched[side])
    for way in range(2):
        is_through = leg.switched[0] and leg.switched[1]
        leg.way_terms[way] = unit.through_terms[way] if is_through else unit.own_terms[way]
    if not unit.keeps_arc:
        return True
    leg.first_way = leg.last_way = unit.first_way ^ (start > end)
    return not leg.spans[leg.first_way] & ~unit.spans[unit.first_way]


@inner
def _leg_cost(
    state: Record, loads: Loads, unit: Record, start: int, end: int, noise: float, most: float
) -> float:
    """What a leg between two sites would add, or infinity if that is not below `most`."""
    if not aim(state, loads, unit.chain, start, end):
        return math.inf
    surcharge: int = loads.legs[unit.chain].surcharge
    if surcharge >= most:
        return math.inf
    cost = best_place(state, loads, unit.chain, noise, most - surcharge)
    return cost + surcharge if cost < most - surcharge else math.inf


@inlined
def cheapest_stops(
    state: Record, loads: Loads, unit: Record, noise: float, least: float
) -> tuple[int, int]:
    """The one or two hubs through which it would add less than `least`; -1 for none.

    Each leg is priced as if it were alone. Of many hubs, only the favoured and one more are tried.
    """
    if unit.via[0] >= 0:
        return np.int64(unit.via[0]), np.int64(unit.via[1])  # type: ignore[return-value]
    hubs = unit.hubs & state.favoured_hubs
    if state.explores and unit.hubs & ~hubs:
        hubs |= 1 << random_bit(state, unit.hubs & ~hubs)
    stops = -1, -1
    # A wavelength that this move treats as bought pays each leg a bonus of one step.
    toll = state.toll * random_fraction(state) ** 2 + 2 * state.step
    if least <= toll:
        return stops
    for side in range(2):
        left = hubs
        while left:
            hub = lowest_bit(left)
            left = without_lowest(left)
            start = hub if side else unit.first
            end = unit.second if side else hub
            cost = _leg_cost(state, loads, unit, start, end, noise, least - toll)
            state.leg_costs[side, hub] = cost
            if side and state.leg_costs[0, hub] + cost + toll < least:
                least = state.leg_costs[0, hub] + cost + toll
                stops = hub, -1
    firsts = hubs
    while firsts:
        first = lowest_bit(firsts)
        firsts = without_lowest(firsts)
        seconds = hubs & ~(1 << first)
        while seconds:
            second = lowest_bit(seconds)
            seconds = without_lowest(seconds)
            cost = state.leg_costs[0, first] + state.leg_costs[1, second] + 2 * toll
            if cost < least:
                cost += _leg_cost(state, loads, unit, first, second, noise, least - cost)
                if cost < least:
                    least = cost
                    stops = first, second
    return stops
