"""Opening a design file, saved or typed by hand."""

import os
from collections.abc import Mapping
from decimal import Decimal
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

import attrs

from groomkit.contracts.architecture import Architecture
from groomkit.contracts.base import PLAIN_RING, Plugin
from groomkit.contracts.file_reading import FileReading, refuse_idle_choices
from groomkit.contracts.options import option_specs, refuse_unknown
from groomkit.contracts.problem import Blocking, Equipment, Problem, sense_of_blocking
from groomkit.contracts.reserve import Reserve
from groomkit.contracts.traffic import TrafficClass, listed_rows, with_rows
from groomkit.engine.verdicts import malformed
from groomkit.errors import InputError, at_place
from groomkit.files.design_json import VERSION
from groomkit.files.json_fields import amount_of, field_of, file_bytes, names_of, parsed_json
from groomkit.files.plan_json import circuits_from_json, fittings_from_json, price_list_from_json
from groomkit.files.tables import TABLE_OPTIONS, equipment_in
from groomkit.input_limits import whole_number
from groomkit.jobs.listing import Listing
from groomkit.jobs.result import Claim, Result
from groomkit.model.card import Card
from groomkit.model.design import Design
from groomkit.model.item import Fitting, Item
from groomkit.model.ring import Ring
from groomkit.model.routing import Circuit
from groomkit.model.signals import find_signal
from groomkit.model.verdict import Bound, Verdict
from groomkit.registry.registry import Registry

P = TypeVar("P", bound=Plugin)
_STATING_FIELDS = (
    "wavelengths",
    "adms_per_node",
    "architecture",
    "blocking",
    "equipment",
    "keep",
    "cards",
    "price_list",
    "fittings",
    "hubs",
    "reserves",
)


@attrs.frozen
class DesignFile:
    """What `load` finds in a design file."""

    ring: Ring
    design: Design
    architecture: Architecture
    equipment: Equipment = attrs.Factory(Equipment)
    problem: Problem | None = None
    """None when the file names no traffic."""
    result: Result | None = None
    """What the file records of the run that made it. These are claims: `check` proves them."""
    keep: Design | None = None
    """For an upgrade, the ADMs that were installed before it."""
    blocking: Blocking = "rearrangeable"
    cards: tuple[Card, ...] = ()
    """Its price list."""
    is_table: bool = False
    """Whether it is a spreadsheet. That gives no granularity, so the ring's is a mere 1."""
    items: tuple[Item, ...] = attrs.field(default=(), kw_only=True)
    """The shelves, optics and cross-connects of its price list."""
    services: tuple[Circuit, ...] | None = attrs.field(default=None, kw_only=True, repr=False)
    """A workbook's slot plan. That of a design file is `result.plan`."""
    knows_protection: bool = attrs.field(default=True, kw_only=True)
    """False for a slot plan that does not say which of its services are protected."""
    traffic_options: Mapping[str, Any] = attrs.field(factory=dict, kw_only=True, hash=False)
    """A workbook's options for its list, such as its own services."""
    reading: Mapping[str, Any] = attrs.field(factory=dict, kw_only=True, hash=False)
    """The options with which a workbook's list was first read."""
    stock: tuple[Fitting, ...] | None = attrs.field(default=None, kw_only=True)
    """For an offer without wavelengths: its count of each item at each site."""
    hubs: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    """The sites at which its services may change wavelength."""
    reserves: tuple[Reserve, ...] = attrs.field(default=(), kw_only=True)
    """The further orders that it has room for."""
    table_reading: FileReading | None = attrs.field(
        default=None, kw_only=True, eq=False, repr=False
    )
    """For a spreadsheet: how it was read."""
    listing: Listing = attrs.field(factory=Listing, kw_only=True, eq=False, repr=False)
    """For a spreadsheet: its own prices, and its other names for items."""

    @classmethod
    def of(cls, result: Result) -> "DesignFile":
        """What saving this result and loading it again would give."""
        problem = result.problem
        return cls(
            problem.ring,
            result.design,
            problem.architecture,
            problem.equipment,
            problem,
            result,
            problem.keep,
            problem.blocking,
            problem.cards,
            items=problem.items,
            hubs=problem.hubs,
            reserves=problem.reserves,
        )


def load(
    path: str | os.PathLike[str], *, registry: Registry | None = None, **options: Any
) -> DesignFile:
    """Open a design file of this version or an earlier one, or a spreadsheet of equipment.

    Parameters
    ----------
    path
        The file.
    registry
        The plugins to use. Default: all that are installed.
    **options
        For a spreadsheet: ``column``, ``where``, ``same_site``, ``sheet`` and ``encoding``.

    Returns
    -------
    DesignFile
        Its verdict and its bound are only what the file says; `check` proves the design.

    Raises
    ------
    InputError
        If the file is damaged, is newer than this groomkit, or needs a missing plugin.

    Examples
    --------
    >>> problem = groomkit.make_problem(nodes=5, granularity=2, limit=2)
    >>> groomkit.design(problem).save("ring.json")
    >>> groomkit.load("ring.json").design.adms
    11
    """
    refuse_unknown(options, set(TABLE_OPTIONS))
    file = opened(path, registry or Registry.discover(), options)
    refuse_idle_choices(options, [file.table_reading] if file.table_reading else [])
    return file


