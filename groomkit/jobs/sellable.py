"""Finding what can still be sold on a plan."""

from groomkit.contracts.methods import Checker
from groomkit.contracts.problem import Problem
from groomkit.engine.context import Context
from groomkit.engine.selection import applicable
from groomkit.engine.verdicts import malformed
from groomkit.errors import InputError, PluginError
from groomkit.model.design import Design
from groomkit.model.sellable import Sellable as Sellable
from groomkit.registry.registry import Registry


def sellable(
    problem: Problem,
    design: Design,
    *,
    quick: bool = False,
    time_limit: float | None = None,
    jobs: int | None = None,
    registry: Registry | None = None,
) -> tuple[Sellable, ...]:
    """Find how many further orders a plan takes, with no new card and no service moved.

    Parameters
    ----------
    problem
        A priced list of services, from `make_problem`. What a reserve sets aside counts as free.
    design
        The plan. If it has no slot plan, the figures are for the one that its check finds.
    quick
        Whether to do without integer programs. The figures are still proved, but may be lower.
    time_limit
        Seconds to work, not counting start-up. Without it, effort is counted in work.
    jobs
        Cores to use. Default: all.
    registry
        The plugins to use. Default: all that are installed.

    Returns
    -------
    tuple of Sellable
        One for each kind of service that the cards take. There are none for traffic that is no
        list of services, or if the design is not proved to carry the list.

    Raises
    ------
    InputError
        If the design is not for this ring.

    Examples
    --------
    >>> problem = groomkit.make_problem([groomkit.Service("A", "B", "STM-16")], line="OTU2")
    >>> design = groomkit.Design([[0, 1]], cards=["OTU2"])
    >>> [(own.service, own.limit) for own in groomkit.sellable(problem, design)]
    [('1GE', 6), ('STM-16', 3), ('10GE', 0)]
    """
    context = Context.create(problem, registry=registry, time_limit=time_limit, jobs=jobs)
    return sellable_in(context, design, quick=quick)


def sellable_in(context: Context, design: Design, *, quick: bool = False) -> tuple[Sellable, ...]:
    """The answer of the first checker that has one."""
    if fault := malformed(context.problem, design):
        raise InputError(f"can't check {fault}")
    if context.problem.stock is not None:  # an offer of counts is taken as its check wires it
        verdict = context.check(design)
        if not verdict.feasible or verdict.design is None:
            return ()
        design = verdict.design
        context = context.derive(stock=None)
    if quick:
        context = context.hurried()
    for entry, checker in applicable(context, Checker):
        with entry.blamed():
            found = tuple(checker.sellable(context.problem, design, context) or ())
        if not all(isinstance(own, Sellable) for own in found):
            raise PluginError(f"{entry} returned {found!r:.40}, where each must be a Sellable")
        if found:
            return found
    return ()
