"""Tables as text."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, compress, islice

import attrs

from groomkit import Demands, InputError, Source
from groomkit_builtin.readers.tables.layouts import EXPECTED
from groomkit_builtin.readers.tables.reader import SheetReader, refuse_unknown_roles
from groomkit_builtin.readers.tables.table import ROWS_AT_ONCE, Batch, Row, Table
from groomkit_builtin.readers.tables.traffic_tables import read_tables

LONGEST_LINE = 1_000_000
_CHARACTERS_AT_ONCE = 1 << 16
_ALIGNED = "  "  # columns lined up with spaces, so that a name may hold a single one


def _blocks(source: Source) -> Iterator[tuple[int, str]]:
    """The text in blocks of whole lines, each with the number of lines before it."""
    stream, count = source.text(), 0
    while text := stream.read(_CHARACTERS_AT_ONCE):
        text += (rest := stream.readline(LONGEST_LINE))
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        before, count = count, count + text.count("\n")
        if len(rest) == LONGEST_LINE:
            raise InputError(f"line {count + 1} is longer than {LONGEST_LINE:,} characters")
        yield before, text.replace("\ufeff", "").rstrip("\x1a")


def _rows(source: Source, delimiter: str) -> Iterator[Row]:
    lines = chain.from_iterable(io.StringIO(text) for _, text in _blocks(source))
    return chain.from_iterable(_parsed(lines, delimiter, 0))


def _split_columns(source: Source, delimiter: str, after: int, width: int) -> Iterator[Batch]:
    """Text without quotes is split a block at a time, with no object made for each row."""
    for before, text in _blocks(source):
        rows = chain.from_iterable(_parsed(_lines_of(text), delimiter, before))
        cells = (
            text.replace(f"{delimiter} ", delimiter)
            .replace("\n", f"{delimiter}\n{delimiter}")
            .split(delimiter)
        )
        lines, ends = text.count("\n"), cells[width :: width + 1]
        is_even = (
            len(cells) == lines * (width + 1) + 1
            and ends.count("\n") == lines > 0
            and not cells[-1]
        )
        columns = [cells[column : -1 : width + 1] for column in range(width)]
        yield columns if is_even and before >= after else None, (r for r in rows if r[0] > after)


def _lines_of(text: str) -> Iterator[str]:
    yield from io.StringIO(text)


def _parsed(lines: Iterator[str], delimiter: str, before: int) -> Iterator[Iterable[Row]]:
    if delimiter == _ALIGNED:
        lines, delimiter = (re.sub(r"\s{2,}|\t", "\t", line.strip()) for line in lines), "\t"
    elif delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader, last = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), before
    try:
        while rows := list(islice(reader, ROWS_AT_ONCE)):
            numbers: Iterable[int] = range(last + 1, last + len(rows) + 1)
            if before + reader.line_num > last + len(rows):  # some cells hold line breaks
                numbers = _line_numbers(rows, last)
            last = before + reader.line_num
            yield compress(zip(numbers, rows, strict=False), map(str.strip, map("".join, rows)))
    except csv.Error as error:
        raise InputError(f"line {before + reader.line_num}: {error}") from None


def _line_numbers(rows: list[list[str]], number: int) -> Iterator[int]:
    for cells in rows:
        if any(cell.count("\n") > 3 for cell in cells):
            raise InputError(f"line {number + 1}: a quotation mark is never closed")
        number += 1 + sum(cell.count("\n") for cell in cells)
        yield number


def _delimiters(source: Source) -> Iterator[str]:
    """Those that most lines hold. Commas come late, since numbers and names hold them too."""
    if declared := re.match(r"\"?sep=(.)", source.head):
        yield declared[1]
        return
    lines = [re.sub(r'"[^"]*"', "", line) for line in source.head.splitlines() if line.strip()]
    lines = [line for line in lines if not line.startswith("#")][-100:] or lines
    for delimiter in ("\t", ";", "|", ",", _ALIGNED, " "):
        holding = sum(
            delimiter in (line.strip().replace("\t", "  ") if " " in delimiter else line)
            for line in lines
        )
        if holding > len(lines) / 3:
            yield delimiter


def text_tables(source: Source) -> Iterator[Table]:
    """The text as a table, with each delimiter that it may have, the likeliest first."""
    for delimiter in _delimiters(source):
        is_simple = " " not in delimiter and b'"' not in source.data
        split = partial(_split_columns, source, delimiter) if is_simple else None
        rows = partial(_rows, source, delimiter)
        yield Table(rows, source.label, delimiter=delimiter[0], split_columns=split)


@attrs.frozen
class DelimitedText(SheetReader):
    """CSV and other delimited text: a list, a grid, or flattened matrices one to a line."""

    name = "text"
    priority = -10  # any text may be a table, so the formats with a mark of their own go first

    def recognises(self, source: Source) -> bool:
        return source.may_be_table

    def sheets(self, source: Source) -> Iterator[Table]:
        return (
            table
            for table in text_tables(source)
            if table.delimiter != " " or "," not in source.head
        )

    def read(self, source: Source) -> list[Demands]:
        refuse_unknown_roles(source)
        for table in text_tables(source):
            if found := read_tables([table], self, source):
                return found
        raise InputError(f"this is text with no table of traffic; {EXPECTED}")
