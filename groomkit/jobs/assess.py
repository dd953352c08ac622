"""What a report says, worked out afresh: a file's claims are not taken on trust."""

from contextlib import suppress
from math import ceil

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit.contracts.base import provides
from groomkit.contracts.problem import Problem
from groomkit.engine.baseline import baseline_cost
from groomkit.engine.context import Context
from groomkit.engine.proposals import as_given
from groomkit.engine.wavelengths import no_grooming_adms
from groomkit.errors import GroomkitError
from groomkit.jobs.check import check_in
from groomkit.jobs.result import Result
from groomkit.jobs.route import route_matrix
from groomkit.model.design import Design
from groomkit.model.routing import Routing
from groomkit.model.verdict import Bound

MOST_ROUTED = 2500
MOST_CIRCUITS_ROUTED = 1_500_000
SAMPLES = 24


@attrs.frozen(eq=False)
class Loads:
    labels: list[str]
    slots: NDArray[np.float64]
    """By matrix and wavelength: the slots in use on its busiest span; NaN if not routed."""
    caption: str


def assess(problem: Problem, design: Design, recorded: Result | None, context: Context) -> Result:
    """A given design as a result for this problem. `recorded` is what its file says of it."""
    verdict = check_in(context, design)
    design = problem.completed(verdict.design or design)  # a plan that was found may have patches
    count = len(design.wavelengths)
    cost = problem.cost(design)
    bound = Bound(0, count, "none")
    claim = recorded.claim if recorded and recorded.problem == problem else None
    if verdict.feasible and not problem.unsold(design):  # a bound is for what can be bought
        context.offer(verdict.design or as_given(problem, design))
        if context.best is not None:  # its architecture may have settled something, such as a hub
            design = attrs.evolve(design, details=context.best.details)
        bound = context.lower_bound(count)
        if claim is None or claim.bound.value > bound.value:
            bound = context.lower_bound(count, thorough=True)
        if claim is not None and bound.value < claim.bound.value <= cost:
            _prove_again(claim.bound.source, context)
            bound = context.lower_bound(count)
    is_unconfirmed = claim and verdict.feasible and bound.value < claim.bound.value <= cost
    result = Result(
        problem=problem,
        design=design,
        verdict=verdict,
        bound=bound,
        no_grooming=no_grooming_adms(context),
        baseline_cost=baseline_cost(context),
        strategy=recorded.strategy if recorded else "given",
        claim=claim if is_unconfirmed else None,
    )
    if recorded is None or recorded.problem != problem or recorded.cost != result.cost:
        return result
    return attrs.evolve(  # these took searches of their own, so they stay the file's word
        result,
        cost_without_reserve=recorded.cost_without_reserve,
        cost_with_hub=recorded.cost_with_hub,
        suggested_hub=recorded.suggested_hub,
    )


def _prove_again(source: str, context: Context) -> None:
    """An exact strategy proves bounds on its way. Run it again if it is quick, or has a limit."""
    for strategy in context.strategies():
        with suppress(GroomkitError), context.registry.entry_of(strategy).blamed():
            if strategy.name == source and (
                context.time_left() is not None or strategy.automatic(context.problem, context)
            ):
                context.hurried().run(source)


def wavelength_loads(design: Design, context: Context) -> Loads | None:
    """The series routed in order; for a class that lists no matrices, samples from it."""
    problem = context.problem
    series = problem.listed_matrices()
    caption = "Each matrix of the traffic, routed in order."
    if series is None:
        if not provides(problem.traffic, "sample"):
            return None
        with context.registry.entry_of(problem.traffic).blamed():
            series = problem.sampled_matrices(SAMPLES, context.seed)
        caption = f"{SAMPLES} matrices drawn at random; the verdict covers all allowed traffic."
    circuits = int(series.circuits.sum()) // 2
    step = max(ceil(len(series) / MOST_ROUTED), ceil(circuits / MOST_CIRCUITS_ROUTED))
    if series.circuits.sum(axis=(1, 2)).max() > 2 * MOST_CIRCUITS_ROUTED:
        return None
    if step > 1:
        caption = f"One matrix in {step}, routed in order; the verdict covers all {len(series):,}."
    slots = np.full((len(series.labels[::step]), len(design.wavelengths)), np.nan)
    routing = None
    for row, matrix in zip(slots, series.circuits[::step], strict=True):
        with suppress(GroomkitError):
            routing = route_matrix(context, design, matrix, routing, "")
            row[:] = _busiest_spans(routing, len(row), problem.ring.size)
    return None if np.isnan(slots).all() else Loads(list(series.labels[::step]), slots, caption)


def _busiest_spans(routing: Routing, wavelengths: int, nodes: int) -> NDArray[np.int64]:
    changes = np.zeros((wavelengths, nodes), np.int64)  # from one span to the next
    for circuit in routing.circuits:
        for leg in circuit.legs:
            ends = leg.source, leg.target
            first, last = ends[::-1] if leg.direction == "counterclockwise" else ends
            changes[leg.wavelength, 0] += leg.direction is None or first > last
            if leg.direction is not None:
                changes[leg.wavelength, first] += 1
                changes[leg.wavelength, last] -= 1
    busiest: NDArray[np.int64] = changes.cumsum(axis=1).max(axis=1)
    return busiest
