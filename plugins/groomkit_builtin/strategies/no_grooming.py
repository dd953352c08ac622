"""The baseline."""

import attrs

from groomkit import Context, Design, Problem, Strategy


@attrs.frozen
class NoGrooming(Strategy):
    """Every node on every wavelength."""

    name = "no-grooming"
    architectures = ("*",)
    blocking = ("*",)
    upgrades = True

    def skip_reason(self, problem: Problem) -> str | None:
        if problem.most_nodes_per_wavelength < problem.ring.size:
            return "the limit on nodes per wavelength rules it out"
        return None

    def propose(self, problem: Problem, context: Context) -> Design:
        counts = context.wavelengths
        fewest = min(max(context.min_wavelengths, counts[0]), counts[-1])
        # An architecture that keeps slots free needs more wavelengths than the plain ring.
        for wavelengths in range(fewest, min(3 * fewest, counts[-1]) + 1):
            design = Design.full(problem.ring.size, wavelengths)
            if problem.is_on_plain_ring or context.check(design).status != "infeasible":
                break
        return design
