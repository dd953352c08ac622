"""Which services are on which wavelength, and what each wavelength then costs.

The cards' rows come here as meters: rows with the same weights share one. For each level of a
meter a table has the set of cards that allow it, as one word. A wavelength costs what the cheapest
card that all its meters allow costs. The slots are only counted here, span by span.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groomkit import MAX_CARDS
from groomkit_builtin.services.kernels.sites import Sites, free_cards, rack
from groomkit_builtin.support.bits import count_bits, lowest_bit, without_lowest
from groomkit_builtin.support.compiler import Record, inlined, inner

NO_PRICE = 1 << 61
# The cells of a meter for slots: taken all the way round, by arcs on the busiest span, on each.
ROUND, PEAK, SPANS = 0, 1, 2

TERM = np.dtype(
    [
        ("weight", "i4"),  # 0 ends a list of terms
        ("cell", "i4"),  # the meter's first in `Loads.levels`
        ("table", "i4"),  # the meter's first in `Loads.allowing`
        ("top", "i4"),  # its last level there, which stands for all higher ones
    ],
    align=True,
)
LEG = np.dtype(
    [
        ("ends", "i8"),  # a set of two nodes
        ("spans", "i8", 2),  # as bits: in ring order, and against it
        ("penalty", "i8"),  # while it has no place
        ("weight", "f8"),  # its share of the largest wavelength
        ("key", "f8"),  # for sorting
        *((name, "i4") for name in ("first", "second", "scenario", "kind", "run")),
        ("services", "i4"),  # more than one only for those that share a slot
        ("sharing", "i4"),
        ("shared_kind", "i4"),  # an index into `Loads.sharers`
        *((name, "i4") for name in ("on_arc", "first_way", "last_way")),
        ("slot_terms", "i4"),  # where each list starts in `Loads.terms`
        ("way_terms", "i4", 2),
        ("port_terms", "i4", 2),  # for each end
        ("pin", "i4"),  # the wavelength that it must stay on, or -1
        ("fixed_runs", "i4"),  # if it keeps its slots too: where they start in `Loads.starts`
        ("wavelength", "i4"),  # -1 while it is not in use
        ("way", "i4"),
        ("unit", "i4"),
        ("moves", "i4"),  # the live services that have moved, if it is in use
        ("switched", "i4", 2),  # for each end: whether it is at a cross-connect
        ("surcharge", "i8"),  # for the optics of its patches
        # The rest, up to the links, is of a unit. Each of its routes is some legs in a row.
        ("is_direct", "i4"),  # whether it may use its own leg
        ("home", "i4"),  # the first leg of its live route, or -1
        ("home_legs", "i4"),
        ("chain", "i4"),  # the first of the legs that `aim` points through hubs, or -1
        ("hubs", "i8"),  # a set of sites
        ("via", "i4", 2),  # the hubs that it must take, or -1
        ("keeps_arc", "i4"),
        ("own_terms", "i4", 2),  # as `way_terms`, for a leg through a hub
        ("through_terms", "i4", 2),  # for one between two cross-connects
        ("patch_price", "i8"),  # at each end of a patch
        ("mate", "i4"),  # the next unit of its diverse group, in a circle, or -1
        ("in_use", "i4"),  # the first of its present legs
        ("legs_in_use", "i4"),
        ("was_in_use", "i4", 2),  # those two, before this move
        ("next", "i4"),  # on the same wavelength and in the same scenario, or -1
        ("previous", "i4"),
    ],
    align=True,
)
WAVELENGTH = np.dtype(
    [
        ("sites", "i8"),
        ("installed", "i8"),
        ("allowed", "i8"),  # a set of cards
        ("holding", "i8"),  # the cards whose rows all hold
        ("is_closed", "i8"),  # whether it can have no more sites
        ("racked", "i8"),  # the sites whose new card is counted in `Loads.sites`
        ("estimate", "i8"),  # of its cost, by `cheapest`
        ("card", "i8"),  # -1 while it is dark
        ("preferred_card", "i8"),  # one that it has for as long as that holds it, or -1
        ("old_card", "i8"),  # before this move
        ("old_preferred_card", "i8"),
        ("leg_count", "i8"),
        ("arcs", "i8"),  # its legs that take one arc
        ("fixed", "i8"),  # its legs that keep their slots
        ("stamp", "i8"),  # the last move that touched it
        ("refusal", "i8"),  # the last insertion for which it had no slots
        ("assumed_card", "i8"),  # during a move: a card that counts as bought, or -1
        ("assumed_sites", "i8"),
        ("ends_at", "i4", 64),
        ("broken_rows", "i4", 2 * MAX_CARDS),  # by card
    ],
    align=True,
)
POOL = np.dtype([("room", "i8"), ("sites", "i8")])
SHARERS = np.dtype([("services", "i2"), ("fixed", "i2")], align=True)


class Loads(NamedTuple):
    legs: Record
    """The first are the units. Each is a service's direct leg, and speaks for its other legs."""
    wavelengths: Record
    """The last holds the units that have no place."""
    cards: Record
    sites: Sites
    terms: Record
    allowing: NDArray[np.int64]
    """By meter and level: a set of cards."""
    levels: NDArray[np.int32]
    """By wavelength, scenario and cell."""
    heads: NDArray[np.int32]
    """By wavelength and scenario: its first leg, or -1."""
    sharers: Record
    """By wavelength, scenario, shared kind and ends: the services, and the slots that are fixed."""
    sizes: NDArray[np.int32]
    """By kind and card."""
    starts: NDArray[np.int32]
    nodes: int
    scenarios: int
    no_terms: int
    """Where an empty list starts in `terms`."""
    pools: Record
    """By wavelength and reserve. Each of the last legs stands for one reserve's orders."""
    reserves: int