def opened(
    path: str | os.PathLike[str], registry: Registry, options: Mapping[str, Any]
) -> DesignFile:
    """As `load`, where an option may also be meant for another table."""
    with at_place(str(path)):
        data = file_bytes(Path(path))
        if (table := equipment_in(str(path), data, registry, options)) is None:
            return from_json(parsed_json(data), registry)
        file = from_json({**table[0], "granularity": 1}, registry)
        listing = Listing(**table[0].get("listing", {}))
        return attrs.evolve(file, is_table=True, table_reading=table[1], listing=listing)


def from_json(document: Any, registry: Registry) -> DesignFile:
    if not isinstance(document, dict):
        raise InputError("not a design file: it holds no JSON object")
    version = whole_number(document.get("version", VERSION), "'version'", 1)
    if version > VERSION:
        raise InputError(
            f"the file has version {version}, newer than this groomkit reads ({VERSION}); upgrade"
        )
    _refuse_misplaced_fields(document)
    ring = _ring(document)
    design = _design(document, ring)
    architecture = _plugin(document, Architecture, registry)
    architecture = architecture or registry.find(Architecture, PLAIN_RING).create()
    limits = field_of(document, "equipment", dict, {})
    with at_place("'equipment'"):
        refuse_unknown(limits, set(attrs.fields_dict(Equipment)))
        equipment = Equipment(**{key.replace("-", "_"): value for key, value in limits.items()})
    kept = field_of(document, "keep", dict, None)
    with at_place("'keep'"):
        keep = _design(kept, ring) if kept else None
    blocking = sense_of_blocking(field_of(document, "blocking", str, "rearrangeable"))
    with at_place("'price_list'"):
        currency = field_of(document, "currency", str, None)
        entries = price_list_from_json(field_of(document, "price_list", list, []), currency)
    cards = tuple(entry for entry in entries if isinstance(entry, Card))
    items = tuple(entry for entry in entries if isinstance(entry, Item))
    with at_place("'hubs'"):
        hubs = tuple(ring.names(map(ring.index, names_of(field_of(document, "hubs", list, [])))))
    file = DesignFile(
        ring,
        design,
        architecture,
        equipment,
        keep=keep,
        blocking=blocking,
        cards=cards,
        items=items,
        hubs=hubs,
        reserves=tuple(_reserve(own, registry) for own in field_of(document, "reserves", list, [])),
    )
    if "stock" in document:
        file = attrs.evolve(file, stock=tuple(fittings_from_json(document, "stock", ring)))
    if (traffic := _plugin(document, TrafficClass, registry)) is None:
        if "slot_plan" not in document:
            return file
        return attrs.evolve(
            file,
            services=tuple(circuits_from_json(document, "slot_plan", ring)),
            knows_protection=field_of(document, "knows_protection", bool, True),
            traffic_options=field_of(document, "traffic_options", dict, {}),
            reading=field_of(document, "reading", dict, {}),
        )
    problem = Problem(
        ring,
        _with_remarks(traffic, field_of(document, "service_remarks", list, [])),
        architecture,
        equipment=equipment,
        keep=keep,
        blocking=blocking,
        cards=cards,
        items=items,
        hubs=hubs,
        reserves=file.reserves,
        live=tuple(circuits_from_json(document, "live", ring)),
        rearrange=field_of(document, "rearrange", bool, False),
        as_of=field_of(document, "as_of", str, None),
        notes=tuple(map(str, field_of(document, "notes", list, []))),
        reading=field_of(document, "reading", dict, None),
    )
    with at_place("'traffic'"), registry.entry_of(traffic).blamed():
        architecture.restate(problem).traffic.validate(ring)
    result = _result(document, problem, design) if "strategy" in document else None
    return attrs.evolve(file, problem=problem, result=result)


def _reserve(document: Any, registry: Registry) -> Reserve:
    with at_place("'reserves'"):
        traffic = _plugin(document, TrafficClass, registry) if isinstance(document, dict) else None
        if traffic is None:
            raise InputError("each needs a 'service' and its 'traffic'")
        architecture = _plugin(document, Architecture, registry)
        architecture = architecture or registry.find(Architecture, PLAIN_RING).create()
        return Reserve(field_of(document, "service", str), traffic, architecture)


def _with_remarks(traffic: TrafficClass, remarks: list[Any]) -> TrafficClass:
    """They are saved apart from the rows, so that an earlier release can still read those."""
    if not remarks:
        return traffic
    try:
        rows = [
            attrs.evolve(row, remarks=tuple((str(header), str(text)) for header, text in own))
            for row, own in zip(listed_rows(traffic), remarks, strict=True)
        ]
    except (TypeError, ValueError):
        raise InputError("'service_remarks' must have pairs of texts for each service") from None
    return with_rows(traffic, rows)


