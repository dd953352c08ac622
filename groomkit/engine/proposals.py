"""Running a strategy, and putting what it proposes in the form in which it is checked."""

from typing import TYPE_CHECKING

import attrs

from groomkit.contracts.base import is_for_architecture
from groomkit.contracts.methods import Strategy
from groomkit.engine.verdicts import malformed
from groomkit.errors import InfeasibleError, PluginError
from groomkit.model.design import Design
from groomkit.registry.entries import Entry

if TYPE_CHECKING:
    from groomkit.engine.context import Context


def proposal_of(context: "Context", entry: Entry[Strategy], strategy: Strategy) -> Design | None:
    with entry.blamed():
        if is_for_architecture(type(strategy), context.problem):
            proposal = strategy.propose(context.problem, context)
        else:
            proposal = _proposal_without_proofs(context, strategy)
    if proposal is not None and (fault := malformed(context.problem, proposal)):
        raise PluginError(f"{entry} returned {fault}")
    return proposal and adopted(context, proposal)


def _proposal_without_proofs(context: "Context", strategy: Strategy) -> Design | None:
    """An instance that is meant for another architecture may propose, but it proves nothing."""
    apart = context.with_seed(context.seed)
    try:
        return strategy.propose(context.problem, apart)
    except InfeasibleError:
        return None
    finally:
        if apart.best is not None:
            context.offer(apart.best)


def adopted(context: "Context", design: Design) -> Design:
    problem = context.problem
    if fault := malformed(problem, design):
        raise ValueError(f"offered {fault}")
    with context.registry.entry_of(problem.architecture).blamed():
        design = problem.architecture.adopt(problem, design, context)
    if names := problem.installed.wavelength_names:
        design = attrs.evolve(design, details={**design.details, "wavelength_names": names})
    return design.padded(problem.equipment.wavelengths or 0)
