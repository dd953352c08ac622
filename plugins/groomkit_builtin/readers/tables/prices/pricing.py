"""The price of one item, from the columns of prices, discounts and totals and the text around."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from groomkit import InputError, Source, at_place, listed
from groomkit_builtin.readers.tables.asides import DISCOUNT
from groomkit_builtin.readers.tables.currencies import split_currency
from groomkit_builtin.readers.tables.numbers import is_none
from groomkit_builtin.readers.tables.prices.amounts import Amounts
from groomkit_builtin.readers.tables.prices.terms import (
    RECURRING,
    Terms,
    may_change_price,
    pieces_in,
    pieces_said,
)
from groomkit_builtin.readers.tables.role_headers import Roles
from groomkit_builtin.readers.tables.role_tables import Record, RoleTable
from groomkit_builtin.readers.tables.roles import Role
from groomkit_builtin.readers.tables.table import Cell, cell_at, plain, where_option

PRICE = (
    r"(prices?|costs?|capex|nrc|\w*preis\w*|\w*kosten|prix|couts?|tarif|precios?|costes?|p ?u"
    r"|prezz[oi]|precos?|\w*prijs)"
)
_NOT_A_PRICE = r"(?!.*\b(date|valid\w*|cent(re|er)|code|group|notes?|type|source)\b)"
_TAXED = r"(?!.*\b(ttc|(incl?|including|inkl|con|with) (vat|tax|gst|mwst|iva))\b)"
_NET = (
    r"(net|nett|netto\w*|neto|your|discounted|offer(ed)?|quoted|final|special|sonder\w*|after \w+)"
)
_LIST = (
    r"(list(ino)?|listen\w*|gross|brutto\w*|brut|bruto|catalog\w*|public|lista|standard|before \w+)"
)
_UNIT = r"( (unit|each|in|k?eur|k?usd|k?gbp|chf))*"


def _price_with(words: str) -> str:
    return rf"{_NOT_A_PRICE}{_TAXED}(?=.*\b{words}\b).*\b{PRICE}\b.*|(unit )?{words}{_UNIT}"


QUANTITY = Role(
    r"(total |order(ed)? )?(qty|quantity|count|pcs|units)|number|no of (cards|items|units)"
    r"|menge|anzahl|stuck(zahl)?|stk|qte|quantite|nombre de \w+|cantidad|cant|uds|unidades"
)
MONEY_ROLES = {
    "per": Role(
        r"per|(price|pricing|charge|billing) (per|unit|basis|type|period)|uom|unit of measure"
        r"|billing|(preis|mengen)?einheit|pe|me|unite|unidad|pack size",
        r"unit|basis|term|period|frequency",
        lambda text: RECURRING.search(plain(text)) or pieces_in(text) not in (None, 1),
    ),
    "total": Role(
        rf"{_TAXED}((\w+ )?(total|sub ?total|extended|ext|gesamt\w*)( .*)?)"
        r"|(net )?(amount|betrag|montant|importe)( .*)?|summe"
    ),
    "net_price": Role(_price_with(_NET) + "|prix (unitaire )?remise.*"),
    "list_price": Role(_price_with(_LIST) + r"|msrp|rrp|glp|uvp|pvp"),
    "discount": Role(rf"(\w+ )?({DISCOUNT})( .*)?|off"),
    "price": Role(
        rf"{_NOT_A_PRICE}{_TAXED}.*\b{PRICE}\b.*|k?(eur|usd|gbp|chf)",
        rf".*\b{PRICE}\b.*",
        is_content=lambda texts: all(split_currency(t)[1] and re.search(r"\d", t) for t in texts),
    ),
    "currency": Role(
        r"currency|ccy|curr?|wahrung|devise|monnaie|moneda|divisa",
        is_content=lambda texts: all(split_currency(text)[0] == "" for text in texts),
    ),
}
PRICE_ROLES = ("net_price", "price", "list_price", "total")
"""The first of these that a table has is the price that is paid."""


def has_prices(roles: Roles) -> bool:
    return any(role in roles for role in PRICE_ROLES)


class Pricing:
    """Reads the prices of one table. Several columns that the user gives one role add up."""

    def __init__(self, table: RoleTable, terms: Terms, amounts: Amounts, source: Source) -> None:
        self._table = table
        self._terms = terms
        self._amounts = amounts
        self._source = source
        self._role, self._columns = self._paid_columns()
        self._lists = [c for c in self._filled("list_price") if c not in self._columns]
        if self._role == "net_price" and not self._lists:
            self._lists = [c for c in self._filled("price") if c not in self._columns]
        self._discounts = self._filled("discount")
        has_net = bool(self._filled("net_price")) or (self._role == "price" and bool(self._lists))
        self._is_net = has_net and not (self._role == "list_price" and self._is_stated)
        with at_place(table.place):
            self._refuse_doubts()
        is_reduced = self._is_net or bool(self._discounts)
        self._share = terms.share(table, self._columns, is_net=is_reduced)
        self._pieces = terms.pieces(table, self._columns, is_stated=self._is_stated)
        if self._lists and self._is_net:
            source.note(
                f"the prices are those under {self._named(self._columns)}, "
                f"and not {self._named(self._lists)}"
            )

    @property
    def _is_stated(self) -> bool:
        return self._role in self._table.stated

    def _filled(self, role: str) -> list[int]:
        columns = self._table.roles.get(role, ())
        return [c for c in columns if re.search(r"\d", "".join(self._table.texts(c)))]

    def _paid_columns(self) -> tuple[str, list[int]]:
        table = self._table
        roles = [role for role in PRICE_ROLES if self._filled(role)]
        roles = roles or [role for role in PRICE_ROLES if role in table.roles]
        role = next((own for own in roles if own in table.stated), roles[0])
        return role, self._filled(role) or list(table.roles[role][:1])

    def _named(self, columns: Sequence[int]) -> str:
        return listed(repr(self._table.headers[column]) for column in columns)

    def _refuse_doubts(self) -> None:
        table = self._table
        if len(self._discounts) > 1 and "discount" not in table.stated and not self._is_net:
            options = " ".join(table.option(column, "discount") for column in self._discounts)
            raise InputError(
                f"{self._named(self._discounts)} are all discounts; to take off one after the "
                f"other, give {options}"
            )
        if self._is_stated:
            return
        if recurring := [c for c in self._columns if RECURRING.search(plain(table.headers[c]))]:
            role = "ignore" if len(recurring) < len(self._columns) else "price"
            raise InputError(
                f"{self._named(recurring)} is no price of one purchase, and no other is modelled; "
                f"to go on all the same, give {' '.join(table.option(c, role) for c in recurring)}"
            )
        if len(self._columns) > 1:
            raise InputError(self._several_prices())
        if self._is_net and self._discounts and not self._lists:  # net may mean without tax
            raise InputError(
                f"{self._named(self._columns)} may be before or after "
                f"{self._named(self._discounts)}; if before, give "
                f"{table.option(self._columns[0], 'list_price')}; if after, give "
                f"{table.option(self._columns[0], 'net_price')}"
            )

    def _several_prices(self) -> str:
        headers = [self._table.headers[column] for column in self._columns]
        options = [self._table.option(column, self._role) for column in self._columns]
        named = self._named(self._columns)
        one = f"to take one alone, give {' or '.join(options)}"
        if any(re.search(r"(?i)\d\s*(\+|[-–]\s*\d)|[<>≥]|qty|pcs", header) for header in headers):
            return f"{named} are prices by quantity, which are not modelled; {one}"
        marks = {split_currency(header)[1] or re.sub(r"\D", "", header) for header in headers}
        if len(marks - {""}) == len(headers):  # for several years, or in several currencies
            return f"{named} each give a price; {one}"
        return f"{named} each give a price; to add them up, give {' '.join(options)}; {one}"

    def price(self, record: Record, quantity: int | None) -> Decimal | None:
        """Of one piece, after every discount. None if the row has none."""
        price = self._sum(record, self._columns)
        before = self._sum(record, self._lists) if self._is_net else None
        if before is not None and (price is None or self._has_discount(record)):
            after = self._discounted(record, before)
            if price is not None and not self._is_stated:
                self._require_equal(record, price, after)
            price = after if price is None else price
        elif price is not None and not self._is_net:
            price = self._discounted(record, price)
        if price is None:
            return None
        if self._role == "total":
            price /= quantity or 1
        elif not self._is_stated:
            self._check_total(record, price, quantity)
        pieces = self._pieces_of(record)
        if pieces > 1:
            self._source.note(f"{record.place}: the price is for {pieces}, so it is divided")
        return round(price * self._share / pieces, 4)

    def text(self, record: Record) -> str:
        return " ".join(map(record.text_in, self._columns))

    def wavelength_price(self, record: Record) -> Decimal | None:
        price = self._sum(record, self._table.roles.get("wavelength_price", ()))
        return price and round(price * self._share, 4)

    def _sum(self, record: Record, columns: Sequence[int]) -> Decimal | None:
        amounts = [self._amounts.read(record, column, self._terms) for column in columns]
        known = [amount for amount in amounts if amount is not None]
        return sum(known, Decimal(0)) if known else None

    def _has_discount(self, record: Record) -> bool:
        return not all(is_none(cell_at(record.cells, column)) for column in self._discounts)

    def _discounted(self, record: Record, price: Decimal) -> Decimal:
        for column in self._discounts:
            if is_none(cell_at(record.cells, column)):
                continue
            if (share := self._amounts.share(record, column)) is not None:
                price *= 1 - share
            else:
                price -= abs(self._sum(record, [column]) or Decimal(0))
            if not self._is_net:
                what = "an amount" if share is None else "a percentage"
                self._source.note(
                    f"{self._named([column])} is taken off {self._named(self._columns)}, as {what}"
                )
        return price

    def _require_equal(self, record: Record, net: Decimal, discounted: Decimal) -> None:
        if not _is_near(net, discounted):
            raise InputError(
                f"{self._named(self._columns)} is {net:,f}, but {self._named(self._lists)} less "
                f"the discount is {round(discounted, 2):,f}; to take the first, give "
                f"{self._table.option(self._columns[0], 'net_price')}; to take the second, give "
                f"{record.owner.option(self._lists[0], 'list_price')}"
            )

    def _check_total(self, record: Record, price: Decimal, quantity: int | None) -> None:
        """A total that does not add up hides a discount, or a part of the price."""
        columns = self._filled("total")
        totals = [own for column in columns if (own := self._sum(record, [column]))]
        units = [
            price,
            *filter(None, (self._sum(record, [c]) for c in self._columns + self._lists)),
        ]
        counts = [Decimal(quantity or 1), Decimal(quantity or 1) / self._pieces_of(record)]
        if totals and not any(_is_near(t / n, u) for t in totals for n in counts for u in units):
            raise InputError(
                f"{self._named(columns[:1])} is {totals[0]:,f}, and not {quantity or 1} times "
                f"{round(price, 2):,f}; to go by the total, give "
                f"{self._table.option(columns[0], 'total')}; to pass it over, give "
                + " ".join(self._table.option(column, "ignore") for column in columns)
            )

    def _pieces_of(self, record: Record) -> int:
        """How many pieces the row's price is for, wherever the row says so."""
        table = self._table
        if (column := table.column("per")) is not None and (text := record.text("per")):
            if pieces := pieces_in(text):
                return pieces
            raise InputError(
                f"{table.headers[column]} is {text!r:.30}, and only the price of one purchase is "
                f"modelled; to leave such rows out, give "
                f"{where_option(f'{table.headers[column]}!', text)}; to take each price as one "
                f"piece's, give {table.option(column, 'ignore')}"
            )
        for column in () if table.is_own else range(len(table.headers)):
            text = record.text_in(column)
            if pieces := pieces_said(text):
                return pieces
            if column in table.free_columns and may_change_price(text):
                raise InputError(
                    f"{text!r:.50} may change the price; put that in the price, or give "
                    f"{table.option(column, 'ignore')}"
                )
        return self._pieces


def _is_near(first: Decimal, second: Decimal) -> bool:
    """Prices and percentages are both rounded."""
    return abs(first - second) <= max(first, second) / 100


def money_cells(tables: Sequence[RoleTable]) -> Iterator[Cell]:
    for table in tables:
        for role in (*PRICE_ROLES, "wavelength_price", "discount"):
            for column in table.roles.get(role, ()):
                yield from (cell_at(record.cells, column) for record in table.records)
