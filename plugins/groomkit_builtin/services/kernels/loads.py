"""Which services are on which wavelength, and what each wavelength then costs.

A wavelength costs what the cheapest card that holds it costs. For every card its load is kept up
to date, by scenario, so a set of cards as one word says which of them hold it. That test counts the
slots on each span; `slot_assignment` then finds the slots themselves.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groomkit import MAX_CARDS
from groomkit_builtin.support.bits import count_bits, lowest_bit, without_lowest
from groomkit_builtin.support.compiler import Record, inlined, inner

TOO_LARGE = 30_000  # the size of a service on a card that cannot take it
NO_PRICE = 1 << 61
ROUND, PEAK, SPANS = 0, 1, 2  # in `usage`: slots all the way round, on the busiest span, on each

UNIT = np.dtype(
    [
        ("ends", "i8"),  # a set of two nodes
        ("spans", "i8", 2),  # as bits: in ring order, and against it
        ("penalty", "i8"),  # while it has no place
        ("weight", "f8"),  # its share of the largest wavelength
        ("key", "f8"),  # for sorting
        *((name, "i4") for name in ("first", "second", "scenario", "ports", "on_arc", "piece")),
        ("pin", "i4"),  # the wavelength that it must stay on, or -1
        ("is_fixed", "i4"),  # whether it must keep its slots too
        ("slots_at", "i4"),  # where its runs of slots start in `Loads.starts`
        *(
            (f"{age}{name}", "i4")
            for age in ("", "old_", "best_")
            for name in ("wavelength", "way")
        ),
        ("next", "i4"),  # on the same wavelength, or -1
        ("previous", "i4"),
        ("size", "i2", MAX_CARDS),
    ],
    align=True,
)
WAVELENGTH = np.dtype(
    [
        ("sites", "i8"),
        ("installed", "i8"),
        ("allowed", "i8"),  # a set of cards
        ("holding", "i8"),  # those of them that hold its load
        ("cost", "i8"),
        ("card", "i8"),
        ("unit_count", "i8"),
        ("head", "i8"),
        ("awkward", "i8"),  # units on arcs or with fixed slots, for which room is not enough
        ("stamp", "i8"),  # the last move that touched it
        ("assumed_card", "i8"),  # during a move: a card that counts as bought, or -1
        ("assumed_sites", "i8"),
        ("ends_at", "i4", 64),
    ],
    align=True,
)
CARD = np.dtype(
    [(name, "i8") for name in ("slots", "ports", "sites", "services", "price", "lighting")],
    align=True,
)


class Loads(NamedTuple):
    units: Record
    wavelengths: Record
    """The last holds the units that have no place."""
    cards: Record
    usage: NDArray[np.int32]
    """By wavelength, scenario and card."""
    ports: NDArray[np.int32]
    """By wavelength, scenario and node. The last entry counts the services."""
    holding: NDArray[np.int64]
    """By wavelength and scenario: the set of cards that hold it."""
    starts: NDArray[np.int32]


@inlined
def cheapest(loads: Loads, cards: int, sites: int) -> tuple[int, int]:
    """The cost of the cheapest of some cards at that many sites, and that card."""
    least, chosen = NO_PRICE, -1
    while cards:
        index, cards = lowest_bit(cards), without_lowest(cards)
        card = loads.cards[index]
        if sites <= card.sites and card.lighting + sites * card.price < least:
            least, chosen = card.lighting + sites * card.price, index
    return least, chosen


@inlined
def cards_with_room(loads: Loads, unit: Record, w: int, way: int) -> int:
    """The cards that would hold the wavelength with this unit added."""
    s, cards, found = unit.scenario, loads.wavelengths[w].holding, 0
    ports = max(loads.ports[w, s, unit.first], loads.ports[w, s, unit.second]) + unit.ports
    services = loads.ports[w, s, loads.ports.shape[2] - 1] + unit.ports
    while cards:
        c, cards = lowest_bit(cards), without_lowest(cards)
        card = loads.cards[c]
        room = card.slots - loads.usage[w, s, c, ROUND] - unit.size[c]
        if room < 0 or ports > card.ports or services > card.services:
            continue
        fits = loads.usage[w, s, c, PEAK] <= room
        if not fits and unit.on_arc:
            spans = unit.spans[way]
            while spans and loads.usage[w, s, c, SPANS + lowest_bit(spans)] <= room:
                spans = without_lowest(spans)
            fits = spans == 0
        found |= int(fits) << c
    return found


@inlined
def _relink(loads: Loads, index: int, w: int, sign: int) -> None:
    unit, wavelength = loads.units[index], loads.wavelengths[w]
    wavelength.unit_count += sign
    if sign > 0:
        unit.wavelength, unit.previous, unit.next = w, -1, wavelength.head
        if wavelength.head >= 0:
            loads.units[wavelength.head].previous = index
        wavelength.head = index
        return
    unit.wavelength = -1
    if unit.next >= 0:
        loads.units[unit.next].previous = unit.previous
    if unit.previous >= 0:
        loads.units[unit.previous].next = unit.next
    else:
        wavelength.head = unit.next


@inner
def change(loads: Loads, index: int, w: int, sign: int) -> int:
    """Put a unit on a wavelength (1) or take it off (-1). Returns the change in cost."""
    _relink(loads, index, w, sign)
    unit, wavelength = loads.units[index], loads.wavelengths[w]
    if w == len(loads.wavelengths) - 1:
        return sign * unit.penalty  # type: ignore[no-any-return]
    s, nodes = unit.scenario, loads.ports.shape[2] - 1
    wavelength.awkward += sign * (unit.on_arc | unit.is_fixed)
    loads.ports[w, s, nodes] += sign * unit.ports
    for node in (unit.first, unit.second):
        loads.ports[w, s, node] += sign * unit.ports
        wavelength.ends_at[node] += sign
        wavelength.sites = (
            wavelength.sites & ~(1 << node) | np.int64(wavelength.ends_at[node] > 0) << node
        )
    wavelength.sites |= wavelength.installed
    sites, ports, holding = wavelength.sites, 0, 0
    while sites:
        ports, sites = max(ports, loads.ports[w, s, lowest_bit(sites)]), without_lowest(sites)
    for c in range(len(loads.cards)):
        if unit.on_arc:
            peak = 0
            for span in range(nodes):
                loads.usage[w, s, c, SPANS + span] += (
                    sign * unit.size[c] * (unit.spans[unit.way] >> span & 1)
                )
                peak = max(peak, loads.usage[w, s, c, SPANS + span])
            loads.usage[w, s, c, PEAK] = peak
        else:
            loads.usage[w, s, c, ROUND] += sign * unit.size[c]
        card, used = loads.cards[c], loads.usage[w, s, c, ROUND] + loads.usage[w, s, c, PEAK]
        fits = (
            used <= card.slots and ports <= card.ports and loads.ports[w, s, nodes] <= card.services
        )
        holding |= int(fits) << c
    loads.holding[w, s], wavelength.holding = holding, wavelength.allowed
    for scenario in range(loads.holding.shape[1]):
        wavelength.holding &= loads.holding[w, scenario]
    before: int = wavelength.cost
    wavelength.cost, wavelength.card = cheapest(
        loads, wavelength.holding, count_bits(wavelength.sites)
    )
    if not wavelength.sites:
        wavelength.cost = 0
    return wavelength.cost - before  # type: ignore[no-any-return]
