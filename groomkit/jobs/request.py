"""A problem as the user states it: files, counts, names and options."""

import logging
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import attrs

from groomkit.contracts.architecture import Architecture
from groomkit.contracts.base import PLAIN_RING, Plugin
from groomkit.contracts.features import HOT_SPOTS, SERVICES
from groomkit.contracts.file_reading import FileReading, refuse_idle_choices
from groomkit.contracts.options import (
    option_key,
    option_keys,
    option_specs,
    options_for,
    refuse_unknown,
)
from groomkit.contracts.problem import Blocking, Equipment, Problem
from groomkit.contracts.traffic import TrafficClass
from groomkit.engine.selection import method_option_keys
from groomkit.errors import InputError
from groomkit.files.archives import natural_order
from groomkit.files.reading import reading_option_keys
from groomkit.files.traffic import series_of
from groomkit.jobs.given_equipment import with_equipment
from groomkit.jobs.installed import Installed, installed_file
from groomkit.jobs.load import DesignFile
from groomkit.jobs.option_use import refuse_idle
from groomkit.jobs.reading_options import (
    not_taken,
    reading_beside,
    refuse_idle_reading,
    remembered_reading,
    spelt,
    with_remembered_kinds,
)
from groomkit.jobs.signals import PriceList, Signals
from groomkit.jobs.upgrade import Upgrade
from groomkit.jobs.without_files import with_reading_options
from groomkit.model.ring import node_names
from groomkit.model.series import Series
from groomkit.registry.entries import Entry
from groomkit.registry.registry import Registry
from groomkit.text import name_key

