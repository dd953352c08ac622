"""Reading a list: one demand to a row."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby, islice
from operator import itemgetter
from typing import Any

from groomkit import Demands, InputError, Service, Source, at_place, listed, service_kind, unit_in
from groomkit_builtin.readers.tables import list_periods
from groomkit_builtin.readers.tables.captions import (
    header_unit,
    pass_over_titles,
    spans,
    unit_around,
)
from groomkit_builtin.readers.tables.columns import FACTS, Columns, assign_columns
from groomkit_builtin.readers.tables.list_headers import Header
from groomkit_builtin.readers.tables.list_rows import RowSorter
from groomkit_builtin.readers.tables.numbers import Numbers, is_none, is_number, services_in
from groomkit_builtin.readers.tables.pairs import split_pairs
from groomkit_builtin.readers.tables.periods import Periods
from groomkit_builtin.readers.tables.pin_columns import PINS, pin_in, wavelength_under
from groomkit_builtin.readers.tables.role_tables import explain_columns
from groomkit_builtin.readers.tables.table import (
    Cell,
    Row,
    Table,
    TableReader,
    cell_at,
    filled,
    text_of,
)
from groomkit_builtin.readers.tables.vocabulary import is_total

_PLAIN_NUMBERS = b"0123456789.eE+-\n"


def read_list(table: Table, header: Header, options: TableReader, source: Source) -> Demands:
    columns = assign_columns(table, header, source)
    _explain(table, columns, source)
    reader = _ListReader(table, columns, options, source)
    reader.read()
    remarks, sorter = reader.sorter.remarks, reader.sorter
    sorter.refuse_demands_in_remarks(table.row_word)
    titles = table.before(header.rows[0][0] if header.rows else header.start + 1)
    pass_over_titles(table, [*titles], {n.casefold() for n in reader.demands.nodes}, source)
    # What lies below may change how the rows above are to be read.
    is_unit_stated = bool(reader.units) and all(reader.units.values()) and reader.has_own_units
    unit = None if is_unit_stated else unit_around(table, [*titles, *remarks], source)
    sections = list_periods.sections(table, columns, reader.sorter, titles, options, source)
    twins = _numeric_twins(reader.demands.nodes)
    if sections or twins or unit:
        reader = _ListReader(table, columns, options, source, unit, sections, twins)
        reader.read()
    if twins:
        source.note(f"{listed(map(repr, twins))} name the same nodes as the whole numbers")
    for spelling, label in islice(reader.periods.respelt.items(), 5):
        source.note(f"{spelling!r} is taken to be the period {label!r}")
    for numbers, what in (([n for n, _ in remarks], "remarks"), (sorter.totals, "totals")):
        if numbers:
            source.explain("passed over", f"{spans(table, numbers)}, as {what}")
    list_periods.refuse_doubtful_split(table, columns, options, reader.demands)
    return reader.demands


def _explain(table: Table, columns: Columns, source: Source) -> None:
    header = columns.header

    source.explain("header", spans(table, [n for n, _ in header.rows]) if header.rows else "none")
    ends = {"source": [header.source], "target": [header.target]}
    explain_columns(table, header.names, ends | columns.roles, source)
    if header.is_positional:
        source.note("the columns are taken to be source, target and value")
    if others := columns.others:
        shown = _columns_called([repr(header.name(column)) for column in others[:6]])
        more = " among others" if len(others) > 6 else ""
        source.note(f"not used: the {shown}{more}")


def _columns_called(names: Sequence[str]) -> str:
    noun = "columns" if len(names) > 1 else "column"
    return f"{noun} {listed(names)}"


def _numeric_twins(names: Sequence[str]) -> dict[str, str]:
    """Some programs write the node 1 as 1.0, and only in some rows."""
    return {
        name: name[:-2] for name in names if re.fullmatch(r"\d+\.0", name) and name[:-2] in names
    }


class _ListReader:
    def __init__(
        self,
        table: Table,
        columns: Columns,
        options: TableReader,
        source: Source,
        unit: str | None = None,
        sections: Sequence[tuple[int, str]] = (),
        twins: dict[str, str] | None = None,
    ) -> None:
        self._table, self._columns, self._source, self._sections = table, columns, source, sections
        self._header, self._values, self._twins = (
            columns.header,
            columns.roles["value"],
            twins or {},
        )
        self.sorter, self.periods = RowSorter(columns, source), Periods()
        others = columns.others if source.keeps_services else []
        self._remarks = [(column, self._header.name(column)) for column in others]
        self.demands = Demands(table.label, unit=table.unit)
        self._numbers = Numbers(options.decimal, self._all_values, table.delimiter == ",")
        own = {column: header_unit(self._header.names[column], source) for column in self._values}
        for column, stated in own.items():
            if stated and not unit and not sections and not twins:
                source.explain(
                    "unit", f"{stated}, from the header of column {table.column_name(column)}"
                )
        # "Circuits" under a title that says of what.
        self.has_own_units = not any((u or "").lower().startswith("circuit") for u in own.values())
        counted = unit if unit and service_kind(unit) else None
        self.units = {
            c: (u if self.has_own_units else counted or u) or unit for c, u in own.items()
        }
        kinds = {unit and service_kind(unit) for unit in own.values()}
        self._has_matrix_each = len(own) > 1 and (None in kinds or len(kinds) < len(own))
        self._pairs = self._split_pairs() if self._header.source == self._header.target else {}
        is_special = columns.roles["unit"] or columns.roles["service"] or columns.roles["quantity"]
        self._is_plain = len(own) == 1 and not (
            is_special or sections or twins or self._pairs or source.keeps_services
        )

    def _body(self) -> Iterator[Row]:
        return self._table.after(self._header.start)

    def _all_values(self) -> Iterator[Cell]:
        return (cell_at(cells, column) for _, cells in self._body() for column in self._values)

    def _split_pairs(self) -> dict[str, tuple[str, str]]:
        labels = [
            text_of(cell_at(r, self._header.source)) for _, r in self._body() if filled(r)[1:]
        ]
        own = self._header.names[self._header.source]
        return split_pairs([x for x in dict.fromkeys(labels) if x and x != own and not is_total(x)])

    def read(self) -> None:
        for columns, rows in self._table.batches(self._header.start, len(self._header.names)):
            if not (self._is_plain and columns and self._add_columns(columns)):
                for number, cells in rows:
                    with at_place(self._table.place(number)):
                        if (demand := self.sorter.demand(number, cells)) is not None:
                            self._add_row(number, demand)

    def _add_columns(self, cells: Sequence[Sequence[str]]) -> bool:
        """Add many rows at once, if each has two nodes that are known and a plain number."""
        header = self._header
        sources, targets, values = (
            cells[header.source],
            cells[header.target],
            cells[self._values[0]],
        )
        text = "\n".join(values)
        if not self.sorter.names >= {*sources, *targets} or text.encode().translate(
            None, _PLAIN_NUMBERS
        ):
            return False
        if "." in text and self._numbers.mark != "point":
            return False
        times = [cells[column] for column in self._columns.roles["time"]]
        spellings = times[0] if len(times) == 1 else list(map(" ".join, zip(*times, strict=True)))
        labels = {
            spelling: self.periods.label(spelling)
            for spelling in map(itemgetter(0), groupby(spellings))
        }
        if not all(labels.values()):
            return False
        try:
            is_respelt = any(spelling != label for spelling, label in labels.items())
            matrices = list(map(labels.__getitem__, spellings)) if is_respelt else spellings
            self.demands.add_columns(
                sources, targets, values, matrices, self.units[self._values[0]]
            )
        except (ValueError, InputError):  # row by row, the message gets its place
            return False
        return True

    def _add_row(self, number: int, cells: Sequence[Cell]) -> None:
        columns, header = self._columns, self._header
        time = " ".join([text_of(cells[column]) for column in columns.roles["time"]])
        if columns.roles["time"] and not time.strip():
            raise InputError(f"the column {header.name(columns.roles['time'][0])!r} is blank")
        section = next((label for start, label in reversed(self._sections) if start <= number), "")
        period = self.periods.label(f"{section} {time}".strip())
        ends = [
            c if isinstance(c, str) else text_of(c)
            for c in (cells[header.source], cells[header.target])
        ]
        if header.source == header.target:
            if ends[0].strip() not in self._pairs:
                raise InputError(f"{ends[0]!r:.40} is not a pair of nodes")
            ends = list(self._pairs[ends[0].strip()])
        first, second = (self._twins.get(end.strip(), end) for end in ends)
        value_columns: Sequence[int | None] = self._values or (None,)
        for column in value_columns:
            is_apart = column is not None and self._has_matrix_each
            label = f"{period} {header.name(column or 0) if is_apart else ''}".strip() or None
            for amount, unit, kind in self._amounts(cells, column):
                if kind is None:
                    self.demands.add(first, second, amount, matrix=label, unit=unit)
                    continue
                self.demands.add_service(
                    Service(
                        first,
                        second,
                        kind,
                        _whole(amount),
                        scenario=label,
                        place=self._table.place_in_file(number),
                        **self._facts(cells),
                    )
                )

    def _facts(self, cells: Sequence[Cell]) -> dict[str, Any]:
        """What else a row says of its services."""
        columns = self._columns
        facts: dict[str, Any] = {f: text_of(cell_at(cells, columns.one(f))) or None for f in FACTS}
        facts |= {role: pin_in(cell_at(cells, columns.one(role))) for role in PINS}
        if facts["wavelength"]:
            header = self._header.names[columns.roles["wavelength"][0]]
            facts["wavelength"] = wavelength_under(header, facts["wavelength"])
        remarks = [(header, text_of(cell_at(cells, column))) for column, header in self._remarks]
        facts["remarks"] = tuple((header, text) for header, text in remarks if text)
        return facts

    def _amounts(
        self, cells: Sequence[Cell], column: int | None
    ) -> Iterator[tuple[str | float | Decimal, str | None, str | None]]:
        """Each amount in a row's cell, with its unit or else its kind of service."""
        columns, cell = self._columns, cell_at(cells, column)
        times = self._quantity(cell_at(cells, columns.one("quantity")), blank=1)
        if (service := columns.one("service")) is not None:
            times *= self._quantity(cell, blank=int(len(self._values) < 2))
            if is_none(cells[service]) and times:
                raise InputError(f"the column {self._header.name(service)!r} is blank")
            for count, kind in self._services(cells[service], service):
                yield count * times, None, kind
            return
        if not is_number(cell) and (services := services_in(cell)):
            yield from ((count * times, None, kind) for count, kind in services)
            return
        value, unit = self._numbers.read(cell)
        if unit is None and (unit_column := columns.one("unit")) is not None:
            unit = text_of(cell_at(cells, unit_column)) or self.units[column or 0]
            if not unit and float(value) and not self._source.settings.unit:
                raise InputError(
                    f"the column {self._header.name(unit_column)!r} is blank; "
                    "fill it in, or give --unit"
                )
        unit = unit or self.units[column or 0]
        stated = unit or self._source.settings.unit
        if not (
            self._source.keeps_services and stated and float(value)
        ) or stated.lower().startswith("circuit"):
            yield value if times == 1 else Decimal(str(value)) * times, unit, None
        elif service_kind(stated):
            yield _whole(value) * times, None, stated
        else:
            yield times, None, f"{text_of(value)} {stated}"

    def _services(self, cell: Cell, column: int) -> list[tuple[int, str]]:
        """Under a header that says it is a service, any rate is one. Elsewhere it may be a load."""
        if services := services_in(cell):
            return services
        name = text_of(cell)
        if not self._source.keeps_services:
            return [(1, name)]
        unit = unit_in(self._header.names[column], rates_only=True)
        if unit and not any(map(str.isalpha, name)):
            name = f"{text_of(self._numbers.read(cell)[0])} {unit}"
        if not service_kind(name) and service_kind(flex := f"ODUflex {name}"):
            self._source.note(f"{name} is no usual service's rate, so it is taken as an ODUflex")
            name = flex
        return [(1, name)]

    def _quantity(self, cell: Cell, blank: int) -> int:
        return blank if not text_of(cell) else _whole(self._numbers.read(cell)[0])


def _whole(value: str | float | Decimal) -> int:
    if not 0 <= float(value) < 1e18 or float(value) % 1:
        raise InputError(f"the quantity {value} is not a whole number of services")
    return int(float(value))
