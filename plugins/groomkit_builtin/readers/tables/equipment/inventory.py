"""What the tables of an offer or an installed ring add up to, as the fields of a design file."""

import re
from collections import Counter
from typing import Any

import attrs

from groomkit import MAX_WAVELENGTHS, InputError, Source, name_key
from groomkit_builtin.readers.tables.equipment.fittings import Fittings
from groomkit_builtin.readers.tables.item_words import is_yes
from groomkit_builtin.readers.tables.numbers import is_none
from groomkit_builtin.readers.tables.prices.amounts import count_in
from groomkit_builtin.readers.tables.role_tables import Record
from groomkit_builtin.readers.tables.table import column_option, plain, where_option
from groomkit_builtin.readers.tables.vocabulary import is_no_site

_MARKS = frozenset(["adm", "#", "+", "*", "●", "•", "⊕", "✓", "✔", "×"])
_PASSING = re.compile(
    r"(optical |glass )?(pass(ed|es)?( ?(through|thru))?|express|thru|through|by ?pass|transit"
    r"|p ?t)|none|n a|empty|no card|unused|unequipped|durch(gang|geschaltet|geschleift|leitung)?"
    r"|leer|passage|passant|traversee?|aucune?|vide|(en )?(paso|transito)|pasante|ninguna|vacio"
)
_STORE = re.compile(r"spares?( (pool|parts))?|stock|stores?|warehouse|lager")
Unit = str | int
"""An item by its name, or the card of a wavelength by its number from 0."""


def is_no_card(text: str) -> bool:
    """Whether a cell says that the wavelength only passes the site."""
    is_blank = is_none(text) or text in (".", "→", "->", "↔", "|")
    return is_blank or is_yes(text) is False or bool(_PASSING.fullmatch(plain(text)))


@attrs.define
class Equipment:
    source: Source
    sites: dict[str, str] = attrs.Factory(dict)
    members: list[list[str]] = attrs.Factory(list)
    cards: dict[int, str] = attrs.Factory(dict)
    names: dict[int, str] = attrs.Factory(dict)
    fittings: Fittings = attrs.Factory(Fittings)
    earlier: set[tuple[int, str]] = attrs.Factory(set)
    """The cards that the list marks as installed before its own plan, by wavelength and site."""
    stock: Counter[tuple[str, str]] | None = None
    """For an offer without wavelengths, by site and item."""
    units: dict[Record, Counter[Unit]] = attrs.Factory(dict)
    """What each row holds, which its price is for."""

    def site(self, name: str, record: Record) -> str:
        if not name:
            raise InputError("a site has no name")
        table = record.owner
        if not (table.is_own and table.table.sheet):  # our workbook's other sheets name it too
            name = self.source.site(name)
        if (is_no_site(name) or _STORE.fullmatch(plain(name))) and not table.is_own:
            columns = [c for c in range(len(table.headers)) if record.text_in(c) == name]
            options = [where_option(f"{table.headers[c]}!", name) for c in columns[:1]]
            advice = options[0] if options else column_option(name, "ignore")
            self.source.warn(f"{name!r} is taken for a site of the ring; {advice} leaves it out")
        return self.sites.setdefault(name_key(name), name)

    def add(self, site: str, wavelength: int, card: str, record: Record) -> None:
        if not 0 <= wavelength < MAX_WAVELENGTHS:
            raise InputError(f"wavelength {wavelength + 1} is not among 1 to {MAX_WAVELENGTHS}")
        self.members += [[] for _ in range(wavelength + 1 - len(self.members))]
        name = self.names.get(wavelength, wavelength + 1)
        if site in self.members[wavelength]:
            raise InputError(f"{site} is on wavelength {name} twice")
        self.members[wavelength].append(site)
        self.units.setdefault(record, Counter())[wavelength] += 1
        if not (name_key(card) in _MARKS or is_yes(card)):
            first = self.cards.setdefault(wavelength, card)
            if name_key(first) != name_key(card):
                raise InputError(
                    f"wavelength {name} has both {first!r} and {card!r}; it takes one kind of card"
                )

    def count(self, site: str, item: str, quantity: str, record: Record) -> None:
        assert self.stock is not None
        if is_none(quantity):
            return
        if (count := count_in(quantity)) is None:
            raise InputError(f"the quantity {quantity!r:.30} of {item} is not a whole number")
        if count:
            self.stock[site, item] += count
            self.units.setdefault(record, Counter())[item] += count

    def to_json(self) -> dict[str, Any]:
        nodes = list(self.sites.values())
        if self.stock is not None:
            stock = [
                {"site": site, "item": item, "quantity": count}
                for (site, item), count in self.stock.items()
            ]
            return {"nodes": nodes, "wavelengths": [], "stock": stock}
        names = [self.names.get(w, str(w + 1)) for w in range(max(self.names, default=-1) + 1)]
        members = [*self.members, *([] for _ in names[len(self.members) :])]
        cards = [self.cards.get(w) for w in range(len(members))] if self.cards else []
        document: dict[str, Any] = {
            "nodes": nodes,
            "wavelengths": members,
            "cards": cards,
            "details": {"wavelength_names": names} if names else {},
            "fittings": self.fittings.to_json(),
        }
        if self.earlier:
            document["keep"] = {
                "wavelengths": [
                    [site for site in sites if (w, site) in self.earlier]
                    for w, sites in enumerate(members)
                ],
                "cards": cards,
                "fittings": self.fittings.to_json(only_earlier=True),
            }
        return document
