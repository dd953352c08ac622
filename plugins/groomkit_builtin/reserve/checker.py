"""The checker for a list with a reserve."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, permutations
from typing import Any

import attrs

from groomkit import (
    Checker,
    Context,
    Design,
    Matrix,
    Plan,
    PlanError,
    Problem,
    ReservePool,
    Sellable,
    Verdict,
    Workload,
    counted,
    listed,
)
from groomkit_builtin.reserve.batches import ease_by_list, hard_batches, orders_alone
from groomkit_builtin.reserve.certificates import certificate_of
from groomkit_builtin.reserve.drawing import direct_pools, hub_pools, trimmed
from groomkit_builtin.reserve.free_room import FreeRoom
from groomkit_builtin.reserve.headroom import sellable_on
from groomkit_builtin.reserve.packing import Packer
from groomkit_builtin.reserve.peaks import site_peaks
from groomkit_builtin.reserve.proof import verdict_on_pools
from groomkit_builtin.reserve.refutation import (
    blocking_state,
    failing_batches,
    fails_wherever_the_list_is,
    pair_packings,
)
from groomkit_builtin.support.features import WITH_RESERVE

PACKING_WORK, ORDERS_OF_KINDS, BATCHES_FOR_A_FREE_LIST = 12_000, 6, 3


@attrs.frozen
class Pools(Checker):
    """Proves the list by its slot plan, and the reserve by Theorem 1 on what is set aside."""

    name = "pools"
    architectures = ("*",)
    blocking = ("*",)
    handled_features = WITH_RESERVE
    required_features = ("prices", "services")  # without a reserve it only says what is sellable
    priority = -1  # so that it is another checker's reason that the user reads

    def check(self, problem: Problem, design: Design, context: Context) -> Verdict:
        if not problem.reserves:
            return Verdict("unknown", "pools decide only a list that has a reserve")
        verdict = _verdict_on_list(context, design)
        if not verdict.feasible:
            return verdict
        planned = _Planned.of(context, verdict.design or design)
        reasons = planned.reasons()
        if reasons is None and (drawn := planned.with_drawn_pools()):
            reasons = drawn.reasons()
            verdict = attrs.evolve(verdict, design=drawn.design)
        if reasons is not None:
            return attrs.evolve(verdict, reason="; ".join([verdict.reason, *reasons]))
        may_move = bool(planned.workload.orders) and planned.design is not design
        refusals = () if context.in_a_hurry else planned.refusals(may_move=may_move)
        kinds = listed(reserve.service for reserve in problem.reserves)
        reason = f"the list fits, but the reserve of {kinds} is neither proved nor refuted"
        return next(iter(refusals), Verdict("unknown", reason))

    def certificate(
        self, problem: Problem, design: Design, context: Context
    ) -> dict[str, Any] | None:
        return certificate_of(design, context) if problem.reserves else None

    def sellable(self, problem: Problem, design: Design, context: Context) -> Sequence[Sellable]:
        verdict = _verdict_on_list(context, design)
        if not verdict.feasible:
            return ()
        planned = _Planned.of(context, verdict.design or design)
        return list(sellable_on(context, planned.design, attrs.evolve(planned.plan, pools=())))


def _verdict_on_list(context: Context, design: Design) -> Verdict:
    if not context.problem.reserves:
        return context.check(design)
    alone = context.cached(Pools, lambda: context.derive(reserves=(), blocking="rearrangeable"))
    return attrs.evolve(alone, clock=context.clock).check(design)


@attrs.frozen
class _Planned:
    """A design whose slot plan carries the list."""

    context: Context
    workload: Workload
    design: Design
    plan: Plan

    @classmethod
    def of(cls, context: Context, design: Design) -> "_Planned":
        assert context.problem.workload is not None
        workload = context.problem.workload.for_design(design)
        plan = workload.plan_of(design)
        assert plan is not None
        return cls(context, workload, design, plan)

    def reasons(self) -> list[str] | None:
        """Why its pools prove each reserve; None if they do not."""
        workload = self.workload
        reasons = []
        for reserve, need in zip(workload.problem.reserves, workload.reserve_needs, strict=True):
            for scenario in range(len(workload.scenarios)):
                pools = [pool for pool in self.plan.pools if pool.scenario == scenario]
                pools = [pool for pool in pools if workload.need_of(pool).kind == need.kind]
                proof = verdict_on_pools(self.context, reserve, pools)
                if not proof.feasible:
                    return None
            reasons.append(f"for further {reserve.service} orders, {proof.reason}")
        return reasons

    def with_drawn_pools(self) -> "_Planned | None":
        """Each kind takes what those before it have left. The largest is the first to try."""
        needs = self.workload.reserve_needs
        largest_first = sorted(range(len(needs)), key=lambda own: -needs[own].kind.megabits)
        for turns in islice(permutations(largest_first), ORDERS_OF_KINDS):
            planned = attrs.evolve(self, plan=attrs.evolve(self.plan, pools=()))
            for reserve in turns:
                if (more := planned._with_pools_for(reserve, reserve == turns[-1])) is None:
                    break
                planned = more
            else:
                return planned
            if reserve == turns[0]:  # it fails even alone
                break
        return None

    def _with_pools_for(self, reserve: int, is_last: bool) -> "_Planned | None":
        pools = list(self.plan.pools)
        for room in self._rooms(reserve):
            if (own := self._drawn(room, reserve, is_last)) is None:
                return None
            pools += own
        with suppress(PlanError):
            base = self.workload.problem.completed(self.design)
            saved = self.workload.design_of(attrs.evolve(self.plan, pools=pools), base)
            return _Planned.of(self.context, attrs.evolve(self.design, details=saved.details))
        return None

    def _rooms(self, reserve: int) -> Iterator[FreeRoom]:
        for scenario in range(len(self.workload.scenarios)):
            yield FreeRoom.of(self.workload, self.design, self.plan, reserve, scenario)

    def _drawn(self, room: FreeRoom, number: int, is_last: bool) -> list[ReservePool] | None:
        context = self.context.share(0.5)
        reserve = context.problem.reserves[number]
        peaks = site_peaks(context, reserve)

        def suffice(pools: list[ReservePool]) -> bool:
            return verdict_on_pools(context, reserve, pools).feasible

        pools: list[ReservePool] | None = direct_pools(room, peaks)
        if pools is not None and suffice(pools):
            pools = pools if is_last else trimmed(pools, suffice)
        else:
            packer = Packer(context, 0 if context.in_a_hurry else PACKING_WORK)
            found = (hub_pools(room, hub, peaks, packer) for hub in room.need.hubs)
            pools = next((own for own in found if own is not None), None)
        return pools and [attrs.evolve(pool, service=reserve.service) for pool in pools]

    def refusals(self, *, may_move: bool) -> Iterator[Verdict]:
        """Each kind alone has all that is free. Where the list may move, no placement must do."""
        bare = attrs.evolve(self, plan=attrs.evolve(self.plan, pools=()))
        for reserve in range(len(self.workload.reserve_needs)):
            yield from bare._refusals_of(reserve, may_move)

    def _refusals_of(self, number: int, may_move: bool) -> Iterator[Verdict]:
        context = self.context
        workload = self.workload
        reserve = context.problem.reserves[number]
        orders = orders_alone(context, reserve)
        peaks = site_peaks(context, reserve)
        packer = Packer(context, PACKING_WORK)

        def hunt(granularity: int, design: Design) -> Matrix | None:
            plain = context.share(0.3).for_reserve(reserve, granularity, blocking="rearrangeable")
            return plain.check(design).counterexample

        for label, room in zip(workload.scenarios, self._rooms(number), strict=True):
            alone = pair_packings(room, Packer(context.share(0.3), packer.work / 4))
            batches = failing_batches(room, alone, peaks, orders, hunt, packer)
            details = {"reserve": reserve.service}
            if may_move:
                hard = hard_batches(orders, ease_by_list(workload), BATCHES_FOR_A_FREE_LIST)
                for batch in chain(islice(batches, BATCHES_FOR_A_FREE_LIST), hard):
                    share = context.share(0.4)
                    if fails_wherever_the_list_is(workload, self.design, number, batch, share):
                        reason = f"{_words(batch, reserve.service)}, however the list is placed"
                        yield Verdict("infeasible", reason, batch, details=details)
                return
            where = ""
            if len(workload.scenarios) > 1:
                where = f"in scenario {label}, "
                details["scenario"] = label
            for batch in batches:
                reason = f"{where}{_words(batch, reserve.service)} beside the list as it is placed"
                yield Verdict("infeasible", reason, batch, details=details)
            is_strict = context.problem.blocking == "strict"
            if is_strict and (blocked := blocking_state(room, alone, orders)):
                names = "-".join(context.problem.ring.names(blocked[1]))
                yield Verdict(
                    "infeasible",
                    f"{where}allowed {reserve.service} orders that are placed in what the plan "
                    f"leaves free can leave no room for one more, {names}",
                    blocking_state=blocked[0],
                    blocked_pair=blocked[1],
                    details=details,
                )


def _words(batch: Matrix, service: str) -> str:
    orders = counted(int(batch.sum()) // 2, f"further {service} order")
    return f"an allowed batch of {orders} does not fit"
