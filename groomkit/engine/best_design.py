"""The best design that has been offered for one problem."""

from decimal import Decimal

import attrs

from groomkit.model.design import Design
from groomkit.model.verdict import Verdict

NO_VERDICT = Verdict("unknown", "no design has been offered")


@attrs.define
class BestDesign:
    design: Design | None = None
    verdict: Verdict = NO_VERDICT
    cost: Decimal | int = 0

    def consider(self, design: Design, verdict: Verdict, cost: Decimal | int) -> bool:
        """Keep the design if it is better than the best so far, and say whether it is."""
        is_better = verdict.status != "infeasible" and (
            self.design is None
            or _rank(design, verdict, cost) < _rank(self.design, self.verdict, self.cost)
        )
        if is_better:
            self.design, self.verdict, self.cost = design, verdict, cost
        return is_better

    def proved_within(self, wavelengths: int) -> Design | None:
        """The best design, if it is proved and has no more than that many wavelengths."""
        fits = self.design and len(self.design.wavelengths) <= wavelengths
        return self.design if fits and self.verdict.feasible else None


def _rank(design: Design, verdict: Verdict, cost: Decimal | int) -> tuple[bool, Decimal | int, int]:
    return not verdict.feasible, cost, len(design.wavelengths)
