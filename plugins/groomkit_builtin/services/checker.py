"""The checker for priced problems."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import attrs

from groomkit import (
    Checker,
    Context,
    Design,
    InfeasibleError,
    InputError,
    Plan,
    PlanError,
    Problem,
    UndecidedError,
    Verdict,
    Workload,
    counted,
)
from groomkit_builtin.services.certificates import proof_of
from groomkit_builtin.services.junctions import Junctions
from groomkit_builtin.services.packing_proofs import pack_all_by_program, refute_by_flow
from groomkit_builtin.services.plans import plan_from
from groomkit_builtin.services.single_card import on_card
from groomkit_builtin.support.features import WITH_HUBS
from groomkit_builtin.support.lanes import STEP_WORK

PACKING_WORK_PER_UNIT, MOST_PACKING_WORK = 2_000_000, 3e9


@attrs.frozen
class SlotPlan(Checker):
    """Verifies a priced design's slot plan in plain code; finds or refutes a missing one."""

    name = "slot-plan"
    architectures = ("*",)
    blocking = ("*",)
    handled_features = WITH_HUBS
    required_features = ("prices",)

    def check(self, problem: Problem, design: Design, context: Context) -> Verdict:
        cards = {problem.card(name) for name in design.cards if name} or {problem.cards[0]}
        is_uniform = "services" not in problem.features and len(cards) == 1
        if is_uniform and (plain := on_card(cards.pop(), None, context.derive(keep=None))):
            return plain.check(attrs.evolve(design, cards=()))
        if problem.workload is None:
            return Verdict(
                "unknown",
                "mixed cards, and cards whose ports can run out, are proved only by a slot plan, "
                "which needs listed traffic on a ring without a hub or tunable lasers",
            )
        workload = problem.workload.for_design(design)
        try:
            planned, plan = _with_plan(workload, design, context)
        except (InfeasibleError, InputError) as error:  # such as a pin to a missing wavelength
            return Verdict("infeasible", str(error))
        except UndecidedError as error:
            return Verdict("unknown", str(error))
        except PlanError as error:
            return Verdict("unknown", f"the slot plan that was found is wrong: {error}")
        count = len(plan.circuits)
        each = "the service" if count == 1 else f"each of {count:,} services"
        reason = f"a slot plan gives {each} a wavelength, ports and slots of its own"
        if len(workload.scenarios) > 1:
            reason += f", in each of {counted(len(workload.scenarios), 'scenario')}"
        found = None if planned is design else planned
        return Verdict("feasible", reason, plan=workload.routings(plan), design=found)

    def certificate(
        self, problem: Problem, design: Design, context: Context
    ) -> Mapping[str, Any] | None:
        if problem.workload is None:
            return None
        workload = problem.workload.for_design(design)
        planned, plan = _with_plan(workload, design, context)
        # The optics in use follow from the patches of the plan that the design carries.
        return proof_of(workload, attrs.evolve(design, details=planned.details), plan)


def _with_plan(workload: Workload, design: Design, context: Context) -> tuple[Design, Plan]:
    """The design's own plan if that is sound, and else one that is found and then checked."""
    with suppress(PlanError):
        if (plan := workload.plan_of(design)) is not None:
            return design, plan
    base = workload.problem.completed(design)
    junctions = Junctions.of(workload, design)
    for found in _plans(base, junctions, context):
        planned = workload.design_of(found, base)
        plan = workload.plan_of(planned)
        if plan is None or planned.wavelengths != design.wavelengths:
            raise PlanError("it needs more cards")
        if junctions.suffice_for(planned):
            return planned, plan
    raise UndecidedError("no slot plan was found that needs no more optics, and none is ruled out")


def _plans(design: Design, junctions: Junctions, context: Context) -> Iterator[Plan]:
    """A flow may refute the design. Then the search tries, and then integer programs.

    The search does not count optics, so it goes on with ever cheaper patches until one will do.
    """
    workload = junctions.workload
    if not workload.orders:
        yield Plan([], design.cards)
        return
    refute_by_flow(workload, design, junctions.switches)
    with context.clock.paused():
        from groomkit_builtin.services import annealer
        from groomkit_builtin.services.tariff import Tariff
        from groomkit_builtin.services.units import Units

        annealer.load()
    units = Units(workload, bundles=False)
    count = len(design.wavelengths)
    packer = annealer.Annealer(units, Tariff(units, count), count, context.seed, fixed=design)
    packer.favour(list(filter(junctions.may_join_legs, workload.problem.hub_sites)))
    state = packer.state
    state.enough = 2**60
    state.temperature = packer.unplaced_penalty / 8
    state.noise = 1.0
    state.move_price = 2.0
    work = min(PACKING_WORK_PER_UNIT * len(units), MOST_PACKING_WORK)
    while state.enough >= 0 and work > 0 and not context.stopped():
        work -= packer.anneal(STEP_WORK)
        if state.best_cost <= state.enough:
            state.enough = state.best_cost - 1
            if plan := packer.plan(packer.best):
                yield plan
    choices, _ = pack_all_by_program(design, junctions, context, with_slots=False)
    if plan := packer.plan(packer.layout_of(choices)):
        yield plan
    choices, runs = pack_all_by_program(design, junctions, context, with_slots=True)
    yield plan_from(workload, design.cards, choices, runs)
