"""What hub, tunable and bidirectional rings share: a verdict by routing matrix after matrix."""

from collections.abc import Callable, Iterable

import numpy as np

from groomkit import (
    Context,
    InfeasibleError,
    Matrix,
    NotApplicableError,
    Problem,
    UndecidedError,
    Verdict,
    counted,
    provides,
)
from groomkit_builtin.inequalities.largest_matrices import largest_matrices

SAMPLES = 30
REMEMBERED = 8


def refuse_stricter_blocking(problem: Problem) -> None:
    if problem.blocking != "rearrangeable" and not problem.reserves:
        raise NotApplicableError(
            f"architecture {problem.architecture.name} has no test for {problem.blocking} "
            "nonblocking; that is for the plain ring and hot spots"
        )


def first_failure(
    matrices: Iterable[tuple[str, Matrix]], route: Callable[[Matrix], object], context: Context
) -> Verdict | None:
    """Infeasible if `route` refutes a matrix, unknown if it cannot decide one, else None."""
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
            doubt = Verdict("unknown", f"in matrix {label}, {error}" if label else str(error))
            doubts = doubts + 1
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
    # Designs that are checked one after another tend to fail on the same matrices.
    refuting: list[Matrix] = context.cached(decide_class, list)
    tried = [*refuting[:REMEMBERED], *(matrix for matrix in suspects if matrix is not None)]
    everything = largest_matrices(context)
    if everything is None and provides(problem.traffic, "sample"):
        tried += problem.sampled_matrices(SAMPLES, context.seed)
    if failure := first_failure(
        (("", matrix) for matrix in [*tried, *(everything or ())]), route, context
    ):
        if (matrix := failure.counterexample) is not None:
            refuting[:] = [matrix, *(m for m in refuting if not np.array_equal(m, matrix))]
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
