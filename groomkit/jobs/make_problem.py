"""From what a user says (files, counts, names, options) to a `Problem`."""

import logging
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import attrs

from groomkit.contracts.architecture import Architecture
from groomkit.contracts.base import PLAIN_RING, Plugin
from groomkit.contracts.features import HOT_SPOTS
from groomkit.contracts.options import (
    option_key,
    option_keys,
    option_specs,
    options_for,
    refuse_unknown,
)
from groomkit.contracts.problem import Blocking, Equipment, Problem
from groomkit.contracts.traffic import TrafficClass
from groomkit.engine.result import Result
from groomkit.errors import InputError
from groomkit.files.design_file import DesignFile, load
from groomkit.files.traffic import read_traffic, reading_option_keys
from groomkit.jobs.without_files import with_reading_options
from groomkit.model.design import Design
from groomkit.model.ring import Ring, node_names
from groomkit.model.series import Series
from groomkit.model.signals import circuits_per_line, find_signal
from groomkit.registry.entries import Entry
from groomkit.registry.registry import Registry
from groomkit.text import name_key

logger = logging.getLogger(__name__)
P = TypeVar("P", bound=Plugin)
Installed = str | os.PathLike[str] | DesignFile | Result


@attrs.frozen(kw_only=True)
class Request:
    """A problem as the user states it. See `make_problem` for the fields."""

    sources: tuple[Any, ...] = ()
    nodes: int | str | Iterable[str] | None = None
    granularity: int | None = None
    circuit: str | None = None
    line: str | None = None
    traffic: str | TrafficClass | None = None
    architecture: str | Architecture | None = None
    equipment: Equipment = attrs.Factory(Equipment)
    keep: Installed | None = None
    blocking: Blocking | None = None
    options: Mapping[str, Any] = attrs.Factory(dict)
    progress: Callable[[int, int], None] | None = None
    """Called with the files read so far, and their number."""
    _last_read: dict[str, Series] = attrs.field(factory=dict, eq=False, repr=False)
    """Shared by variations of this request, so that they read the files once."""

    @staticmethod
    def option_keys(registry: Registry) -> set[str]:
        """The keys that `options` may have for some traffic class or architecture."""
        entries = [*registry.all(TrafficClass), *registry.all(Architecture)]
        return reading_option_keys(registry) | option_keys((e.name, e.plugin) for e in entries)

    def build(self, registry: Registry, saved: DesignFile | None = None) -> Problem:
        """The problem. With `saved`, it is on that design's ring, and what is not said is its."""
        keep = _installed(self.keep, registry)
        installed = saved or keep
        base = installed.problem if installed else None
        if not (self.sources or base or self._traffic_entry(registry)):
            raise InputError("no traffic: give traffic files, a limit such as -t 10, or --traffic")
        circuit = self.circuit or (installed.ring.circuit if installed else None)
        if self.line and not circuit:
            raise InputError(f"--line {self.line} needs --circuit, the signal of one circuit")
        nodes = None if self.nodes is None else node_names(self.nodes)
        if saved is not None:
            if nodes is not None and nodes != saved.ring.nodes:
                raise InputError("--nodes differs from the nodes of the design")
            nodes = saved.ring.nodes
        series = self.read(registry, nodes, circuit) if self.sources else None
        if nodes is None:
            nodes = _merged(keep.ring.nodes if keep else (), series.nodes if series else ())
        defaults = dict(series.defaults) if series else {}
        granularity, circuit, line = self._signals(
            installed.ring if installed else None, defaults.pop("granularity", None)
        )
        if series is not None and series.counts_services:
            raise InputError(
                "the services differ in size: name one circuit's signal with --circuit"
            )
        equipment = self.equipment.overriding(saved.equipment if saved else Equipment())
        ring = Ring(nodes, granularity, circuit=circuit, line=line)
        traffic = self._traffic(registry, series and series.on_nodes(nodes), base)
        is_inherited = series is None and self._traffic_entry(registry) is None
        architecture = self._architecture(registry, installed)
        self._refuse_unused(registry, traffic, architecture)
        problem = Problem(
            ring,
            traffic,
            architecture,
            equipment=equipment.overriding(Equipment(**defaults)),
            keep=_on_ring(keep, ring) if keep else saved.keep if saved else None,
            blocking=self.blocking or (installed.blocking if installed else "rearrangeable"),
            notes=series.notes if series else base.notes if base and is_inherited else (),
        )
        said = len(problem.notes) if is_inherited else 0
        if series is None:
            inherited = base if is_inherited else None
            problem = with_reading_options(problem, inherited, self.options, registry)
        if installed and self._architecture_entry(registry) is None:
            problem = _without_saved_hot_spots(problem, registry)
        for note in problem.notes[said:]:
            logger.info("%s", note)
        return problem

    def read(
        self, registry: Registry, nodes: int | str | Iterable[str] | None, circuit: str | None
    ) -> Series:
        """The traffic files as circuits."""
        keys = reading_option_keys(registry)
        options = {key: value for key, value in self.options.items() if option_key(key) in keys}
        key = repr((list(map(id, self.sources)), nodes, circuit, options))
        if key not in self._last_read:
            self._last_read.clear()
            self._last_read[key] = read_traffic(
                *self.sources,
                nodes=nodes,
                circuit=circuit,
                registry=registry,
                progress=self.progress,
                **options,
            )
        return self._last_read[key]

    def _signals(
        self, installed: Ring | None, default: int | None
    ) -> tuple[int, str | None, str | None]:
        circuit, line, granularity = self.circuit, self.line, self.granularity
        if installed is not None:
            circuit = circuit or installed.circuit
            line = line or (installed.line if granularity is None else None)
        if circuit and line:
            fitting = circuits_per_line(find_signal(circuit), find_signal(line))
            if granularity not in (None, fitting):
                raise InputError(f"{line} holds {fitting} of {circuit}, not -g {granularity}")
            granularity = fitting
        if granularity is None and installed is not None:
            was = installed.circuit
            if was and circuit and find_signal(was).payload != find_signal(circuit).payload:
                raise InputError(
                    f"--circuit {circuit} needs --line or -g: the design only says that "
                    f"a wavelength holds {installed.granularity} of {was}"
                )
            granularity = installed.granularity
        granularity = default if granularity is None else granularity
        if granularity is None:
            raise InputError("give the circuits per wavelength: -g, or --circuit and --line")
        return granularity, circuit and find_signal(circuit).name, line and find_signal(line).name

    def _named_or_implied(
        self, registry: Registry, contract: type[P], name: str | None
    ) -> Entry[P] | None:
        if name is not None:
            return registry.find(contract, name)
        implied = [
            entry
            for entry in registry.all(contract)
            if any(
                spec.implies and spec.name in options_for(entry.name, entry.plugin, self.options)
                for spec in option_specs(entry.plugin)
            )
        ]
        # Of several, the one that takes the most of the options given.
        return max(
            implied, key=lambda e: len(options_for(e.name, e.plugin, self.options)), default=None
        )

    def _traffic_entry(self, registry: Registry) -> Entry[TrafficClass] | None:
        if isinstance(self.traffic, TrafficClass):
            return registry.entry_of(self.traffic)
        return self._named_or_implied(registry, TrafficClass, self.traffic)

    def _traffic(
        self, registry: Registry, series: Series | None, base: Problem | None
    ) -> TrafficClass:
        if isinstance(self.traffic, TrafficClass) and series is not None:
            raise InputError("give either traffic files or a traffic object, not both")
        entry = self._traffic_entry(registry)
        if entry is None and series is None and base is not None:
            entry = registry.entry_of(base.traffic)
        entry = entry or registry.find(TrafficClass)
        values: Mapping[str, Any] = options_for(entry.name, entry.plugin, self.options)
        if series is not None:
            with entry.blamed():
                values = entry.plugin.with_files(series, values)
        return entry.create(values)

    def _architecture_entry(self, registry: Registry) -> Entry[Architecture] | None:
        if isinstance(self.architecture, Architecture):
            return registry.entry_of(self.architecture)
        return self._named_or_implied(registry, Architecture, self.architecture)

    def _architecture(self, registry: Registry, installed: DesignFile | None) -> Architecture:
        entry = self._architecture_entry(registry)
        is_as_installed = installed and (entry is None or entry.name == installed.architecture.name)
        if installed and is_as_installed and not isinstance(self.architecture, Architecture):
            entry = registry.entry_of(installed.architecture)
        return (entry or registry.find(Architecture)).create(self.options)

    def _refuse_unused(self, registry: Registry, *chosen: Plugin) -> None:
        used = reading_option_keys(registry) | option_keys((p.name, type(p)) for p in chosen)
        for key in self.options:
            if option_key(key) in used or self.options[key] is None:
                continue
            for entry in [*registry.all(TrafficClass), *registry.all(Architecture)]:
                if option_key(key) in option_keys([(entry.name, entry.plugin)]):
                    actual = next(p.name for p in chosen if p.kind == entry.kind)
                    raise InputError(
                        f"option {key!r} belongs to --{entry.kind} {entry.name}, not to {actual}"
                    )
            refuse_unknown([key], used | option_keys((e.name, e.plugin) for e in registry.entries))
            raise InputError(f"option {key!r} belongs to a method: pass it to design() or check()")


