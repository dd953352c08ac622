"""The currency of a price list, wherever it is written."""

import re

import attrs

from groomkit import InputError, Source, name_key
from groomkit_builtin.readers.tables.table import Cell, Signed

_CODES = (
    "AED ARS AUD BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR ISK JPY KES "
    "KRW MXN MYR NGN NOK NZD PHP PKR PLN QAR RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR"
)
# What each sign or word may mean, the likeliest first.
_MEANINGS = {code: [code] for code in _CODES.split()} | {
    **{word: ["EUR"] for word in ("€", "EURO", "EUROS")},
    "$": ["USD", "CAD", "AUD", "NZD", "SGD", "HKD", "TWD", "MXN", "ARS", "CLP", "COP"],
    "US$": ["USD"],
    "£": ["GBP"],
    "¥": ["JPY", "CNY"],
    "RMB": ["CNY"],
    "₹": ["INR"],
}
_LETTER = r"[^\W\d_]"
_NAMES = "|".join(map(re.escape, sorted(_MEANINGS, key=len, reverse=True)))
_CURRENCY = re.compile(rf"(?i)(?<!{_LETTER})(?P<thousands>k ?|T)?(?P<name>{_NAMES})(?!{_LETTER})")


def split_currency(cell: Cell) -> tuple[Cell, str | None, int]:
    """'4.2 kEUR' as its other text, its currency and what its amounts are multiplied by."""
    if isinstance(cell, Signed):
        return float(cell), *split_currency(cell.sign)[1:]
    if not isinstance(cell, str) or not (match := _CURRENCY.search(cell)):
        return cell, None, 1
    rest = f"{cell[: match.start()]} {cell[match.end() :]}".strip()
    return rest, match["name"].upper(), 1000 if match["thousands"] else 1


@attrs.define
class Currency:
    """Collects what the cells of one table say of its currency."""

    _first: str = ""
    _meanings: list[str] = attrs.Factory(list)

    def add(self, name: str | None, place: str) -> None:
        if name is None:
            return
        name = name_key(name).upper()
        own = _MEANINGS.get(name, [name])
        shared = [code for code in self._meanings or own if code in own]
        if not shared:
            raise InputError(
                f"this price is in {_spelt(name, own)}, and that of {self._first}; "
                "a price list has one currency"
            )
        if len(shared) != len(self._meanings):
            self._first = f"{place} in {_spelt(name, own)}"
        self._meanings = shared

    def settled(self, source: Source) -> str | None:
        if len(self._meanings) > 1:
            source.note(
                f"the prices are taken to be in {self._meanings[0]}; a column 'currency' names "
                "another"
            )
        return next(iter(self._meanings), None)


def _spelt(name: str, meanings: list[str]) -> str:
    return name if name == meanings[0] else f"{name} ({meanings[0]})"
