"""The search on the plain ring."""

from typing import Any

import attrs

from groomkit import (
    MAX_CIRCUITS,
    Context,
    Design,
    PerNode,
    Problem,
    Strategy,
    option,
)
from groomkit_builtin.limits.traffic import TAllowable
from groomkit_builtin.strategies.related import related_design
from groomkit_builtin.support.lanes import run_lanes

# Work is counted in units of about a nanosecond, over all cores.
WORK_PER_SQUARED_CELL = 600_000
LEAST_WORK, USUAL_WORK, MOST_WORK = 5e7, 8e9, 6e10
LARGE_RING_WORK_PER_CELL = 2e7


def effort_option() -> Any:
    return option(1.0, minimum=0, help="Without a time limit: a multiple of the usual work.")


@attrs.frozen
class SearchBase(Strategy):
    """What the searches of all architectures share."""

    name = "search"
    priority = 10
    upgrades = True
    effort: float = effort_option()

    def automatic(self, problem: Problem, context: Context) -> bool:
        return True

    def work(self, problem: Problem, context: Context) -> float:
        cells = problem.ring.size * min(context.min_wavelengths + 1, 40)
        most = min(max(USUAL_WORK, LARGE_RING_WORK_PER_CELL * cells), MOST_WORK)
        return self.effort * min(max(WORK_PER_SQUARED_CELL * cells**2, LEAST_WORK), most)


@attrs.frozen
class Search(SearchBase):
    """Compiled local search, for any traffic class; every record is proved."""

    def propose(self, problem: Problem, context: Context) -> Design | None:
        ring, work = problem.ring, self.work(problem, context)
        if problem.keep is not None and context.offer(problem.keep).feasible:
            return problem.keep
        if limits := problem.node_limits():
            with context.clock.paused():
                from groomkit_builtin.limits import search, walks

                walks.load()
            return run_lanes(search.LimitsSearch(limits, context), context, work)

        with context.clock.paused():
            from groomkit_builtin.matrices import annealer_run, flows, testers
            from groomkit_builtin.matrices.search import MatricesSearch

            flows.load()
            annealer_run.load()
        series = problem.listed_matrices()
        tester: testers.Tester
        if series is None:
            self._offer_design_for_peaks(problem, context)
            tester = testers.CheckerTester(context)
        else:
            tester = testers.ListTester(series.circuits, ring.granularity)
        return run_lanes(MatricesSearch(tester, context), context, work)

    def _offer_design_for_peaks(self, problem: Problem, context: Context) -> None:
        """Any class lies within its nodes' peaks, and the search for limits is far quicker."""
        peaks = problem.traffic.peaks(problem.ring)
        if peaks is None or max(peaks) > MAX_CIRCUITS:
            return
        equipment = attrs.evolve(problem.equipment, max_wavelengths=context.wavelengths[-1])
        wider = context.share(0.2).derive(
            traffic=TAllowable(PerNode(in_order=tuple(map(int, peaks)))), equipment=equipment
        )
        if design := related_design(wider, Search(self.effort / 5)):
            context.offer(design)
