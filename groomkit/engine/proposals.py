"""Running a strategy, and putting what it proposes in the form in which it is checked."""

from contextlib import suppress
from typing import TYPE_CHECKING

from groomkit.contracts.base import is_for_architecture
from groomkit.contracts.features import HUBS, unhandled
from groomkit.contracts.methods import Strategy
from groomkit.contracts.plan_details import without_plan
from groomkit.contracts.problem import Problem
from groomkit.contracts.workload import Workload
from groomkit.engine.verdicts import malformed
from groomkit.errors import InfeasibleError, InputError, NotApplicableError, PluginError
from groomkit.model.design import Design
from groomkit.model.plan import Plan, PlanError
from groomkit.model.wavelength_names import with_names
from groomkit.registry.entries import Entry

if TYPE_CHECKING:
    from groomkit.engine.context import Context


def proposal_of(context: "Context", entry: Entry[Strategy], strategy: Strategy) -> Design | None:
    with entry.blamed():
        if HUBS in context.problem.features and unhandled([HUBS], entry.handled_features):
            proposal = _proposal_without_proofs(context, strategy, without_hubs(context))
        elif is_for_architecture(type(strategy), context.problem):
            proposal = strategy.propose(context.problem, context)
        else:
            proposal = _proposal_without_proofs(context, strategy, context.with_seed(context.seed))
    if proposal is None:
        return None
    try:
        design = _as_design(context, proposal)
    except ValueError as error:
        raise PluginError(f"{entry} returned {error}") from None
    return _adopted(context, design)


def without_hubs(context: "Context") -> "Context":
    """Every design without hubs is one with them, unless some service must use one."""
    try:
        apart = context.derive(hubs=())
        _ = apart.problem.workload and apart.problem.workload.orders
    except InputError:
        raise NotApplicableError("it knows nothing of legs, and some services use a hub") from None
    return apart


def _proposal_without_proofs(
    context: "Context", strategy: Strategy, apart: "Context"
) -> Design | Plan | None:
    """One for another architecture, or for no hubs, may propose, but it proves nothing."""
    try:
        return strategy.propose(apart.problem, apart)
    except InfeasibleError:
        return None
    finally:
        if apart.best is not None:
            context.offer(apart.best)


def offered(context: "Context", proposal: Design | Plan) -> Design:
    try:
        design = _as_design(context, proposal)
    except ValueError as error:
        raise ValueError(f"offered {error}") from None
    return _adopted(context, design)


def _as_design(context: "Context", proposal: Design | Plan) -> Design:
    """The design, or a `ValueError` that says what is wrong with the proposal."""
    problem = context.problem
    workload = problem.workload
    try:
        if isinstance(proposal, Plan) and workload is not None:
            proposal = workload.design_of(proposal)
        if fault := malformed(problem, proposal):
            raise ValueError(fault)
        assert isinstance(proposal, Design)
        if workload is None:
            return proposal
        if "plan" in proposal.details:
            proposal = _with_sound_plan(context, workload, proposal)
        # With hubs the optics depend on the plan, so they wait until the checker has found one.
        is_bare = not proposal.fittings and ("plan" in proposal.details or not problem.hubs)
        if problem.items and (is_bare or problem.breach(proposal)):
            with suppress(PlanError):  # then it still breaks its limits, and is refused for that
                proposal = workload.fitted(proposal)
        return proposal
    except PlanError as error:
        raise ValueError(f"a wrong plan: {error}") from None


def _with_sound_plan(context: "Context", workload: Workload, design: Design) -> Design:
    """A strategy that changes an earlier design is not blamed for the plan that came with it."""
    fingerprint = hash(repr(design.details["plan"]))
    try:
        workload.for_design(design).plan_of(design)
    except PlanError:
        if fingerprint in _known_plans(context):
            return without_plan(design)
        raise
    _known_plans(context).add(fingerprint)
    return design


def as_given(problem: Problem, design: Design) -> Design:
    """A user's design, less a plan that is not for these services: the checker finds another."""
    try:
        if problem.workload is not None:
            problem.workload.for_design(design).plan_of(design)
    except (PlanError, InputError):
        return without_plan(design)
    return design


def _known_plans(context: "Context") -> set[int]:
    kept = context.problem.installed.details.get("plan")
    return context.cached(_known_plans, lambda: {hash(repr(kept))})


def _adopted(context: "Context", design: Design) -> Design:
    problem = context.problem
    with context.registry.entry_of(problem.architecture).blamed():
        design = problem.architecture.adopt(problem, design, context)
    design = design.padded(problem.equipment.wavelengths or 0)
    workload = problem.workload
    known = workload.wavelength_names if workload else problem.installed.wavelength_names
    return with_names(design, known, problem.installed, workload.pins if workload else ())
