"""The search for a list with a reserve."""

import logging
from contextlib import suppress
from decimal import Decimal
from functools import partial

import attrs

from groomkit import (
    Context,
    Design,
    GroomkitError,
    InputError,
    PlanError,
    Problem,
    Strategy,
    Workload,
)
from groomkit_builtin.reserve.first_pools import first_pools
from groomkit_builtin.reserve.orders import offer_kept_plan
from groomkit_builtin.reserve.spare_legs import as_pools, best_hub, with_spare_legs
from groomkit_builtin.reserve.starts import start_for
from groomkit_builtin.services.polish import offer_polished
from groomkit_builtin.services.strategies import LEAST_WORK, search_plan, usual_work
from groomkit_builtin.support.features import WITH_RESERVE
from groomkit_builtin.support.related import related_design
from groomkit_builtin.support.search_base import SearchBase

logger = logging.getLogger("groomkit.strategies")
WORK_PER_SQUARED_SITE, MOST_WORK = 4e7, 1.4e10
EFFORT_FOR_A_START, EFFORT_FOR_A_FIGURE = 0.02, 0.2
POOLS_MAY_WIN = Decimal("1.05")  # times the cost with spare legs, once the list may use the hubs


@attrs.frozen
class ReserveSearch(SearchBase):
    """Searches for the cheapest cards that hold the list and what is set aside, moving both."""

    architectures = ("*",)
    blocking = ("*",)
    handled_features = WITH_RESERVE
    required_features = ("prices", "reserve")

    def propose(self, problem: Problem, context: Context) -> Design | None:
        offer_kept_plan(context.share(0.1))
        if problem.hubs:
            self._search_with_hubs(context.share(0.92))
        else:
            self._search_pools(context.share(0.85), self.effort)
        offer_polished(context)
        if context.best is not None:
            figures = self._figures(context)
            design = attrs.evolve(context.best, details={**context.best.details, **figures})
            _graceful(context).offer(design)
        return context.best

    def _search_with_hubs(self, context: Context) -> None:
        """The run without hubs is the one that naming none gives, so a hub never costs more."""
        problem = context.problem
        assert problem.workload is not None
        with suppress(InputError):  # some services may need a hub
            plain = context.share(0.1).derive(hubs=())
            try:
                self._search_pools(plain, self.effort)
            finally:  # also when interrupted
                if plain.best is not None:
                    _graceful(context).offer(plain.best)
        with_pools = context.best
        hub = best_hub(problem.workload, context, problem.hub_sites)
        first = _search_spare_legs(context.share(0.1), hub, 0.1 * self.effort, None)
        if with_pools and first and problem.cost(with_pools) < POOLS_MAY_WIN * first.cost:
            self._search_pools(context.share(0.5), self.effort / 2)
        elif context.best is None:
            self._search_pools(context, self.effort)
        if first is not None and not context.is_solved:
            _search_spare_legs(context, hub, self.effort, first)

    def _search_pools(self, context: Context, effort: float) -> None:
        problem = context.problem
        workload = problem.workload
        assert workload is not None
        # Without a list this is the paper's problem, for which its own search is the better.
        share, own_effort = (0.1, EFFORT_FOR_A_START) if workload.orders else (0.7, 1)
        try:
            starts = [
                start_for(workload, own, need, context.share(share), effort * own_effort)
                for own, need in zip(problem.reserves, workload.reserve_needs, strict=True)
            ]
            first = first_pools(workload, starts)
        except GroomkitError as error:
            logger.info("%s", error)
            return
        with context.clock.paused():
            from groomkit_builtin.reserve import annealer

            annealer.load()
        work = min(usual_work(workload) + _work_for_pools(workload), MOST_WORK)
        search_plan(workload, context, effort * work, partial(annealer.PoolAnnealer, starts, first))

    def _figures(self, context: Context) -> dict[str, object]:
        """The cost without the reserve and, where no hub is named, with one. Both are quick."""
        problem = context.problem
        assert problem.workload is not None
        assert context.best is not None
        effort = EFFORT_FOR_A_FIGURE * self.effort
        cost = problem.cost(context.best)
        figures: dict[str, object] = {"with_hub": None, "cost_without_reserve": None}
        alone = context.share(1 if problem.hubs else 0.4).derive(
            reserves=(), blocking="rearrangeable"
        )
        alone = attrs.evolve(alone, options={**alone.options, "effort": effort, "proof_effort": 0})
        alone.offer(context.best)
        if design := related_design(alone, context.registry.find(Strategy).name):
            figures["cost_without_reserve"] = str(alone.problem.cost(design))
        if not problem.hubs and problem.ring.size > 2 and not context.stopped():
            hub = best_hub(problem.workload, context, range(problem.ring.size))
            name = problem.ring.nodes[hub]
            found = _search_spare_legs(context.derive(hubs=(name,)), hub, effort, None)
            if found is not None:
                figures["with_hub"] = {"hub": name, "cost": str(min(found.cost, cost))}
        return figures


@attrs.frozen
class _SpareLegs:
    longer: Context
    """For the list with its spare legs, with the best plan of that."""
    cost: Decimal | int
    """Of the same plan with the legs as pools, which have no optics yet."""


def _search_spare_legs(
    context: Context, hub: int, effort: float, before: _SpareLegs | None
) -> _SpareLegs | None:
    workload = context.problem.workload
    assert workload is not None
    with suppress(GroomkitError, PlanError):
        if (longer := before.longer if before else with_spare_legs(workload, context, hub)) is None:
            return None
        options = {**longer.options, "proof_effort": 0}  # its bounds are not this problem's
        longer = attrs.evolve(longer, clock=context.clock, options=options)
        own = longer.problem.workload
        assert own is not None
        plan = None
        try:
            search_plan(own, longer, effort * usual_work(own))
        finally:  # also when interrupted
            if longer.best is not None and (plan := as_pools(workload, own, longer.best, hub)):
                _graceful(context).offer(plan)
        if plan is not None:
            return _SpareLegs(longer, context.problem.cost(workload.design_of(plan)))
    return None


def _work_for_pools(workload: Workload) -> float:
    sites = workload.problem.ring.size
    return max(WORK_PER_SQUARED_SITE * sites**2 * min(sites / 12, 1) ** 2, LEAST_WORK)


def _graceful(context: Context) -> Context:
    return attrs.evolve(context, clock=context.clock.with_grace())
