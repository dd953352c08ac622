"""Putting the cards of a site into the slots of its shelves."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

import attrs

from groomkit.contracts.cross_connects import cross_connects_among
from groomkit.contracts.shelving import Shelving, packed
from groomkit.model.design import Design
from groomkit.model.item import CROSS_CONNECT, SHELF, Fitting, Item
from groomkit.model.plan import PlanError
from groomkit.text import counted

if TYPE_CHECKING:
    from groomkit.contracts.problem import Problem

Turns = Mapping[tuple[int | None, int], int]
"""By wavelength and site, the rank of each card's date. A cross-connect has no wavelength."""


def shelving_of(problem: "Problem", design: Design, base: Sequence[Fitting]) -> Shelving | None:
    """For cards that are added to a design. None if the price list has no shelves."""
    if not any(item.kind == SHELF for item in problem.items):
        return None
    gaps = []
    for site in range(problem.ring.size):
        shelves = _kept_shelves(problem, design, site, base)
        gaps.append(tuple(size for own in shelves for _, size in _gaps(problem, design, own)))
    sizes = {*(size for own in gaps for size in own), *(s.width for s in _for_sale(problem))}
    switches = [item for item in problem.items if item.kind == CROSS_CONNECT and problem.hubs]
    widths = {card.width for card in problem.cards} | {item.width for item in switches}
    widths.discard(0)
    divisors = {1} | {width for width in widths if any(size % width for size in sizes)}
    return Shelving(_for_sale(problem), tuple(gaps), tuple(sorted(divisors)))


def _for_sale(problem: "Problem") -> tuple[Item, ...]:
    return tuple(item for item in problem.items if item.kind == SHELF and item.orderable)


def _widths(problem: "Problem", design: Design, site: int) -> dict[int | None, int]:
    """Of what a site has in its shelves: by wavelength, and its cross-connect under None."""
    widths: dict[int | None, int] = {
        wavelength: problem.card(design.cards[wavelength]).width
        for wavelength in design.common(site, site)
    }
    for fitting in cross_connects_among(
        problem, (own for own in design.fittings if own.site == site)
    ):
        widths[None] = problem.item(fitting.item).width
    return widths


def _kept_shelves(
    problem: "Problem", design: Design, site: int, base: Sequence[Fitting]
) -> list[Fitting]:
    """A site's shelves one by one, with those of their cards that the design has."""
    unseen = set(_widths(problem, design, site))
    shelves = []
    for fitting in base:
        if fitting.site == site and problem.item(fitting.item).kind == SHELF:
            slots = [
                (slot, wavelength) for slot, wavelength in fitting.slots if wavelength in unseen
            ]
            unseen -= {wavelength for _, wavelength in slots}
            shelves.append(Fitting(site, fitting.item, slots=slots))
            shelves += [Fitting(site, fitting.item)] * (fitting.quantity - 1)
    return shelves


def _gaps(problem: "Problem", design: Design, shelf: Fitting) -> Iterator[tuple[int, int]]:
    """The first slot and the length of each run of free slots."""
    is_free = [True] * problem.item(shelf.item).width
    widths = _widths(problem, design, shelf.site) if shelf.slots else {}
    for first, wavelength in shelf.slots:
        width = widths[wavelength]
        if is_free[first : first + width] != [True] * width:
            site = problem.ring.nodes[shelf.site]
            raise PlanError(f"at {site}, the card in slot {first + 1} of {shelf.item} has no room")
        is_free[first : first + width] = [False] * width
    first = 0
    for free, run in groupby(is_free):
        length = len(list(run))
        if free:
            yield first, length
        first += length


def shelves_at(
    problem: "Problem",
    design: Design,
    site: int,
    base: Sequence[Fitting],
    turns: Turns,
) -> list[Fitting]:
    shelves = _kept_shelves(problem, design, site, base)
    racked = {wavelength for shelf in shelves for _, wavelength in shelf.slots}
    width_of = _widths(problem, design, site)
    waiting = [w for w, width in width_of.items() if w not in racked and width]
    waiting.sort(key=lambda wavelength: turns.get((wavelength, site), 0))
    widths = [width_of[wavelength] for wavelength in waiting]
    gaps = [(i, *gap) for i, own in enumerate(shelves) for gap in _gaps(problem, design, own)]
    bins = packed(widths, [length for _, _, length in gaps], _for_sale(problem))
    if bins is None:
        cards = counted(len(waiting), "card")
        raise PlanError(f"no shelf that can be bought holds {cards} at {problem.ring.nodes[site]}")
    for number, (bought, load) in enumerate(bins):
        if bought is None:
            index, slot, _ = gaps[number]
        else:
            index, slot = len(shelves), 0
            shelves.append(Fitting(site, bought.name))
        slots = list(shelves[index].slots)
        for width in load:
            slots.append((slot, waiting.pop(widths.index(width))))
            widths.remove(width)
            slot += width
        shelves[index] = attrs.evolve(shelves[index], slots=slots)
    return shelves
