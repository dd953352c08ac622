"""What a priced design's saving is measured against."""

import logging
from decimal import Decimal

from groomkit.engine.context import Context
from groomkit.errors import GroomkitError, PluginError

logger = logging.getLogger(__name__)


def baseline_cost(context: Context) -> Decimal | None:
    """The answer of the first strategy that has one. It is no part of the search, or its time."""
    if not context.problem.cards:
        return None
    untimed = Context.create(context.problem, registry=context.registry)
    for strategy in untimed.strategies():
        try:
            with context.clock.paused(), context.registry.entry_of(strategy).blamed():
                if (cost := strategy.baseline_cost(untimed.problem, untimed)) is not None:
                    return Decimal(cost)
        except PluginError as error:
            logger.warning("%s", error)
        except GroomkitError:
            continue
    return None
