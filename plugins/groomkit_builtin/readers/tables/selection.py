"""The rows and columns of a table that the user lets count: --where, and --column HEADER=ignore."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice

import attrs

from groomkit import Choice, InputError, Source, listed, name_key, spelt_option
from groomkit_builtin.readers.tables.table import (
    Cell,
    Row,
    Table,
    TableReader,
    cell_at,
    column_named,
    filled,
    row_text,
    text_of,
    where_option,
)
from groomkit_builtin.readers.tables.vocabulary import is_total

MARKS = ("hidden", "struck")
"""A filter may name these as if they were columns of yes and no."""
SECTION = "section"
"""A filter may name the headings between the rows as if they were a column."""
BLANK = "is blank there; to count such rows, add"


@attrs.frozen
class _Filter:
    """All that is said of one column. A row passes if it has any of the wanted values."""

    choices: list[Choice]
    start: int
    """The rows up to this number are titles and headers."""
    value_in: Callable[[Row], str]

    def passes(self, row: Row) -> bool:
        key = _value_key(self.value_in(row))
        wanted = [_value_key(own.value) for own in self.choices if not own.is_negated]
        barred = [_value_key(own.value) for own in self.choices if own.is_negated]
        return key not in barred and (key in wanted or not wanted)

    def values(self, table: Table) -> Iterator[str]:
        return (self.value_in(row) for row in table.after(self.start) if filled(row[1])[1:])

    def acting(self, table: Table) -> Iterator[Choice]:
        """A wanted value that no row has is likely to be mistyped."""
        for choice in self.choices:
            key = _value_key(choice.value)
            is_mark = name_key(choice.name) in MARKS and key in ("yes", "no")
            if choice.is_negated or is_mark or key in map(_value_key, self.values(table)):
                yield choice


def with_choices(table: Table, kind: str, options: TableReader, source: Source) -> Table:
    """The table as the user wants it read, if it is of that kind: "list", "prices", "equipment"."""
    table = attrs.evolve(table, kind=kind)
    choices = source.choices("column", kind)
    if kind == "list":
        choices = [*options.older_choices(), *choices]
    else:  # a bare number counts the columns of the list
        choices = [own for own in choices if own.table or not own.name.isdigit()]
    ignored = {
        choice: found
        for choice in choices
        if name_key(choice.value) == "ignore" and (found := _place_of(table, choice.name))
    }
    filters = _filters(table, source.choices("where", kind))
    choices += [choice for own in filters for choice in own.choices]
    acted = {*ignored, *(choice for own in filters for choice in own.acting(table))}
    chosen = attrs.evolve(table, choices=tuple(choices), acted=acted, left_out={}, doubts=[])
    if not (ignored or filters):
        return chosen
    rows = partial(_selected, table, filters, list(ignored.values()), chosen.left_out)
    return attrs.evolve(chosen, rows=rows, split_columns=None, whole=table)


def _place_of(table: Table, name: str) -> tuple[int, int] | None:
    """The row and the column of a header. Of several rows with it, titles are the narrower."""
    found = [
        (len(filled(cells)), -number, column)
        for number, cells in table.head
        if (column := column_named(cells, name)) is not None
    ]
    if not found or max(found)[0] < 2:
        return None
    _, number, column = max(found)
    return -number, column


def _filters(table: Table, choices: Sequence[Choice]) -> list[_Filter]:
    by_column: dict[str, list[Choice]] = {}
    for choice in choices:
        by_column.setdefault(name_key(choice.name), []).append(choice)
    filters = []
    for name, own in by_column.items():
        if place := _place_of(table, name):
            filters.append(_Filter(own, place[0], partial(_text_in, place[1])))
        elif name in MARKS and (marked := table.marked.get(name)):
            filters.append(_Filter(own, _widest(table), partial(_mark_in, marked)))
        elif name == SECTION and table.kind == "list" and (found := _headings(table)):
            filters.append(_Filter(own, _widest(table), partial(_heading_of, found)))
    return filters


def _widest(table: Table) -> int:
    """The number of the row that is most likely the header."""
    return max(table.head, key=lambda row: len(filled(row[1])))[0]


def _headings(table: Table) -> list[tuple[int, str]]:
    """The rows with one cell, by their numbers."""
    return [(n, row_text(cells)) for n, cells in table.rows() if len(filled(cells)) == 1]


def _heading_of(headings: Sequence[tuple[int, str]], row: Row) -> str:
    above = bisect_left(headings, (row[0], ""))
    return headings[above - 1][1] if above else ""


def _text_in(column: int, row: Row) -> str:
    return text_of(cell_at(row[1], column))


def _mark_in(marked: frozenset[int], row: Row) -> str:
    return "yes" if row[0] in marked else "no"


def _value_key(text: str) -> str:
    """Some programs write 2027 as 2027.0."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", " ".join(name_key(text).split()))


def _selected(
    table: Table,
    filters: Sequence[_Filter],
    ignored: Sequence[tuple[int, int]],
    left_out: dict[int, str],
) -> Iterator[Row]:
    for row in table.rows():
        number, cells = row
        failed = [own for own in filters if not own.passes(row) and _is_body(table, own, row)]
        if failed:
            left_out[number] = _reason(failed, row)
            continue
        blanked = [column for start, column in ignored if number >= start and filled(cells)[1:]]
        kept: list[Cell] = ["" if c in blanked else cell for c, cell in enumerate(cells)]
        if filled(kept):
            yield number, kept


def _is_body(table: Table, own: _Filter, row: Row) -> bool:
    """Headers, remarks and totals stay, since they say how to read the other rows."""
    number, cells = row
    if number <= own.start or len(filled(cells)) < 2:
        return False
    value = own.value_in(row)
    header = next(cells for at, cells in table.head if at == own.start)
    if value:
        return name_key(value) != name_key(own.choices[0].name) and cells != header
    is_second_header = number == own.start + 1 and not any(
        text_of(cell_at(cells, column)) for column in filled(header)[:2]
    )
    return not is_second_header and not any(map(is_total, cells))


def _reason(failed: Sequence[_Filter], row: Row) -> str:
    name = failed[0].choices[0].name
    is_meant = any(own.is_negated and not own.value for own in failed[0].choices)
    if not is_meant and all(not own.value_in(row) for own in failed):
        return f"since {name!r} {BLANK} {where_option(name, '')}"
    return f"by --where, for the column {name!r}"


def refuse_idle_filters(tables: Sequence[Table]) -> None:
    """For the tables that are read. A mistyped value must not pass for a want of such rows."""
    met = {name_key(own.name) for table in tables for own in table.acted if own.option == "where"}
    for table in tables:
        for choice in table.choices:
            if choice.option == "where" and name_key(choice.name) not in met:
                whole = table.whole or table
                values = dict.fromkeys(_filters(whole, [choice])[0].values(whole))
                shown = listed(map(repr, islice(values, 8)))
                other = "prices" if table.kind == "list" else "list"
                held = spelt_option("where", f"{other}:{choice.text}")
                hint = "" if choice.table else f"; for another table alone, write it as {held}"
                raise InputError(f"{choice} keeps no row: the column holds {shown}{hint}")
