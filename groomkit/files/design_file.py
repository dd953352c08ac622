"""Opening a design file, saved or typed by hand."""

import json
import os
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

import attrs

from groomkit.contracts.architecture import Architecture
from groomkit.contracts.base import PLAIN_RING, Plugin
from groomkit.contracts.options import option_specs, refuse_unknown
from groomkit.contracts.problem import Blocking, Equipment, Problem, sense_of_blocking
from groomkit.contracts.traffic import TrafficClass
from groomkit.engine.result import Claim, Result
from groomkit.errors import InputError, at_place
from groomkit.files.design_json import VERSION
from groomkit.limits import MAX_INPUT_BYTES, whole_number
from groomkit.model.design import Design
from groomkit.model.ring import Ring
from groomkit.model.signals import find_signal
from groomkit.model.verdict import Bound, Verdict
from groomkit.registry.registry import Registry

P = TypeVar("P", bound=Plugin)
_KINDS = {
    list: "a list",
    dict: "an object",
    str: "text",
    int: "a whole number",
    bool: "true or false",
}
_REQUIRED = object()
_STATING_FIELDS = ("wavelengths", "adms_per_node", "architecture", "blocking", "equipment", "keep")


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
        )


def load(path: str | os.PathLike[str], *, registry: Registry | None = None) -> DesignFile:
    """Open a design file of this version or an earlier one.

    Parameters
    ----------
    path
        The file.
    registry
        The plugins to use. Default: all that are installed.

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
    with at_place(str(path)):
        return from_json(_read_json(Path(path)), registry or Registry.discover())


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
    limits = _field(document, "equipment", dict, {})
    with at_place("'equipment'"):
        refuse_unknown(limits, set(attrs.fields_dict(Equipment)))
        equipment = Equipment(**{key.replace("-", "_"): value for key, value in limits.items()})
    kept = _field(document, "keep", dict, None)
    with at_place("'keep'"):
        keep = _design(kept, ring) if kept else None
    blocking = sense_of_blocking(_field(document, "blocking", str, "rearrangeable"))
    traffic = _plugin(document, TrafficClass, registry)
    if traffic is None:
        return DesignFile(ring, design, architecture, equipment, keep=keep, blocking=blocking)
    problem = Problem(
        ring,
        traffic,
        architecture,
        equipment=equipment,
        keep=keep,
        blocking=blocking,
        notes=tuple(map(str, _field(document, "notes", list, []))),
    )
    with at_place("'traffic'"), registry.entry_of(traffic).blamed():
        architecture.restate(problem).traffic.validate(ring)
    result = _result(document, problem, design) if "strategy" in document else None
    return DesignFile(ring, design, architecture, equipment, problem, result, keep, blocking)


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


def _read_json(path: Path) -> Any:
    try:
        if path.stat().st_size > MAX_INPUT_BYTES:
            raise InputError("the file is past the limit of 1 GB")
        return json.loads(path.read_bytes(), object_pairs_hook=_without_repeats)
    except OSError as error:
        raise InputError((error.strerror or "can't be read").lower()) from None
    except json.JSONDecodeError as error:
        if not error.doc.lstrip().startswith("{"):
            raise InputError("not a design file; name the design first, then the traffic") from None
        cause = f"line {error.lineno}, column {error.colno}: {error.msg.removesuffix(' at')}"
        raise InputError(f"not a design file, or a damaged one: {cause}") from None
    except UnicodeDecodeError:
        raise InputError("not a design file, or not saved as UTF-8 or UTF-16") from None
    except (ValueError, RecursionError):
        raise InputError("not a design file: its JSON is too large or too deep") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    document: dict[str, Any] = {}
    for key, value in pairs:
        if key in document:
            raise InputError(f"{key!r} is given twice")
        document[key] = value
    return document


def _field(document: Mapping[str, Any], key: str, kind: type, default: Any = _REQUIRED) -> Any:
    value = document.get(key)
    if value is None:
        if default is _REQUIRED:
            raise InputError(f"{key!r} is missing")
        return default
    if type(value) is not kind:
        raise InputError(f"{key!r} must be {_KINDS[kind]}, not {json.dumps(value):.40}")
    return value


def _names(values: Any) -> list[str]:
    if not isinstance(values, list) or any(type(value) not in (str, int) for value in values):
        raise InputError(f"expected a list of node names, not {json.dumps(values):.40}")
    return [str(value) for value in values]


def _ring(document: Mapping[str, Any]) -> Ring:
    nodes = document.get("nodes")
    if type(nodes) is not int:
        nodes = _field(document, "nodes", list)
        with at_place("'nodes'"):
            nodes = _names(nodes)
    circuit, line = (_field(document, key, str, None) for key in ("circuit", "line"))
    return Ring(
        nodes,
        _field(document, "granularity", int),
        circuit=circuit and find_signal(circuit).name,
        line=line and find_signal(line).name,
    )


def _design(document: Mapping[str, Any], ring: Ring) -> Design:
    wavelengths = []
    for number, names in enumerate(_field(document, "wavelengths", list), 1):
        with at_place(f"wavelength {number}"):
            nodes = [ring.index(name) for name in _names(names)]
            if len(set(nodes)) < len(nodes):
                raise InputError("a node is listed twice")
        wavelengths.append(nodes)
    design = Design(wavelengths, details=_field(document, "details", dict, {}))
    totals = _field(document, "adms_per_node", dict, None)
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
        {"name": saved} if isinstance(saved, str) else _field(document, contract.kind, dict, None)
    )
    if saved is None:
        return None
    with at_place(repr(contract.kind)):
        name, package = _field(saved, "name", str), _field(saved, "package", str, None)
        is_present = any(entry.package == package for entry in registry.entries)
        if package and not is_present and name not in registry.names(contract):
            raise InputError(
                f"{name} comes from {package}, which is not installed, is switched off or failed "
                "to load; install that package, or give its file with --plugin"
            )
        entry, options = registry.find(contract, name), _field(saved, "options", dict, {})
        refuse_unknown(options, {spec.name for spec in option_specs(entry.plugin)})
        return entry.create(options)


def _result(document: Mapping[str, Any], problem: Problem, design: Design) -> Result:
    status = _field(document, "verdict", str, "unknown")
    if status not in ("feasible", "infeasible", "unknown"):
        raise InputError(f"'verdict' must be feasible, infeasible or unknown, not {status!r:.40}")
    bound = Bound(
        _field(document, "lower_bound", int, 0),
        len(design.wavelengths),
        _field(document, "lower_bound_source", str, "none"),
    )
    return Result(
        problem=problem,
        design=design,
        verdict=Verdict(
            status,
            _field(document, "reason", str, ""),
            document.get("counterexample"),
            checker=_field(document, "checker", str, ""),
            details=_field(document, "verdict_details", dict, {}),
        ),
        bound=bound,
        claim=Claim(bound, _field(document, "optimal", bool, False)),
        no_grooming=_field(document, "no_grooming", int, None),
        strategy=_field(document, "strategy", str),
        strategy_options=_field(document, "strategy_options", dict, {}),
        seed=_field(document, "seed", int, 0),
        interrupted=_field(document, "interrupted", bool, False),
        packages={
            kind: document[kind]["package"]
            for kind in (TrafficClass.kind, Architecture.kind)
            if isinstance(document.get(kind), dict) and "package" in document[kind]
        },
    )
