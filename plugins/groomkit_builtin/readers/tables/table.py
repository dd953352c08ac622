"""A table, the options for reading one, and the words that headers use."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Literal, TypeAlias

import attrs

from groomkit import Reader, option

Cell: TypeAlias = str | float
"""Text, or a number that a workbook stores as one."""
Row: TypeAlias = tuple[int, Sequence[Cell]]
"""A row's number in its file, and its cells."""

HEAD_ROWS = 120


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
    decimal: Literal["point", "comma"] | None = option(
        None, flags=["--decimal"], metavar="point|comma", help="Settles numbers such as 1,250."
    )
    layout: Literal["list", "grid", "flat"] | None = option(
        None, flags=["--layout"], metavar="list|grid|flat", help="Settles a table of bare numbers."
    )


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

    @cached_property
    def head(self) -> list[Row]:
        return list(islice(self.rows(), HEAD_ROWS))

    def after(self, number: int) -> Iterator[Row]:
        return (row for row in self.rows() if row[0] > number)

    def title(self, before: int) -> str:
        """The text above a row."""
        rows = [cells for number, cells in self.head if number < before]
        return " ".join(text_of(cell) for cells in rows for cell in cells if cell != "")


def text_of(cell: Cell) -> str:
    """A cell as a name or label: the number 1 is "1", never "1.0"."""
    if isinstance(cell, str):
        return cell.strip()
    return str(int(cell)) if cell.is_integer() else repr(cell)


def filled(cells: Sequence[Cell]) -> list[int]:
    """The columns that hold something."""
    return [column for column, cell in enumerate(cells) if text_of(cell)]


def words_of(cell: Cell) -> list[str]:
    """A header as plain lower-case words."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text_of(cell)[:200])
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


_TOTAL = re.compile(
    r"((grand|sub|row|column|col) ?)?"
    r"(totals?|totale|totaux|sums?|summe|somme|suma|gesamt|σ|итого|合计|合計)"
    r"( (in|out|general|sent|received|traffic))?"
)


def is_total(cell: Cell) -> bool:
    return text_of(cell) == "∑" or bool(_TOTAL.fullmatch(" ".join(words_of(cell))))
