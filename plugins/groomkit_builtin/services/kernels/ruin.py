"""The first half of a move: which services to take out, and which cards to treat as bought."""

from groomkit_builtin.services.kernels.loads import Loads, change
from groomkit_builtin.services.kernels.wavelength_runs import Scratch
from groomkit_builtin.support.bits import count_bits, random_below, random_bit
from groomkit_builtin.support.compiler import Record, inlined, inner


@inlined
def touch(state: Record, loads: Loads, scratch: Scratch, w: int) -> None:
    wavelength = loads.wavelengths[w]
    if wavelength.stamp != state.moves:
        wavelength.stamp = state.moves
        wavelength.old_card = wavelength.card
        wavelength.old_preferred_card = wavelength.preferred_card
        if not state.holds_cards or not wavelength.sites:
            wavelength.preferred_card = -1
        wavelength.assumed_sites = 0
        wavelength.assumed_card = wavelength.card if state.holds_cards and wavelength.sites else -1
        scratch.touched[state.touched] = w
        state.touched += 1


@inner
def shift(state: Record, loads: Loads, scratch: Scratch, index: int, w: int, sign: int) -> None:
    """`change`, noted so that it can be undone."""
    touch(state, loads, scratch, w)
    step = scratch.log[state.steps]
    step.leg = index
    step.first = loads.legs[index].first
    step.second = loads.legs[index].second
    step.wavelength = w
    step.way = loads.legs[index].way
    step.sign = sign
    state.steps += 1
    state.cost += change(loads, index, w, sign)
    state.moved += sign * loads.legs[index].moves
    state.work += 45


@inner
def take_out(state: Record, loads: Loads, scratch: Scratch, index: int) -> None:
    unit = loads.legs[index]
    unit.was_in_use[0] = unit.in_use
    unit.was_in_use[1] = unit.legs_in_use
    for leg in range(unit.in_use, unit.in_use + unit.legs_in_use):
        shift(state, loads, scratch, leg, loads.legs[leg].wavelength, -1)
    scratch.removed[state.removed] = index
    state.removed += 1


@inlined
def _take_out_mate(state: Record, loads: Loads, scratch: Scratch, index: int) -> None:
    if loads.legs[loads.legs[index].in_use].wavelength >= 0:
        take_out(state, loads, scratch, index)


@inner
def remove(
    state: Record, loads: Loads, scratch: Scratch, w: int, one_in: int, both_in: int, chance: int
) -> None:
    """Take out units with an end in one set of sites and both in another, by a chance in 100."""
    for scenario in range(loads.scenarios):
        index = loads.heads[w, scenario]
        state.work += 1
        while index >= 0 and state.removed < state.most_removed:
            leg = loads.legs[index]
            following = leg.next
            state.work += 4
            unit = loads.legs[leg.unit]
            is_free = unit.chain >= 0 or (unit.is_direct and unit.pin != w)
            has_choice = is_free or leg.first_way < leg.last_way or w == len(loads.wavelengths) - 1
            is_among = leg.ends & one_in and not leg.ends & ~both_in
            if has_choice and is_among and random_below(state, 100) < chance:
                take_out(state, loads, scratch, leg.unit)
                if unit.mate >= 0 and unit.first_way < unit.last_way:  # the two may swap ways
                    _take_out_mate(state, loads, scratch, unit.mate)
                if following >= 0 and loads.legs[following].wavelength != w:  # it went too
                    following = loads.heads[w, scenario]
            index = following


@inlined
def wavelength_with(state: Record, loads: Loads, sites: int, least: int) -> int:
    """A random wavelength that has at least so many of some sites, or -1."""
    chosen, seen = -1, 0
    for w in range(state.top):
        if count_bits(loads.wavelengths[w].sites & sites) >= least:
            seen += 1
            chosen = w if random_below(state, seen) == 0 else chosen
    state.work += 3 * state.top
    return chosen


@inlined
def dark_wavelength(state: Record, loads: Loads) -> int:
    for w in range(len(loads.wavelengths) - 1):
        if not loads.wavelengths[w].sites and loads.wavelengths[w].stamp != state.moves:
            return w
    return -1


@inlined
def _buy(state: Record, loads: Loads, scratch: Scratch, w: int, card: int, sites: int) -> None:
    touch(state, loads, scratch, w)
    loads.wavelengths[w].assumed_card = card
    loads.wavelengths[w].assumed_sites = sites
    state.top = max(state.top, w + 1)


