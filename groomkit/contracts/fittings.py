"""The shelves and the optics that a design needs besides its cards."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import attrs

from groomkit.contracts.cross_connects import cross_connects_among
from groomkit.contracts.optics import Ends, optics_for
from groomkit.contracts.racks import Turns, shelves_at
from groomkit.errors import InputError
from groomkit.model.design import Design
from groomkit.model.item import OPTIC, SHELF, Fitting
from groomkit.model.plan import PlanError
from groomkit.model.ring import Ring
from groomkit.model.routing import Circuit
from groomkit.model.service import Service
from groomkit.model.service_kinds import service_kind
from groomkit.text import name_key

if TYPE_CHECKING:
    from groomkit.contracts.problem import Problem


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
    fittings = cross_connects_among(problem, [*base, *design.fittings])
    design = attrs.evolve(design, fittings=fittings)
    if any(item.kind == SHELF for item in problem.items):
        for site in range(problem.ring.size):
            fittings += shelves_at(problem, design, site, base, turns or {})
    optics = stock_of(own for own in base if problem.item(own.item).kind == OPTIC)
    optics |= optics_for(problem, ends, optics)
    fittings += as_fittings(optics)
    return attrs.evolve(design, fittings=sorted(fittings, key=lambda fitting: fitting.site))


def fitted_from_stock(problem: "Problem", design: Design, ends: Ends, turns: Turns) -> Design:
    """With as little of an offer's shelves and optics as will do, and others only if need be."""
    stock = stock_of(problem.stock or ())
    fittings = cross_connects_among(problem, design.fittings)
    fittings += as_fittings(optics_for(problem, ends, stock))
    for site in range(problem.ring.size if any(i.kind == SHELF for i in problem.items) else 0):
        shelves = [
            Fitting(site, name)
            for own, name in stock.elements()
            if own == site and problem.item(name).kind == SHELF
        ]
        best = shelves_at(problem, design, site, shelves, turns)
        bought = best[len(shelves) :]
        for shelf in sorted(shelves, key=lambda own: -problem.item(own.item).price):
            fewer = list(shelves)
            fewer.remove(shelf)
            with suppress(PlanError):
                racked = shelves_at(problem, design, site, fewer, turns)
                if stock_of(racked[len(fewer) :]) == stock_of(bought):
                    shelves = fewer
                    best = racked
        fittings += best
    return attrs.evolve(design, fittings=sorted(fittings, key=lambda fitting: fitting.site))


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
