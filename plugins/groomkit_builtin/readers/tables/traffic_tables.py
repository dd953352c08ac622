"""Which of a file's tables hold traffic. Every other one must plainly be something else."""

from collections.abc import Sequence
from contextlib import nullcontext
from decimal import Decimal

import attrs

from groomkit import Demands, InputError, Source, at_place, listed, name_key, service_kind
from groomkit_builtin.readers.tables import vocabulary as words
from groomkit_builtin.readers.tables.accounts import account_for_rows, explain_table
from groomkit_builtin.readers.tables.layouts import EXPECTED, Layout, layout_of
from groomkit_builtin.readers.tables.numbers import is_amount, is_number
from groomkit_builtin.readers.tables.periods import Periods, is_period
from groomkit_builtin.readers.tables.regions import tables_on
from groomkit_builtin.readers.tables.selection import refuse_idle_filters, with_choices
from groomkit_builtin.readers.tables.table import (
    DoubtfulLayoutError,
    NoTrafficError,
    Table,
    TableReader,
    filled,
    row_text,
    text_of,
)


@attrs.define(eq=False)
class _Reading:
    table: Table
    source: Source
    """A copy, so that the notes of a table that is passed over are lost with it."""
    layout: Layout | None = None
    demands: Demands | None = None
    error: InputError | None = None

    @property
    def caption(self) -> str:
        first = next((i for i, (_, c) in enumerate(self.table.head) if len(filled(c)) > 1), 0)
        return row_text(self.table.head[first - 1][1]) if first else ""

    @property
    def is_other(self) -> bool:
        captions = self.table.sheet, self.caption
        return isinstance(self.error, NoTrafficError) or any(map(words.names_other_table, captions))

    @property
    def is_sure(self) -> bool:
        return bool(self.demands and self.layout and not self.layout.is_guess and not self.is_other)


def read_tables(
    sheets: Sequence[Table], options: TableReader, source: Source, *, are_chosen: bool = False
) -> list[Demands]:
    """The traffic on some sheets; nothing if none has the layout of a table of traffic."""

    def is_table(table: Table) -> bool:
        try:
            layout = layout_of(with_choices(table, "list", options, source), options, source)
        except InputError:
            return False
        return layout is not None and not layout.is_guess

    tables = [table for sheet in sheets if sheet.head for table in tables_on(sheet, is_table)]
    tables = [with_choices(table, "list", options, source) for table in tables]
    if source.is_alone:
        refuse_idle_filters(tables)
    readings = [_read(table, options, source) for table in tables if table.head]
    kept = _traffic_among(readings, source, are_chosen)
    for reading in kept:
        assert reading.layout is not None
        explain_table(reading.table, reading.layout.name, source)
        source.adopt(reading.source)
        account_for_rows(reading.table, source)
    if not any(reading.layout and reading.layout.name == "a list" for reading in kept):
        columns = (name for name in attrs.asdict(options) if name.endswith("_column"))
        source.idle_options.update(columns)
    if kept and (others := [_name(r, readings) for r in readings if r not in kept]):
        source.note(f"no traffic was found on {listed(others)}")
        source.explain("passed over", listed(others))
    return _labelled(kept, options, source)


def _read(table: Table, options: TableReader, source: Source) -> _Reading:
    reading = _Reading(table, source.draft())
    try:
        reading.layout = layout_of(table, options, source)
        reading.demands = reading.layout.read(reading.source) if reading.layout else None
    except InputError as error:
        reading.error = error
    return reading


def _name(reading: _Reading, readings: list[_Reading]) -> str:
    table = reading.table
    if sum(other.table.sheet == table.sheet for other in readings) == 1:
        return repr(table.sheet)
    place = f"the table at {table.place(table.head[0][0])}, column {table.column_name(0)}"
    return f"{place} of {table.sheet!r}" if table.sheet else place


