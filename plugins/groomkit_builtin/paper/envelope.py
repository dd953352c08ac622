"""Designing for R*, each pair's peak over all the matrices."""

import attrs

from groomkit import Context, Design, NotApplicableError, Problem, Series, Strategy
from groomkit_builtin.matrices.traffic import Matrices
from groomkit_builtin.support.descriptions import unless_described_by
from groomkit_builtin.support.related import related_design


@attrs.frozen
class Envelope(Strategy):
    """The search on R*, the one matrix that holds all others; wide-sense nonblocking too."""

    name = "envelope"
    hands_options_to = ("search",)
    architectures = ("upsr", "blsr", "blsr-2f", "chain")
    blocking = ("rearrangeable", "wide-sense")
    upgrades = True

    def skip_reason(self, problem: Problem) -> str | None:
        return unless_described_by(problem, "matrices")

    def automatic(self, problem: Problem, context: Context) -> bool:
        return problem.blocking == "wide-sense"

    def propose(self, problem: Problem, context: Context) -> Design | None:
        series = problem.listed_matrices()
        assert series is not None
        peaks = Series(series.nodes, series.circuits.max(axis=0, keepdims=True), ["R*"])
        related = context.share(0.9).derive(traffic=Matrices(peaks), blocking="rearrangeable")
        design = related_design(related, "search")
        if design is None and related.min_wavelengths > context.wavelengths[-1]:
            raise NotApplicableError(
                f"R* needs {related.min_wavelengths} wavelengths, "
                f"and {context.wavelengths[-1]} are allowed"
            )
        return design
