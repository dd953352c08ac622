"""Workbooks, whose sheets hold tables."""

import datetime
import io
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any, TypeVar
from zipfile import ZipFile

import attrs

from groomkit import (
    Card,
    Demands,
    InputError,
    Item,
    Setting,
    Source,
    at_place,
    listed,
    name_key,
    option,
    suggestion,
)
from groomkit_builtin.readers.gnpy import is_service_sheet, read_gnpy
from groomkit_builtin.readers.long_workbooks import first_rows_of
from groomkit_builtin.readers.own_workbook.reading import read_installed, read_lists
from groomkit_builtin.readers.own_workbook.sheets import PRICE_LIST, is_own
from groomkit_builtin.readers.sheet_marks import Marks, Place, as_shown, ods, xls, xlsb, xlsx
from groomkit_builtin.readers.tables.layouts import EXPECTED
from groomkit_builtin.readers.tables.lists.reading import PAST_LIMIT
from groomkit_builtin.readers.tables.periods import is_period
from groomkit_builtin.readers.tables.reader import SheetReader
from groomkit_builtin.readers.tables.selection import MARKS
from groomkit_builtin.readers.tables.table import (
    Cell,
    Merged,
    NoPriceListError,
    Table,
    cell_at,
    filled,
    text_of,
)
from groomkit_builtin.readers.tables.traffic_tables import read_tables
from groomkit_builtin.readers.template import CHOICES, Template, is_template

T = TypeVar("T")


@attrs.frozen
class Workbook(SheetReader):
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

    def sheets(self, source: Source) -> list[Table]:
        return Book(source).shown_sheets()

    def read_settings(self, source: Source) -> list[Setting]:
        template = _forms_of(source)
        return template.settings(source) if template else []

    def read_cards(self, source: Source) -> list[Card | Item]:
        book = Book(source)

        def price_list_on(sheets: list[Table], source: Source) -> list[Card | Item] | None:
            with suppress(NoPriceListError):
                return self.price_list_on(sheets, source)
            return None

        if found := self._on_chosen_sheets(book, price_list_on, source):
            return found
        own = book.sheet(PRICE_LIST) if book.is_own else None
        if (template := _forms_of(source)) and template.prices:
            with at_place(f"sheet {template.prices.sheet!r}"):
                return self.price_list_on([template.prices], source)
        return self.price_list_on([own] if own else book.shown_sheets(), source)

    def read_equipment(self, source: Source) -> Mapping[str, Any] | None:
        book = Book(source)
        if book.is_own:
            return read_installed(book.sheet, self, source)
        found = self._on_chosen_sheets(book, self.equipment_on, source)
        if found or not book.template:
            return found or self.equipment_on(book.shown_sheets(), source)
        raise InputError(
            "this workbook states a ring to plan, and holds no plan; save one with "
            "`groomkit design -o`, or name a sheet of equipment with --sheet"
        )

    def _on_chosen_sheets(
        self, book: "Book", read: Callable[[list[Table], Source], T | None], source: Source
    ) -> T | None:
        """--sheet may also name sheets of other files, and of other kinds of table."""
        chosen = {
            name: sheet
            for name in self.sheet
            if (sheet := book.sheet(name)) and read([sheet], source.draft())
        }
        for name in chosen:
            source.use("sheet", name)
        return read(list(chosen.values()), source) if chosen else None

    def read(self, source: Source) -> list[Demands]:
        if source.keeps_services and (start := _guarded(lambda _: first_rows_of(source.data))):
            draft = attrs.evolve(source.draft(), data=start)
            # OpenDocument's marks are slow to find, and only a filter on them leaves rows out.
            names = {name_key(choice.name) for choice in source.choices("where", "list")}
            has_marks = b"content.xml" not in start or not names.isdisjoint(MARKS)
            try:
                self._read(Book(draft, has_marks=has_marks), draft)
            except InputError as error:
                if PAST_LIMIT in str(error):  # any other fault may come of the cut
                    raise
        return self._read(Book(source), source)

    def _read(self, book: "Book", source: Source) -> list[Demands]:
        for name in self.sheet:
            if book.sheet(name) is None:
                raise InputError(f"no sheet is named {name!r}{suggestion(name, book.names)}")
        services = book.sheet("service")
        is_open = not self.sheet or list(map(name_key, self.sheet)) == ["service"]
        if services and is_open and is_service_sheet(services):
            found = read_gnpy(services, book.sheet, self, source)
        elif book.is_own:
            _, found = read_lists(self.sheet, book.shown(), book.sheet, self, source)
        elif book.template:
            sheets = [sheet for name in self.sheet if (sheet := book.sheet(name))]
            found = read_tables(
                sheets or book.template.lists, self, source, are_chosen=bool(sheets)
            )
            book.template.check(found, source)
        else:
            sheets = [sheet for name in self.sheet or book.shown() if (sheet := book.sheet(name))]
            found = read_tables(sheets, self, source, are_chosen=bool(self.sheet))
        if not found:
            raise InputError(f"this is a workbook with no sheet of traffic; {EXPECTED}")
        if len(found) == 1 and list(found[0].labels) in ([], [found[0].label]) and not self.sheet:
            found[0].label = source.label  # the file names its one matrix
            found[0].labels = dict.fromkeys([source.label] * len(found[0].labels), 0)
        return found


def _forms_of(source: Source) -> Template | None:
    """A template's sites, prices and settings, for which a long list need not be read whole."""
    if b"xl/workbook." in source.data:  # to cut OpenDocument short would lose its later sheets
        start = _guarded(lambda _: first_rows_of(source.data))
        source = attrs.evolve(source, data=start or source.data)
    return Book(source).template


class Book:
    """The sheets of a workbook, as tables."""

    def __init__(self, source: Source, *, has_marks: bool = True) -> None:
        self._source = source
        self._has_marks = has_marks
        self._book = _guarded(
            lambda calamine: calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        )
        self.names: list[str] = self._book.sheet_names
        self._tables: dict[str, Table] = {}

    @cached_property
    def _marks(self) -> dict[str, Marks]:
        if not self._has_marks:
            return {}
        marks: dict[str, Marks] = _guarded(lambda _: _sheet_marks(self._source))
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


def _table(book: Any, name: str, marks: Marks) -> Table:
    sheet = _guarded(lambda _: book.get_sheet_by_name(name))
    grid = [
        [_cell(value) for value in row]
        for row in _guarded(lambda _: sheet.to_python(skip_empty_area=False))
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
