"""What a priced design's saving is measured against."""

import logging
from decimal import Decimal

from groomkit.engine.context import Context
from groomkit.errors import GroomkitError, PluginError

logger = logging.getLogger(__name__)

LEAST_SECONDS, SHARE_OF_TIME_LIMIT = 1.5, 0.2


def baseline_cost(context: Context) -> Decimal | None:
    """The answer of the first strategy that has one. A plan with a reserve has none.

    It is no part of the search, so under a time limit it gets a little time of its own.
    """
    if not context.problem.cards or context.problem.reserves:
        return None
    seconds = context.clock.limit
    if seconds is not None:
        seconds = max(LEAST_SECONDS, SHARE_OF_TIME_LIMIT * seconds)
    with context.clock.paused():
        apart = Context.create(context.problem, registry=context.registry, time_limit=seconds)
        for strategy in apart.strategies():
            try:
                with context.registry.entry_of(strategy).blamed():
                    if (cost := strategy.baseline_cost(apart.problem, apart)) is not None:
                        return Decimal(cost)
            except PluginError as error:
                logger.warning("%s", error)
            except GroomkitError:
                continue
    return None
