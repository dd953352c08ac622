"""Annealing the pools and the list together.

A move of the pools drafts others, takes out the services that are then in their way or that alone
keep a card, and puts them back as any move does.
"""

from groomkit_builtin.reserve.kernels.drafts import Draft, redraft
from groomkit_builtin.services.kernels.loads import (
    Loads,
    choose_card,
    count_end,
    count_slots,
    count_terms,
)
from groomkit_builtin.services.kernels.ruin import remove, ruin, touch
from groomkit_builtin.services.kernels.ruin_and_recreate import (
    begin_move,
    end_move,
    has_slots,
    keep_record,
    move,
    recreate,
    undo,
)
from groomkit_builtin.services.kernels.wavelength_runs import Scratch
from groomkit_builtin.support.bits import count_bits, lowest_bit, random_below, without_lowest
from groomkit_builtin.support.compiler import Record, inlined, inner, kernel


@kernel
def set_pool(state: Record, loads: Loads, draft: Draft, w: int, room: int, sites: int) -> None:
    """If no card then holds the wavelength, it has none."""
    pool = loads.pools[w, draft.reserve]
    leg = loads.legs[len(loads.legs) - loads.reserves + draft.reserve]
    for scenario in range(loads.scenarios):
        leg.scenario = scenario
        count_slots(loads, leg, w, room - pool.room)
        count_terms(loads, leg, w, leg.way_terms[0], 0, room - pool.room)
        members = sites | pool.sites
        while members:
            site = lowest_bit(members)
            members = without_lowest(members)
            is_in = sites >> site & 1
            was_in = pool.sites >> site & 1
            ports = min(draft.peaks[site], room * is_in) - min(
                draft.peaks[site], pool.room * was_in
            )
            count_terms(loads, leg, w, leg.port_terms[0], site, ports)
            count_end(loads.wavelengths[w], site, (is_in - was_in) * (scenario == 0))
            state.work += 12
    pool.room = room
    pool.sites = sites
    state.cost += choose_card(loads, w)
    state.top = max(state.top, w + 1)


@inlined
def _differs(draft: Draft, w: int) -> bool:
    is_same_room = draft.pools[w].room == draft.before[w].room
    return not (is_same_room and draft.pools[w].sites == draft.before[w].sites)


@inner
def _make_way(state: Record, loads: Loads, scratch: Scratch, draft: Draft, w: int) -> bool:
    """Give a wavelength its drafted pool. Returns whether a card then holds it."""
    wavelength = loads.wavelengths[w]
    sites = draft.pools[w].sites
    new_cards = sites & ~wavelength.sites
    touch(state, loads, scratch, w)
    set_pool(state, loads, draft, w, draft.pools[w].room, sites)
    if new_cards and wavelength.is_closed:
        return False
    left = draft.before[w].sites & ~sites
    if left:
        remove(state, loads, scratch, w, left, -1, 100 if random_below(state, 4) else 0)
    for attempt in range(12):
        is_dearer = wavelength.card != wavelength.old_card and attempt == 0
        if wavelength.card >= 0 and not (is_dearer and random_below(state, 2)):
            break
        chance = 100 if attempt == 11 else 1 + 150 * (attempt + 1) // (1 + wavelength.leg_count)
        remove(state, loads, scratch, w, -1, -1, chance)
    for other in range(state.top if new_cards else 0):  # these may now find a cheaper place
        if other != w and loads.wavelengths[other].sites & new_cards and random_below(state, 2):
            remove(state, loads, scratch, other, new_cards, wavelength.sites, 100)
    return wavelength.card >= 0 or not wavelength.sites


@inlined
def _move_pools(
    state: Record, loads: Loads, scratch: Scratch, draft: Draft, prover: Record, stack: Record
) -> None:
    limit = begin_move(state, loads)
    count = len(draft.pools)
    for w in range(min(state.top + 2, count)):
        draft.pools[w].room = draft.before[w].room = loads.pools[w, draft.reserve].room
        draft.pools[w].sites = draft.before[w].sites = loads.pools[w, draft.reserve].sites
    if redraft(state, loads, draft, prover, stack):
        top = min(state.top, count)
        stands = True
        for w in range(top):
            if stands and _differs(draft, w):
                stands = _make_way(state, loads, scratch, draft, w)
                # What is set aside needlessly is in the way of the services.
                limit -= state.room_price * (draft.pools[w].room - draft.before[w].room)
                sites = count_bits(draft.pools[w].sites) - count_bits(draft.before[w].sites)
                limit -= state.member_price * sites
        if stands and random_below(state, 4) == 0:
            ruin(state, loads, scratch)
        stands = stands and recreate(state, loads, scratch, limit)
        for w in range(top):
            for scenario in range(loads.scenarios if _differs(draft, w) else 0):
                stands = stands and has_slots(state, loads, scratch, w, scenario)
        if not stands:
            for w in range(top):
                if _differs(draft, w):
                    set_pool(state, loads, draft, w, draft.before[w].room, draft.before[w].sites)
            undo(state, loads, scratch)
    end_move(state, loads, scratch)


@kernel
def anneal(
    state: Record,
    loads: Loads,
    scratch: Scratch,
    draft: Draft,
    prover: Record,
    stack: Record,
    work: int,
) -> None:
    """As that of the services, with moves of one reserve's pools in between."""
    deadline = state.work + work
    while True:
        keep_record(state, loads, scratch)
        if state.work >= deadline or state.best_cost <= state.enough:
            return
        if state.built < state.units or random_below(state, 100) >= state.pool_moves:
            move(state, loads, scratch)
        else:
            _move_pools(state, loads, scratch, draft, prover, stack)
