"""The shelves and the optics that a design needs besides its cards."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import groupby
from typing import TYPE_CHECKING

import attrs

from groomkit.contracts.optics import Ends, optics_for
from groomkit.contracts.shelving import Shelving, packed
from groomkit.errors import InputError
from groomkit.model.design import Design
from groomkit.model.item import CROSS_CONNECT, OPTIC, SHELF, Fitting, Item
from groomkit.model.plan import PlanError
from groomkit.model.ring import Ring
from groomkit.model.routing import Circuit
from groomkit.model.service import Service
from groomkit.model.service_kinds import service_kind
from groomkit.text import counted, name_key

if TYPE_CHECKING:
    from groomkit.contracts.problem import Problem

Turns = Mapping[tuple[int | None, int], int]
"""By wavelength and site, the rank of each card's date. A cross-connect has no wavelength."""


def fitted(
    problem: "Problem",
    design: Design,
    base: Sequence[Fitting],
    ends: Ends,
    turns: Turns | None = None,
) -> Design:
    """The design with the fittings of `base`, and the cheapest others that it needs.

    `turns` ranks the cards, by wavelength and site, so that those needed first share a shelf.
    Raises `PlanError` if no shelf that can be bought holds some card.
    """
    fittings = _cross_connects(problem, [*base, *design.fittings])
    design = attrs.evolve(design, fittings=fittings)
    if any(item.kind == SHELF for item in problem.items):
        for site in range(problem.ring.size):
            fittings += _shelves_at(problem, design, site, base, turns or {})
    optics = stock_of(own for own in base if problem.item(own.item).kind == OPTIC)
    optics |= optics_for(problem, ends, optics)
    fittings += as_fittings(optics)
    return attrs.evolve(design, fittings=sorted(fittings, key=lambda fitting: fitting.site))


def fitted_from_stock(problem: "Problem", design: Design, ends: Ends, turns: Turns) -> Design:
    """With as little of an offer's shelves and optics as will do, and others only if need be."""
    stock = stock_of(problem.stock or ())
    fittings = _cross_connects(problem, design.fittings)
    fittings += as_fittings(optics_for(problem, ends, stock))
    for site in range(problem.ring.size if any(i.kind == SHELF for i in problem.items) else 0):
        shelves = [
            Fitting(site, name)
            for own, name in stock.elements()
            if own == site and problem.item(name).kind == SHELF
        ]
        best = _shelves_at(problem, design, site, shelves, turns)
        bought = best[len(shelves) :]
        for shelf in sorted(shelves, key=lambda own: -problem.item(own.item).price):
            fewer = list(shelves)
            fewer.remove(shelf)
            with suppress(PlanError):
                racked = _shelves_at(problem, design, site, fewer, turns)
                if stock_of(racked[len(fewer) :]) == stock_of(bought):
                    shelves = fewer
                    best = racked
        fittings += best
    return attrs.evolve(design, fittings=sorted(fittings, key=lambda fitting: fitting.site))


def _cross_connects(problem: "Problem", fittings: Iterable[Fitting]) -> list[Fitting]:
    own = (fitting for fitting in fittings if problem.item(fitting.item).kind == CROSS_CONNECT)
    return list(dict.fromkeys(own))


def cross_connect_sites(problem: "Problem", design: Design) -> frozenset[int]:
    return frozenset(fitting.site for fitting in _cross_connects(problem, design.fittings))


def cross_connect_for(problem: "Problem", site: int) -> Item | None:
    """The one that a site has or is offered, or else the cheapest that is sold."""
    for fitting in _cross_connects(problem, [*problem.installed.fittings, *(problem.stock or ())]):
        if fitting.site == site and isinstance(item := problem.item(fitting.item), Item):
            return item
    sold = [item for item in problem.items if item.kind == CROSS_CONNECT and item.orderable]
    return min(sold, key=lambda item: (item.price, item.width), default=None)


def with_cross_connects(problem: "Problem", design: Design, sites: Iterable[int]) -> Design:
    fittings = list(design.fittings)
    for site in sorted(sites):
        if (item := cross_connect_for(problem, site)) is None:
            raise PlanError(f"no cross-connect is sold for {problem.ring.nodes[site]}")
        fittings.append(Fitting(site, item.name))
    return attrs.evolve(design, fittings=fittings)


