"""The default strategy."""

import logging

import attrs

from groomkit import Context, Design, NotApplicableError, Problem, Strategy, UndecidedError

logger = logging.getLogger("groomkit.strategies")
SHARE_OF_TIME = 0.7  # for each strategy but the last


@attrs.frozen
class Auto(Strategy):
    """The best of the strategies that are quick here, stopping once the lower bound is met."""

    name = "auto"
    hands_options_to = ("*",)
    default = True
    priority = 100
    architectures = ("*",)
    blocking = ("*",)
    handled_features = ("*",)

    def propose(self, problem: Problem, context: Context) -> Design | None:
        others = [other for other in context.strategies() if other.name != self.name]
        chosen = [other for other in others if self._volunteers(other, context)]
        context = context.hurried()
        for strategy in chosen:
            own = context if strategy is chosen[-1] else context.share(SHARE_OF_TIME)
            proposal = self._try(strategy, own)
            is_settled = strategy.is_final and proposal is not None and context.best is not None
            if is_settled or context.is_solved:
                break
        for strategy in others:  # as a last resort
            if context.best is None and strategy not in chosen and not context.stopped():
                self._try(strategy, context)
        return context.best

    @staticmethod
    def _volunteers(strategy: Strategy, context: Context) -> bool:
        try:
            with context.registry.entry_of(strategy).blamed():
                return strategy.automatic(context.problem, context)
        except UndecidedError as error:
            logger.warning("%s", error)
            return False

    @staticmethod
    def _try(strategy: Strategy, context: Context) -> Design | None:
        try:
            return context.run(strategy.name)
        except NotApplicableError:
            pass
        except UndecidedError as error:
            logger.warning("%s", error)
        return None
