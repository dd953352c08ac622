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
    **{sign: ["USD"] for sign in ("US$", "$US")},
    **{sign: ["CAD"] for sign in ("C$", "CA$", "CAN$")},
    **{sign: ["AUD"] for sign in ("A$", "AU$")},
    **{sign: ["CHF"] for sign in ("FR.", "SFR", "SFR.")},
    **{sign: ["INR"] for sign in ("₹", "RS", "RS.", "RUPEES")},
    **{sign: ["JPY", "CNY"] for sign in ("¥", "￥")},
    **{sign: ["JPY"] for sign in ("YEN", "円")},
    **{sign: ["CNY"] for sign in ("RMB", "YUAN", "元")},
    **{sign: ["SEK", "NOK", "DKK", "ISK"] for sign in ("KR", "KR.")},
    **{"£": ["GBP"], "NZ$": ["NZD"], "S$": ["SGD"], "HK$": ["HKD"], "R$": ["BRL"]},
    **{"ZŁ": ["PLN"], "KČ": ["CZK"], "₩": ["KRW"], "₽": ["RUB"], "₺": ["TRY"], "₪": ["ILS"]},
}
_MEANINGS |= dict.fromkeys(["DOLLAR", "DOLLARS", "DÓLARES"], _MEANINGS["$"])
_LETTER = r"[^\W\d_]"
_NAMES = "|".join(map(re.escape, sorted(_MEANINGS, key=len, reverse=True)))
_CURRENCY = re.compile(rf"(?i)(?<!{_LETTER})(?P<times>[kTM])??(?P<name>{_NAMES})(?!{_LETTER})")
_MULTIPLES = {
    1000: r"k|tsd\.?|tausend|thousands?|milliers?|miles|(?<![\d.,])(['’]|[x×] ?1[,. ]?)?000s?",
    100_000: r"lakhs?|lacs?",
    1_000_000: r"m|mio\.?|mn|millions?|millionen|millones",
    10_000_000: r"crores?",
}


def split_currency(cell: Cell) -> tuple[Cell, str | None, int]:
    """'4.2 kEUR' as its other text, its currency and what its amounts are multiplied by."""
    if isinstance(cell, Signed):
        return float(cell), *split_currency(cell.sign)[1:]
    if not isinstance(cell, str):
        return cell, None, 1
    name = None
    if match := _CURRENCY.search(cell):
        name = match["name"].upper()
        times = (match["times"] or "").upper().replace("T", "k")
        cell = f"{cell[: match.start()]} {times} {cell[match.end() :]}"
    for factor, words in _MULTIPLES.items():
        # The last digits of 4 000 and 4'000 are no multiple.
        form = rf"(?i)(?<!{_LETTER})(?!(?<=\d)['’]0|(?<=\d[\s'’])0)({words})(?![^\W_])"
        if match := re.search(form, cell):
            return f"{cell[: match.start()]} {cell[match.end() :]}".strip(), name, factor
    return cell.strip(), name, 1


@attrs.define
class Currency:
    """Collects what the cells of one table say of its currency."""

    _first: str = ""
    meanings: list[str] = attrs.Factory(list)
    """The codes that all its signs may stand for, the likeliest first."""

    def add(self, name: str | None, place: str, advice: str = "") -> None:
        if name is None:
            return
        name = name_key(name).upper()
        own = _MEANINGS.get(name, [name])
        shared = [code for code in self.meanings or own if code in own]
        if not shared:
            raise InputError(
                f"this price is in {_spelt(name, own)}, and that of {self._first}; "
                f"a price list has one currency{advice}"
            )
        if len(shared) != len(self.meanings):
            self._first = f"{place} in {_spelt(name, own)}"
        self.meanings = shared

    def settled(self, source: Source) -> str | None:
        if len(self.meanings) > 1:
            source.note(
                f"the prices are taken to be in {self.meanings[0]}; a column 'currency' names "
                "another"
            )
        return next(iter(self.meanings), None)


def _spelt(name: str, meanings: list[str]) -> str:
    return name if name == meanings[0] else f"{name} ({meanings[0]})"
