"""Workbooks: each sheet is a list or a grid. GNPy's have their traffic on the sheet Service."""

import datetime
import io
from collections.abc import Iterator
from typing import Any
from zipfile import ZipFile

import attrs

from groomkit import Demands, InputError, Source, at_place, listed, name_key, option, suggestion
from groomkit_builtin.readers.faults import Faults, ods, xls, xlsx
from groomkit_builtin.readers.tables.columns import NoTrafficError
from groomkit_builtin.readers.tables.layouts import EXPECTED, recognise
from groomkit_builtin.readers.tables.table import Cell, Table, TableReader, filled, text_of

_GNPY_SHEET, _GNPY_VALUE = "Service", "path bandwidth"


@attrs.frozen
class Workbook(TableReader):
    """Excel (.xlsx, .xls) and OpenDocument (.ods) workbooks, and GNPy's."""

    name = "workbook"
    sheet: tuple[str, ...] = option(
        (), flags=["--sheet"], metavar="NAME", help="A sheet to read. Default: all with traffic."
    )

    def recognises(self, source: Source) -> bool:
        data = source.data
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            return any(name.encode("utf-16-le") in data for name in ("Workbook", "Book"))
        return data.startswith(b"PK") and (
            b"xl/workbook." in data or b"opendocument.spreadsheet" in data or b"content.xml" in data
        )

    def read(self, source: Source) -> Iterator[Demands]:
        faults = _guarded(lambda _: _faulty_cells(source))
        book = _guarded(
            lambda calamine: calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        )
        names = self._sheets(book, source)
        found, skipped = [], []
        for name in names:
            with at_place(f"sheet {name!r}"):
                table = _table(book, name, faults.get(name, {}))
                options: TableReader = self
                if name == _GNPY_SHEET and any(
                    _GNPY_VALUE in map(text_of, cells) for _, cells in table.head
                ):
                    table = attrs.evolve(table, unit="Gbit/s")
                    options = attrs.evolve(self, value_column=self.value_column or (_GNPY_VALUE,))
                try:
                    read = recognise(table, options, source)
                except NoTrafficError:
                    if self.sheet or len(names) == 1:
                        raise
                    read = None
                if read is not None:
                    found.append(read())
                elif self.sheet:
                    raise InputError(f"no table of traffic; {EXPECTED}")
                elif table.head:
                    skipped.append(repr(name))
        if not found:
            raise InputError(f"this is a workbook with no sheet of traffic; {EXPECTED}")
        if len(found) == 1 and list(found[0].labels) in ([], [found[0].label]) and not self.sheet:
            found[0].label, found[0].labels = source.label, {}  # the file names its one matrix
        if skipped:
            source.note(f"no traffic was found on {listed(skipped)}")
        return iter(found)

    def _sheets(self, book: Any, source: Source) -> list[str]:
        known = {name_key(name): name for name in book.sheet_names}
        for name in self.sheet:
            if name_key(name) not in known:
                raise InputError(f"no sheet is named {name!r}{suggestion(name, book.sheet_names)}")
        if self.sheet:
            return [known[name_key(name)] for name in self.sheet]
        if {"nodes", "links", "service"} <= set(known):
            return [known["service"]]
        sheets = [sheet for sheet in book.sheets_metadata if str(sheet.typ).endswith("WorkSheet")]
        hidden = [sheet.name for sheet in sheets if str(sheet.visible).endswith("Hidden")]
        if hidden:
            source.note(f"hidden sheets are skipped unless --sheet names them: {listed(hidden)}")
        return [sheet.name for sheet in sheets if sheet.name not in hidden]


def _faulty_cells(source: Source) -> dict[str, Faults]:
    if not source.data.startswith(b"PK"):
        return xls.faulty_cells(source)
    with ZipFile(io.BytesIO(source.data)) as archive:
        is_ods = "content.xml" in archive.namelist()
        return ods.faulty_cells(archive) if is_ods else xlsx.faulty_cells(archive)


def _guarded(call: Any) -> Any:
    import python_calamine

    try:
        return call(python_calamine)
    except (KeyboardInterrupt, SystemExit, InputError):
        raise
    except BaseException as error:  # a panic in its compiled code is not an Exception
        raise InputError(f"the workbook is damaged or has a password ({error})") from None


def _cell(value: object) -> Cell:
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds" if value.second else "minutes")
    if isinstance(value, datetime.time):
        return value.isoformat("seconds" if value.second else "minutes")
    if type(value) in (int, float):
        # What the spreadsheet shows: 0.1 + 0.2 there is 0.3.
        return float(f"{value:.15g}")
    return str(value)


def _table(book: Any, name: str, faults: Faults) -> Table:
    sheet = _guarded(lambda _: book.get_sheet_by_name(name))
    grid = [
        [_cell(value) for value in row]
        for row in _guarded(lambda _: sheet.to_python(skip_empty_area=False))
    ]
    for (row, column), text in faults.items():
        grid += [[] for _ in range(row + 1 - len(grid))]
        grid[row] += [""] * (column + 1 - len(grid[row]))
        grid[row][column] = text
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if (
            left == right
            and top < len(grid)
            and left < len(grid[top])
            and filled(grid[top][left + 1 :])
        ):
            for below in grid[top + 1 : bottom + 1]:  # a name or time that stands for several rows
                if left < len(below) and isinstance(grid[top][left], str):
                    below[left] = grid[top][left]
    rows = [(number, cells) for number, cells in enumerate(grid, 1) if filled(cells)]
    return Table(lambda: iter(rows), name, row_word="row")
