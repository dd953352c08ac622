"""The gate: which plugins a problem is given to, and why the others are skipped."""

import logging
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, TypeVar

from groomkit.contracts.base import Method, Plugin
from groomkit.contracts.features import (
    HUBS,
    LIVE_SERVICES,
    PLAN_FEATURES,
    REAL_EQUIPMENT,
    RESERVE,
    SERVICES,
    STOCK,
    unhandled,
)
from groomkit.contracts.limited_traffic import require_fitting
from groomkit.contracts.methods import Checker, LowerBound, Strategy
from groomkit.contracts.options import option_keys, option_specs, options_for
from groomkit.contracts.orders import require_carriable
from groomkit.contracts.problem import Problem
from groomkit.errors import InputError, NotApplicableError, PluginError, at_place
from groomkit.registry.entries import Entry
from groomkit.registry.registry import Registry

if TYPE_CHECKING:
    from groomkit.engine.context import Context

M = TypeVar("M", bound=Method)
logger = logging.getLogger(__name__)


def restated(problem: Problem, registry: Registry) -> Problem:
    """The problem as its architecture gives it to methods. Every job starts here."""
    architecture = registry.entry_of(problem.architecture)
    if REAL_EQUIPMENT in problem.features and SERVICES not in problem.features:
        raise NotApplicableError(
            "typed ports, single line ports, shelves, optics and cards that are not sold are for "
            "whole services; leave out --circuit, or those columns of the price list"
        )
    if problem.hubs and SERVICES not in problem.features:
        raise NotApplicableError("`Problem.hubs` is for whole services; give the architecture hub")
    _admit_architecture(architecture, problem)
    with architecture.blamed():
        problem = problem.architecture.restate(problem)
    _admit_architecture(registry.entry_of(problem.architecture), problem)
    with registry.entry_of(problem.traffic).blamed():
        problem.traffic.validate(problem.ring)
        if limits := problem.node_limits():
            require_fitting(limits, problem.ring)
        if SERVICES in problem.features:
            require_carriable(problem)
    for reserve in problem.reserves:
        if SERVICES not in problem.features:
            raise NotApplicableError("a reserve is laid over a list of whole services")
        with at_place(f"the reserve of {reserve.service}"):
            restated(reserve.as_circuits(problem), registry)
    return problem


def _admit_architecture(entry: Entry[Plugin], problem: Problem) -> None:
    handled = entry.handled_features.union(problem.architecture.added_features)
    if SERVICES in handled:  # it only says which ways a service may take
        handled = handled.union(PLAN_FEATURES, [STOCK])
    if reason := unhandled(problem.features, handled):
        raise NotApplicableError(f"architecture {entry.name} does not apply: {reason}")


def _admitted(context: "Context", entry: Entry[M]) -> M:
    """The method, ready to run, or a `NotApplicableError` with the bare reason."""
    handled = entry.handled_features
    if not issubclass(entry.plugin, Checker):  # live services only rule designs out
        handled = handled | {LIVE_SERVICES}
    if issubclass(entry.plugin, LowerBound):  # so does a reserve
        handled = handled | {RESERVE}
    if issubclass(entry.plugin, Strategy):  # it is given the ring without them
        handled = handled | {HUBS}
    if reason := unhandled(context.problem.features, handled):
        raise NotApplicableError(reason)
    given = options_for(entry.name, entry.plugin, context.options)
    if entry.preset is None:
        for spec in option_specs(entry.plugin):
            if spec.required and spec.name not in given:
                raise NotApplicableError(f"it needs --param {spec.name}")
    plugin = entry.create(context.options)
    with entry.blamed():
        reason = plugin.skip_reason(context.problem)
    if reason:
        raise NotApplicableError(str(reason))
    return plugin


def select_strategy(
    context: "Context", strategy: str | Strategy
) -> tuple[Entry[Strategy], Strategy]:
    """The strategy for this problem, or a `NotApplicableError` with the bare reason."""
    if isinstance(strategy, str):
        entry = context.registry.find_for(Strategy, strategy, context.problem)
    elif isinstance(strategy, Strategy):
        entry = context.registry.entry_of(strategy)
    else:
        raise InputError(f"a strategy is a name or a Strategy instance, not {strategy!r:.40}")
    return entry, _admitted(context, entry)


def applicable(
    context: "Context", contract: type[M] | Callable[..., M], skipped: list[str] | None = None
) -> Iterator[tuple[Entry[M], M]]:
    """Each method of a kind that applies. One that fails is reported and left out.

    `skipped` collects the reasons of those that are meant for this architecture and blocking.
    """
    for name in context.registry.names(contract):
        entry = None
        try:
            entry = context.registry.find_for(contract, name, context.problem)
            plugin = _admitted(context, entry)
        except NotApplicableError as error:
            if entry is not None and skipped is not None:
                skipped.append(f"{name}: {error}")
            continue
        except PluginError as error:
            logger.warning("%s", error)
            continue
        yield entry, plugin


def method_option_keys(registry: Registry) -> set[str]:
    """The option keys of strategies, checkers and bounds."""
    methods = [entry for entry in registry.entries if issubclass(entry.plugin, Method)]
    return option_keys((entry.name, entry.plugin) for entry in methods)