@inlined
def estimate(loads: Loads, wavelength: Record, index: int, sites: int) -> int:
    """What the wavelength would cost with that card at those sites, with a share of a shelf."""
    card = loads.cards[index]
    cost: int = card.lighting + count_bits(sites) * card.estimate
    if loads.sites.has_stock:
        is_same = wavelength.card >= 0 and loads.cards[wavelength.card].kind == card.kind
        free = free_cards(loads.sites, card, wavelength.racked if is_same else 0)
        cost -= count_bits(sites & free) * (card.estimate - card.stock_price)
    return cost


@inlined
def cheapest(loads: Loads, wavelength: Record, cards: int, sites: int) -> tuple[int, int]:
    """The estimate for the cheapest of some cards at those sites, and that card."""
    count = count_bits(sites)
    preferred = wavelength.preferred_card
    if preferred >= 0 and cards >> preferred & 1 and count <= loads.cards[preferred].sites:
        cards = 1 << preferred
    least = NO_PRICE
    chosen = -1
    while cards:
        index = lowest_bit(cards)
        cards = without_lowest(cards)
        if count <= loads.cards[index].sites:
            cost = estimate(loads, wavelength, index, sites)
            if cost < least:
                least = cost
                chosen = index
    return least, chosen


@inner
def equip(loads: Loads, w: int, card: int) -> int:
    """Give the wavelength that card at its present sites. Returns the change in true cost."""
    wavelength = loads.wavelengths[w]
    new = wavelength.sites & ~wavelength.installed if card >= 0 else 0
    kept = wavelength.racked & new if card == wavelength.card else 0
    cost = 0
    if wavelength.card >= 0:
        cost += rack(loads.sites, loads.cards[wavelength.card], wavelength.racked & ~kept, -1)
        cost -= loads.cards[wavelength.card].lighting * (wavelength.installed == 0)
    wavelength.card = card
    wavelength.racked = new
    wavelength.estimate = 0
    if card >= 0:
        cost += rack(loads.sites, loads.cards[card], new & ~kept, 1)
        cost += loads.cards[card].lighting * (wavelength.installed == 0)
        wavelength.estimate = estimate(loads, wavelength, card, wavelength.sites)
    return cost