def _traffic_among(readings: list[_Reading], source: Source, are_chosen: bool) -> list[_Reading]:
    sure = [reading for reading in readings if reading.is_sure]
    nodes = {name_key(name) for r in sure if r.demands for name in r.demands.nodes}
    plain = [r for r in readings if (r.demands or r.error) and not r.is_other]
    kept = []
    for reading in readings:
        table, demands = reading.table, reading.demands
        is_alone = are_chosen and not any(r.table.sheet == table.sheet for r in plain)
        with at_place(f"sheet {table.sheet!r}") if table.sheet else nullcontext():
            if reading.is_other and plain and not is_alone:
                continue
            is_guess = (
                isinstance(reading.error, DoubtfulLayoutError)
                or not reading.layout
                or reading.layout.is_guess
            )
            if reading.error and not (sure and is_guess and not is_alone):
                raise reading.error
            if demands and (not sure or not is_guess or nodes >= set(map(name_key, demands.nodes))):
                kept.append(reading)
            elif is_alone:
                raise InputError(f"no table of traffic; {EXPECTED}")
            elif plain:
                known = nodes or {name_key(n) for r in plain if r.demands for n in r.demands.nodes}
                _refuse_if_like_traffic(table, known)
    return kept


def _refuse_if_like_traffic(table: Table, nodes: set[str]) -> None:
    for number, cells in table.head:
        named = {name_key(text_of(cell)) for cell in cells if not is_number(cell)} & nodes
        if len(named) > 1 and any(map(is_amount, cells)):
            way = "choose the sheets with --sheet" if table.sheet else "delete it"
            raise InputError(
                f"{table.place(number)}: {row_text(cells)!r:.50} may be traffic, but is in no "
                f"table that can be read; give it a header, or {way}"
            )


def _labelled(kept: list[_Reading], options: TableReader, source: Source) -> list[Demands]:
    """Each table is a matrix of its own, unless each counts another kind of service."""
    found = [reading.demands for reading in kept if reading.demands]
    if len(found) < 2:
        return found
    kinds = [{u and service_kind(u) for u in d.units if d.units[u] in d.unit_of} for d in found]
    is_by_kind = all(len(own) == 1 and None not in own for own in kinds)
    is_by_kind = is_by_kind and len(set().union(*kinds)) == len(found)
    has_periods = any(is_period(r.caption) or is_period(r.table.sheet) for r in kept)
    if options.stacked == "add" or (is_by_kind and not has_periods and not options.stacked):
        source.note(f"the {len(found)} tables coexist, so they are added")
        return [_added(found, source.label)]
    periods, names = Periods(), list[str]()
    for reading, demands in zip(kept, found, strict=True):
        if sum(other.table.sheet == reading.table.sheet for other in kept) > 1:
            name = periods.label(reading.caption) or f"{demands.label} {len(names) + 1}"
            names.append(name + "'" * names.count(name))
            if list(demands.labels) == [demands.label]:
                demands.label, demands.labels = names[-1], {names[-1]: 0}
    if names:
        source.note(
            f"the {len(names)} tables of one sheet are a matrix each; --stacked add adds them"
        )
    return found


def _added(tables: list[Demands], label: str) -> Demands:
    whole = Demands(label, nodes=[name for table in tables for name in table.nodes])
    named = dict.fromkeys(x for table in tables for x in table.labels if x != table.label)
    for table in tables:
        units = list(table.units)
        # A table that names no matrix is part of each that the others name.
        labels = [list(named or [label]) if x == table.label else [x] for x in table.labels]
        for row, cell in enumerate(table.cells):
            first, second = (table.nodes[node] for node in divmod(cell % 64**2, 64))
            for matrix in labels[cell // 64**2]:
                if service := table.services.get(row):
                    whole.add_service(attrs.evolve(service, scenario=matrix))
                else:
                    value = table.long_values.get(row) or Decimal(repr(table.values[row]))
                    whole.add(first, second, value, matrix=matrix, unit=units[table.unit_of[row]])
    return whole
