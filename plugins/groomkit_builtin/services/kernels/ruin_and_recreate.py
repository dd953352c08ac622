"""Annealing of a slot plan by ruin and recreate.

A move takes out some services and puts them back, the largest first, each where it adds the least.
Greed alone would never buy a large card or add a site for the sake of several services. So some
moves treat such a purchase as made while they put services back; the true cost then decides.
The first plan is built by moves that each place one service.

Invariant between moves: every wavelength's card holds it, and `assign_slots` succeeds on it.
"""

import math

import numpy as np
from numpy.typing import NDArray

from groomkit_builtin.services.kernels.loads import (
    Loads,
    change,
    equip,
)
from groomkit_builtin.services.kernels.places import aim, best_place, cheapest_stops
from groomkit_builtin.services.kernels.ruin import ruin, shift, take_out
from groomkit_builtin.services.kernels.wavelength_runs import (
    Scratch,
    assign_slots,
    sort_by_key,
    surely_has_slots,
)
from groomkit_builtin.support.bits import random_below, random_fraction
from groomkit_builtin.support.compiler import Record, inlined, inner, kernel

ANNEALER = np.dtype(
    [
        ("random", "u8"),
        ("temperature", "f8"),
        ("noise", "f8"),  # on the price of each place that is tried
        ("step", "f8"),  # the least difference between two costs
        ("lowest_price", "i8"),
        ("may_add", "i8"),  # whether sites may get cards
        ("has_long_runs", "i8"),  # whether any service takes aligned runs of several slots
        ("most_removed", "i8"),
        ("work", "i8"),
        ("moves", "i8"),  # of the annealing
        ("insertions", "i8"),
        ("units", "i8"),
        ("built", "i8"),  # the units before this one have had their first turn
        ("cost", "i8"),
        ("best_cost", "i8"),  # of a plan in which every unit has a place
        ("moved", "i8"),  # live services
        ("best_moved", "i8"),
        ("move_price", "f8"),  # what the annealing, but no record, counts for each of them
        ("enough", "i8"),
        ("steps", "i8"),  # in `Scratch.log`
        ("top", "i8"),  # all wavelengths from this one on are dark
        ("chosen", "i8"),
        ("removed", "i8"),
        ("touched", "i8"),
        ("holds_cards", "i8"),  # whether a ruined wavelength's card still counts as bought
        ("is_careful", "i8"),  # whether each insertion looks for its slots at once
        ("pool_moves", "i8"),  # of 100, with a reserve
        ("room_price", "f8"),  # what the annealing counts for each order that a pool has room for
        ("member_price", "f8"),  # and for each of its sites
        ("favoured_hubs", "i8"),  # a set of sites; without any, only routes that are held change
        ("explores", "i8"),  # whether the other hubs are tried now and then
        ("switches", "i8"),  # the hubs with a cross-connect
        ("toll", "f8"),  # the most that a change of wavelength counts for while routes are compared
        ("most_toll", "f8"),
        ("stars", "i8"),  # of 100 moves, those that treat a wavelength from a hub as bought
        ("leg_costs", "f8", (2, 64)),  # from a unit's first end to each hub, and on to its second
    ],
    align=True,
)


@inner
def has_slots(state: Record, loads: Loads, scratch: Scratch, w: int, scenario: int) -> bool:
    """In that scenario; with a new card, in all."""
    wavelength = loads.wavelengths[w]
    if not wavelength.arcs and not wavelength.fixed:
        return True
    first = scenario
    last = scenario + 1
    if wavelength.card != wavelength.old_card:
        first = 0
        last = loads.scenarios
    for own in range(first, last):
        if scratch.checked[w, own] == state.insertions or loads.heads[w, own] < 0:
            continue
        state.work += 10 + loads.nodes
        is_sure = surely_has_slots(loads, w, own, state.has_long_runs)
        if not is_sure and assign_slots(loads, scratch, w, own) < 0:
            return False
        scratch.checked[w, own] = state.insertions
    return True


@inner
def _take_back(state: Record, loads: Loads, scratch: Scratch, steps: int) -> None:
    """Undo the steps of this move, from the last, until that many are left."""
    while state.steps > steps:
        state.steps -= 1
        step = scratch.log[state.steps]
        leg = loads.legs[step.leg]
        if leg.first != step.first or leg.second != step.second:
            aim(state, loads, step.leg, step.first, step.second)
        leg.way = step.way
        state.cost += change(loads, step.leg, step.wavelength, -step.sign)
        state.moved -= step.sign * leg.moves
        state.work += 40


