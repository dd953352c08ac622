"""A table of cells, and the options for reading one."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import dropwhile, islice
from typing import Any, Literal, TypeAlias

import attrs

from groomkit import Choice, InputError, Reader, name_key, option, spelt_option

Cell: TypeAlias = str | float
"""Text, or a number that a workbook stores as one."""
Row: TypeAlias = tuple[int, Sequence[Cell]]
"""A row's number in its file, and its cells."""

Batch: TypeAlias = tuple[Sequence[Sequence[str]] | None, Iterable[Row]]
"""Many rows: as columns, if they are text and all of one width; and row by row."""

HEAD_ROWS, ROWS_AT_ONCE = 120, 1024
EVIDENCE_ROWS = 25_000  # more than a list of services may have


class Measured(float):
    """A number whose format in the workbook shows a unit."""

    unit: str


class Signed(float):
    """A number whose format in the workbook shows a currency or "%"."""

    sign: str


class Merged(float):
    """A copy of a number that is merged over several cells. It may name, but it cannot count."""


class DoubtfulLayoutError(InputError):
    """The table may be traffic, but only its shape says so."""


class NoTrafficError(InputError):
    """The table plainly holds something other than traffic."""


class NoPriceListError(InputError):
    """No table has the header of a price list."""


@attrs.frozen
class TableReader(Reader):
    """Base of the readers of lists and grids."""

    source_column: str | None = option(
        None, flags=["--source-column"], metavar="NAME", help="In a list: its header or number."
    )
    target_column: str | None = option(
        None, flags=["--target-column"], metavar="NAME", help="In a list: its header or number."
    )
    value_column: tuple[str, ...] = option(
        (), flags=["--value-column"], metavar="NAME", help="As above; repeat for a matrix each."
    )
    time_column: str | None = option(
        None, flags=["--time-column"], metavar="NAME", help="Splits a list into matrices; or none."
    )
    service_column: str | None = option(
        None, flags=["--service-column"], metavar="NAME", help="Holds 10GE and such; or none."
    )
    quantity_column: str | None = option(
        None, flags=["--quantity-column"], metavar="NAME", help="Multiplies each row; or none."
    )
    date_column: str | None = option(
        None, flags=["--date-column"], metavar="NAME", help="In-service dates: all rows coexist."
    )
    stacked: Literal["add", "separate"] | None = option(
        None,
        flags=["--stacked"],
        metavar="add|separate",
        help="Whether lists, sheets and files coexist.",
    )
    decimal: Literal["point", "comma"] | None = option(
        None, flags=["--decimal"], metavar="point|comma", help="Settles numbers such as 1,250."
    )
    layout: Literal["list", "grid", "flat"] | None = option(
        None, flags=["--layout"], metavar="list|grid|flat", help="Settles what kind of table it is."
    )

    def older_choices(self) -> Iterator[Choice]:
        """--time-column NAME is --column NAME=time, for lists that must all have that column."""
        for option_name, value in attrs.asdict(self).items():
            if option_name.endswith("_column") and value:
                for name in [value] if isinstance(value, str) else value:
                    yield Choice(option_name, name, name, option_name.removesuffix("_column"))


