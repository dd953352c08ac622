"""Workbooks, whose sheets hold tables."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, TypeVar

import attrs

from groomkit import (
    Card,
    Demands,
    InputError,
    Item,
    Setting,
    Source,
    at_place,
    name_key,
    option,
    suggestion,
)
from groomkit_builtin.readers.book import Book, guarded
from groomkit_builtin.readers.gnpy import is_service_sheet, read_gnpy
from groomkit_builtin.readers.long_workbooks import ROWS, first_rows_of
from groomkit_builtin.readers.own_workbook.reading import read_installed, read_lists
from groomkit_builtin.readers.own_workbook.settings import implied_settings
from groomkit_builtin.readers.own_workbook.sheets import PRICE_LIST
from groomkit_builtin.readers.tables.layouts import EXPECTED
from groomkit_builtin.readers.tables.lists.reading import PAST_LIMIT
from groomkit_builtin.readers.tables.reader import SheetReader, refuse_unknown_roles
from groomkit_builtin.readers.tables.selection import MARKS
from groomkit_builtin.readers.tables.table import (
    NoPriceListError,
    Table,
)
from groomkit_builtin.readers.tables.traffic_tables import read_tables

T = TypeVar("T")
_LONG_XLS = 1_000_000  # bytes
_FORM_ROWS = 1000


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
        book = _forms_of(source)
        if book.template:
            return book.template.settings(source)
        return implied_settings(book.sheet) if book.is_own else []

    def read_cards(self, source: Source) -> list[Card | Item]:
        book = Book(source)

        def price_list_on(sheets: list[Table], source: Source) -> list[Card | Item] | None:
            with suppress(NoPriceListError):
                return self.price_list_on(sheets, source)
            return None

        if found := self._on_chosen_sheets(book, price_list_on, source):
            return found
        own = book.sheet(PRICE_LIST) if book.is_own else None
        if (template := _forms_of(source).template) and template.prices:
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
        self, book: Book, read: Callable[[list[Table], Source], T | None], source: Source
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
        refuse_unknown_roles(source)
        if source.keeps_services and (start := _start_of(source.data)):
            draft = attrs.evolve(source.draft(), data=start)
            # Marks are slow to find in .ods and .xls, and only a filter on them leaves rows out.
            names = {name_key(choice.name) for choice in source.choices("where", "list")}
            has_marks = b"xl/workbook." in start or not names.isdisjoint(MARKS)
            try:
                self._read(Book(draft, has_marks=has_marks), draft)
            except InputError as error:
                if PAST_LIMIT in str(error):  # any other fault may come of the cut
                    raise
        return self._read(Book(source), source)

    def _read(self, book: Book, source: Source) -> list[Demands]:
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


def _start_of(data: bytes) -> bytes | None:
    """Enough of a long workbook to pass the limit. An .xls sheet has few more rows than that."""
    if not data.startswith(b"PK"):
        return data if len(data) > _LONG_XLS else None
    start: bytes | None = guarded(lambda _: first_rows_of(data, ROWS))
    return start


def _forms_of(source: Source) -> Book:
    """The book for its sites, prices and settings, for which a long list need not be read whole."""
    start = _start_of(source.data) or source.data
    if start := guarded(lambda _: first_rows_of(start, 2 * _FORM_ROWS)):
        with suppress(InputError):  # it may come of the cut
            book = Book(attrs.evolve(source, data=start))
            own = book.template
            forms = [own.sites, own.prices, own.options] if own else []
            if not any(any(form.after(_FORM_ROWS)) for form in forms if form):
                return book
    return Book(source)
