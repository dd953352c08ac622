"""What hub, tunable and bidirectional rings share: a verdict by routing matrix after matrix."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from groomkit import (
    Context,
    Design,
    InfeasibleError,
    Matrix,
    NotApplicableError,
    Problem,
    UndecidedError,
    Verdict,
    counted,
    provides,
)
from groomkit_builtin.traffic.limits import NodeLimits, limits_of

MOST_ENUMERATED = 1500
MOST_ENUMERATION_STEPS = 100_000
SAMPLES = 30


def refuse_stricter_blocking(problem: Problem) -> None:
    if problem.blocking != "rearrangeable":
        raise NotApplicableError(
            f"architecture {problem.architecture.name} has no test for {problem.blocking} "
            "nonblocking; that is for the plain ring and hot spots"
        )


def carried(design: Design, granularity: int, circuits: NDArray[np.int32]) -> NDArray[np.bool_]:
    """For each matrix, whether the plain ring routes it."""
    from groomkit_builtin.proofs.flows import Placer, busy_pairs, demands_on

    pairs = busy_pairs(circuits)
    placer = Placer(circuits.shape[1], granularity, design.wavelengths, pairs)
    return np.equal(placer.left_over(demands_on(circuits, pairs)), 0)


def load_flows(context: Context) -> None:
    with context.clock.paused():
        from groomkit_builtin.proofs import flows

        flows.load()


def first_failure(
    matrices: Iterable[tuple[str, Matrix]], route: Callable[[Matrix], object], context: Context
) -> Verdict | None:
    """Infeasible if `route` refutes a matrix, unknown if it can't decide one, else None."""
    doubt, doubts = None, 0
    for label, matrix in matrices:
        try:
            if context.stopped():
                return Verdict("unknown", "time ran out before every matrix was routed")
            route(matrix)
        except InfeasibleError as error:
            return Verdict(
                "infeasible", f"in matrix {label}, {error}" if label else str(error), matrix
            )
        except UndecidedError as error:
            doubt, doubts = (
                Verdict("unknown", f"in matrix {label}, {error}" if label else str(error)),
                doubts + 1,
            )
            if doubts == 3:  # each took the solver's whole budget
                break
    return doubt


def decide_class(
    problem: Problem,
    suspects: Iterable[Matrix | None],
    route: Callable[[Matrix], object],
    context: Context,
) -> Verdict:
    """For a class that lists no matrices: try likely ones, and all of them where they are few."""
    traffic, limits = problem.traffic, limits_of(problem)
    tried = [matrix for matrix in suspects if matrix is not None]
    everything = _maximal_matrices(limits) if limits and not limits.hot_spots else None
    if everything is None and provides(traffic, "sample"):
        tried += problem.sampled_matrices(SAMPLES, context.seed)
    if failure := first_failure(
        (("", matrix) for matrix in [*tried, *(everything or ())]), route, context
    ):
        return failure
    if everything is None:
        return Verdict(
            "unknown", "no guarantee covers this design, and no matrix that was tried refutes it"
        )
    return Verdict(
        "feasible",
        "every largest allowed matrix is routed, "
        f"{counted(len(everything), 'matrix', 'matrices')} in all",
    )


def peak_matrices(problem: Problem) -> Iterator[Matrix]:
    """For per-node limits: for each node, a matrix in which it ends all that it can."""
    limits = limits_of(problem)
    for node, peak in enumerate(limits.peaks if limits else ()):
        assert limits is not None
        matrix = np.zeros((problem.ring.size, problem.ring.size), np.int32)
        matrix[node] = np.diff(np.minimum(np.cumsum(limits.envelope[node]), peak), prepend=0)
        yield matrix + matrix.T


def _maximal_matrices(limits: NodeLimits) -> list[Matrix] | None:
    """All matrices to which no circuit can be added, or None if they are too many."""
    size = len(limits.limits)
    pairs = [(i, j) for i in range(size) for j in range(i + 1, size)]
    spare, matrix, steps = list(limits.limits), np.zeros((size, size), np.int32), 0

    def fill(place: int) -> Iterator[Matrix]:
        nonlocal steps
        steps += 1
        finished = size if place == len(pairs) else pairs[place][0]
        if steps > MOST_ENUMERATION_STEPS or sum(map(bool, spare[:finished])) > 1:
            return  # two finished nodes with room could take another circuit
        if place == len(pairs):
            yield matrix + matrix.T
            return
        i, j = pairs[place]
        for circuits in range(min(spare[i], spare[j], MOST_ENUMERATION_STEPS), -1, -1):
            matrix[i, j], spare[i], spare[j] = circuits, spare[i] - circuits, spare[j] - circuits
            yield from fill(place + 1)
            spare[i], spare[j] = spare[i] + circuits, spare[j] + circuits

    if size > 12:
        return None
    found = list(islice(fill(0), MOST_ENUMERATED + 1))
    return None if steps > MOST_ENUMERATION_STEPS or len(found) > MOST_ENUMERATED else found
