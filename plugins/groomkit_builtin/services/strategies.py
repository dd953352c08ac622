"""The search for priced problems."""

from contextlib import suppress
from math import ceil
from typing import TYPE_CHECKING

import attrs

from groomkit import Context, Design, InfeasibleError, InputError, Problem, Strategy, Workload
from groomkit_builtin.services.packing_proofs import require_room_for_live_services
from groomkit_builtin.services.polish import offer_polished
from groomkit_builtin.services.single_card import offer_single_card_designs
from groomkit_builtin.support.features import WITH_HUBS
from groomkit_builtin.support.lanes import run_lanes
from groomkit_builtin.support.search_base import SearchBase

if TYPE_CHECKING:
    from groomkit_builtin.services.search import Annealers

WORK_PER_SQUARED_UNIT = 1_000_000
LEAST_WORK, USUAL_WORK, MOST_WORK = 5e7, 1.6e10, 6e10
SHARE_WITHOUT_HUBS = 0.12  # of a time limit


@attrs.frozen
class PricedSearch(SearchBase):
    """Searches for the cheapest cards, and for a slot for every service."""

    architectures = ("*",)
    blocking = ("*",)
    handled_features = WITH_HUBS
    required_features = ("prices",)

    def propose(self, problem: Problem, context: Context) -> Design | None:
        workload = problem.workload
        if problem.hubs:
            self._offer_plan_without_hubs(context.share(SHARE_WITHOUT_HUBS))
        offer_single_card_designs(workload, context.share(0.5 if workload else 1), self.effort)
        if workload is None or not workload.orders:
            return context.best
        work = self.effort * usual_work(workload)
        if "services" not in problem.features:  # the search with single cards has done the most
            work /= 4
        if problem.rearrange:
            self._offer_plan_without_moves(context.share(0.3), work / 3)
        # Hubs may let the same cards do with fewer moves.
        if not context.is_solved or (problem.rearrange and problem.hubs):
            search_plan(workload, context, work)
        if context.best is None:
            graceful = attrs.evolve(context, clock=context.clock.with_grace())
            require_room_for_live_services(workload, graceful)
        offer_polished(context)
        return context.best

    def _offer_plan_without_hubs(self, context: Context) -> None:
        """This is the very run that naming no hub gives, so a hub never makes a plan dearer."""
        with suppress(InputError, InfeasibleError):  # some services may need one
            plain = context.derive(hubs=())
            if context.time_left() is not None:  # its bounds would be of no use here
                plain = attrs.evolve(plain, options={**plain.options, "proof_effort": 0})
            try:
                plain.run(context.registry.find(Strategy).name if context.in_a_hurry else self)
            finally:  # also when interrupted
                if plain.best is not None:
                    attrs.evolve(context, clock=context.clock.with_grace()).offer(plain.best)

    @staticmethod
    def _offer_plan_without_moves(context: Context, work: float) -> None:
        """So that a service moves only where that saves money."""
        with suppress(InputError, InfeasibleError):  # some may be unable to stay
            still = context.derive(rearrange=False)
            assert still.problem.workload is not None
            search_plan(still.problem.workload, still, work)
            if still.best is not None:
                context.offer(still.best)


def usual_work(workload: Workload) -> float:
    """For the services that have a choice of wavelength."""
    free = [(need, count) for need, count in workload.counts.items() if need.wavelength is None]
    units = sum(ceil(count / need.sharing) for need, count in free)
    most = min(max(USUAL_WORK, 3e7 * units), MOST_WORK)
    return min(max(WORK_PER_SQUARED_UNIT * units**2, LEAST_WORK), most)


def search_plan(
    workload: Workload, context: Context, work: float, annealers: "Annealers | None" = None
) -> None:
    """From the context's best design, to which it offers its own."""
    with context.clock.paused():
        from groomkit_builtin.services import annealer, search

        annealer.load()
    lanes = search.ServicesSearch(
        workload,
        context.share(0.9 if workload.problem.rearrange else 1),
        context.best,
        annealer=annealers or annealer.Annealer,
    )
    try:
        run_lanes(lanes, lanes.context, work)
        lanes.send_home(attrs.evolve(context, clock=context.clock.with_grace()))
    finally:  # also when interrupted
        if found := lanes.best_design():
            attrs.evolve(context, clock=context.clock.with_grace()).offer(found)
