"""An offer that gives only counts of items, as the design that wiring it gives."""

import logging
from decimal import Decimal

import attrs

from groomkit.contracts.problem import Problem
from groomkit.engine.context import Context
from groomkit.errors import InfeasibleError, UndecidedError
from groomkit.model.design import Design
from groomkit.model.verdict import Verdict
from groomkit.text import counted

logger = logging.getLogger(__name__)


def offer_cost(problem: Problem, design: Design, verdict: Verdict) -> Decimal | int:
    """Of a design; or of all that an offer lists, and of lighting the wiring that was found."""
    if problem.stock is None:
        return problem.cost(problem.completed(verdict.design or design))
    items = sum(problem.item(own.item).price * own.quantity for own in problem.stock)
    names = verdict.design.cards if verdict.design else ()
    return items + sum((problem.card(name).wavelength_price for name in names if name), Decimal(0))


def wired(problem: Problem, context: Context) -> tuple[Problem, Design]:
    """For jobs that need a design. Raises `InfeasibleError` or `UndecidedError` without one."""
    verdict = context.check(Design([]))
    if not verdict.feasible or verdict.design is None:
        error = InfeasibleError if verdict.status == "infeasible" else UndecidedError
        raise error(f"the offer has no wiring: {verdict.reason}; `check` says what is missing")
    if needless := sum(own["quantity"] for own in verdict.details.get("needless", ())):
        logger.warning(
            "the wiring leaves out %s of the offer, which `check` lists", counted(needless, "item")
        )
    return attrs.evolve(problem, stock=None), verdict.design
