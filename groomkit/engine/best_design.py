"""The best design that has been offered for one problem."""

import attrs

from groomkit.model.design import Design
from groomkit.model.verdict import Verdict

NO_VERDICT = Verdict("unknown", "no design has been offered")


@attrs.define
class BestDesign:
    design: Design | None = None
    verdict: Verdict = NO_VERDICT

    def consider(self, design: Design, verdict: Verdict) -> bool:
        """Keep the design if it is better than the best so far, and say whether it is."""
        is_better = verdict.status != "infeasible" and (
            self.design is None or _rank(design, verdict) < _rank(self.design, self.verdict)
        )
        if is_better:
            self.design, self.verdict = design, verdict
        return is_better

    def proved_within(self, wavelengths: int) -> Design | None:
        """The best design, if it is proved and has no more than that many wavelengths."""
        fits = self.design and len(self.design.wavelengths) <= wavelengths
        return self.design if fits and self.verdict.feasible else None


def _rank(design: Design, verdict: Verdict) -> tuple[bool, int, int]:
    return not verdict.feasible, design.adms, len(design.wavelengths)