def make_problem(
    *sources: Any,
    nodes: int | str | Iterable[str] | None = None,
    granularity: int | None = None,
    circuit: str | None = None,
    line: str | None = None,
    traffic: str | TrafficClass | None = None,
    architecture: str | Architecture | None = None,
    wavelengths: int | None = None,
    max_wavelengths: int | None = None,
    max_nodes_per_wavelength: int | None = None,
    keep: Installed | None = None,
    blocking: Blocking | None = None,
    registry: Registry | None = None,
    **options: Any,
) -> Problem:
    """State a problem, with the command line's options as keywords.

    Parameters
    ----------
    *sources
        Traffic: whatever `read_traffic` takes.
    nodes
        A count, or names in ring order. With files it is optional.
    granularity
        How many circuits a wavelength holds. `circuit` with `line` says the same.
    circuit
        The signal of one circuit, such as ``"OC-3"``. Rates are rounded up to it.
    line
        The signal of one wavelength, such as ``"OC-48"``.
    traffic
        A traffic class, by name or as an instance. Default: the one that the rest implies.
    architecture
        A name or an instance. Default: ``upsr``, the plain ring.
    wavelengths
        Design on exactly this many.
    max_wavelengths
        Use any count up to this.
    max_nodes_per_wavelength
        The most ADMs on one wavelength.
    keep
        Installed ADMs that must stay: a file, a `DesignFile` or a `Result`.
    blocking
        ``"rearrangeable"`` (the default), ``"wide-sense"`` or ``"strict"``.
    registry
        The plugins to use. Default: all that are installed.
    **options
        Options of the traffic class, the architecture or the reading, such as ``limit=10``,
        ``hub="A"`` or ``unit="Mbit/s"``.

    Returns
    -------
    Problem
        Ready for `design`, `check` and the other jobs.

    Raises
    ------
    InputError
        If a file cannot be read, or an option is unknown or cannot take effect.

    Examples
    --------
    >>> problem = groomkit.make_problem(nodes="A,B,C", circuit="OC-3", line="OC-48", limit=10)
    >>> problem.ring.granularity, problem.traffic.name
    (16, 't-allowable')
    """
    request = Request(
        sources=sources,
        nodes=nodes,
        granularity=granularity,
        circuit=circuit,
        line=line,
        traffic=traffic,
        architecture=architecture,
        equipment=Equipment(
            wavelengths=wavelengths,
            max_wavelengths=max_wavelengths,
            max_nodes_per_wavelength=max_nodes_per_wavelength,
        ),
        keep=keep,
        blocking=blocking,
        options=options,
    )
    return request.build(registry or Registry.discover())


