"""What a report says, worked out afresh: a file's claims are not taken on trust."""

from contextlib import suppress

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit.contracts.base import provides
from groomkit.errors import GroomkitError
from groomkit.model.design import Design
from groomkit.model.problem import Problem
from groomkit.model.result import Result
from groomkit.model.routing import Routing
from groomkit.model.verdict import Bound
from groomkit.planning.checking import check_in
from groomkit.planning.context import Context
from groomkit.planning.routing import route_matrix
from groomkit.storage.loading import DesignFile

MOST_ROUTED = 2500
MOST_CIRCUITS_ROUTED = 1_500_000
SAMPLES = 24


@attrs.frozen(eq=False)
class Loads:
    labels: list[str]
    slots: NDArray[np.float64]
    """By matrix and wavelength: the slots in use on its busiest span; NaN if not routed."""
    caption: str


def assess(problem: Problem, saved: DesignFile, context: Context) -> Result:
    """The saved design as a result for this problem."""
    design, recorded = saved.design, saved.result
    verdict, count = check_in(context, design), len(design.wavelengths)
    bound = Bound(0, count, "none")
    if verdict.feasible:
        context.offer(design)
        bound = context.lower_bound(count)
        if (
            recorded
            and _same_question(recorded.problem, problem)
            and bound.adms < recorded.lower_bound <= design.adms
        ):
            bound = attrs.evolve(
                recorded.bound, source=f"{recorded.bound.source}, as the file records"
            )
        elif recorded is None or not _same_question(recorded.problem, problem):
            bound = context.lower_bound(count, thorough=True)
    return Result(
        problem=problem,
        design=design,
        verdict=verdict,
        bound=bound,
        no_grooming=problem.ring.size * context.min_wavelengths,
        strategy=recorded.strategy if recorded else "given",
    )


def _same_question(recorded: Problem, problem: Problem) -> bool:
    return recorded.keep is None and recorded == problem


def wavelength_loads(design: Design, context: Context) -> Loads | None:
    """The series routed in order; for a class that lists no matrices, samples from it."""
    problem, traffic = context.problem, context.problem.traffic
    series, caption = problem.listed_matrices(), "Each matrix of the traffic, routed in order."
    if series is None:
        if not provides(traffic, "sample"):
            return None
        with context.registry.entry_of(traffic).blamed():
            series = problem.sampled_matrices(SAMPLES, context.seed)
        caption = f"{SAMPLES} matrices drawn at random; the verdict covers all allowed traffic."
    step = max(
        -(-len(series) // MOST_ROUTED), -(-int(series.circuits.sum()) // (2 * MOST_CIRCUITS_ROUTED))
    )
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
            first, last = (
                (leg.target, leg.source)
                if leg.direction == "counterclockwise"
                else (leg.source, leg.target)
            )
            changes[leg.wavelength, 0] += leg.direction is None or first > last
            if leg.direction is not None:
                changes[leg.wavelength, first] += 1
                changes[leg.wavelength, last] -= 1
    busiest: NDArray[np.int64] = changes.cumsum(axis=1).max(axis=1)
    return busiest
