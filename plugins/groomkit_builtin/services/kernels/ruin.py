"""The first half of a move: which services to take out, and which cards to treat as bought."""

from groomkit_builtin.services.kernels.loads import (
    Loads,
    change,
)
from groomkit_builtin.services.kernels.slot_assignment import Scratch
from groomkit_builtin.support.bits import count_bits, random_below, random_bit
from groomkit_builtin.support.compiler import Record, inlined, inner

MOST_REMOVED = 200


@inlined
def touch(state: Record, loads: Loads, scratch: Scratch, w: int) -> None:
    wavelength = loads.wavelengths[w]
    if wavelength.stamp != state.moves:
        wavelength.stamp, wavelength.assumed_sites = state.moves, 0
        wavelength.assumed_card = wavelength.card if state.holds_cards and wavelength.sites else -1
        scratch.touched[state.touched] = w
        state.touched += 1


@inner
def _remove(
    state: Record, loads: Loads, scratch: Scratch, w: int, one_in: int, both_in: int, chance: int
) -> None:
    """Take out units with an end in one set of sites and both in another, by a chance in 100."""
    index = loads.wavelengths[w].head
    while index >= 0 and state.removed < MOST_REMOVED:
        unit = loads.units[index]
        following = unit.next
        state.work += 4
        if unit.ends & one_in and not unit.ends & ~both_in and random_below(state, 100) < chance:
            touch(state, loads, scratch, w)
            unit.old_wavelength, unit.old_way = w, unit.way
            state.cost += change(loads, index, w, -1)
            scratch.removed[state.removed] = index
            state.removed += 1
            state.work += 45
        index = following


@inlined
def _wavelength_with(state: Record, loads: Loads, sites: int, least: int) -> int:
    """A random wavelength that has at least so many of some sites, or -1."""
    chosen, seen = -1, 0
    for w in range(state.top):
        if count_bits(loads.wavelengths[w].sites & sites) >= least:
            seen += 1
            chosen = w if random_below(state, seen) == 0 else chosen
    state.work += 3 * state.top
    return chosen


@inlined
def _dark_wavelength(state: Record, loads: Loads) -> int:
    for w in range(len(loads.wavelengths) - 1):
        if not loads.wavelengths[w].sites and loads.wavelengths[w].stamp != state.moves:
            return w
    return -1


@inlined
def _buy(state: Record, loads: Loads, scratch: Scratch, w: int, card: int, sites: int) -> None:
    touch(state, loads, scratch, w)
    loads.wavelengths[w].assumed_card, loads.wavelengths[w].assumed_sites = card, sites
    state.top = max(state.top, w + 1)


@inlined
def ruin(state: Record, loads: Loads, scratch: Scratch) -> None:
    waiting, kind = len(loads.wavelengths) - 1, random_below(state, 100)
    count = loads.wavelengths[waiting].unit_count
    if count > 0:
        _remove(state, loads, scratch, waiting, -1, -1, 100 if state.top == 0 else 1 + 300 // count)
    w = _wavelength_with(state, loads, -1, 1)
    if w < 0 or loads.wavelengths[waiting].unit_count > 4 * MOST_REMOVED:
        return
    sites = loads.wavelengths[w].sites
    site = 1 << random_bit(state, sites)
    if kind < 55 or not state.may_add:  # one to three cards, at one site or on one wavelength
        for _ in range(1 + random_below(state, 3)):
            _remove(state, loads, scratch, w, site, -1, 100)
            if random_below(state, 2):
                site = 1 << random_bit(state, sites)
            other = _wavelength_with(state, loads, site, 1) if random_below(state, 3) else -1
            if other >= 0:
                w, sites = other, loads.wavelengths[other].sites | site
    elif kind < 68:  # a whole wavelength
        _remove(state, loads, scratch, w, -1, -1, 100)
    elif kind < 88:  # another site, for the services that it has with this wavelength's sites
        near = _wavelength_with(state, loads, site, 1)
        new = loads.wavelengths[near].sites & ~sites
        if new:
            new = 1 << random_bit(state, new)
            _buy(state, loads, scratch, w, loads.wavelengths[w].card, new)
            if random_below(state, 2):
                _remove(state, loads, scratch, w, 1 << random_bit(state, sites), -1, 100)
            _remove(state, loads, scratch, near, new, -1, 100)
            for other in range(state.top):
                if other != w and loads.wavelengths[other].sites & new and random_below(state, 2):
                    _remove(state, loads, scratch, other, new, sites | new, 100)
    else:  # a new wavelength with any card, in place of a few that share sites
        chosen = 0
        for _ in range(1 + random_below(state, 4)):
            if w >= 0:
                chosen |= loads.wavelengths[w].sites if random_below(state, 4) else site
                _remove(state, loads, scratch, w, -1, chosen, 100)
                w = _wavelength_with(state, loads, chosen, 1 + random_below(state, 2))
        dark = _dark_wavelength(state, loads)
        if dark >= 0:
            _buy(state, loads, scratch, dark, random_below(state, len(loads.cards)), chosen)
            for other in range(state.top if random_below(state, 2) else 0):
                if count_bits(loads.wavelengths[other].sites & chosen) > 1 and random_below(
                    state, 2
                ):
                    _remove(state, loads, scratch, other, -1, chosen, 100)
    for _ in range(random_below(state, 3) if state.removed else 0):  # room where they may go
        ends = loads.units[scratch.removed[random_below(state, state.removed)]].ends
        other = _wavelength_with(state, loads, ends, 2)
        if other >= 0:
            _remove(
                state,
                loads,
                scratch,
                other,
                -1,
                -1,
                1 + 250 // (1 + loads.wavelengths[other].unit_count),
            )