def completed(problem: "Problem", design: Design, ends: Ends) -> Design:
    """A design as a user gives it, with the cheapest of each kind of item that it does not name."""
    named = {problem.item(fitting.item).kind for fitting in design.fittings}
    try:
        full = fitted(problem, design, design.fittings, ends)
    except PlanError:
        return design
    lacking = {problem.item(name).kind for _, name in _lacking(design, full)} & named
    fittings = [own for own in full.fittings if problem.item(own.item).kind not in lacking]
    fittings += [own for own in design.fittings if problem.item(own.item).kind in lacking]
    return attrs.evolve(design, fittings=sorted(fittings, key=lambda fitting: fitting.site))


def fittings_fault(problem: "Problem", design: Design, ends: Ends) -> str | None:
    """How a design lacks a shelf or an optic, or disturbs an installed one, if it does."""
    nodes = problem.ring.nodes
    try:
        full = fitted(problem, design, design.fittings, ends)
    except (PlanError, InputError) as error:
        return str(error)
    for (site, name), count in _lacking(design, full).items():
        return f"{nodes[site]} needs {count} more of {name}"
    for site, name in _lacking(design, problem.installed):
        return f"it drops an installed {name} at {nodes[site]}"
    for site, name, *_ in sorted(_racked(problem.installed) - _racked(full)):
        return f"it moves an installed card out of its slot in {name} at {nodes[site]}"
    return None


def _racked(design: Design) -> set[tuple[int, str, int, int, int | None]]:
    """For each card: its site, its shelf, which of those it is, its slot and its wavelength."""
    seen = Counter[tuple[int, str]]()
    places = set()
    for own in design.fittings:
        places |= {(own.site, own.item, seen[own.site, own.item], *slot) for slot in own.slots}
        seen[own.site, own.item] += own.quantity
    return places


def ends_in_service(problem: "Problem", keep: Design) -> Ends:
    """Those of the live services or, where none is known, of the rows that name a wavelength."""
    if problem.live:
        return ends_of(problem, with_patches(problem.live, problem.ring))
    rows = [row for row, _ in (problem.workload.rows if problem.workload else ()) if row.wavelength]
    index = problem.ring.index
    return ends_of(
        problem, [row for row in rows if keep.common(index(row.source), index(row.target))]
    )


def with_patches(circuits: Iterable[Circuit], ring: Ring) -> Iterator[Service]:
    """Each service, and for each of its patches another with both ends there: they take optics."""
    for circuit in circuits:
        if service := circuit.service:
            yield service
            for site in circuit.patches:
                yield attrs.evolve(service, source=ring.nodes[site], target=ring.nodes[site])


def ends_of(problem: "Problem", services: Iterable[Service]) -> Ends:
    kinds = {row.kind: kind for row, kind in problem.traffic.whole_services(problem.ring) or ()}
    sites = {name_key(name): site for site, name in enumerate(problem.ring.nodes)}
    scenarios: dict[str | None, int] = {}
    ends = Ends()
    for service in services:
        scenario = scenarios.setdefault(service.scenario, len(scenarios))
        if kind := kinds.get(service.kind) or service_kind(service.kind):
            for name in (service.source, service.target):
                ends[sites[name_key(name)], scenario, kind] += service.quantity
    return ends


def stock_of(fittings: Iterable[Fitting]) -> Counter[tuple[int, str]]:
    """The quantities by site and item."""
    stock = Counter[tuple[int, str]]()
    for fitting in fittings:
        stock[fitting.site, fitting.item] += fitting.quantity
    return stock


def as_fittings(stock: Counter[tuple[int, str]]) -> tuple[Fitting, ...]:
    return tuple(Fitting(site, name, count) for (site, name), count in sorted((+stock).items()))


def items_of(design: Design) -> Counter[tuple[int, str]]:
    """Its cards and its fittings, by site and item."""
    cards = zip(design.wavelengths, design.cards, strict=False)
    return stock_of(design.fittings) + Counter((s, str(name)) for on, name in cards for s in on)


def _lacking(design: Design, full: Design) -> Counter[tuple[int, str]]:
    return stock_of(full.fittings) - stock_of(design.fittings)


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
    for fitting in _cross_connects(problem, (own for own in design.fittings if own.site == site)):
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


def _shelves_at(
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
