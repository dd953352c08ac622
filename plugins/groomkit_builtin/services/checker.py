"""The checker for priced problems."""

from collections.abc import Mapping
from typing import Any

import attrs

from groomkit import (
    Checker,
    Context,
    Design,
    InfeasibleError,
    InputError,
    Problem,
    UndecidedError,
    Verdict,
    counted,
)
from groomkit_builtin.services import packing_proofs
from groomkit_builtin.services.certificates import proof_of
from groomkit_builtin.services.plans import PLAN, Place, plan_fault, routings
from groomkit_builtin.services.single_card import on_card
from groomkit_builtin.services.traffic import FEATURES
from groomkit_builtin.services.workload import Workload, workload_of

PACKING_WORK_PER_UNIT, MOST_PACKING_WORK = 2_000_000, 3e9


@attrs.frozen
class SlotPlan(Checker):
    """Verifies a priced design's slot plan in plain code; finds or refutes a missing one."""

    name = "slot-plan"
    architectures = ("*",)
    blocking = ("*",)
    handled_features = FEATURES
    required_features = ("prices",)

    def check(self, problem: Problem, design: Design, context: Context) -> Verdict:
        cards = {problem.card(name) for name in design.cards if name} or {problem.cards[0]}
        is_uniform = "services" not in problem.features and len(cards) == 1
        if is_uniform and (plain := on_card(cards.pop(), None, context.derive(keep=None))):
            return plain.check(attrs.evolve(design, cards=()))
        try:
            workload = workload_of(context, design.wavelength_names)
        except InputError as error:  # a live service is on a wavelength that the design lacks
            return Verdict("infeasible", str(error))
        if workload is None:
            return Verdict(
                "unknown",
                "mixed cards, and cards whose ports can run out, are proved only by a slot plan, "
                "which needs listed traffic on a ring without a hub or tunable lasers",
            )
        try:
            plan = _plan_for(workload, design, context)
        except InfeasibleError as error:
            return Verdict("infeasible", str(error))
        except UndecidedError as error:
            return Verdict("unknown", str(error))
        if fault := plan_fault(workload, design, plan):
            return Verdict("unknown", f"in the slot plan that was found, {fault}")
        each = f"each of {len(plan):,} services" if len(plan) != 1 else "the service"
        reason = f"a slot plan gives {each} a wavelength, ports and slots of its own"
        scenarios = f", in each of {counted(len(workload.scenarios), 'scenario')}" * (
            len(workload.scenarios) > 1
        )
        return Verdict("feasible", reason + scenarios, plan=routings(workload, plan))

    def certificate(
        self, problem: Problem, design: Design, context: Context
    ) -> Mapping[str, Any] | None:
        workload = workload_of(context, design.wavelength_names)
        return proof_of(workload, _plan_for(workload, design, context)) if workload else None


def _plan_for(workload: Workload, design: Design, context: Context) -> list[Place]:
    """The design's own. Else a flow may refute it, then the search and integer programs try."""
    if (plan := PLAN.of(design, workload.problem.ring)) and not plan_fault(workload, design, plan):
        return plan
    if not workload.needs:
        return []
    packing_proofs.refute_by_flow(workload, design)
    with context.clock.paused():
        from groomkit_builtin.services import annealer

        annealer.load()
    packer = annealer.Annealer(workload, len(design.wavelengths), context.seed, fixed=design)
    packer.state.enough, packer.state.temperature = 2**60, packer.unplaced_penalty / 8
    packer.state.noise, work = (
        1.0,
        min(PACKING_WORK_PER_UNIT * len(workload.units), MOST_PACKING_WORK),
    )
    while not packer.has_plan and work > 0 and not context.stopped():
        work -= packer.anneal(3_000_000)
    if packer.has_plan and (planned := packer.plan(packer.best_places)):
        return planned[1]
    places = packing_proofs.places_by_program(workload, design, context)
    if places is not None and (planned := packer.plan(places)):
        return planned[1]
    return packing_proofs.plan_by_program(workload, design, context)