@inlined
def _allowing(loads: Loads, term: Record, level: int) -> int:
    return loads.allowing[term.table + min(level, term.top)]  # type: ignore[no-any-return]


@inlined
def sharers_of(loads: Loads, leg: Record, w: int, way: int) -> Record:
    pair = leg.first * loads.nodes + leg.second
    if way:
        pair = leg.second * loads.nodes + leg.first
    return loads.sharers[w, leg.scenario, leg.shared_kind + pair]


@inlined
def shared_slots(services: int, fixed: int, sharing: int) -> int:
    return max((services + sharing - 1) // sharing, fixed)


@inlined
def _added_shares(loads: Loads, leg: Record, w: int, way: int, sign: int) -> int:
    """How often the leg's size is added to the slots: 0 if it joins or leaves a slot in use."""
    if leg.sharing == 1:
        return sign
    sharers = sharers_of(loads, leg, w, way)
    services = sharers.services + sign * leg.services
    fixed = sharers.fixed + sign * (leg.fixed_runs >= 0)
    before = shared_slots(sharers.services, sharers.fixed, leg.sharing)
    return shared_slots(services, fixed, leg.sharing) - before


@inlined
def _counts_allowing(loads: Loads, leg: Record, w: int, index: int, site: int) -> int:
    cards = -1
    while loads.terms[index].weight:
        term = loads.terms[index]
        level = loads.levels[w, leg.scenario, term.cell + site]
        cards &= _allowing(loads, term, level + term.weight)
        index += 1
    return cards


@inlined
def cards_with_room(loads: Loads, leg: Record, w: int, way: int) -> int:
    """The cards that would hold the wavelength with this leg added."""
    cards: int = loads.wavelengths[w].holding & loads.wavelengths[w].allowed
    cards &= _counts_allowing(loads, leg, w, leg.way_terms[way], 0)
    scenario = leg.scenario
    shares = _added_shares(loads, leg, w, way, 1)
    index = leg.slot_terms
    while cards and loads.terms[index].weight:
        term = loads.terms[index]
        level = loads.levels[w, scenario, term.cell + ROUND] + shares * term.weight
        allowing = _allowing(loads, term, level + loads.levels[w, scenario, term.cell + PEAK])
        if leg.on_arc and cards & ~allowing & _allowing(loads, term, level):
            spans = leg.spans[way]
            peak = 0
            while spans:
                peak = max(peak, loads.levels[w, scenario, term.cell + SPANS + lowest_bit(spans)])
                spans = without_lowest(spans)
            allowing = _allowing(loads, term, level + peak)
        cards &= allowing
        index += 1
    if cards:
        cards &= _counts_allowing(loads, leg, w, leg.port_terms[0], leg.first)
        cards &= _counts_allowing(loads, leg, w, leg.port_terms[1], leg.second)
    return cards


@inlined
def _note_level(loads: Loads, wavelength: Record, term: Record, before: int, after: int) -> None:
    """Count the rows that a meter breaks, or mends, as it goes from one level to another."""
    crossed = _allowing(loads, term, before) ^ _allowing(loads, term, after)
    while crossed:
        card = lowest_bit(crossed)
        crossed = without_lowest(crossed)
        wavelength.broken_rows[card] += 1 if after > before else -1
        wavelength.holding &= ~(1 << card)
        wavelength.holding |= np.int64(wavelength.broken_rows[card] == 0) << card


@inlined
def count_terms(loads: Loads, leg: Record, w: int, index: int, site: int, sign: int) -> None:
    while loads.terms[index].weight:
        term = loads.terms[index]
        before = loads.levels[w, leg.scenario, term.cell + site]
        after = before + sign * term.weight
        loads.levels[w, leg.scenario, term.cell + site] = after
        _note_level(loads, loads.wavelengths[w], term, before, after)
        index += 1


@inlined
def count_slots(loads: Loads, leg: Record, w: int, shares: int) -> None:
    levels = loads.levels
    scenario = leg.scenario
    index = leg.slot_terms
    while loads.terms[index].weight:
        term = loads.terms[index]
        before = levels[w, scenario, term.cell + ROUND] + levels[w, scenario, term.cell + PEAK]
        if leg.on_arc:
            spans = leg.spans[leg.way]
            peak = 0
            for span in range(loads.nodes):
                levels[w, scenario, term.cell + SPANS + span] += (
                    shares * term.weight * (spans >> span & 1)
                )
                peak = max(peak, levels[w, scenario, term.cell + SPANS + span])
            levels[w, scenario, term.cell + PEAK] = peak
        else:
            levels[w, scenario, term.cell + ROUND] += shares * term.weight
        after = levels[w, scenario, term.cell + ROUND] + levels[w, scenario, term.cell + PEAK]
        _note_level(loads, loads.wavelengths[w], term, before, after)
        index += 1


@inlined
def _relink(loads: Loads, index: int, w: int, sign: int) -> None:
    leg = loads.legs[index]
    loads.wavelengths[w].leg_count += sign
    if sign > 0:
        leg.wavelength = w
        leg.previous = -1
        leg.next = loads.heads[w, leg.scenario]
        if leg.next >= 0:
            loads.legs[leg.next].previous = index
        loads.heads[w, leg.scenario] = index
        return
    leg.wavelength = -1
    if leg.next >= 0:
        loads.legs[leg.next].previous = leg.previous
    if leg.previous >= 0:
        loads.legs[leg.previous].next = leg.next
    else:
        loads.heads[w, leg.scenario] = leg.next


@inlined
def count_end(wavelength: Record, site: int, sign: int) -> None:
    wavelength.ends_at[site] += sign
    wavelength.sites &= ~(1 << site)
    wavelength.sites |= np.int64(wavelength.ends_at[site] > 0) << site | wavelength.installed


@inlined
def choose_card(loads: Loads, w: int) -> int:
    """The cheapest that holds the wavelength now, or none. Returns the change in cost."""
    wavelength = loads.wavelengths[w]
    card = -1
    if wavelength.sites:
        cards = wavelength.holding & wavelength.allowed
        card = cheapest(loads, wavelength, cards, wavelength.sites)[1]
    if card == wavelength.card and wavelength.racked == wavelength.sites & ~wavelength.installed:
        return 0
    return equip(loads, w, card)


@inner
def change(loads: Loads, index: int, w: int, sign: int) -> int:
    """Put a leg on a wavelength (1) or take it off (-1). Returns the change in cost."""
    _relink(loads, index, w, sign)
    leg = loads.legs[index]
    if w == len(loads.wavelengths) - 1:
        return sign * leg.penalty  # type: ignore[no-any-return]
    wavelength = loads.wavelengths[w]
    wavelength.arcs += sign * leg.on_arc
    wavelength.fixed += sign * (leg.fixed_runs >= 0)
    count_slots(loads, leg, w, _added_shares(loads, leg, w, leg.way, sign))
    if leg.sharing > 1:
        sharers = sharers_of(loads, leg, w, leg.way)
        sharers.services += sign * leg.services
        sharers.fixed += sign * (leg.fixed_runs >= 0)
    count_terms(loads, leg, w, leg.way_terms[leg.way], 0, sign)
    for end in range(2):
        site = leg.second if end else leg.first
        count_terms(loads, leg, w, leg.port_terms[end], site, sign)
        count_end(wavelength, site, sign)
    return sign * leg.surcharge + choose_card(loads, w)  # type: ignore[no-any-return]