@inlined
def _choose_route(
    state: Record, loads: Loads, index: int, noise: float, may_go_home: bool, may_take_legs: bool
) -> None:
    """Put the route that adds the least in use. For one leg, its wavelength is `state.chosen`."""
    unit = loads.legs[index]
    chosen = len(loads.wavelengths) - 1
    unit.in_use = index
    unit.legs_in_use = 1
    least = math.inf
    if unit.home >= 0 and may_go_home:
        least = -state.move_price * unit.moves
        for leg in range(unit.home, unit.home + unit.home_legs):
            least += best_place(state, loads, leg, 0.0, math.inf)
        if least < math.inf:
            unit.in_use = unit.home
            unit.legs_in_use = unit.home_legs
            chosen = state.chosen
    cost = math.inf
    if unit.is_direct:
        cost = best_place(state, loads, index, noise, least)
    if cost < least:
        least = cost
        unit.in_use = index
        unit.legs_in_use = 1
        chosen = state.chosen
    must_stay = unit.via[0] >= 0 and unit.in_use == unit.home and least <= 0
    if unit.chain >= 0 and may_take_legs and not must_stay:
        first, second = cheapest_stops(state, loads, unit, noise, least)
        if first >= 0:
            unit.in_use = unit.chain
            unit.legs_in_use = 2 if second < 0 else 3
            aim(state, loads, unit.chain, unit.first, first)
            aim(state, loads, unit.chain + 1, first, unit.second if second < 0 else second)
            if second >= 0:
                aim(state, loads, unit.chain + 2, second, unit.second)
    state.chosen = chosen


@inlined
def _insert(
    state: Record, loads: Loads, scratch: Scratch, index: int, noise: float, is_careful: bool
) -> None:
    """A careful insertion goes only where the slots themselves are then found."""
    unit = loads.legs[index]
    waiting = len(loads.wavelengths) - 1
    state.insertions += 1
    may_go_home = True
    may_take_legs = True
    steps = state.steps
    while state.steps == steps:
        _choose_route(state, loads, index, noise, may_go_home, may_take_legs)
        for leg in range(unit.in_use, unit.in_use + unit.legs_in_use):
            # The legs were priced apart, and each takes room from the next.
            if unit.legs_in_use > 1 and best_place(state, loads, leg, noise, math.inf) == math.inf:
                may_go_home &= unit.in_use != unit.home
                may_take_legs &= unit.in_use == unit.home
                _take_back(state, loads, scratch, steps)
                break
            w = state.chosen
            shift(state, loads, scratch, leg, w, 1)
            if w != waiting:
                state.top = max(state.top, w + 1)
                scratch.checked[w, unit.scenario] = 0
            if is_careful and not has_slots(state, loads, scratch, w, unit.scenario):
                loads.wavelengths[w].refusal = state.insertions
                _take_back(state, loads, scratch, steps)
                break


@inlined
def _all_have_slots(state: Record, loads: Loads, scratch: Scratch) -> bool:
    state.insertions += 1
    for step in range(state.steps):
        scenario = loads.legs[scratch.log[step].leg].scenario
        if not has_slots(state, loads, scratch, scratch.log[step].wavelength, scenario):
            return False
    return True


@inlined
def _sort_removed(state: Record, loads: Loads, scratch: Scratch) -> None:
    """Mostly the largest first, and now and then at random. Pinned units always lead."""
    disorder = 0.1 if random_below(state, 3) else 3.0
    for place in range(state.removed):
        unit = loads.legs[scratch.removed[place]]
        unit.key = -unit.weight * (1 + disorder * random_fraction(state) ** 3)
        if disorder > 1 and state.moves & 1:
            unit.key = random_fraction(state)
        unit.key -= 100 * (unit.pin >= 0 or (not unit.is_direct and unit.chain < 0))
    sort_by_key(loads.legs, scratch.removed, state.removed)


@inner
def undo(state: Record, loads: Loads, scratch: Scratch) -> None:
    _take_back(state, loads, scratch, 0)
    for place in range(state.removed):
        unit = loads.legs[scratch.removed[place]]
        unit.in_use = unit.was_in_use[0]
        unit.legs_in_use = unit.was_in_use[1]
    for place in range(state.touched):
        w = scratch.touched[place]
        wavelength = loads.wavelengths[w]
        wavelength.preferred_card = wavelength.old_preferred_card
        if wavelength.card != wavelength.old_card:
            state.cost += equip(loads, w, wavelength.old_card)


