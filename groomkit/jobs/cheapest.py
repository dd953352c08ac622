"""Which of several price lists is the cheapest, and whether the bounds settle that."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from groomkit.jobs.trials.trial import Outcome


@attrs.frozen
class Cheapest:
    """The price list with the cheapest proved design."""

    cards: str
    """Its name."""
    cost: float
    bounds: Mapping[str, float | None]
    """For each other list, a cost that none of its designs is below; None if none is known."""
    currency: str | None = None

    @property
    def rivals(self) -> list[str]:
        """The other lists that may have a design that is as cheap."""
        return [name for name, bound in self.bounds.items() if bound is None or bound <= self.cost]

    @property
    def settled(self) -> bool:
        """Whether its proved cost is below every other list's lower bound."""
        return not self.rivals

    @property
    def is_unbeaten(self) -> bool:
        """Whether no other list can be cheaper, although one may be as cheap."""
        return all(bound is not None and bound >= self.cost for bound in self.bounds.values())

    def to_json(self) -> dict[str, Any]:
        fields = {"cards": self.cards, "cost": self.cost, "bounds": dict(self.bounds)}
        return fields | {"settled": self.settled}


def currencies_of(outcomes: Sequence[Outcome]) -> list[str]:
    """Those that the price lists with a design name. One that names none is taken to agree."""
    designed = (row for row in outcomes if row.status == "ok")
    return list(dict.fromkeys(row.currency for row in designed if row.currency))


def cheapest_of(outcomes: Sequence[Outcome]) -> Cheapest | None:
    """None unless there are several price lists of one currency, and one has a proved design."""
    names = list(dict.fromkeys(row.cards for row in outcomes if row.cards is not None))
    designed = [row for row in outcomes if row.status == "ok" and row.cost is not None]
    proved = [row for row in designed if row.verdict == "feasible"]
    currencies = currencies_of(outcomes)
    if len(names) < 2 or not proved or len(currencies) > 1:
        return None
    best = min(proved, key=lambda row: row.cost or 0)
    assert best.cards is not None
    bounds = {name: _bound(name, designed) for name in names if name != best.cards}
    return Cheapest(best.cards, best.cost or 0, bounds, *currencies)


def _bound(name: str, designed: Sequence[Outcome]) -> float | None:
    """A bound holds for one architecture and its hubs, so a list needs one on each of those."""
    bounds = []
    for ring in {(row.architecture, row.hubs) for row in designed}:
        rows = [
            row for row in designed if row.cards == name and (row.architecture, row.hubs) == ring
        ]
        if not rows:
            return None
        bounds.append(max(row.cost_lower_bound or 0 for row in rows))
    return min(bounds)
