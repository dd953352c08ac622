"""A bound by ruling out every smaller design."""

import attrs

from groomkit import Context, LowerBound, Problem, option
from groomkit_builtin.checkers.description import unless_described_by
from groomkit_builtin.traffic.limits import limits_of

MOST_WAVELENGTHS = 16
WORK = 1e9  # about a second
SHARE_OF_TIME = 0.15


@attrs.frozen
class Exhaustive(LowerBound):
    """Rules out all designs with fewer ADMs, count by count: per-node limits, the plain ring."""

    name = "exhaustive"
    costly = True
    proof_effort: float = option(
        1.0, minimum=0, help="Work on the exhaustive lower bound; 1 is about a second."
    )

    def skip_reason(self, problem: Problem) -> str | None:
        return unless_described_by(problem, "limits")

    def bound(self, problem: Problem, wavelengths: int, context: Context) -> int | None:
        limits, best = limits_of(problem), context.best
        if limits is None or not 0 < wavelengths <= MOST_WAVELENGTHS or not self.proof_effort:
            return None
        with context.clock.paused():
            from groomkit_builtin.proofs import exhaustion

            exhaustion.load()
        room = wavelengths * problem.most_nodes_per_wavelength
        known = best.adms if best and len(best.wavelengths) <= wavelengths else room + 1
        counts = range(context.lower_bound(wavelengths).adms, known)
        return exhaustion.first_possible(
            problem,
            limits,
            wavelengths,
            counts,
            WORK * self.proof_effort,
            context.share(SHARE_OF_TIME),
        )
