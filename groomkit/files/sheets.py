"""Tables as CSV and .xlsx, in which text stays text."""

import csv
import io
import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import TypeAlias

from groomkit.errors import InputError
from groomkit.files.output import require_writable, write_atomically
from groomkit.text import listed

Rows: TypeAlias = Iterable[Sequence[object]]
"""A header, then the rows."""

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_XLSX_ROWS = 1_048_576


def output_kind(path: str | os.PathLike[str], kinds: Collection[str]) -> str:
    """The ending of an output file, which must be one of `kinds`, and writable."""
    kind = Path(path).suffix.lower()
    if kind not in kinds:
        raise InputError(f"{path}: the name must end in one of {listed(kinds)}")
    require_writable(path)
    return kind


def write_sheets(path: str | os.PathLike[str], sheets: Mapping[str, Rows]) -> None:
    """All the sheets as a workbook, or the first as CSV."""
    if output_kind(path, (".csv", ".xlsx")) == ".csv":
        text = csv_text(next(iter(sheets.values())))
        # Excel takes a file without the mark for a legacy code page.
        write_atomically(path, text if text.isascii() else "\ufeff" + text)
    else:
        write_atomically(path, _workbook(path, sheets))


def csv_text(rows: Rows) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    stream = io.StringIO()
    csv.writer(stream).writerows(
        [f"'{c}" if isinstance(c, str) and c.startswith(_FORMULA_STARTS) else c for c in row]
        for row in rows
    )
    return stream.getvalue()


def _workbook(path: str | os.PathLike[str], sheets: Mapping[str, Rows]) -> bytes:
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        whole, cents = (book.add_format({"num_format": code}) for code in ("#,##0", "#,##0.00##"))
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                if number == _XLSX_ROWS:
                    raise InputError(f"{path}: more rows than a sheet holds; write a .csv instead")
                for column, cell in enumerate(row):
                    if isinstance(cell, Decimal):
                        sheet.write_number(
                            number, column, float(cell), whole if cell == int(cell) else cents
                        )
                    elif isinstance(cell, int | float):
                        sheet.write(number, column, cell)
                    elif cell is not None:
                        sheet.write_string(number, column, str(cell), None if number else bold)
            sheet.freeze_panes(1, 0)
            sheet.autofit()
    return stream.getvalue()


def record_rows(records: Iterable[Mapping[str, object]]) -> list[list[object]]:
    """A header of all the keys, and a row for each record."""
    listed = list(records)
    header = list(dict.fromkeys(key for record in listed for key in record))
    return [list(header), *([record.get(key) for key in header] for record in listed)]
