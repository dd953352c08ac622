"""What hubs save, in a comparison that has a ring with and without them."""

from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from groomkit.jobs.trials.trial import Outcome


@attrs.frozen
class HubSaving:
    """The cheapest proved designs of one architecture and price list."""

    with_hubs: Outcome
    without: Outcome

    @property
    def amount(self) -> float:
        return round((self.without.cost or 0) - (self.with_hubs.cost or 0), 4)

    @property
    def share(self) -> float:
        """Of the cost without hubs; in an upgrade, of the new spend."""
        spend = self.without.cost if self.without.added_cost is None else self.without.added_cost
        return self.amount / spend if spend else 0.0

    @property
    def settled(self) -> bool:
        """Whether the bound shows that every design without hubs is dearer."""
        return (self.with_hubs.cost or 0) < (self.without.cost_lower_bound or 0)

    def to_json(self) -> dict[str, Any]:
        return {
            "architecture": self.with_hubs.architecture,
            "cards": self.with_hubs.cards,
            "hubs": list(self.with_hubs.hubs),
            "cost": self.with_hubs.cost,
            "cost_without": self.without.cost,
            "saving": self.amount,
            "settled": self.settled,
        }


def hub_savings(outcomes: Sequence[Outcome]) -> Iterator[HubSaving]:
    proved = [row for row in outcomes if row.status == "ok" and row.verdict == "feasible"]
    best: dict[tuple[str, str | None, tuple[str, ...]], Outcome] = {}
    for row in sorted(proved, key=lambda row: row.cost or 0):
        best.setdefault((row.architecture, row.cards, row.hubs), row)
    for (architecture, cards, hubs), row in best.items():
        if hubs and (without := best.get((architecture, cards, ()))):
            yield HubSaving(row, without)
