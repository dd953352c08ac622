"""Closing a gap: rule out one count of ADMs after another, until a design of that count exists."""

from contextlib import suppress
from typing import Protocol

import attrs

from groomkit import Context, Design, Matrix, UndecidedError

CHECK_WORK = 4_000_000


class Proposer(Protocol):
    @property
    def work(self) -> int: ...

    def design_within(self, adms: int, work: float, context: Context) -> Design | None:
        """None is a proof that there is none. `UndecidedError` when the work is done."""

    def learn(self, matrix: Matrix) -> None:
        """Rule out the last design, which cannot carry this matrix."""


@attrs.define
class Gap:
    """What is known for one count of wavelengths."""

    proposer: Proposer
    least: int = 0
    design: Design | None = None
    """One with just that many ADMs."""

    def narrow(self, counts: range, work: float, context: Context) -> None:
        proposer = self.proposer
        plain, deadline = context.derive(blocking="rearrangeable"), proposer.work + work
        self.least = max(self.least, counts.start)
        with suppress(UndecidedError):
            while self.least < counts.stop and self.design is None:
                if proposer.work >= deadline or context.stopped():
                    return
                design = proposer.design_within(self.least, deadline - proposer.work, context)
                if design is None:
                    self.least += 1
                    continue
                verdict, deadline = plain.check(design), deadline - CHECK_WORK
                if verdict.feasible:
                    self.design = design
                elif verdict.counterexample is None:
                    return
                else:
                    proposer.learn(verdict.counterexample)


def gaps_of(wavelengths: int, context: Context) -> dict[type, Gap]:
    """The exact searches that the bounds have begun, by the class of their proposer."""
    return context.cached((Gap, wavelengths), dict)


def open_counts(wavelengths: int, context: Context) -> range:
    """The counts of ADMs from the bound so far, to that of the best design or past any design."""
    best, room = context.best, wavelengths * context.problem.most_nodes_per_wavelength
    known = best.adms if best and len(best.wavelengths) <= wavelengths else room + 1
    return range(context.lower_bound(wavelengths).adms, known)


def first_possible(proposer: Proposer, wavelengths: int, work: float, context: Context) -> int:
    """The fewest ADMs that are not ruled out within the work. A strategy may go on from there."""
    gap = gaps_of(wavelengths, context)[type(proposer)] = Gap(proposer)
    gap.narrow(open_counts(wavelengths, context), work, context)
    return gap.least
