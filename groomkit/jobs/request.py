"""A problem as the user states it: files, counts, names and options."""

import logging
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import attrs

from groomkit.contracts.architecture import Architecture
from groomkit.contracts.base import PLAIN_RING, Plugin
from groomkit.contracts.features import HOT_SPOTS, SERVICES
from groomkit.contracts.options import (
    option_key,
    option_keys,
    option_specs,
    options_for,
    refuse_unknown,
)
from groomkit.contracts.problem import Blocking, Equipment, Problem
from groomkit.contracts.routes import refuse_routes
from groomkit.contracts.traffic import TrafficClass
from groomkit.engine.selection import method_option_keys
from groomkit.errors import InputError
from groomkit.files.reading import reading_option_keys
from groomkit.files.tables import price_list_in
from groomkit.jobs.given_equipment import with_equipment
from groomkit.jobs.hubs import HubChoice
from groomkit.jobs.inputs import Inputs, tell_notes
from groomkit.jobs.installed import Installed, installed_file
from groomkit.jobs.load import DesignFile
from groomkit.jobs.option_use import refuse_idle
from groomkit.jobs.reading_options import (
    with_remembered_kinds,
)
from groomkit.jobs.reserves import ReserveChoice, Reserves
from groomkit.jobs.ring_order import ring_order
from groomkit.jobs.signals import PriceList, Signals
from groomkit.jobs.upgrade import Upgrade
from groomkit.jobs.without_files import with_reading_options
from groomkit.model.ring import node_names
from groomkit.model.series import Series
from groomkit.registry.entries import Entry
from groomkit.registry.registry import Registry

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
    rival_cards: tuple[str, ...] = ()
    """The other price lists of a comparison, for which a reading option may be meant."""
    blocking: Blocking | None = None
    reserve: Reserves = ()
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
        choice = ReserveChoice.of(self, registry, saved)
        if not choice.wanted:
            return attrs.evolve(self, reserve=())._built(registry, saved)
        if not (self.sources or saved or self.keep):
            raise InputError("--reserve is laid over a list of services; give that list")
        problem = attrs.evolve(choice.for_list, reserve=choice.wanted)._built(registry, saved)
        if SERVICES not in problem.features:
            raise InputError(
                "--reserve is for whole services: give --cards or --line, and not --circuit or -g"
            )
        blocking = self.blocking or (saved.blocking if saved else "rearrangeable")
        reserves = choice.reserves(problem.ring, registry)
        return attrs.evolve(problem, reserves=reserves, blocking=blocking)

    def _built(self, registry: Registry, saved: DesignFile | None) -> Problem:
        """Without the reserve."""
        inputs = self.inputs(registry, saved)
        installed = inputs.installed
        base = installed.problem if installed else None
        if not (self.sources or base or self._traffic_entry(registry)):
            raise InputError("no traffic: give traffic files, a limit such as -t 10, or --traffic")
        signals = inputs.signals
        series = inputs.series
        hubs = HubChoice.of(self.options, self.architecture) if signals.are_for_services else None
        request = self
        if hubs is not None:
            request = attrs.evolve(self, options=hubs.other_options, architecture=hubs.architecture)
        architecture = request._architecture(registry, installed)
        nodes = self._nodes(saved) or ring_order(
            installed, series, signals.are_for_services, architecture.is_open
        )
        if series is not None and not signals.are_for_services:
            refuse_routes(series.services)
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
            architecture,
            equipment=equipment.overriding(Equipment(**defaults)),
            blocking=self._blocking(installed, signals),
            cards=signals.cards,
            items=signals.items,
        )
        if installed and request._architecture_entry(registry) is None:
            problem = _without_saved_hot_spots(problem, registry)
        request._refuse_unused(registry, traffic, problem.architecture)
        if series is not None:
            reading = {key: value for key, value in series.options.items() if key != "scale"}
            problem = attrs.evolve(problem, notes=series.notes, reading=reading)
        else:
            if inherited:
                problem = attrs.evolve(problem, notes=inherited.notes, reading=inherited.reading)
            taken = self._taken_by_plugins(registry, traffic)
            options = {key: own for key, own in inputs.for_traffic.items() if key not in taken}
            problem = with_reading_options(problem, inherited, options, registry)
        tell_notes(problem.notes[len(inherited.notes) if inherited else 0 :], series)
        if hubs is not None:
            problem = hubs.applied(problem, installed)
        has_list = series is not None
        return with_equipment(problem, inputs.keep, saved, self.upgrade, has_list=has_list)

    def inputs(self, registry: Registry, saved: DesignFile | None = None) -> Inputs:
        """The files as `build` reads them. This needs no granularity."""
        options = self.reading_options(registry)
        keep = installed_file(self.keep, registry, options)
        stated = self.granularity, self.circuit, self.line
        signals = Signals.of(stated, self.cards, saved or keep, registry, options)
        rivals = [price_list_in(path, registry, options)[1] for path in self.rival_cards]
        inputs = Inputs(registry, options, signals, keep, saved, rivals, bool(self.reserve))
        nodes = self._nodes(saved)
        if self.sources:
            inputs = inputs.with_traffic(self.sources, nodes, self.progress, self._last_read)
            inputs.refuse_idle(self._taken_by_plugins(registry))
        return inputs

    def reading_options(self, registry: Registry) -> dict[str, Any]:
        keys = reading_option_keys(registry)
        given = {option_key(key): value for key, value in self.options.items()}
        return {key: value for key, value in given.items() if key in keys and value is not None}

    def _blocking(self, installed: DesignFile | None, signals: Signals) -> Blocking:
        """For services it is said of the reserve, which a kept plan does not pass on."""
        if installed is None or signals.are_for_services:
            return self.blocking or "rearrangeable"
        return self.blocking or installed.blocking

    def _nodes(self, saved: DesignFile | None) -> tuple[str, ...] | None:
        nodes = None if self.nodes is None else node_names(self.nodes)
        if saved is None or saved.is_table:
            return nodes
        if nodes is not None and nodes != saved.ring.nodes:
            raise InputError("--nodes differs from the nodes of the design")
        return saved.ring.nodes

    def _taken_by_plugins(
        self, registry: Registry, traffic: TrafficClass | None = None
    ) -> set[str]:
        """A traffic class or an architecture may have an option of a reading option's name."""
        named = filter(None, [self._traffic_entry(registry), self._architecture_entry(registry)])
        owners = [type(traffic), *(entry.plugin for entry in named)]
        return {spec.name for owner in owners for spec in option_specs(owner)}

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
            if series is not None or base is not None:
                raise InputError(
                    f"traffic {entry.name} beside a list describes further orders; name their "
                    f"kind, as in --reserve 10GE, or give {given} a --circuit to count the list in"
                )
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


def _without_saved_hot_spots(problem: Problem, registry: Registry) -> Problem:
    """Hot spots are part of a design's traffic, which listed matrices replace as a whole."""
    if HOT_SPOTS in problem.architecture.added_features and problem.listed_matrices() is not None:
        return attrs.evolve(problem, architecture=registry.find(Architecture, PLAIN_RING).create())
    return problem
