"""A comparison as one self-contained page."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING

from groomkit.model.design import Design
from groomkit.views.comparison_text import (
    bound_scope,
    cheapest_words,
    currency_words,
    differ_in,
    figure_cells,
    hub_saving_lines,
    in_order_shown,
    unpriced_rows,
)
from groomkit.views.design_text import problem_lines
from groomkit.views.pages import render

if TYPE_CHECKING:
    from groomkit.jobs.compare import Comparison
    from groomkit.jobs.trials.trial import Outcome


def comparison_page(comparison: Comparison) -> str:
    outcomes = in_order_shown(comparison)
    designed = [outcome for outcome in outcomes if outcome.status == "ok"]
    # A strategy that is skipped is no news to a planner, but a ring or a price list is.
    shows_skipped = differ_in(outcomes, "architecture") or differ_in(outcomes, "cards")
    shows_skipped = shows_skipped or differ_in(outcomes, "hubs")
    others = [o for o in outcomes if o.reason and (shows_skipped or o.status != "skipped")]
    unpriced = unpriced_rows(outcomes)
    for row in unpriced[1:]:
        row[0] = comparison.descriptions.get(f"architecture {row[0]}", "All")
    return render(
        "comparison.html",
        facts=_shared_facts(comparison),
        notes=comparison.problem.notes,
        designs=[(_label(o, comparison), figure_cells(o), o) for o in designed],
        longest=max((outcome.value or 0 for outcome in designed), default=0) or 1,
        others=[(_label(outcome, comparison), outcome) for outcome in others],
        scope=bound_scope(outcomes),
        cheapest=comparison.cheapest and cheapest_words(comparison.cheapest),
        hub_savings=hub_saving_lines(comparison),
        currency=currency_words(outcomes, comparison.currencies),
        has_bars=len(comparison.currencies) < 2,
        today=date.today().isoformat(),
        unpriced=unpriced,
    )


def _shared_facts(comparison: Comparison) -> list[tuple[str, str]]:
    """The ring and the traffic, less what differs from row to row."""
    (heading, ring), *rest = problem_lines(comparison.problem, Design([]))
    size, _, architecture = ring.partition("; ")
    if differ_in(comparison.results, "cards"):
        size = f"{comparison.problem.ring.size} nodes"
    if differ_in(comparison.results, "architecture"):
        return [(heading, size), *rest]
    return [(heading, f"{size}; {architecture}"), *rest]


def _label(outcome: Outcome, comparison: Comparison) -> str:
    """What sets a row apart from the others."""

    def described(name: str) -> str:
        return comparison.descriptions.get(name, name)

    parts = []
    if differ_in(comparison.results, "cards"):
        parts.append(str(outcome.cards))
    if differ_in(comparison.results, "architecture"):
        parts.append(described(f"architecture {outcome.architecture}"))
    if differ_in(comparison.results, "hubs"):
        parts.append(f"Hubs: {', '.join(outcome.hubs) or 'none'}")
    if not parts or differ_in([o for o in comparison.results if o.status == "ok"], "strategy"):
        parts.append(described(f"strategy {outcome.strategy}"))
    return " — ".join(parts)
