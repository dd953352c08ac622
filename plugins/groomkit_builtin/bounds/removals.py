"""The paper's bound."""

import attrs

from groomkit import Context, LowerBound, Problem
from groomkit_builtin.traffic.limits import limits_of


@attrs.frozen
class Removals(LowerBound):
    """Bound (5) with Lemma 1: equal limits, the plain ring, exactly the fewest wavelengths."""

    name = "removals"
    priority = 10

    def skip_reason(self, problem: Problem) -> str | None:
        limits = limits_of(problem)
        return None if limits and limits.common_limit else "it is for one limit on all nodes"

    def bound(self, problem: Problem, wavelengths: int, context: Context) -> int | None:
        limits, ring = limits_of(problem), problem.ring
        if limits is None or wavelengths != context.min_wavelengths:
            return None

        def removable(others: int) -> int:
            """From a wavelength, when the traffic of its absent nodes must fit on `others`."""
            return min(max(others, 0) * ring.granularity // limits.limits[0], (ring.size - 1) // 2)

        removed = removable(wavelengths - 1) + (wavelengths - 1) * removable(wavelengths - 2)
        return ring.size * wavelengths - removed
