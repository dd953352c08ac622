"""The main job: a strategy proposes, the checkers decide, the bounds measure."""

import logging
from collections.abc import Callable, Iterator
from typing import Any

import attrs

from groomkit.contracts.methods import Strategy
from groomkit.contracts.option_values import option_values
from groomkit.contracts.problem import Problem
from groomkit.engine.baseline import baseline_cost
from groomkit.engine.clock import Clock
from groomkit.engine.context import Context, Progress
from groomkit.engine.pools import figures_in, lapsed_reserves
from groomkit.engine.selection import select_strategy
from groomkit.engine.wavelengths import no_grooming_adms
from groomkit.errors import InfeasibleError, NotApplicableError, PluginError, UndecidedError
from groomkit.jobs.result import Result
from groomkit.jobs.sellable import sellable_in
from groomkit.model.design import Design
from groomkit.model.sellable import Sellable
from groomkit.model.verdict import Verdict
from groomkit.registry.registry import Registry
from groomkit.text import counted
from groomkit.views.hub_text import WITHIN_HUBS

logger = logging.getLogger(__name__)


def design(
    problem: Problem,
    strategy: str | Strategy | None = None,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = None,
    registry: Registry | None = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> Result:
    """Find a design with few ADMs, prove it, and say how far from optimal it can be.

    A `KeyboardInterrupt` returns the best proved design so far.

    Parameters
    ----------
    problem
        What must be carried, from `make_problem`.
    strategy
        A name or an instance. Default: ``auto``, the best of those that apply.
    seed
        Without a time limit, one seed always gives one result.
    time_limit
        Seconds to work, not counting start-up. Without it, effort is counted in work.
    jobs
        Cores to use. Default: all.
    registry
        The plugins to use. Default: all that are installed.
    progress
        Called each time that a better design is proved.
    **options
        Options of strategies, checkers and bounds, such as ``effort=2``.

    Returns
    -------
    Result
        The design, with its verdict and its lower bound.

    Raises
    ------
    InfeasibleError
        If it is proved that no design exists within the equipment limits.
    UndecidedError
        If none was found, although one may exist.
    NotApplicableError
        If the strategy or the architecture cannot work on this problem.

    Examples
    --------
    >>> problem = groomkit.make_problem(nodes=5, granularity=2, limit=2)
    >>> result = groomkit.design(problem)
    >>> result.adms, result.no_grooming, result.optimal
    (11, 15, True)
    """
    context = Context.create(
        problem,
        registry=registry,
        seed=seed,
        time_limit=time_limit,
        jobs=jobs,
        options=options,
        progress=progress,
    )
    return solve(problem, context, strategy)


def solve(problem: Problem, context: Context, strategy: str | Strategy | None) -> Result:
    """`design` in a context that the caller made for the problem."""
    registry = context.registry
    strategy = strategy or registry.find(Strategy).name
    name = getattr(strategy, "name", str(strategy))
    with registry.entry_of(problem.architecture).blamed():
        if reason := problem.architecture.skip_reason(problem):
            raise NotApplicableError(f"architecture {problem.architecture.name}: {reason}")
    interrupted = False
    proposal = None
    try:
        _, plugin = select_strategy(context, strategy)
        try:
            proposal = _propose(context, strategy if isinstance(strategy, str) else plugin)
            if context.best is not None:
                context.lower_bound(len(context.best.wavelengths), thorough=True)
        except KeyboardInterrupt:
            if context.best is None:
                raise
            context.clock.cancel()
            interrupted = True
            logger.warning("interrupted: this is the best design so far")
    except NotApplicableError as error:
        raise NotApplicableError(f"strategy {name} does not apply: {error}") from None
    except InfeasibleError as error:
        if not problem.hubs:
            raise
        raise InfeasibleError(f"{error}; this holds {WITHIN_HUBS}") from None
    chosen, verdict = _outcome(context, name, proposal)
    baseline = None
    left: tuple[Sellable, ...] = ()
    try:
        baseline = baseline_cost(context)
        if verdict.feasible and not (interrupted or problem.reserves) and lapsed_reserves(problem):
            left = sellable_in(_unhurried(context), chosen, quick=True)
    except KeyboardInterrupt:
        logger.warning("interrupted: the saving is not worked out")
    return Result(
        problem=problem,
        design=chosen,
        verdict=verdict,
        bound=context.lower_bound(
            len(chosen.wavelengths) if context.best else context.wavelengths[-1]
        ),
        no_grooming=no_grooming_adms(context),
        baseline_cost=baseline,
        strategy=name,
        strategy_options=option_values(plugin),
        seed=context.seed,
        interrupted=interrupted,
        seconds=context.clock.elapsed(),
        packages=dict(_packages(problem, registry)),
        sellable=left,
        **figures_in(chosen),
    )


def _unhurried(context: Context) -> Context:
    """The search may have used all the time, and a quick answer takes little more."""
    return attrs.evolve(context, clock=Clock())


def _packages(problem: Problem, registry: Registry) -> Iterator[tuple[str, str]]:
    for part in (problem.traffic, problem.architecture):
        yield part.kind, registry.entry_of(part).package
    for reserve in problem.reserves:
        for part in (reserve.traffic, reserve.architecture):
            yield f"{reserve.service} {part.kind}", registry.entry_of(part).package


def _propose(context: Context, strategy: str | Strategy) -> Design | None:
    most, keep = context.wavelengths[-1], context.problem.keep
    if keep is not None and (breach := context.problem.breach(keep)):
        raise InfeasibleError(f"no design exists: in the installed ring, {breach}")
    if context.min_wavelengths == 0:  # no traffic: no strategy should have to think of that
        context.offer(context.problem.installed)
        return context.best
    if context.problem.most_nodes_per_wavelength < context.problem.ring.size:
        _refuse_if_no_room(context, most, thorough=False)
    try:
        proposal = context.run(strategy)
    except InfeasibleError as error:
        if context.best is None:
            raise
        raise PluginError(f"a strategy denies its own proved design: {error}") from None
    if context.best is None:
        _refuse_if_no_room(context, most, thorough=True)
    return proposal


def _refuse_if_no_room(context: Context, wavelengths: int, *, thorough: bool) -> None:
    per_wavelength = context.problem.most_nodes_per_wavelength
    bound = context.lower_bound(wavelengths, thorough=thorough)
    if per_wavelength < context.problem.ring.size and bound.adms > wavelengths * per_wavelength:
        keep = context.problem.keep
        need = f"with the {keep.adms} installed, the ring" if keep else "the traffic"
        raise InfeasibleError(
            f"no design exists on {counted(wavelengths, 'wavelength')} of at most "
            f"{counted(per_wavelength, 'node')}: they hold {wavelengths * per_wavelength} ADMs, "
            f"and {need} needs at least {bound.adms} (bound {bound.source})"
        )


def _outcome(context: Context, name: str, proposal: Design | None) -> tuple[Design, Verdict]:
    if context.best is not None:
        return context.best, context._findings.best.verdict
    breach = context.problem.breach(proposal) if proposal else None
    if proposal is None or breach:
        because = f" (in its proposal {breach})" if breach else ""
        raise UndecidedError(
            f"strategy {name} found no design within the limits{because}; one may still exist"
        )
    return proposal, context.check(proposal)
