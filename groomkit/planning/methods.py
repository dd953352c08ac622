"""Which strategies, checkers and bounds apply to a problem."""

import logging
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, TypeVar

from groomkit.contracts.base import Method
from groomkit.contracts.methods import Strategy
from groomkit.errors import InputError, NotApplicableError, PluginError
from groomkit.options import option_specs, options_for
from groomkit.registry.entries import Entry

if TYPE_CHECKING:
    from groomkit.planning.context import Context

M = TypeVar("M", bound=Method)
logger = logging.getLogger(__name__)


def _ready(context: "Context", entry: Entry[M]) -> M:
    given = options_for(entry.name, entry.plugin, context.options)
    if entry.preset is None:
        for spec in option_specs(entry.plugin):
            if spec.required and spec.name not in given:
                raise NotApplicableError(f"it needs --param {spec.name}")
    plugin = entry.create(context.options)
    if isinstance(plugin, Strategy) and context.problem.keep and not plugin.upgrades:
        raise NotApplicableError("it can't keep installed ADMs")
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
    return entry, _ready(context, entry)


def applicable(
    context: "Context", contract: type[M] | Callable[..., M]
) -> Iterator[tuple[Entry[M], M]]:
    """Each method of a kind that applies. One that fails is reported and left out."""
    for name in context.registry.names(contract):
        try:
            entry = context.registry.find_for(contract, name, context.problem)
            plugin = _ready(context, entry)
        except NotApplicableError:
            continue
        except PluginError as error:
            logger.warning("%s", error)
            continue
        yield entry, plugin
