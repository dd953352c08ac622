"""What the titles and footers of a price table say: a currency, a discount, or a price per pair."""

import re
from collections.abc import Sequence
from decimal import Decimal

from groomkit import InputError, Source
from groomkit_builtin.readers.tables.asides import DISCOUNT
from groomkit_builtin.readers.tables.currencies import split_currency
from groomkit_builtin.readers.tables.role_tables import RoleTable
from groomkit_builtin.readers.tables.table import Cell, Signed, filled, plain, text_of

RECURRING = re.compile(
    r"\b(month\w*|mo|mth|mrc|annual\w*|annum|years?|yearly|yr|recurring|monat\w*|mtl|jahr\w*"
    r"|mois|mensuel\w*|annuel\w*|par an|mes|mensual|anual|ano|(per|pro|par|por) (port|puerto))\b"
)
_PAIR = r"(pairs?|paare?|paires?|par|pareja|link)"
_EACH = re.compile(
    r"((per|pro|je|par|por) )?(each|ea|units?|pcs?|pce|pieces?|cards?|item|nos?|st|stk|stuck|u|uds?"
    r"|unite|unidad|karte|carte|tarjeta|shelf|end|one ?(off|time)|once|nrc|otc|einmalig|capex)"
)
_ABOUT_PRICES = r"\b(prices?|pricing|amounts|figures|\w*preise?|betrage|prix|montants|precios?)\b"
_ALREADY = (
    r"\b(includ\w+|incl|after|already|net of|no|inkl|enthalten|nach|apres|inclu\w+|despues)\b"
)
_SURCHARGE = r"surcharge|uplift|zuschlag|aufschlag|majoration|recargo"
_AMOUNT = r"[1-9][\d.,]*\s*%|(?<![\w./-])-?(?!20\d\d\b)[1-9][\d.,]*\d\b(?![/-]| days)"
_PERCENTAGE = re.compile(r"(\d{1,2}(?:[.,]\d+)?)\s*%")


def pieces_in(text: str) -> int | None:
    """How many pieces a unit such as "each", "pair" or "pack of 4" has."""
    words = plain(text)
    if _EACH.fullmatch(words):
        return 1
    if re.fullmatch(rf"((per|pro|je|par|por|la) )?{_PAIR}|pr", words):
        return 2
    count = re.fullmatch(r"(?:per |\w+ (?:of|de) )?([1-9]\d{0,3})(?: 0+)?(?: ?(\D+))?", words)
    is_pack = count and (not count[2] or count[2].endswith("pack") or _EACH.fullmatch(count[2]))
    return int(count[1]) if count and is_pack else None


def pieces_said(text: str) -> int | None:
    """The same for running text, such as "Price per pair" or "ADM (pair)"."""
    before = r"\b(per|pro|je|par|por|la|for a|as a|sold in)\s+|[/(,]\s*|^"
    if re.search(
        rf"(?i)({before})(?!par\b|link\b){_PAIR}\s*([).,;(]|$)|\bpor par\b|paarpreis", text
    ):
        return 2
    pack = re.search(r"(?i)\b(?:pack|set|box|lot) (?:of|de) ([1-9]\d?)\b|\b([1-9]\d?)-pack", text)
    return int(pack[1] or pack[2]) if pack else None


def may_change_price(remark: str) -> bool:
    """Such as "10% off", "per month" or "monthly", and unlike "3 years' warranty"."""
    words = plain(remark.replace("/", " per "))
    is_recurring = re.search(rf"\b(per|pro|par|por) {RECURRING.pattern}", words)
    is_discount = re.search(rf"\b({DISCOUNT}|off)\b", words) and re.search(_AMOUNT, remark)
    return bool(is_recurring or is_discount or RECURRING.fullmatch(words))


class Terms:
    """The text around the tables of one sheet."""

    def __init__(self, tables: Sequence[RoleTable], source: Source) -> None:
        self._source = source
        self._texts = {
            own.table.place_in_file(number): " ".join(map(_shown, cells)).strip()
            for own in tables
            for number, cells in own.asides
        }
        self._footers = {
            own.table.place_in_file(number)
            for own in tables[-1:]
            for number, cells in own.asides
            if len(filled(cells)) > 1 and number > max((r.number for r in own.records), default=0)
        }
        self.currencies: dict[str, tuple[str | None, int]] = {}
        """Each currency and multiple that is stated for all prices, by its place."""
        for place, text in self._texts.items():
            said = re.search(r"(?i)(\b(in|en|currency|währung|devise|moneda)\b|\().{1,30}", text)
            _, name, factor = split_currency(said[0] if said else "")
            is_rate = re.search(r"(?i)=|exchange|kurs|taux|cambio", text)
            if not is_rate and (name or (factor > 1 and re.search(_ABOUT_PRICES, plain(text)))):
                self.currencies[place] = name, factor

    def share(self, table: RoleTable, columns: Sequence[int], *, is_net: bool) -> Decimal:
        """What a discount on everything leaves of each price."""
        texts = {
            place: text
            for place, text in self._texts.items()
            if re.search(rf"\b({DISCOUNT}|{_SURCHARGE})\b|\d off\b", plain(text))
            and re.search(_AMOUNT, text)
            and not re.search(_ALREADY, plain(text))
        }
        if not texts or "net_price" in table.stated:
            return Decimal(1)
        place, text = next(iter(texts.items()))
        rates = [rate for own in texts.values() for rate in _PERCENTAGE.findall(own)]
        is_one = len(rates) == len(texts) == 1 and not re.search(_SURCHARGE, plain(text))
        is_plain = place in self._footers and len(re.findall(r"[^\W\d]{4,}", text)) < 3
        if is_one and ("list_price" in table.stated or (is_plain and not is_net)):
            self._source.note(f"{place}: the discount of {rates[0]}% is taken off every price")
            return 1 - Decimal(rates[0].replace(",", ".")) / 100

        def options(role: str) -> str:
            return " ".join(table.option(column, role) for column in columns)

        how = f"to take it off every price, give {options('list_price')}"
        raise InputError(
            f"{place}: {text!r:.60} may change the prices; "
            f"{how if is_one else 'put it in a column of discounts'}; "
            f"to take the prices as they stand, give {options('net_price')}"
        )

    def pieces(self, table: RoleTable, columns: Sequence[int], *, is_stated: bool) -> int:
        """How many pieces each price is for, by its header or by a remark on all prices."""
        for place, text in self._texts.items():
            is_on_all = re.match(rf"((all|alle|tous les|les|los) )?{_ABOUT_PRICES}", plain(text))
            is_recurring = re.search(rf"\b(per|pro|par|por|are) {RECURRING.pattern}", plain(text))
            if is_on_all and (pieces := pieces_said(text)):
                return pieces
            if not is_stated and (pieces_said(text) or (is_on_all and is_recurring)):
                options = " ".join(table.option(column, "price") for column in columns)
                raise InputError(
                    f"{place}: {text!r:.60} may change the prices; give the price of buying one "
                    f"piece, or take them as they stand with {options}"
                )
        header = text_of(split_currency(table.headers[columns[0]])[0])
        return pieces_said(header) or (2 if "pair" in plain(header).split() else 1)


def _shown(cell: Cell) -> str:
    """A footer's 0.1 is a percentage, whether or not its format says so."""
    is_share = re.fullmatch(r"-?0[.,]\d+", text_of(cell))
    if is_share or (isinstance(cell, Signed) and cell.sign == "%"):
        return f"{abs(float(text_of(cell).replace(',', '.'))) * 100:g}%"
    return text_of(cell)