@inlined
def energy(state: Record) -> float:
    return state.cost + state.move_price * state.moved  # type: ignore[no-any-return]


@inlined
def begin_move(state: Record, loads: Loads) -> float:
    """Returns the energy up to which the move will stand."""
    state.moves += 1
    state.steps = 0
    state.removed = 0
    state.touched = 0
    state.holds_cards = random_below(state, 2)
    state.is_careful = loads.wavelengths[len(loads.wavelengths) - 1].leg_count > 0
    return energy(state) - state.temperature * math.log(random_fraction(state))  # type: ignore[no-any-return]


@inner
def recreate(state: Record, loads: Loads, scratch: Scratch, limit: float) -> bool:
    """Put back what was taken out. Returns whether the plan may stand."""
    _sort_removed(state, loads, scratch)
    noise = state.noise * random_fraction(state) * random_below(state, 2)
    if state.favoured_hubs:
        state.toll = state.most_toll * random_below(state, 2)
    placed = 0
    while placed < state.removed and energy(state) <= limit:  # it can only rise from here
        _insert(state, loads, scratch, scratch.removed[placed], noise, state.is_careful > 0)
        placed += 1
    return energy(state) <= limit and _all_have_slots(state, loads, scratch)


@inlined
def end_move(state: Record, loads: Loads, scratch: Scratch) -> None:
    while state.top and not loads.wavelengths[state.top - 1].sites:
        state.top -= 1
    state.work += 100 + scratch.assigner[0].work
    scratch.assigner[0].work = 0


@inner
def move(state: Record, loads: Loads, scratch: Scratch) -> None:
    limit = begin_move(state, loads)
    if state.built < state.units:
        take_out(state, loads, scratch, state.built)
        state.built += 1
    else:
        ruin(state, loads, scratch)
    if not recreate(state, loads, scratch, limit):
        undo(state, loads, scratch)
    end_move(state, loads, scratch)


@inlined
def keep_record(state: Record, loads: Loads, scratch: Scratch) -> None:
    is_tie = state.cost == state.best_cost and state.moved < state.best_moved
    is_whole = not loads.wavelengths[len(loads.wavelengths) - 1].leg_count
    if not (is_whole and (state.cost < state.best_cost or is_tie)):
        return
    state.best_cost = state.cost
    state.best_moved = state.moved
    for index in range(len(loads.legs)):
        scratch.best_places[index, 0] = loads.legs[index].wavelength
        scratch.best_places[index, 1] = loads.legs[index].way
        scratch.best_places[index, 2] = loads.legs[index].first
        scratch.best_places[index, 3] = loads.legs[index].second
    for w in range(len(scratch.best_cards)):
        scratch.best_cards[w] = loads.wavelengths[w].card
        for reserve in range(loads.reserves):
            scratch.best_pools[w, reserve].room = loads.pools[w, reserve].room
            scratch.best_pools[w, reserve].sites = loads.pools[w, reserve].sites
    state.work += 2 * len(loads.legs)


@kernel
def anneal(state: Record, loads: Loads, scratch: Scratch, work: int) -> None:
    """Go on at the present temperature, until the work is done or the cost is low enough."""
    deadline = state.work + work
    while True:
        keep_record(state, loads, scratch)
        if state.work >= deadline or state.best_cost <= state.enough:
            return
        move(state, loads, scratch)


@kernel
def set_places(state: Record, loads: Loads, places: NDArray[np.int32]) -> None:
    """Give each leg a wavelength, a way and its ends, or with the wavelength -1 no use."""
    count = len(loads.legs)
    for step in range(2 * count):
        index = step % count
        leg = loads.legs[index]
        unit = loads.legs[leg.unit]
        sign = -1
        w = leg.wavelength
        if step >= count:
            sign = 1
            w = places[index, 0]
            if w >= 0 and 0 <= unit.chain <= index:
                aim(state, loads, index, places[index, 2], places[index, 3])
            leg.way = places[index, 1]
        if w >= 0:
            state.cost += change(loads, index, w, sign)
            state.moved += sign * leg.moves
            if sign > 0 and not unit.legs_in_use:
                unit.in_use = index
            unit.legs_in_use += sign
    state.top = 0
    for w in range(len(loads.wavelengths) - 1):
        if loads.wavelengths[w].sites:
            state.top = w + 1
