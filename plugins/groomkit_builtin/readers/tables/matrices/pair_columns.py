"""Reading a table with a column for each pair of nodes, and a row for each matrix."""

import re

import attrs

from groomkit import Demands, InputError, Source, at_place, unit_in
from groomkit_builtin.readers.tables import vocabulary as words
from groomkit_builtin.readers.tables.captions import header_unit, pass_over_titles, unit_around
from groomkit_builtin.readers.tables.numbers import Numbers, is_none, is_number
from groomkit_builtin.readers.tables.pairs import split_pairs
from groomkit_builtin.readers.tables.periods import Periods
from groomkit_builtin.readers.tables.table import (
    Row,
    Table,
    TableReader,
    cell_at,
    filled,
    row_text,
    text_of,
)


@attrs.frozen
class PairColumns:
    header: Row
    times: list[int]
    pairs: dict[int, tuple[str, str]]


def find_pair_columns(table: Table) -> PairColumns | None:
    rows = [row for row in table.head if len(filled(row[1])) > 1]
    if len(rows) < 2:
        return None
    (number, cells), body = rows[0], rows[1:]
    periods = words.ALTERNATIVES | words.CALENDAR
    times = [c for c, cell in enumerate(cells[:2]) if words.has(cell, periods) or not (c or cell)]
    labels = {
        column: re.sub(r"\s*[(\[].*[)\]]$", "", text) if unit_in(text) else text
        for column in filled(cells)
        if column not in times and not words.is_total(text := text_of(cells[column]))
    }
    values = [cell_at(row, column) for _, row in body for column in labels]
    has_numbers = all(is_number(cell) or is_none(cell) for cell in values)
    if not has_numbers or any(map(is_number, labels.values())) or len(labels) + len(times) < 2:
        return None
    pairs = split_pairs(list(labels.values()))
    ends = [end for pair in pairs.values() for end in pair]
    is_plain = any(text_of(cells[c]) for c in times) or len(set(ends)) < len(ends) > 4
    if (
        not pairs
        or not is_plain
        or any(
            words.has(end, words.HUBS)
            for end in ends[::2][:1]
            if not any(map(text_of, (cells[c] for c in times)))
        )
    ):
        return None
    return PairColumns((number, cells), times, {c: pairs[label] for c, label in labels.items()})


def read_pair_columns(
    table: Table, found: PairColumns, options: TableReader, source: Source
) -> Demands:
    start, header = found.header
    body = [row for row in table.after(start) if row_text(row[1]) != row_text(header)]
    around = [
        *table.before(start),
        *(
            row
            for row in body
            if filled(row[1]) == [0]
            and not is_number(row[1][0])
            and ":" not in row_text(row[1])[:3]
        ),
    ]
    source.explain("nodes", f"{table.place(start)}, two in each cell")
    source.explain("values", "a matrix in each row below")
    corner = header_unit(header[0], source) if found.times else None
    demands, periods = (
        Demands(table.label, unit=corner or unit_around(table, around, source)),
        Periods(),
    )
    numbers = Numbers(
        options.decimal,
        lambda: (cell_at(cells, column) for _, cells in body for column in found.pairs),
        table.delimiter == ",",
    )
    units = {column: unit_in(text_of(header[column]), rates_only=True) for column in found.pairs}
    for count, (number, cells) in enumerate((row for row in body if row not in around), 1):
        label = periods.label(row_text([cell_at(cells, c) for c in found.times]) or str(count))
        if words.is_total(label) or label.casefold() in words.STATISTICS:
            source.note(f"not used: the row {label!r}")
            continue
        with at_place(table.place(number)):
            if label in demands.labels or filled(cells[len(header) :]):
                cause = f"{label!r} comes twice" if label in demands.labels else "too many cells"
                raise InputError(f"{cause}; each row is one matrix, under the header's pairs")
            for column, (first, second) in found.pairs.items():
                value, unit = numbers.read(cell_at(cells, column))
                demands.add(first, second, value, matrix=label, unit=unit or units[column])
    pass_over_titles(table, around, {name.casefold() for name in demands.nodes}, source)
    return demands
