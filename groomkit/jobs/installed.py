"""A design from a file, put on the ring and the price list of the problem at hand."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from groomkit.contracts.problem import Problem
from groomkit.engine.pools import FIGURES
from groomkit.errors import InputError, suggestion
from groomkit.jobs.load import DesignFile, opened
from groomkit.jobs.result import Result
from groomkit.model.card import Card
from groomkit.model.design import Design
from groomkit.model.item import OPTIC, SHELF, Fitting
from groomkit.model.wavelength_names import twins_among
from groomkit.registry.registry import Registry
from groomkit.text import listed, name_key

Installed = str | os.PathLike[str] | DesignFile | Result


def installed_file(
    keep: Installed | None, registry: Registry, options: Mapping[str, Any]
) -> DesignFile | None:
    if isinstance(keep, Result):
        return DesignFile.of(keep)
    if keep is None or isinstance(keep, DesignFile):
        return keep
    return opened(keep, registry, options)


def on_ring(file: DesignFile, problem: Problem) -> Design:
    ring = problem.ring
    try:
        place = [ring.index(name) for name in file.ring.nodes]
    except InputError as error:
        raise InputError(f"the design has an {error}") from None
    design, tunable = file.design, dict(zip(place, file.design.tunable_adms, strict=False))
    if twins := twins_among(design.wavelength_names):
        raise InputError(f"the wavelengths {twins[0]!r} and {twins[1]!r} are the same channel")
    # Hints count the nodes in ring order, so on another ring only what goes by name is kept.
    by_name = {
        key: value
        for key, value in design.details.items()
        if key in ("hub", "wavelength_names", "pools")
    }
    hints = {key: value for key, value in design.details.items() if key not in FIGURES}
    moved = Design(
        [[place[node] for node in members] for members in design.wavelengths],
        tunable_adms=[tunable.get(node, 0) for node in range(ring.size)] if tunable else (),
        details=hints if ring.nodes == file.ring.nodes else by_name,
        cards=[name and file.listing.name_in(problem, name) for name in design.cards],
        fittings=fittings_on_ring(design.fittings, file, problem),
    )
    return with_cards(moved, problem.cards, file.ring.line)


def as_counts(file: DesignFile, problem: Problem) -> DesignFile | None:
    """A grid of marks whose headers are all in the price list counts items, and not wavelengths."""
    design = file.design
    names = design.wavelength_names
    are_items = all(file.listing.listed_name(problem, name) for name in names)
    if not file.is_table or any(design.cards) or not names or not are_items:
        return None
    columns = zip(names, design.wavelengths, strict=False)
    stock = [Fitting(site, name) for name, sites in columns for site in sorted(sites)]
    return attrs.evolve(file, design=Design([]), stock=tuple(stock))


def fittings_on_ring(
    fittings: Sequence[Fitting], file: DesignFile, problem: Problem
) -> list[Fitting]:
    """With their sites numbered, and their items spelt, as in the problem."""
    moved = []
    for fitting in fittings:
        site = file.ring.nodes[fitting.site]
        try:
            name = problem.item(file.listing.name_in(problem, fitting.item)).name
        except InputError as error:
            advice = file.listing.advice(problem, (own.item for own in fittings))
            raise InputError(f"the equipment at {site}: {error}{advice}") from None
        moved.append(attrs.evolve(fitting, site=problem.ring.index(site), item=name))
    return moved


def notes_on_completing(given: Design, complete: Design, problem: Problem) -> list[str]:
    """What a ring that names no shelves, or no optics, is taken to have."""

    def kinds(design: Design) -> set[str]:
        return {problem.item(fitting.item).kind for fitting in design.fittings}

    notes = {
        SHELF: "the ring names no shelves, so it has the cheapest that hold its cards",
        OPTIC: "the ring names no optics, so it has those that its services use",
    }
    return [note for kind, note in notes.items() if kind in kinds(complete) - kinds(given)]


def with_cards(design: Design, cards: Sequence[Card], line: str | None) -> Design:
    """The design with each wavelength's card from the list. A bare mark must leave no choice."""
    named = design.cards or [None] * len(design.wavelengths)
    if not cards:
        if len(kinds := sorted({name for name in named if name})) > 1:
            raise InputError(
                f"the design has the cards {listed(kinds)}; give their lines with --cards"
            )
        return attrs.evolve(design, cards=())
    known = {name_key(card.name): card.name for card in cards}
    fitting = [card.name for card in cards if line in (None, card.line)]
    names: list[str | None] = []
    for number, (members, name) in enumerate(zip(design.wavelengths, named, strict=True), 1):
        if not (members or design.tunable_adms):
            names.append(None)
        elif name is not None and name_key(name) in known:
            names.append(known[name_key(name)])
        elif len(fitting) == 1 and (name is None or name == line):
            names.append(fitting[0])
        elif name is None:
            choices = listed(card.name for card in cards)
            raise InputError(
                f"wavelength {number} of the design names no card; the list has {choices}"
            )
        else:
            unknown = f"{name!r}, which is not in the price list{suggestion(name, known.values())}"
            raise InputError(f"wavelength {number} of the design has the card {unknown}")
    return attrs.evolve(design, cards=names)
