"""The checker for the bidirectional ring and the chain."""

import attrs

from groomkit import Checker, Context, Design, Problem, Verdict, counted
from groomkit_builtin.architectures.blsr.architecture import BIDIRECTIONAL, router_for, series_of
from groomkit_builtin.architectures.verdicts import first_failure


@attrs.frozen
class BlsrChecker(Checker):
    """Verifies the routes that a design carries, and finds or refutes those that it lacks."""

    name = "blsr"
    architectures = BIDIRECTIONAL

    def check(self, problem: Problem, design: Design, context: Context) -> Verdict:
        series = series_of(problem)
        router = router_for(problem, design, context)
        unproved = (
            (label, matrix)
            for index, (label, matrix) in enumerate(zip(series.labels, series, strict=True))
            if router.saved(matrix, index) is None and not router.holds_in_bulk(matrix)
        )
        return first_failure(unproved, router.find, context) or Verdict(
            "feasible",
            f"every circuit of {counted(len(series), 'matrix', 'matrices')} has a direction and a "
            "slot, and no span is shared",
        )
