"""What a spreadsheet of equipment says besides its design: other names of items, and prices."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

import attrs

from groomkit.contracts.choices import spelt_option
from groomkit.contracts.problem import Problem
from groomkit.errors import InputError
from groomkit.model.card import Card
from groomkit.model.design import Design
from groomkit.model.item import Item
from groomkit.text import name_key


@attrs.frozen
class Listing:
    spellings: Mapping[str, Sequence[str]] = attrs.Factory(dict)
    """For each item, what else its row calls it."""
    headers: Mapping[str, str] = attrs.Factory(dict)
    """For each item, the header of the column that names it."""
    total: Decimal | None = None
    """Of its own prices."""
    priced: Mapping[str | int, int] = attrs.Factory(dict)
    """What that total pays for: items by their names, and cards by their wavelengths."""
    currencies: Sequence[str] = ()
    """Those that its signs may mean."""
    without_prices: str = ""
    """The options with which its prices are passed over."""
    price_fault: str | None = None
    """Why its prices could not be read."""

    def name_in(self, problem: Problem, name: str) -> str:
        """What the price list calls an item, which may be given by its part or its description."""
        return self.listed_name(problem, name) or name

    def listed_name(self, problem: Problem, name: str) -> str | None:
        entries: list[Card | Item] = [*problem.cards, *problem.items]
        for field in ("name", "part", "description"):
            for spelling in (name, *self.spellings.get(name, ())):
                key = name_key(spelling)
                found = [own for own in entries if name_key(getattr(own, field) or "") == key]
                if len(found) == 1:
                    return found[0].name
        return None

    def advice(self, problem: Problem, names: Iterable[str]) -> str:
        """How to leave out those of these items that the price list lacks."""
        options = [
            spelt_option("where", f"{self.headers[name]}!={name}")
            for name in dict.fromkeys(names)
            if name in self.headers and self.listed_name(problem, name) is None
        ]
        return f"; to leave out what it lacks, give {' '.join(options)}" if options else ""

    def extra_cost(self, problem: Problem, design: Design) -> Decimal | None:
        """How much more its own prices come to than the list's. None if it has none."""
        if not problem.cards:
            return None
        if self.price_fault:
            raise InputError(self.price_fault)
        if self.total is None:
            return None
        if self.currencies and problem.currency not in (None, *self.currencies):
            raise InputError(
                f"its prices are in {self.currencies[0]}, and those of the price list in "
                f"{problem.currency}; convert them, or pass them over with {self.without_prices}"
            )
        listed_price = Decimal(0)
        for unit, quantity in self.priced.items():
            name = self.name_in(problem, unit) if isinstance(unit, str) else design.cards[unit]
            listed_price += problem.item(name).price * quantity if name else 0
        return self.total - listed_price
