"""A table whose columns have roles, and the account of what became of each of its cells."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

import attrs

from groomkit import InputError, Source, name_key
from groomkit_builtin.readers.tables.accounts import (
    account_for_rows,
    explain_columns,
    explain_table,
)
from groomkit_builtin.readers.tables.asides import ERROR, why_aside
from groomkit_builtin.readers.tables.captions import spans
from groomkit_builtin.readers.tables.item_words import is_group
from groomkit_builtin.readers.tables.numbers import is_none
from groomkit_builtin.readers.tables.role_headers import Layout, Roles
from groomkit_builtin.readers.tables.roles import IGNORE, stated_roles
from groomkit_builtin.readers.tables.selection import SECTION
from groomkit_builtin.readers.tables.statuses import without_ended
from groomkit_builtin.readers.tables.table import (
    Cell,
    Row,
    Table,
    cell_at,
    column_option,
    filled,
    row_text,
    text_of,
)

_OWN_HEADERS = (("item", "kind", "price", "orderable"), ("card", "line", "price", "period"))


@attrs.frozen(eq=False)
class Record:
    """A row of a table's body."""

    owner: "RoleTable"
    number: int
    cells: Sequence[Cell]
    section: str = ""
    """The last heading above it, such as "Option B", that is no `group`."""
    group: str = ""
    """The last heading that only sorts items, such as "Optics"."""

    def cell(self, role: str) -> Cell:
        """Blank if the table has no such column, or the cell has only a dash."""
        cell = cell_at(self.cells, self.owner.column(role))
        return "" if is_none(cell) else cell

    def text(self, role: str) -> str:
        return self.text_in(self.owner.column(role)) if self.cell(role) != "" else ""

    def text_in(self, column: int | None) -> str:
        return " ".join(text_of(cell_at(self.cells, column)).split())

    @property
    def place(self) -> str:
        return self.owner.table.place_in_file(self.number)


