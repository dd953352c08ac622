"""What the contenders achieved on the cases, as Markdown."""

import statistics
from math import inf

import attrs

from tests.benchmarks.cases import Case

COLUMNS = {
    "Case": lambda o: o.case.name,
    "Target": lambda o: o.case.target or "none",
    "Best seen": lambda o: o.case.best_seen,
    "Ours": lambda o: o.ours.spread,
    "Bound": lambda o: o.ours.bound,
    "s to target": lambda o: o.ours.seconds_to(o.case.target),
    "MB": lambda o: o.ours.megabytes,
    "Paper": lambda o: o.paper.spread,
    "CP-SAT": lambda o: o.peer.spread,
    "Its s": lambda o: o.peer.seconds_to(o.peer.median),
    "Our s to that": lambda o: o.ours.seconds_to(o.peer.median),
    "Its MB": lambda o: o.peer.megabytes,
}


@attrs.frozen
class Contender:
    """The runs of one method on one case, as `contender.py` prints them."""

    runs: list[dict] = attrs.Factory(list)
    megabytes: int | None = None

    @property
    def counts(self):
        """The ADMs of each run, fewest first; a run without a design counts as infinite."""
        return sorted(run["adms"] if isinstance(run["adms"], int) else inf for run in self.runs)

    @property
    def median(self):
        return statistics.median_high(self.counts or [inf])

    @property
    def spread(self):
        if self.median == inf:
            proved = self.runs and all(run["adms"] == "infeasible" for run in self.runs)
            return "none" if proved else None
        best, worst = self.counts[0], self.counts[-1]
        return self.median if best == worst else f"{self.median} ({best}–{worst})"

    @property
    def bound(self):
        """The weakest, since each holds only for its own run's count of wavelengths."""
        return min((run["bound"] for run in self.runs if "bound" in run), default=None)

    def seconds_to(self, adms):
        """The median time to a proved design of at most that many ADMs."""
        if adms in (None, inf):
            return None
        return statistics.median_high(
            min(
                (s for count, s in run.get("reached", {}).items() if int(count) <= adms),
                default=inf,
            )
            for run in self.runs
        )


@attrs.frozen
class Outcome:
    case: Case
    ours: Contender
    paper: Contender
    peer: Contender

    @property
    def meets_target(self):
        target = self.case.target
        return self.ours.spread == "none" if target is None else self.ours.median <= target


def table_head():
    return f"| {' | '.join(COLUMNS)} |\n|{' --- |' * len(COLUMNS)}"


def table_row(outcome):
    return f"| {' | '.join(_cell(value(outcome)) for value in COLUMNS.values())} |"


def _cell(value):
    if value is None:
        return "-"
    if isinstance(value, float):
        return "never" if value == inf else f"{value:.3f}" if value < 1 else f"{value:.1f}"
    return str(value)


def summary(outcomes):
    """The table in a few lines, so that a miss can't hide in it."""

    def rows(test):
        return "; ".join(o.case.name for o in outcomes if test(o)) or "none"

    yield f"- The median misses the target: {rows(lambda o: not o.meets_target)}."
    if all(o.case.best_seen for o in outcomes):
        records = rows(lambda o: o.ours.median < o.case.best_seen)
        yield f"- The median beats the best seen: {records}."
        yield (
            f"- The medians total {sum(o.ours.median for o in outcomes):,}, "
            f"the best seen {sum(o.case.best_seen for o in outcomes):,}."
        )
    if any(o.peer.runs for o in outcomes):
        yield f"- A seed is worse than CP-SAT: {rows(lambda o: o.ours.counts[-1] > o.peer.median)}."
