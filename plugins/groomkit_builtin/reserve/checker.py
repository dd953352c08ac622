"""The checker for a list with a reserve."""

from typing import Any

import attrs

from groomkit import Checker, Context, Design, Problem, Verdict
from groomkit_builtin.reserve.certificates import certificate_of
from groomkit_builtin.reserve.proof import verdict_on_pools
from groomkit_builtin.support.features import WITH_RESERVE


@attrs.frozen
class Pools(Checker):
    """Proves the list by its slot plan, and the reserve by Theorem 1 on what is set aside."""

    name = "pools"
    architectures = ("*",)
    blocking = ("*",)
    handled_features = WITH_RESERVE
    required_features = ("reserve",)

    def certificate(
        self, problem: Problem, design: Design, context: Context
    ) -> dict[str, Any] | None:
        return certificate_of(design, context)

    def check(self, problem: Problem, design: Design, context: Context) -> Verdict:
        alone = context.cached(Pools, lambda: context.derive(reserves=(), blocking="rearrangeable"))
        verdict = attrs.evolve(alone, clock=context.clock).check(design)
        if not verdict.feasible:
            return verdict
        assert problem.workload is not None
        workload = problem.workload.for_design(design)
        plan = workload.plan_of(verdict.design or design)
        assert plan is not None
        reasons = []
        for reserve, need in zip(problem.reserves, workload.reserve_needs, strict=True):
            for scenario in range(len(workload.scenarios)):
                pools = [pool for pool in plan.pools if pool.scenario == scenario]
                pools = [pool for pool in pools if workload.need_of(pool).kind == need.kind]
                proof = verdict_on_pools(context, reserve, pools)
                if not proof.feasible:
                    return Verdict("unknown", f"the reserve of {reserve.service} is not proved")
            reasons.append(f"for further {reserve.service} orders, {proof.reason}")
        return attrs.evolve(verdict, reason="; ".join([verdict.reason, *reasons]))