@attrs.frozen(slots=False, eq=False)
class Table:
    rows: Callable[[], Iterator[Row]]
    """The rows that are not blank, from the start each time it is called."""
    label: str
    row_word: str = "line"
    delimiter: str | None = None
    """None in a workbook, and a space where blank cells leave no trace."""
    unit: str | None = None
    """What the format says that values are in."""
    sheet: str = ""
    first_column: int = 0
    """Where it starts, if there is another table to its left."""

    split_columns: Callable[[int, int], Iterator[Batch]] | None = None
    """A quicker way to `batches`, for text that has one."""
    marked: Mapping[str, frozenset[int]] = attrs.Factory(dict)
    """The numbers of the rows that are "hidden", and of those that are "struck" through."""

    kind: str = "list"
    """What it is being read as: "list", "prices" or "equipment"."""
    choices: tuple[Choice, ...] = ()
    """What the user says of the columns of such tables, and the filters on this one."""
    acted: set[Choice] = attrs.Factory(set)
    left_out: dict[int, str] = attrs.Factory(dict)
    """Why each row was dropped, for the rows that `rows` has passed so far."""
    doubts: list[str] = attrs.Factory(list)
    """The warnings to give if it is read."""
    whole: "Table | None" = None
    """The table before the user's filters."""

    def batches(self, after: int, width: int) -> Iterator[Batch]:
        if self.split_columns is not None:
            yield from self.split_columns(after, width)
            return
        body = self.after(after)
        while rows := list(islice(body, ROWS_AT_ONCE)):
            cells: list[Any] = [cells for _, cells in rows]
            is_even = self.delimiter is not None and {*map(len, cells)} == {width}
            yield list(zip(*cells, strict=True)) if is_even else None, rows

    def column_name(self, column: int) -> str:
        """A number in text, and letters in a workbook."""
        number, letters = self.first_column + column + 1, ""
        while self.delimiter is None and number:
            number, letter = divmod(number - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return letters or str(number)

    def place(self, number: int) -> str:
        return f"{self.row_word} {number}"

    def place_in_file(self, number: int) -> str:
        """With its sheet, for a row that is named after the table has been read."""
        return f"sheet {self.sheet!r}: {self.place(number)}" if self.sheet else self.place(number)

    def with_rows(self, rows: Sequence[Row], **changes: Any) -> "Table":
        return attrs.evolve(self, rows=lambda: iter(rows), split_columns=None, **changes)

    def without(self, reason: Callable[[Row], str | None]) -> "Table":
        """Without the rows for which there is a reason, such as "since Status is 'Ceased'"."""

        def rows() -> Iterator[Row]:
            for row in self.rows():
                if why := reason(row):
                    self.left_out[row[0]] = why
                else:
                    yield row

        return attrs.evolve(self, rows=rows, split_columns=None)

    def where(self, header: str, value: str) -> str:
        """As `where_option`, for a column that the list of services may well have too."""
        return where_option(header if self.kind == "list" else f"{self.kind}:{header}", value)

    def is_filtered_by(self, header: str) -> bool:
        """Whether --where names the values that count in that column, which settles its doubts."""
        filters = [own for own in self.choices if own.option == "where" and not own.is_negated]
        return any(name_key(own.name) == name_key(header) for own in filters)

    @cached_property
    def first_rows(self) -> list[Row]:
        return list(islice(self.rows(), EVIDENCE_ROWS))

    @cached_property
    def first_wide_rows(self) -> list[Row]:
        """Those of `first_rows` with more than one cell filled, as no remark has."""
        return [row for row in self.first_rows if filled(row[1][:2])[1:] or filled(row[1])[1:]]

    @cached_property
    def head(self) -> list[Row]:
        return list(islice(self.rows(), HEAD_ROWS))

    def after(self, number: int) -> Iterator[Row]:
        return dropwhile(lambda row: row[0] <= number, self.rows())

    def before(self, number: int) -> list[Row]:
        return [row for row in self.head if row[0] < number]


def text_of(cell: Cell) -> str:
    """A cell as a name or label: the number 1 is "1", never "1.0"."""
    if isinstance(cell, str):
        return cell.strip()
    return str(int(cell)) if cell.is_integer() else repr(cell)


def cell_at(cells: Sequence[Cell], column: int | None) -> Cell:
    return cells[column] if column is not None and column < len(cells) else ""


def row_text(cells: Sequence[Cell]) -> str:
    return " ".join(filter(None, map(text_of, cells)))


def filled(cells: Sequence[Cell]) -> list[int]:
    """The columns that hold something."""
    return [
        column for column, cell in enumerate(cells) if not isinstance(cell, str) or cell.strip()
    ]


def words_of(cell: Cell) -> list[str]:
    """A header as plain lower-case words."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text_of(cell)[:200])
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def plain(cell: Cell) -> str:
    """Its words with one space between them, which is what patterns are written for."""
    return " ".join(words_of(cell))


def column_named(cells: Sequence[Cell], name: str) -> int | None:
    """The column that an option names in that row: by its header, or by its number."""
    key = name_key(name).split()
    for column, cell in enumerate(cells):
        if name_key(text_of(cell)).split() == key:
            return column
    is_index = name.isascii() and name.isdigit() and len(name) < 6 and 0 < int(name) <= len(cells)
    return int(name) - 1 if is_index else None


def column_option(header: str, role: str) -> str:
    return spelt_option("column", f"{' '.join(header.split())}={role.replace('_', '-')}")


def where_option(header: str, value: str) -> str:
    """A header that ends in "!" gives the filter that leaves such rows out."""
    return spelt_option("where", " ".join(f"{header}={value}".split()))
