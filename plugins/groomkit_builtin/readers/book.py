"""Opening a workbook, and turning its sheets into tables."""

import datetime
import io
from functools import cached_property
from typing import Any
from zipfile import ZipFile

from groomkit import (
    InputError,
    Source,
    listed,
    name_key,
)
from groomkit_builtin.readers.own_workbook.sheets import is_own
from groomkit_builtin.readers.sheet_marks import Marks, Place, as_shown, ods, xls, xlsb, xlsx
from groomkit_builtin.readers.tables.periods import is_period
from groomkit_builtin.readers.tables.table import (
    Cell,
    Merged,
    Table,
    cell_at,
    filled,
    text_of,
)
from groomkit_builtin.readers.template import CHOICES, Template, is_template


class Book:
    """The sheets of a workbook, as tables."""

    def __init__(self, source: Source, *, has_marks: bool = True) -> None:
        self._source = source
        self._has_marks = has_marks
        self._book = guarded(
            lambda calamine: calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        )
        self.names: list[str] = self._book.sheet_names
        self._tables: dict[str, Table] = {}

    @cached_property
    def _marks(self) -> dict[str, Marks]:
        if not self._has_marks:
            return {}
        marks: dict[str, Marks] = guarded(lambda _: _sheet_marks(self._source))
        return marks

    @cached_property
    def template(self) -> Template | None:
        """Its parts, if `groomkit template` wrote it."""
        is_ours = is_template(self.names, self.sheet)
        return Template.of(self.shown(), self.sheet) if is_ours else None

    @property
    def is_own(self) -> bool:
        """Whether `groomkit report` wrote it for a priced design."""
        return is_own(self.names, self.sheet)

    def shown_sheets(self) -> list[Table]:
        return [sheet for name in self.shown() if (sheet := self.sheet(name))]

    def shown(self) -> list[str]:
        sheets = [s for s in self._book.sheets_metadata if str(s.typ).endswith("WorkSheet")]
        hidden = [sheet.name for sheet in sheets if str(sheet.visible).endswith("Hidden")]
        if others := [name for name in hidden if name != CHOICES]:
            self._source.note(
                f"hidden sheets are skipped unless --sheet names them: {listed(others)}"
            )
        return [sheet.name for sheet in sheets if sheet.name not in hidden]

    def sheet(self, name: str) -> Table | None:
        for own in self.names:
            if name_key(own) == name_key(name):
                if own not in self._tables:
                    self._tables[own] = _table(self._book, own, self._marks.get(own, Marks()))
                return self._tables[own]
        return None


def _sheet_marks(source: Source) -> dict[str, Marks]:
    if not source.data.startswith(b"PK"):
        return xls.sheet_marks(source)
    with ZipFile(io.BytesIO(source.data)) as archive:
        if "content.xml" in archive.namelist():
            return ods.sheet_marks(archive)
        if "xl/workbook.bin" in archive.namelist():
            return xlsb.sheet_marks(archive)
        return xlsx.sheet_marks(archive)


def guarded(call: Any) -> Any:
    import python_calamine

    try:
        return call(python_calamine)
    except (KeyboardInterrupt, SystemExit, InputError):
        raise
    except BaseException as error:  # a panic in its compiled code is not an Exception
        raise InputError(f"the workbook is damaged or has a password ({error})") from None


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds" if value.second else "minutes")
    if isinstance(value, datetime.time):
        return value.isoformat("seconds" if value.second else "minutes")
    if type(value) in (int, float):
        # What the spreadsheet shows: 0.1 + 0.2 there is 0.3.
        return float(f"{value:.15g}")
    return str(value)


def _table(book: Any, name: str, marks: Marks) -> Table:
    sheet = guarded(lambda _: book.get_sheet_by_name(name))
    grid = [
        [_cell(value) for value in row]
        for row in guarded(lambda _: sheet.to_python(skip_empty_area=False))
    ]
    for (row, column), text in marks.faults.items():
        grid += [[] for _ in range(row + 1 - len(grid))]
        grid[row] += [""] * (column + 1 - len(grid[row]))
        grid[row][column] = text
    for (row, column), number_format in marks.formats.items():
        if row < len(grid) and isinstance(value := cell_at(grid[row], column), float):
            grid[row][column] = as_shown(value, number_format)
    for first, last in [*(sheet.merged_cell_ranges or ()), *marks.merged]:
        _spread(grid, first, last)
    rows = [(number, cells) for number, cells in enumerate(grid, 1) if filled(cells)]
    marked = {"hidden": marks.hidden_rows, "struck": marks.struck_rows}
    numbers = {mark: frozenset(row + 1 for row in own) for mark, own in marked.items()}
    return Table(lambda: iter(rows), name, row_word="row", sheet=name, marked=numbers)


def _spread(grid: list[list[Cell]], first: Place, last: Place) -> None:
    """A merged name or period stands for each of its rows."""
    (top, left), (bottom, right) = first, last
    if top < len(grid) and len(filled(grid[top])) > 1:
        value = cell_at(grid[top], left)
        is_value = not isinstance(value, str) and (left == right or not is_period(text_of(value)))
        for row, cells in enumerate(grid[top : bottom + 1], top):
            for column in range(left, min(right + 1 if is_value else left + 1, len(cells))):
                if (row, column) != first:
                    cells[column] = Merged(value) if is_value else value
