"""Tables as text."""

import csv
import re
from collections.abc import Iterator
from functools import partial
from itertools import dropwhile, takewhile

import attrs

from groomkit import Demands, InputError, Source
from groomkit_builtin.readers.tables.layouts import EXPECTED, recognise
from groomkit_builtin.readers.tables.table import Row, Table, TableReader, filled

LONGEST_LINE = 1_000_000
_ALIGNED = "  "  # columns lined up with spaces, so that a name may hold a single one


def _lines(source: Source) -> Iterator[str]:
    stream = source.text()
    for number, line in enumerate(iter(partial(stream.readline, LONGEST_LINE), ""), 1):
        if len(line) == LONGEST_LINE:
            raise InputError(f"line {number} is longer than {LONGEST_LINE:,} characters")
        yield line.lstrip("\ufeff").rstrip("\x1a")


def _rows(source: Source, delimiter: str) -> Iterator[Row]:
    lines = _lines(source)
    if delimiter == _ALIGNED:
        lines, delimiter = (re.sub(r"\s{2,}|\t", "\t", line.strip()) for line in lines), "\t"
    elif delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 0
    try:
        for cells in reader:
            if reader.line_num > number + 1 and any(cell.count("\n") > 3 for cell in cells):
                raise InputError(f"line {number + 1}: a quotation mark is never closed")
            number = reader.line_num
            if any(cells) and (cells[0].strip() or filled(cells)):
                yield number, cells
    except csv.Error as error:
        raise InputError(f"line {number + 1}: {error}") from None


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


@attrs.frozen
class DelimitedText(TableReader):
    """CSV and other delimited text: a list, a grid, or flattened matrices one to a line."""

    name = "text"
    priority = -10  # any text may be a table, so the formats with a mark of their own go first

    def recognises(self, source: Source) -> bool:
        return source.may_be_table

    def read(self, source: Source) -> list[Demands]:
        for delimiter in _delimiters(source):
            table = Table(partial(_rows, source, delimiter), source.label, delimiter=delimiter[0])
            if read := recognise(table, self, source):
                return [read()]
        raise InputError(f"this is text with no table of traffic; {EXPECTED}")


@attrs.frozen
class PyNtm(TableReader):
    """The table of demands in a pyNTM model."""

    name = "pyntm"

    def recognises(self, source: Source) -> bool:
        return bool(re.search(r"(?m)^(INTERFACES|NODES|DEMANDS)_TABLE[\s,;]*$", source.head))

    def read(self, source: Source) -> list[Demands]:
        def rows(delimiter: str) -> Iterator[Row]:
            rest = dropwhile(lambda row: _heading(row) != "DEMANDS_TABLE", _rows(source, delimiter))
            next(rest, None)
            return takewhile(lambda row: not _heading(row).endswith("_TABLE"), rest)

        for delimiter in _delimiters(source):
            table = Table(partial(rows, delimiter), source.label, delimiter=delimiter[0])
            if len(table.head) > 1 and (read := recognise(table, self, source)):
                return [read()]
        raise InputError(
            "this is a pyNTM topology without demands; expected a DEMANDS_TABLE with rows"
        )


def _heading(row: Row) -> str:
    return str(row[1][0]).strip()
