"""Tables as CSV and .xlsx, in which text stays text."""

import csv
import io
import math
import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeAlias

from groomkit.errors import InputError
from groomkit.files.output import require_writable, write_atomically
from groomkit.files.ring_chart import draw_ring
from groomkit.text import listed, money

Rows: TypeAlias = Iterable[Sequence[object]]
"""A header, then the rows."""

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_XLSX_ROWS = 1_048_576
_WIDEST = 90
"""The characters in a column. Longer text wraps."""
_LINE_HEIGHT = 15
_TALLEST = 409
_ROWS_TO_FILTER = 25
RING_SHEET = "Ring"
"""A sheet of this name lists the sites in order, and gets a drawing of them."""


def output_kind(path: str | os.PathLike[str], kinds: Collection[str]) -> str:
    """The ending of an output file, which must be one of `kinds`, and writable."""
    kind = Path(path).suffix.lower()
    if kind not in kinds:
        raise InputError(f"{path}: the name must end in one of {listed(kinds)}")
    require_writable(path)
    return kind


def write_sheets(
    path: str | os.PathLike[str], sheets: Mapping[str, Rows], currency: str | None = None
) -> None:
    """All the sheets as a workbook, or the first as CSV. A `Decimal` is an amount of money."""
    if output_kind(path, (".csv", ".xlsx")) == ".csv":
        text = csv_text(next(iter(sheets.values())))
        # Excel takes a file without the mark for a legacy code page.
        write_atomically(path, text if text.isascii() else "\ufeff" + text)
    else:
        write_atomically(path, _workbook(path, sheets, currency))


def csv_text(rows: Rows) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    stream = io.StringIO()
    csv.writer(stream).writerows(
        [f"'{c}" if isinstance(c, str) and c.startswith(_FORMULA_STARTS) else c for c in row]
        for row in rows
    )
    return stream.getvalue()


def _workbook(
    path: str | os.PathLike[str], sheets: Mapping[str, Rows], currency: str | None
) -> bytes:
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        styles = _Styles(book, currency)
        for name, given in sheets.items():
            rows = list(given)
            if len(rows) > _XLSX_ROWS:
                raise InputError(f"{path}: more rows than a sheet holds; write a .csv instead")
            sheet = book.add_worksheet(name)
            _fill(sheet, rows, styles)
            if name == RING_SHEET:
                is_open = not rows[-1][2]  # no site comes after the last
                draw_ring(book, sheet, len(rows) - 1, is_open=is_open)
    return stream.getvalue()


class _Styles:
    def __init__(self, book: Any, currency: str | None) -> None:
        self.currency = currency
        unit = "".join(f"\\{letter}" for letter in f" {currency}") if currency else ""
        self.title = book.add_format({"bold": True, "font_size": 14})
        self.header = book.add_format(
            {"bold": True, "bottom": 1, "bg_color": "#E8EBEF", "align": "left"}
        )
        self.wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        self.count = book.add_format({"align": "center", "valign": "top"})
        self.text = book.add_format({"valign": "top"})
        amount = {"align": "right", "indent": 1, "valign": "top"}
        self.whole = book.add_format({"num_format": f"#,##0{unit}", **amount})
        self.cents = book.add_format({"num_format": f"#,##0.00##{unit}", **amount})


def _fill(sheet: Any, rows: Sequence[Sequence[object]], styles: _Styles) -> None:
    """Write a table, so that it reads on the screen and prints on the width of a page."""
    widths = [0 for _ in range(max(map(len, rows), default=0))]
    has_header = bool(rows) and len(rows[0]) == len(widths)
    top = styles.header if has_header else styles.title
    for number, row in enumerate(rows):
        longest = 0
        for column, cell in enumerate(row):
            if cell is None:
                continue
            text = str(cell)
            if isinstance(cell, Decimal):
                text = money(cell, styles.currency)
                style = styles.whole if cell == int(cell) else styles.cents
                sheet.write_number(number, column, float(cell), style)
            elif isinstance(cell, int | float):
                sheet.write(number, column, cell, styles.count)
            elif number == 0:
                sheet.write_string(number, column, text, top)
                text = f"{text}  " if has_header else ""  # with room for the filter's button
            else:
                style = styles.wrapped if len(text) > _WIDEST else None
                sheet.write_string(number, column, text, style)
            widths[column] = max(widths[column], len(text))
            longest = max(longest, len(text))
        if longest > _WIDEST:  # not every spreadsheet makes room for wrapped text
            sheet.set_row(number, min(_LINE_HEIGHT * math.ceil(longest / _WIDEST), _TALLEST))
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(width, _WIDEST) + 3, styles.text)
    sheet.freeze_panes(1, 0)
    if has_header and len(rows) > _ROWS_TO_FILTER:
        sheet.autofilter(0, 0, len(rows) - 1, len(widths) - 1)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_footer("&L&A&R&P")
    sheet.hide_gridlines(0)


def record_rows(records: Iterable[Mapping[str, object]]) -> list[list[object]]:
    """A header of all the keys, and a row for each record."""
    listed = list(records)
    header = list(dict.fromkeys(key for record in listed for key in record))
    return [list(header), *([record.get(key) for key in header] for record in listed)]
