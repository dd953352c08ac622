"""The program over sets of sites as a strategy and as a bound, where it is small enough."""

from decimal import Decimal
from math import isfinite

import attrs

from groomkit import (
    Bound,
    Context,
    Design,
    InfeasibleError,
    LowerBound,
    NotApplicableError,
    Problem,
    Strategy,
    counted,
)
from groomkit_builtin.services.polish import offer_polished
from groomkit_builtin.services.routes import MOST_ROUTES
from groomkit_builtin.services.site_sets import SetsProgram, all_pools
from groomkit_builtin.support.features import WITH_HUBS
from groomkit_builtin.support.proof_effort import proof_effort_option
from groomkit_builtin.support.solver import Answer

MOST_POOLS = 3000
QUICK_POOLS, QUICK_VARIABLES, QUICK_ORDERS = 120, 300, 200
NODES = 500
SHARE_OF_TIME = 0.3


@attrs.frozen
class SiteSets(Strategy):
    """Counts the wavelengths with each card at each set of sites: exact for a few sites."""

    name = "site-sets"
    priority = 20
    upgrades = True
    architectures = ("upsr", "blsr", "blsr-2f", "chain")
    handled_features = WITH_HUBS
    required_features = ("prices", "services")

    def automatic(self, problem: Problem, context: Context) -> bool:
        # Of the cheapest plans, it would not find the one with the fewest moves.
        return not problem.rearrange and _quick_program(context) is not None

    def propose(self, problem: Problem, context: Context) -> Design | None:
        context.lower_bound(context.wavelengths[-1])  # a count says more plainly why none exists
        if (sets := _program(context, MOST_POOLS)) is None:
            routes = f", or {MOST_ROUTES:,} routes through the hubs" if problem.hubs else ""
            raise NotApplicableError(f"there are more than {MOST_POOLS:,} sets of sites{routes}")
        answer = _answer(sets, context)
        if answer.values is not None:
            design = sets.design(answer.values)
            if (verdict := context.check(design)).feasible:
                context.offer(verdict.design or design)
                offer_polished(context)
        if isfinite(answer.bound):
            most = context.wavelengths[-1]
            context.report_bound(Bound(0, most, self.name, cost=sets.cost(answer.bound)))
        return context.best


@attrs.frozen
class SiteSetsBound(LowerBound):
    """An integer program that pools the wavelengths with one card at one set of sites."""

    name = "site-sets"
    priority = 1
    costly = True
    architectures = ("upsr", "blsr", "blsr-2f", "chain")
    handled_features = WITH_HUBS
    required_features = ("prices", "services")
    proof_effort: float = proof_effort_option()

    def bound(self, problem: Problem, wavelengths: int, context: Context) -> None:
        return None

    def cost_bound(self, problem: Problem, wavelengths: int, context: Context) -> Decimal | None:
        if not self.proof_effort or (sets := _quick_program(context)) is None:
            return None
        answer = _answer(sets, context.share(SHARE_OF_TIME))
        return sets.cost(answer.bound) if isfinite(answer.bound) else None


def _quick_program(context: Context) -> SetsProgram | None:
    workload = context.problem.workload
    if workload is None or not 0 < len(workload.orders) <= QUICK_ORDERS:
        return None
    sets = _program(context, QUICK_POOLS)
    return sets if sets and sets.program.size <= QUICK_VARIABLES else None


def _program(context: Context, most_pools: int) -> SetsProgram | None:
    workload = context.problem.workload
    assert workload is not None
    if (pools := all_pools(workload, most_pools)) is None:
        return None
    return context.cached(SetsProgram, lambda: SetsProgram(workload, pools))


def _answer(sets: SetsProgram, context: Context) -> Answer:
    answer = context.cached(_answer, lambda: sets.program.minimise(context, nodes=NODES))
    if answer.status == "infeasible":
        most = counted(context.wavelengths[-1], "wavelength")
        raise InfeasibleError(
            f"no design exists on {most}: whichever sites they join, some services are left over"
        )
    return answer