@inlined
def _remove_cards(state: Record, loads: Loads, scratch: Scratch, w: int, site: int) -> None:
    """One to three cards, at one site or on one wavelength."""
    sites = loads.wavelengths[w].sites
    for _ in range(1 + random_below(state, 3)):
        remove(state, loads, scratch, w, site, -1, 100)
        if random_below(state, 2):
            site = 1 << random_bit(state, sites)
        other = wavelength_with(state, loads, site, 1) if random_below(state, 3) else -1
        if other >= 0:
            w = other
            sites = loads.wavelengths[other].sites | site


@inlined
def _add_site(state: Record, loads: Loads, scratch: Scratch, w: int, site: int) -> None:
    """Another site, for the services that it has with this wavelength's sites."""
    sites = loads.wavelengths[w].sites
    near = wavelength_with(state, loads, site, 1)
    if not loads.wavelengths[near].sites & ~sites:
        return
    new = 1 << random_bit(state, loads.wavelengths[near].sites & ~sites)
    _buy(state, loads, scratch, w, loads.wavelengths[w].card, new)
    if random_below(state, 2):
        remove(state, loads, scratch, w, 1 << random_bit(state, sites), -1, 100)
    remove(state, loads, scratch, near, new, -1, 100)
    for other in range(state.top):
        if other != w and loads.wavelengths[other].sites & new and random_below(state, 2):
            remove(state, loads, scratch, other, new, sites | new, 100)


@inlined
def _add_wavelength(state: Record, loads: Loads, scratch: Scratch, w: int, site: int) -> None:
    """A new wavelength with any card, in place of a few that share sites."""
    chosen = 0
    for _ in range(1 + random_below(state, 4)):
        if w >= 0:
            chosen |= loads.wavelengths[w].sites if random_below(state, 4) else site
            remove(state, loads, scratch, w, -1, chosen, 100)
            w = wavelength_with(state, loads, chosen, 1 + random_below(state, 2))
    dark = dark_wavelength(state, loads)
    if dark < 0:
        return
    card = random_below(state, len(loads.cards))
    _buy(state, loads, scratch, dark, card, chosen)
    if (loads.sites.divisors or loads.sites.has_stock) and random_below(state, 3) == 0:
        loads.wavelengths[dark].preferred_card = card  # the estimates may hide that it is best
    for other in range(state.top if random_below(state, 2) else 0):
        shares_sites = count_bits(loads.wavelengths[other].sites & chosen) > 1
        if shares_sites and random_below(state, 2):
            remove(state, loads, scratch, other, -1, chosen, 100)


@inlined
def _add_star(state: Record, loads: Loads, scratch: Scratch, w: int, site: int) -> None:
    """A new wavelength from a hub to a few sites, for all their services."""
    hub = 1 << random_bit(state, state.favoured_hubs)
    chosen = site & ~hub
    for _ in range(random_below(state, 4)):
        near = wavelength_with(state, loads, site, 1) if random_below(state, 2) else w
        chosen |= 1 << random_bit(state, loads.wavelengths[near].sites) & ~state.favoured_hubs
    chance = 100 if random_below(state, 3) else 60
    for other in range(state.top):
        if loads.wavelengths[other].sites & chosen and random_below(state, 100) < chance:
            remove(state, loads, scratch, other, chosen, -1, 100)
    dark = dark_wavelength(state, loads)
    if dark >= 0 and random_below(state, 4):
        _buy(state, loads, scratch, dark, random_below(state, len(loads.cards)), chosen | hub)


@inlined
def _make_room(state: Record, loads: Loads, scratch: Scratch) -> None:
    """Take out a few services where those that are out may go."""
    for _ in range(random_below(state, 3) if state.removed else 0):
        ends = loads.legs[scratch.removed[random_below(state, state.removed)]].ends
        other = wavelength_with(state, loads, ends, 2)
        if other >= 0:
            chance = 1 + 250 // (1 + loads.wavelengths[other].leg_count)
            remove(state, loads, scratch, other, -1, -1, chance)


@inner
def ruin(state: Record, loads: Loads, scratch: Scratch) -> None:
    waiting = len(loads.wavelengths) - 1
    count = loads.wavelengths[waiting].leg_count
    if count > 0:
        remove(state, loads, scratch, waiting, -1, -1, 1 + 300 // count)
    w = wavelength_with(state, loads, -1, 1)
    if w < 0:
        return
    site = 1 << random_bit(state, loads.wavelengths[w].sites)
    kind = random_below(state, 100)
    if state.favoured_hubs and state.may_add and random_below(state, 100) < state.stars:
        _add_star(state, loads, scratch, w, site)
    elif kind < 55 or not state.may_add:
        _remove_cards(state, loads, scratch, w, site)
    elif kind < 68:
        remove(state, loads, scratch, w, -1, -1, 100)
    elif kind < 88:
        _add_site(state, loads, scratch, w, site)
    else:
        _add_wavelength(state, loads, scratch, w, site)
    _make_room(state, loads, scratch)