logger = logging.getLogger(__name__)
P = TypeVar("P", bound=Plugin)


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
    upgrade: Upgrade = attrs.Factory(Upgrade)
    cards: PriceList | None = None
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
        keep = installed_file(self.keep, registry, self.reading_options(registry))
        installed = saved or keep
        base = installed.problem if installed else None
        if not (self.sources or base or self._traffic_entry(registry)):
            raise InputError("no traffic: give traffic files, a limit such as -t 10, or --traffic")
        signals = self._signals(registry, installed)
        nodes = None if self.nodes is None else node_names(self.nodes)
        if saved is not None and not saved.is_table:
            if nodes is not None and nodes != saved.ring.nodes:
                raise InputError("--nodes differs from the nodes of the design")
            nodes = saved.ring.nodes
        tables = _tables(signals, keep, saved)
        series = self._read(registry, nodes, signals, installed, tables) if self.sources else None
        nodes = nodes or _ring_order(installed, series, signals.are_for_services)
        if series is not None and series.counts_services and not signals.are_for_services:
            raise InputError(
                "the services differ in size: give --cards or --line to keep them whole, "
                "or --circuit to count them in circuits of one size"
            )
        defaults = dict(series.defaults) if series else {}
        ring = signals.ring(nodes, defaults.pop("granularity", None))
        equipment = self.equipment.overriding(saved.equipment if saved else Equipment())

        traffic = self._traffic(registry, series and series.on_nodes(nodes), installed, signals)
        inherited = base if series is None and self._traffic_entry(registry) is None else None
        problem = Problem(
            ring,
            traffic,
            self._architecture(registry, installed),
            equipment=equipment.overriding(Equipment(**defaults)),
            blocking=self.blocking or (installed.blocking if installed else "rearrangeable"),
            cards=signals.cards,
            items=signals.items,
        )
        if installed and self._architecture_entry(registry) is None:
            problem = _without_saved_hot_spots(problem, registry)
        self._refuse_unused(registry, traffic, problem.architecture)
        if series is not None:
            reading = {key: value for key, value in series.options.items() if key != "scale"}
            problem = attrs.evolve(problem, notes=series.notes, reading=reading)
        else:
            if inherited:
                problem = attrs.evolve(problem, notes=inherited.notes, reading=inherited.reading)
            options = self._options_for_traffic_files(registry, tables, traffic)
            problem = with_reading_options(problem, inherited, options, registry)
        for note in problem.notes[len(inherited.notes) if inherited else 0 :]:
            is_doubt = series is not None and note in series.warnings
            logger.log(logging.WARNING if is_doubt else logging.INFO, "%s", note)
        return with_equipment(problem, keep, saved, self.upgrade, has_list=series is not None)

    def series(self, registry: Registry) -> Series:
        """The traffic files as `build` reads them. This needs no granularity."""
        keep = installed_file(self.keep, registry, self.reading_options(registry))
        nodes = None if self.nodes is None else node_names(self.nodes)
        signals = self._signals(registry, keep)
        return self._read(registry, nodes, signals, keep, _tables(signals, keep))

    def _signals(self, registry: Registry, file: DesignFile | None) -> Signals:
        stated = self.granularity, self.circuit, self.line
        return Signals.of(stated, self.cards, file, registry, self.reading_options(registry))

    def reading_options(self, registry: Registry) -> dict[str, Any]:
        keys = reading_option_keys(registry)
        given = {option_key(key): value for key, value in self.options.items()}
        return {key: value for key, value in given.items() if key in keys and value is not None}

    def _options_for_traffic_files(
        self, registry: Registry, tables: list[FileReading], traffic: TrafficClass | None = None
    ) -> dict[str, Any]:
        """The reading options, less those that other tables or plugins have taken."""
        named = filter(None, [self._traffic_entry(registry), self._architecture_entry(registry)])
        owners = [type(traffic), *(entry.plugin for entry in named)]
        taken = {spec.name for owner in owners for spec in option_specs(owner)}
        return {
            key: value
            for key, value in not_taken(self.reading_options(registry), tables).items()
            if key not in taken and value is not False and value not in ((), [])
        }

    def _read(
        self,
        registry: Registry,
        nodes: tuple[str, ...] | None,
        signals: Signals,
        plan: DesignFile | None,
        tables: list[FileReading],
    ) -> Series:
        """The traffic files, as circuits or as whole services."""
        given = self.reading_options(registry)
        remembered = remembered_reading(plan, given) if signals.are_for_services else {}
        reading = reading_beside(tables, given, remembered, registry)
        lines = signals.lines if signals.circuit else []
        arguments = nodes, signals.circuit, lines, signals.are_for_services
        key = repr((list(map(id, self.sources)), reading.given, reading.remembered, arguments))
        if key not in self._last_read:
            self._last_read.clear()
            try:
                self._last_read[key] = series_of(self.sources, reading, *arguments, self.progress)
            except InputError as error:
                if not remembered:
                    raise
                how = spelt(remembered, registry)
                raise InputError(f"{error} (read as the plan's list was: {how})") from None
        series = self._last_read[key]
        refuse_idle_choices(given, [FileReading.of(series), *tables])
        own = self._options_for_traffic_files(registry, tables)
        refuse_idle_reading(own, series.options, registry, "has nothing to act on in these files")
        if how := spelt({k: v for k, v in remembered.items() if k in series.options}, registry):
            logger.info("read as the plan's list was: %s", how)
        return series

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
        self, registry: Registry, series: Series | None, plan: DesignFile | None, signals: Signals
    ) -> TrafficClass:
        base = plan.problem if plan else None
        if isinstance(self.traffic, TrafficClass) and series is not None:
            raise InputError("give either traffic files or a traffic object, not both")
        entry = self._traffic_entry(registry)
        if entry is None and series is None and base is not None:
            entry = registry.entry_of(base.traffic)
        whole = [e for e in registry.all(TrafficClass) if SERVICES in e.plugin.added_features]
        entry = entry or next(iter(whole if signals.are_for_services else ()), None)
        entry = entry or registry.find(TrafficClass)
        if signals.are_for_services and SERVICES not in entry.plugin.added_features:
            given = f"--line {self.line}" if self.line and not self.cards else "--cards"
            raise InputError(
                f"for traffic {entry.name}, {given} needs --circuit, the signal of one circuit"
            )
        if SERVICES in entry.plugin.added_features and not signals.are_for_services:
            raise InputError("whole services need --cards or --line, and neither --circuit nor -g")
        values: Mapping[str, Any] = options_for(entry.name, entry.plugin, self.options)
        if signals.are_for_services:
            values = with_remembered_kinds(values, entry.plugin, plan, series)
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
        reading = reading_option_keys(registry)
        options = {k: v for k, v in self.options.items() if option_key(k) not in reading}
        known = self.option_keys(registry)
        for key, value in options.items():
            if value is not None and option_key(key) not in known:
                refuse_unknown([key], known | method_option_keys(registry))
                raise InputError(f"option {key!r} belongs to a method; pass it to the job")
        refuse_idle(options, [registry.entry_of(plugin) for plugin in chosen], registry)


def _tables(signals: Signals, *files: DesignFile | None) -> list[FileReading]:
    """How the price list and the equipment were read, where they are tables."""
    return list(filter(None, [signals.reading, *(file.table_reading for file in files if file)]))


def _without_saved_hot_spots(problem: Problem, registry: Registry) -> Problem:
    """Hot spots are part of a design's traffic, which listed matrices replace as a whole."""
    if HOT_SPOTS in problem.architecture.added_features and problem.listed_matrices() is not None:
        return attrs.evolve(problem, architecture=registry.find(Architecture, PLAIN_RING).create())
    return problem


def _ring_order(
    installed: DesignFile | None, series: Series | None, is_of_services: bool
) -> tuple[str, ...]:
    """The installed nodes, then the traffic's. Sites of services such as S1, S2 go by number."""
    known = installed.ring.nodes if installed else ()
    read = series.nodes if series else ()
    is_numbered = len({re.sub(r"\d+", "0", name) for name in read}) == 1
    if is_of_services and is_numbered and not (series and series.is_in_ring_order):
        read = tuple(sorted(read, key=natural_order))
    keys = set(map(name_key, known))
    nodes = known + tuple(name for name in read if name_key(name) not in keys)
    if not nodes:
        raise InputError("give --nodes, as a count or as names, or traffic files")
    if is_of_services and series and not all(service.is_protected for service in series.services):
        logger.info(
            "unprotected services take the ring in the order %s; --nodes gives another",
            ", ".join(nodes),
        )
    return nodes