def _installed(keep: Installed | None, registry: Registry) -> DesignFile | None:
    if isinstance(keep, Result):
        return DesignFile.of(keep)
    return keep if keep is None or isinstance(keep, DesignFile) else load(keep, registry=registry)


def _without_saved_hot_spots(problem: Problem, registry: Registry) -> Problem:
    """Hot spots are part of a design's traffic, which listed matrices replace as a whole."""
    if HOT_SPOTS in problem.architecture.added_features and problem.listed_matrices() is not None:
        return attrs.evolve(problem, architecture=registry.find(Architecture, PLAIN_RING).create())
    return problem


def _merged(installed: tuple[str, ...], read: tuple[str, ...]) -> tuple[str, ...]:
    known = set(map(name_key, installed))
    nodes = installed + tuple(name for name in read if name_key(name) not in known)
    if not nodes:
        raise InputError("give --nodes, as a count or as names, or traffic files")
    return nodes


def _on_ring(keep: DesignFile, ring: Ring) -> Design:
    try:
        place = [ring.index(name) for name in keep.ring.nodes]
    except InputError as error:
        raise InputError(f"the design to keep has an {error}") from None
    is_same_ring = ring.nodes == keep.ring.nodes
    tunable = dict(zip(place, keep.design.tunable_adms, strict=False))
    return Design(
        [[place[node] for node in members] for members in keep.design.wavelengths],
        tunable_adms=[tunable.get(node, 0) for node in range(ring.size)] if tunable else (),
        details=keep.design.details if is_same_ring else {},  # hints count nodes in ring order
    ).with_hub(keep.design.hub)