def _refuse_misplaced_fields(document: Mapping[str, Any]) -> None:
    """Other fields are the user's own, but these would change the verdict if they were read."""
    for key in document:
        if key in _STATING_FIELDS:
            continue
        if key.replace("-", "_") in attrs.fields_dict(Equipment):
            raise InputError(f"{key!r} belongs inside 'equipment'")
        if key in ("hub", "hot_spot", "hot_spots"):
            raise InputError(f"{key!r} belongs among the 'options' of 'architecture'")
        if close := get_close_matches(key.lower(), set(_STATING_FIELDS) - set(document), 1, 0.85):
            raise InputError(f"unknown field {key!r}; did you mean {close[0]!r}?")


def _ring(document: Mapping[str, Any]) -> Ring:
    nodes = document.get("nodes")
    if type(nodes) is not int:
        nodes = field_of(document, "nodes", list)
        with at_place("'nodes'"):
            nodes = names_of(nodes)
    circuit, line = (field_of(document, key, str, None) for key in ("circuit", "line"))
    return Ring(
        nodes,
        field_of(document, "granularity", int),
        circuit=circuit and find_signal(circuit).name,
        line=line and find_signal(line).name,
    )


def _design(document: Mapping[str, Any], ring: Ring) -> Design:
    wavelengths = []
    for number, names in enumerate(field_of(document, "wavelengths", list), 1):
        with at_place(f"wavelength {number}"):
            nodes = [ring.index(name) for name in names_of(names)]
            if len(set(nodes)) < len(nodes):
                raise InputError("a node is listed twice")
        wavelengths.append(nodes)
    cards = field_of(document, "cards", list, [])
    if len(cards) not in (0, len(wavelengths)) or any(
        type(c) not in (str, type(None)) for c in cards
    ):
        raise InputError("'cards' must have a name, or null, for each wavelength")
    details = field_of(document, "details", dict, {})
    fittings = fittings_from_json(document, "fittings", ring)
    design = Design(wavelengths, details=details, cards=cards, fittings=fittings)
    totals = field_of(document, "adms_per_node", dict, None)
    if totals is None:
        return design
    tunable = [0] * ring.size
    with at_place("'adms_per_node'"):
        for name, total in totals.items():
            fixed = design.adms_at(node := ring.index(name))
            tunable[node] = whole_number(total, f"the ADMs of {name}", fixed) - fixed
        return attrs.evolve(design, tunable_adms=tunable)


def _plugin(document: Mapping[str, Any], contract: type[P], registry: Registry) -> P | None:
    saved = document.get(contract.kind)
    saved = (
        {"name": saved} if isinstance(saved, str) else field_of(document, contract.kind, dict, None)
    )
    if saved is None:
        return None
    with at_place(repr(contract.kind)):
        name, package = field_of(saved, "name", str), field_of(saved, "package", str, None)
        is_present = any(entry.package == package for entry in registry.entries)
        if package and not is_present and name not in registry.names(contract):
            raise InputError(
                f"{name} comes from {package}, which is not installed, is switched off or failed "
                "to load; install that package, or give its file with --plugin"
            )
        entry, options = registry.find(contract, name), field_of(saved, "options", dict, {})
        refuse_unknown(options, {spec.name for spec in option_specs(entry.plugin)})
        return entry.create(options)


def _result(document: Mapping[str, Any], problem: Problem, design: Design) -> Result:
    status = field_of(document, "verdict", str, "unknown")
    if status not in ("feasible", "infeasible", "unknown"):
        raise InputError(f"'verdict' must be feasible, infeasible or unknown, not {status!r:.40}")
    bound = Bound(
        field_of(document, "lower_bound", int, 0),
        problem.most_wavelengths or 0 if problem.cards else len(design.wavelengths),
        field_of(document, "lower_bound_source", str, "none"),
        cost=amount_of(document, "cost_lower_bound") or Decimal(0) if problem.cards else None,
    )
    if problem.cards and (fault := malformed(problem, design)):
        raise InputError(f"this is {fault}")
    return Result(
        problem=problem,
        design=design,
        verdict=Verdict(
            status,
            field_of(document, "reason", str, ""),
            document.get("counterexample"),
            checker=field_of(document, "checker", str, ""),
            details=field_of(document, "verdict_details", dict, {}),
        ),
        bound=bound,
        claim=Claim(bound, field_of(document, "optimal", bool, False)),
        no_grooming=field_of(document, "no_grooming", int, None),
        baseline_cost=amount_of(document, "baseline_cost"),
        cost_without_reserve=amount_of(document, "cost_without_reserve"),
        cost_with_hub=amount_of(document, "cost_with_hub"),
        suggested_hub=field_of(document, "suggested_hub", str, None),
        strategy=field_of(document, "strategy", str),
        strategy_options=field_of(document, "strategy_options", dict, {}),
        seed=field_of(document, "seed", int, 0),
        interrupted=field_of(document, "interrupted", bool, False),
        packages={
            f"{own.get('service', '')} {kind}".strip(): own[kind]["package"]
            for own in [document, *document.get("reserves", ())]
            for kind in (TrafficClass.kind, Architecture.kind)
            if isinstance(own.get(kind), dict) and "package" in own[kind]
        },
    )
