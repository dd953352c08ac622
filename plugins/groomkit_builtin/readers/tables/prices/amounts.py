"""Amounts of money, percentages and counts, as vendors write them."""

import re
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal

from groomkit import InputError, Source
from groomkit_builtin.readers.tables.currencies import Currency, split_currency
from groomkit_builtin.readers.tables.numbers import Numbers, is_none, is_number
from groomkit_builtin.readers.tables.prices.terms import RECURRING, Terms, pieces_in
from groomkit_builtin.readers.tables.role_tables import Record
from groomkit_builtin.readers.tables.table import (
    Cell,
    Signed,
    cell_at,
    plain,
    text_of,
    where_option,
)

_FREE = re.compile(r"incl(uded)?|inkl(usive)?|inclus|incluido|free|foc|no charge|n c|gratis")
_UNPRICED = re.compile(r"poa|tb[acd]|n a|(price )?on (request|application)|auf anfrage|sur \w+")
_TAIL = re.compile(r"(?i)(.*\d(?:[.,][-–—]+)?)\s*/?\s*([^\W\d][^\d]*)")
_WITHOUT_TAX = re.compile(r"net|netto|ht|excl? vat|zzgl mwst|sin iva")
_ONE_MARK = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_COUNT = re.compile(r"(?:[xX×]\s*)?(\d{1,9})(?:[.,]00?)?(?:[eE]\+?0+)?\s*([^\W\d]*)\.?")


class Amounts:
    """Reads those of one file, which has one currency and one decimal mark."""

    def __init__(
        self, decimal: str | None, cells: Callable[[], Iterable[Cell]], source: Source
    ) -> None:
        self._cells = cells
        self._numbers = Numbers(decimal, self._bare_cells)
        self._source = source
        self.currency = Currency()

    def _bare_cells(self) -> Iterator[Cell]:
        return (_bare(split_currency(cell)[0]) for cell in self._cells())

    def read(self, record: Record, column: int, terms: Terms) -> Decimal | None:
        """A currency may stand in the cell, its header, a column of its own and a title."""
        cell = cell_at(record.cells, column)
        if is_none(cell) or _UNPRICED.fullmatch(plain(cell)):
            return None
        if _FREE.fullmatch(plain(cell)):
            return Decimal(0)
        amount, name, factor = split_currency(cell)
        stated = record.text("currency")
        _, beside, factor_beside = split_currency(stated)
        above = split_currency(record.owner.headers[column])[1:]
        signs = [(name, factor), above, (beside or stated or None, factor_beside)]
        signs += terms.currencies.values()
        self._add_currencies(record, [name for name, _ in signs])
        if is_none(amount):
            return None
        # A format or a column that only names the currency leaves the multiple to the others.
        is_whole = [isinstance(cell, str) and name, above[0]]
        last = next((place for place, is_so in enumerate(is_whole) if is_so), len(signs))
        factor = next((factor for _, factor in signs[: last + 1] if factor != 1), 1)
        is_money = any(name for name, _ in signs) and factor == 1
        is_typed = record.owner.table.delimiter == ","
        return self._number(_bare(amount), is_money=is_money, has_points=is_typed) * factor

    def _add_currencies(self, record: Record, names: Iterable[str | None]) -> None:
        advice = ""
        if stated := record.text("currency"):
            option = where_option(f"{record.owner.header('currency')}!", stated)
            advice = f"; convert it, or leave such rows out with {option}"
        for name in reversed(list(names)):
            self.currency.add(name, record.owner.table.place(record.number), advice)

    def _number(self, cell: Cell, *, is_money: bool = False, has_points: bool = False) -> Decimal:
        text = text_of(cell)
        if isinstance(cell, str) and RECURRING.search(plain(text)):
            raise InputError(f"{text!r:.40} is no price of one purchase, and no other is modelled")
        try:
            value, unit = self._numbers.read(cell)
        except InputError:
            if self._numbers.mark or not (match := _ONE_MARK.fullmatch(text)):
                raise
            if is_money:  # no sum of money has three decimals
                self._source.note(f"a {'point' if match[1] == '.' else 'comma'} marks thousands")
                return Decimal(text.replace(match[1], ""))
            others = [text_of(own) for own in self._bare_cells()]
            is_padded = any(_ONE_MARK.fullmatch(own) and own.endswith("0") for own in others)
            if is_padded or not has_points or match[1] == ",":
                raise
            return Decimal(text)
        if unit:
            raise InputError(f"{text!r:.40} is not a number")
        if not abs(number := Decimal(text_of(value))) < 10**15:
            raise InputError(f"{text!r:.40} is too large for a price")
        return number

    def share(self, record: Record, column: int) -> Decimal | None:
        """A discount of 40%, 40 or 0.4 as 0.4. None if the column holds amounts of money."""
        cell = cell_at(record.cells, column)
        header = record.owner.headers[column]
        number = abs(self._number(_bare(cell))) if not split_currency(cell)[1] else None
        if number is None or isinstance(cell, Signed):
            return number
        if "%" not in text_of(cell):
            cells = [cell_at(own.cells, column) for own in record.owner.records]
            bare = [own for own in cells if is_number(own) and not isinstance(own, Signed)]
            numbers = [abs(self._number(own)) for own in bare]
            is_money = split_currency(header)[1] or "amount" in plain(header) or max(numbers) > 100
            if is_money and "%" not in header:
                return None
            if max(numbers) <= 1 and any(own % 1 for own in numbers):
                return number
        if number > 100:
            raise InputError(f"the discount {text_of(cell)} is more than 100%")
        return number / 100


def _bare(cell: Cell) -> Cell:
    """The number in "4.200,-", "40 %" or "4200 each"."""
    if not isinstance(cell, str):
        return cell
    text = cell.strip(" %*")
    tail = _TAIL.fullmatch(text)
    if tail and (pieces_in(tail[2]) or _WITHOUT_TAX.fullmatch(plain(tail[2]))):
        text = tail[1]
    return re.sub(r"(?<=\d[.,])[-–—]+$", "00", text).strip()


def count_in(text: str) -> int | None:
    """The whole number in "2", "2.00", "2x" or "2 pcs"."""
    match = _COUNT.fullmatch(text)
    is_count = match and (match[2] in ("", "x", "X") or pieces_in(match[2]) == 1)
    return int(match[1]) if match and is_count else None
