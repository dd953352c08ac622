"""The strategy `cp-sat`."""

from typing import Literal

import attrs

from groomkit import Context, Design, Problem, Strategy, hookimpl, option


@attrs.frozen
class CpSat(Strategy):
    """OR-Tools' CP-SAT solver, for sets of matrices; it proves a lower bound too."""

    name = "cp-sat"
    upgrades = True
    model: Literal["strong", "plain"] = option("strong", help="plain is the textbook model.")
    spare: int | None = option(None, minimum=0, help="Wavelengths to offer beyond the fewest.")

    def skip_reason(self, problem: Problem) -> str | None:
        return "it is for sets of matrices" if problem.listed_matrices() is None else None

    def propose(self, problem: Problem, context: Context) -> Design | None:
        with context.clock.paused():
            from groomkit_cpsat.solving import solve
        is_strong, counts = self.model == "strong", context.wavelengths
        spare = int(is_strong) if self.spare is None else self.spare
        if self.spare is None and problem.most_nodes_per_wavelength < problem.ring.size:
            spare = 2 * problem.ring.size  # small wavelengths may need many more
        series = problem.listed_matrices()
        assert series is not None
        matrices = list(series)
        if is_strong:
            matrices = [max(matrices, key=lambda matrix: int(matrix.sum()))]
        solve(context, min(counts[0] + spare, counts[-1]), matrices, is_strong=is_strong)
        return context.best


@attrs.frozen
class ServicesCpSat(Strategy):
    """OR-Tools' CP-SAT solver on the plain model for whole services."""

    name = "cp-sat"
    architectures = ("upsr", "blsr", "blsr-2f", "chain")
    upgrades = True
    handled_features = ("equipment-limits", "prices", "services", "real-equipment", "live-services")
    required_features = ("services",)

    def skip_reason(self, problem: Problem) -> str | None:
        return "it can't keep the moves of --rearrange few" if problem.rearrange else None

    def propose(self, problem: Problem, context: Context) -> Design | None:
        with context.clock.paused():
            from groomkit_cpsat.services import solve

        assert problem.workload is not None
        solve(problem.workload, context)
        return context.best


@hookimpl
def groomkit_strategies() -> list[type[Strategy]]:
    return [CpSat, ServicesCpSat]
