"""What a sheet shows and the workbook library does not tell: errors, formats and marked rows.

Left out, an error such as #REF! would silently drop traffic.
"""

import re
from functools import lru_cache

import attrs

from groomkit import unit_in
from groomkit_builtin.readers.tables.currencies import split_currency
from groomkit_builtin.readers.tables.table import Measured, Signed

UNCALCULATED = "(a formula never calculated)"
PERCENT_FORMATS = {9: "0%", 10: "0.00%"}
"""Those that Excel knows by number, and does not spell out in a file."""
Place = tuple[int, int]
"""A cell's row and column, from 0."""


@attrs.define
class Marks:
    faults: dict[Place, str] = attrs.Factory(dict)
    """Cells that read as blank or zero though they hold no value, each with what it holds."""
    formats: dict[Place, str] = attrs.Factory(dict)
    """The number formats that show a unit, a currency or a percentage."""
    hidden_rows: list[int] = attrs.Factory(list)
    struck_rows: list[int] = attrs.Factory(list)
    """Those in which some text or number is struck through, each once."""
    merged: list[tuple[Place, Place]] = attrs.Factory(list)

    def strike(self, row: int) -> None:
        if row not in self.struck_rows[-1:]:
            self.struck_rows.append(row)


@attrs.frozen
class Styles:
    """The styles of an Excel workbook that say something, by the numbers that its cells use."""

    formats: dict[int, str] = attrs.Factory(dict)
    struck: set[int] = attrs.Factory(set)
    struck_texts: set[int] = attrs.Factory(set)
    """The shared texts of which some part is struck through."""

    def add(self, number: int, number_format: str, *, is_struck: bool) -> None:
        if is_telling(number_format):
            self.formats[number] = number_format
        if is_struck:
            self.struck.add(number)


def is_telling(number_format: str) -> bool:
    return bool(format_unit(number_format) or format_sign(number_format))


@lru_cache(maxsize=1024)
def format_sign(number_format: str) -> str | None:
    """The "%" of `0%`, or the text with the currency in a format such as `#,##0 [$€-407]`."""
    code = re.sub(r"\[\$([^]-]*)[^]]*]", r'"\1"', number_format.partition(";")[0])
    # Colours and padding show nothing.
    parts = re.findall(r'"([^"]*)"|\\(.)|\[[^]]*]|[_*].|General|([^0#?.,])', code)
    text = "".join(map("".join, parts)).strip()
    is_percentage = ("", "", "%") in parts  # in quotes, the sign does not multiply by 100
    if is_percentage:
        return "%"
    return text if split_currency(text)[1] else None


@lru_cache(maxsize=1024)
def format_unit(number_format: str) -> str | None:
    """The unit in a format such as `0.0 "Gbps"`."""
    shown = re.findall(r'"([^"]*)"|\\(.)', number_format.partition(";")[0])
    text = "".join(quoted or escaped for quoted, escaped in shown).strip().lstrip("x× ")
    return unit_in(f"({text})") if text else None


def as_shown(value: float, number_format: str) -> float:
    """The number with what its format says of it."""
    # Each comma after the digits shows the number a thousand times smaller.
    digits = re.sub(r'"[^"]*"', " ", number_format.partition(";")[0])
    commas = len(re.findall(r"[0#],(?=,*(?:[^0#,]|$))|(?<=,),", digits))
    if unit := format_unit(number_format):
        measured = Measured(f"{value / 1000**commas:.15g}")
        measured.unit = unit
        return measured
    signed = Signed(value)
    signed.sign = format_sign(number_format) or ""
    if commas:  # shown in thousands, but held in full
        signed.sign = split_currency(signed.sign)[1] or signed.sign
    return signed