@attrs.frozen(eq=False)
class RoleTable:
    table: Table
    start: int
    """The number of the header's last row."""
    headers: tuple[str, ...]
    roles: Roles
    stated: Roles
    """The roles that the user gave."""
    records: list[Record] = attrs.Factory(list)
    asides: list[Row] = attrs.Factory(list)
    """The titles, headings, remarks and totals, which may say how to read the prices."""

    @classmethod
    def find(
        cls, table: Table, layout: Layout, is_entry: Callable[[Record], object]
    ) -> "RoleTable | None":
        """Under the first header. A row that `is_entry` is never taken for a remark or a total."""
        return next(cls.candidates(table, layout, is_entry), None)

    @classmethod
    def candidates(
        cls, sheet: Table, layout: Layout, is_entry: Callable[[Record], object]
    ) -> Iterator["RoleTable"]:
        """The table under each row that may be its header. A "status" leaves out ended rows."""
        for start, headers, roles in layout.headers_in(sheet):
            table = sheet
            for column in roles.get("status", ()):
                table = without_ended(table, start, column, headers[column])
            own = cls(table, start, headers, roles, stated_roles(table, headers, layout.roles))
            own._sort_rows(is_entry)
            yield own

    @classmethod
    def all_in(
        cls,
        sheets: Iterable[Table],
        layout: Layout,
        is_entry: Callable[[Record], object],
        source: Source,
    ) -> list["RoleTable"]:
        """Every such table of a file."""
        found: list[RoleTable] = []
        for sheet in sheets:
            parts = layout.parts_of(sheet)
            found += filter(None, (cls.find(part, layout, is_entry) for part in parts))
            if found and sheet.delimiter is not None:
                break  # the others are the same text with other delimiters
        for own in found:
            own.keep_chosen_sections(source)
        return found

    def _sort_rows(self, is_entry: Callable[[Record], object]) -> None:
        section = group = ""
        above = [row_text(cells) for _, cells in self.table.before(self.start + 1)]
        is_joined = above[-1] != row_text(self.headers)
        header_rows = above[-2:] if is_joined else above[-1:]
        for (number, cells), (_, below) in pairwise([*self.table.rows(), (0, ())]):
            record = Record(self, number, cells, section, group)
            text = row_text(cells)
            if text in header_rows or not text.strip("-=:+ "):
                continue
            is_body = number > self.start
            is_caption = row_text(below) == header_rows[0] and not filled(cells)[1:]
            is_kept = is_body and not is_caption and is_entry(record)
            reason = None if is_kept else why_aside(cells)
            if is_body and reason is None:
                self.records.append(record)
                continue
            self.asides.append((number, cells))
            if is_body and reason:
                self.table.left_out[number] = reason
            if reason == "as headings" and is_group(text):
                group = text
            elif reason == "as headings":
                section = text
                group = ""

    def keep_chosen_sections(self, source: Source) -> None:
        choices = source.choices("where", self.table.kind)
        choices = [own for own in choices if name_key(own.name) == SECTION]
        if SECTION in map(name_key, self.headers) or not any(r.section for r in self.records):
            return
        source.headers.append(SECTION)
        wanted = {name_key(own.value) for own in choices if not own.is_negated}
        barred = {name_key(own.value) for own in choices if own.is_negated}
        for record in list(self.records):
            key = name_key(record.section)
            for own in choices:
                if name_key(own.value) == key:
                    source.use(own.option, own.text)
            if key in barred or (wanted and key not in wanted):
                self.leave_out(record, "by --where, for its section")

    def leave_out(self, record: Record, reason: str) -> None:
        self.records.remove(record)
        self.table.left_out[record.number] = reason

    def column(self, role: str) -> int | None:
        return next(iter(self.roles.get(role, ())), None)

    def header(self, role: str) -> str:
        return text_of(cell_at(self.headers, self.column(role)))

    def texts(self, column: int | None) -> list[str]:
        """The filled cells of a column."""
        return [text for own in self.records if not is_none(text := own.text_in(column))]

    @property
    def is_own(self) -> bool:
        """Whether it has the columns that a report writes, which leave nothing to infer."""
        return any(set(own) <= set(map(name_key, self.headers)) for own in _OWN_HEADERS)

    @property
    def free_columns(self) -> list[int]:
        used = {column for own in self.roles.values() for column in own}
        return [column for column in range(len(self.headers)) if column not in used]

    @property
    def place(self) -> str:
        return self.table.place_in_file(self.start)

    def option(self, column: int, role: str) -> str:
        """The option that gives a column that role, by number if its header is not its own."""
        header = self.headers[column]
        if not header or list(map(name_key, self.headers)).count(name_key(header)) > 1:
            header = f"{self.table.kind}:{column + 1}"
        elif role == IGNORE:  # another table may need its column of that name
            header = f"{self.table.kind}:{header}"
        return column_option(header, role)

    def require_shape(self, may_repeat: Sequence[str] = ()) -> None:
        """Refuse two columns of one role, an error cell, and a row wider than the header."""
        for role, columns in self.roles.items():
            if len(columns) > 1 and role not in may_repeat:
                options = " or ".join(self.option(column, role) for column in columns)
                raise InputError(
                    f"{self.place}: two columns give the {role.replace('_', ' ')}; "
                    f"choose with {options}"
                )
        used = sorted({column for own in self.roles.values() for column in own})
        for record in self.records:
            for column in used:
                if ERROR.fullmatch(text := record.text_in(column)):
                    raise InputError(f"{record.place}: {self.headers[column]!r} holds {text}")
            if filled(record.cells[len(self.headers) :]):
                raise InputError(
                    f"{record.place}: more cells than the header has; a number or a "
                    "list with a comma or a semicolon needs quotes"
                )

    def account(self, source: Source, what: str) -> None:
        """Call this once the rows are read. `what` is such as "a price list"."""
        explain_table(self.table, what, source)
        source.explain("header", spans(self.table, [self.start]))
        explain_columns(self.table, self.headers, self.roles, source)
        if titles := [number for number, _ in self.asides if number < self.start]:
            source.explain("passed over", f"{spans(self.table, titles)}, as text")
        account_for_rows(self.table, source)
