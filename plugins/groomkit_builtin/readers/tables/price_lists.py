"""Reading a table of cards, other items and their prices."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

import attrs

from groomkit import Card, InputError, Item, PortGroup, Source, at_place, line_name, suggestion
from groomkit_builtin.readers.tables.currencies import Currency, split_currency
from groomkit_builtin.readers.tables.numbers import Numbers, is_none
from groomkit_builtin.readers.tables.price_columns import (
    TWO_SITES,
    is_orderable,
    kind_in,
    price_columns,
)
from groomkit_builtin.readers.tables.table import (
    Cell,
    NoPriceListError,
    Table,
    TableReader,
    cell_at,
    filled,
    row_text,
    text_of,
    words_of,
)

_PRICES = ("price", "wavelength_price")
Cells = Mapping[str, Cell]
"""Those of one row that hold something, by role."""


def read_price_list(
    sheets: Iterable[Table], options: TableReader, source: Source
) -> list[Card | Item]:
    for table in sheets:
        for number, header in table.head:
            if columns := price_columns(table, number, header):
                entries = _PriceReader(table, number, columns, options).read(source)
                _note_cages(entries, source)
                return entries
    raise NoPriceListError("expected a table of cards, with the columns card, line and price")


def _note_cages(entries: Sequence[Card | Item], source: Source) -> None:
    groups = [group for card in entries if isinstance(card, Card) for group in card.port_groups]
    groups += [PortGroup(1, item.services) for item in entries if isinstance(item, Item)]
    for group in groups:
        for cage, services in group.cages.items():
            source.note(f"{cage} is taken to mean {services}; to say otherwise, name the services")


class _PriceReader:
    def __init__(
        self, table: Table, start: int, columns: dict[str, int], options: TableReader
    ) -> None:
        self._table = table
        self._start = start
        self._columns = columns
        header = dict(table.head)[start]
        self._width = len(header)
        self._headers = {role: text_of(header[column]) for role, column in columns.items()}
        self._rows = dict(self._body())
        self._lines = {text_of(row.get("line", "")) for row in self._rows.values()}
        self._numbers = Numbers(options.decimal, self._all_prices, table.delimiter == ",")
        self._currency = Currency()

    def _body(self) -> Iterator[tuple[int, Cells]]:
        for number, cells in self._table.after(self._start):
            is_remark = len(filled(cells)) == 1 and len(row_text(cells).split()) > 2
            if is_remark or text_of(cells[0]).startswith(("#", "```")):
                continue
            if filled(cells[self._width :]):
                raise InputError(
                    f"{self._table.place(number)}: more cells than the header has; a number or a "
                    "list of ports with a comma or a semicolon needs quotes"
                )
            row = {role: cell_at(cells, column) for role, column in self._columns.items()}
            yield number, {role: cell for role, cell in row.items() if not is_none(cell)}

    def _all_prices(self) -> Iterator[Cell]:
        for row in self._rows.values():
            yield from (split_currency(row[role])[0] for role in _PRICES if role in row)

    def read(self, source: Source) -> list[Card | Item]:
        entries = []
        for number, row in self._rows.items():
            with at_place(self._table.place(number)):
                entries.append(self._entry(number, row))
        if not any(isinstance(entry, Card) for entry in entries):
            raise InputError("the price list has no cards")
        currency = self._currency.settled(source)
        return [attrs.evolve(entry, currency=currency) for entry in entries]

    def _entry(self, number: int, row: Cells) -> Card | Item:
        kind = self._kind(row)
        is_card = kind in ("card", TWO_SITES)
        for role in ("name", "line", "price"):
            if role not in row and (is_card or role != "line"):
                raise InputError(f"the {'card' if role == 'name' else role} is missing")
        fields: dict[str, Any] = {"place": self._table.place_in_file(number)}
        for role in row.keys() & {"name", "part", "description"}:
            fields[role] = " ".join(text_of(row[role]).split())
        for role in _PRICES:
            if role in row:
                fields[role] = self._price(number, row, role)
        for role in ("max_nodes", "line_ports", "width"):
            if role in row:
                fields[role] = self._count(row, role)
        if "orderable" in row:
            fields["orderable"] = is_orderable(text_of(row["orderable"]))
        return self._card(row, kind, fields) if is_card else self._item(row, kind, fields)

    def _kind(self, row: Cells) -> str:
        text = text_of(row.get("kind", "card"))
        if kind := kind_in(text):
            return kind
        if "line" in row and "kind" not in words_of(self._headers["kind"]):
            return "card"  # a column such as Type may have words of the vendor's own
        known = ["card", "muxponder", "transponder", "shelf", "optic", "cross-connect"]
        raise InputError(f"unknown kind of item {text!r:.30}{suggestion(text.lower(), known)}")

    def _card(self, row: Cells, kind: str, fields: dict[str, Any]) -> Card:
        if kind == TWO_SITES and fields.setdefault("max_nodes", 2) > 2:
            raise InputError(
                f"a {text_of(row['kind']).lower()} joins two sites, not {fields['max_nodes']}"
            )
        if "ports" in row:
            is_plain = not any(map(str.isalpha, text_of(row["ports"])))
            fields["ports"] = self._count(row, "ports") if is_plain else text_of(row["ports"])
        card = Card(line=line_name(text_of(row["line"]), self._lines), **fields)
        return card.with_clients(text_of(row.get("clients", "")))

    def _item(self, row: Cells, kind: str, fields: dict[str, Any]) -> Item:
        for role in ("line", "max_nodes", "line_ports", "wavelength_price"):
            if role in row and fields.pop(role, None) != 0:
                raise InputError(
                    f"the {kind} {fields['name']} has a value under {self._headers[role]!r}, "
                    "which is only for cards"
                )
        texts = [text_of(row[role]) for role in ("ports", "clients") if role in row]
        texts = [re.sub(r"^1\s*[xX×*]\s*", "", text) for text in texts if text not in ("0", "1")]
        if len(set(texts)) > 1 or any(re.match(r"\d+\s*([xX×*]|$)", text) for text in texts):
            raise InputError(
                f"the {kind} {fields['name']} has the ports {texts[0]!r:.40}; only a card has "
                "ports, and an optic names the services that it serves, once"
            )
        fields["kind"] = kind
        return Item(services=next(iter(texts), ""), **fields)

    def _price(self, number: int, row: Cells, role: str) -> Decimal:
        """A currency may stand in the cell, in its header and in a column of its own."""
        amount, own, factor = split_currency(row[role])
        _, above, factor_above = split_currency(self._headers[role])
        stated = text_of(row.get("currency", ""))
        _, beside, factor_beside = split_currency(stated)
        for name in (above, beside or stated or None, own):
            self._currency.add(name, self._table.place(number))
        if not own:
            factor = factor_above if above else factor_beside
        if is_none(amount):
            raise InputError(f"the {role.replace('_', ' ')} is missing")
        return Decimal(text_of(self._numbers.read(amount)[0])) * factor

    def _count(self, row: Cells, role: str) -> int:
        text = text_of(self._numbers.read(row[role])[0])
        if not abs(float(text)) < 1e9 or float(text) % 1:
            raise InputError(f"{role} must be a whole number, not {text}")
        return int(float(text))
