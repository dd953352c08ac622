"""The bidirectional ring, and its lower bound."""

from contextlib import suppress

import attrs
import numpy as np

from groomkit import (
    Architecture,
    Context,
    Design,
    InfeasibleError,
    LowerBound,
    Matrix,
    NotApplicableError,
    Problem,
    Routing,
    Series,
    UndecidedError,
)
from groomkit_builtin.architectures.blsr.router import Router
from groomkit_builtin.architectures.blsr.routes import routes_of, routes_to_json, routing_of
from groomkit_builtin.architectures.deciding import refuse_stricter_blocking

HEAVIEST_MATRICES = 200


def series_of(problem: Problem) -> Series:
    series = problem.listed_matrices()
    if series is None:
        raise NotApplicableError(
            f"architecture blsr needs a set of matrices, not traffic {problem.traffic.name}: "
            "its routing is no flow, so each matrix needs routes of its own as proof"
        )
    return series


@attrs.frozen
class Blsr(Architecture):
    """A bidirectional ring: a circuit takes a slot only on the spans between its ends."""

    name = "blsr"

    def restate(self, problem: Problem) -> Problem:
        refuse_stricter_blocking(problem)
        series_of(problem)
        return problem

    def fewest_wavelengths(self, problem: Problem, on_plain_ring: int) -> int:
        """All traffic into or out of a run of nodes crosses the two spans at its ends."""
        circuits = series_of(problem).circuits
        circuits = circuits[np.argsort(-circuits.sum(axis=(1, 2)))[:HEAVIEST_MATRICES]].astype(
            np.int64
        )
        sums = np.pad(circuits.cumsum(axis=1).cumsum(axis=2), [(0, 0), (1, 0), (1, 0)])
        corners, ends = sums.diagonal(axis1=1, axis2=2), sums[:, :, -1]
        inside = corners[:, :, None] + corners[:, None, :] - 2 * sums
        crossing = np.abs(ends[:, :, None] - ends[:, None, :]) - inside
        return -(-int(crossing.max()) // (2 * problem.ring.granularity))

    def adopt(self, problem: Problem, design: Design, context: Context) -> Design:
        """The design with routes for each matrix, which are its proof."""
        router = Router(problem.ring, design, context)
        routes = []
        with suppress(InfeasibleError, UndecidedError):  # the checker will say why
            for index, matrix in enumerate(series_of(problem)):
                routes.append(routes_to_json(router.saved(matrix, index) or router.find(matrix)))
        return attrs.evolve(design, details={**design.details, "routes": routes})

    def route(
        self,
        problem: Problem,
        design: Design,
        matrix: Matrix,
        previous: Routing | None,
        context: Context,
    ) -> Routing:
        return routing_of(
            Router(problem.ring, design, context).find(
                matrix, routes_of(previous) if previous else ()
            )
        )

    def describe(self, problem: Problem, design: Design) -> str:
        return "bidirectional"


@attrs.frozen
class BothWays(LowerBound):
    """An ADM ends one wavelength's worth of circuits on each side: the bidirectional ring."""

    name = "both-ways"
    architectures = ("blsr",)

    def bound(self, problem: Problem, wavelengths: int, context: Context) -> int:
        return sum(
            -(-peak // (2 * problem.ring.granularity))
            for peak in problem.traffic.peaks(problem.ring) or ()
        )
