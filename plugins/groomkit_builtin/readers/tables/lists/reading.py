"""Reading a list: one demand to a row."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from operator import itemgetter
from typing import Any

import attrs

from groomkit import (
    MAX_SERVICES,
    Demands,
    InputError,
    Service,
    Source,
    at_place,
    listed,
)
from groomkit_builtin.readers.tables.captions import pass_over_titles, spans, unit_around
from groomkit_builtin.readers.tables.lists import alternatives, doubts, route_columns
from groomkit_builtin.readers.tables.lists.assignment import assign_columns, carries, explain
from groomkit_builtin.readers.tables.lists.columns import Columns
from groomkit_builtin.readers.tables.lists.entries import Amounts, Entry, whole
from groomkit_builtin.readers.tables.lists.headers import Header
from groomkit_builtin.readers.tables.lists.pin_columns import PIN_ROLES, pin_in, wavelength_under
from groomkit_builtin.readers.tables.lists.related_rows import RelatedRows
from groomkit_builtin.readers.tables.lists.roles import FACTS
from groomkit_builtin.readers.tables.lists.rows import RowSorter
from groomkit_builtin.readers.tables.numbers import Numbers
from groomkit_builtin.readers.tables.pairs import split_pairs
from groomkit_builtin.readers.tables.periods import Periods
from groomkit_builtin.readers.tables.statuses import doubt_remarks, without_ended
from groomkit_builtin.readers.tables.table import (
    Cell,
    NoTrafficError,
    Row,
    Table,
    TableReader,
    cell_at,
    filled,
    text_of,
)
from groomkit_builtin.readers.tables.vocabulary import is_total

PAST_LIMIT = f"the services are past the limit of {MAX_SERVICES:,}"
_CARRIED = ("status", "action", "cease", "ring", "parent", "product")
"""The roles whose cells go into the slot plan, as those of columns without a role do."""
_PLAIN_NUMBERS = b"0123456789.eE+-\n"


def read_list(table: Table, header: Header, options: TableReader, source: Source) -> Demands:
    needs_rows = source.is_alone and not source.may_be_empty
    if needs_rows and table.head[-1][0] <= header.start and not table.left_out:
        raise NoTrafficError("the list has no rows under its header")
    columns = assign_columns(table, header, source)
    for column in columns.roles["status"]:
        table = without_ended(table, header.start, column, header.name(column))
    columns = attrs.evolve(columns, table=table)
    doubts.refuse_several_rings(columns)
    doubts.refuse_switches(columns)
    route_columns.refuse_other_meanings(columns, source)
    doubt_remarks(table, header.start, header.names, columns.others)
    explain(columns, source)
    reader = _ListReader(columns, options, source)
    reader.read()
    sorter = reader.sorter
    remarks = sorter.remarks
    sorter.refuse_demands_in_remarks()
    titles = table.before(header.rows[0][0] if header.rows else header.start + 1)
    doubts.refuse_headings(columns, [*titles, *remarks])
    nodes = [*reader.demands.nodes, *{end.strip(): 0 for own in reader.entries for end in own.ends}]
    pass_over_titles(table, [*titles], {name.casefold() for name in nodes}, source)
    # What lies below may change how the rows above are to be read.
    units = [(unit or "circuits").lower() for unit in reader.amounts.own_units.values()]
    is_unit_stated = units and not any(unit.startswith("circuit") for unit in units)
    unit = None if is_unit_stated else unit_around(table, [*titles, *remarks], source)
    sections = alternatives.sections(columns, sorter, titles, options, source)
    twins = _numeric_twins(nodes)
    for column, own in reader.amounts.own_units.items():
        if own:
            source.explain("unit", f"{own}, from the header of column {table.column_name(column)}")
    if sections or twins or unit:
        reader = _ListReader(columns, options, source, unit, sections, twins)
        reader.read()
    reader.add_entries()
    route_columns.warn_of_lone_groups(reader.demands.services.values(), source)
    if twins:
        source.note(f"{listed(map(repr, twins))} name the same nodes as the whole numbers")
    for spelling, label in islice(reader.periods.respelt.items(), 5):
        source.note(f"{spelling!r} is taken to be the period {label!r}")
    for numbers, what in (([n for n, _ in remarks], "remarks"), (sorter.totals, "totals")):
        if numbers:
            source.explain("passed over", f"{spans(table, numbers)}, as {what}")
    alternatives.refuse_doubtful_split(columns, reader.demands)
    return reader.demands


def _numeric_twins(names: Sequence[str]) -> dict[str, str]:
    """Some programs write the node 1 as 1.0, and only in some rows."""
    return {
        name: name[:-2] for name in names if re.fullmatch(r"\d+\.0", name) and name[:-2] in names
    }


class _ListReader:
    def __init__(
        self,
        columns: Columns,
        options: TableReader,
        source: Source,
        unit: str | None = None,
        sections: Sequence[tuple[int, str]] = (),
        twins: dict[str, str] | None = None,
    ) -> None:
        roles = columns.roles
        self._table = columns.table
        self._columns = columns
        self._source = source
        self._sections = sections
        self._header = columns.header
        self._values = columns.values
        self._twins = twins or {}
        self._numbers = Numbers(options.decimal, self._all_values, self._table.delimiter == ",")
        self._related = RelatedRows(columns, source)
        self.sorter = RowSorter(columns, source)
        self.periods = Periods()
        self.amounts = Amounts(columns, self._numbers, source, unit)
        self.demands = Demands(self._table.label, unit=self._table.unit)
        self.entries: list[Entry] = []
        """The rows of an order book wait here, since a later row may bear on them."""
        self._services = 0.0
        self._in_doubt = 0
        carried = [*columns.others, *(c for role in _CARRIED for c in roles[role])]
        self._remarks = sorted(carried) if carries(columns, source) else []
        self._has_matrix_each = not self.amounts.coexist
        self._pairs = self._split_pairs() if self._header.source == self._header.target else {}
        is_inventory = roles["id"] and not roles["time"] and len(self._table.first_rows) < 20_000
        has_orders = any(roles[role] for role in ("service", "action", "leg", "parent", "cease"))
        self._routes = [role for role in (*route_columns.ROUTE_ROLES, "path") if roles[role]]
        self._is_order_book = bool(source.keeps_services or is_inventory or has_orders)
        is_special = self._is_order_book or roles["unit"] or roles["quantity"] or self._routes
        self._is_plain = len(self._values) == 1 and not (
            is_special or sections or twins or self._pairs
        )

    def _body(self) -> Iterator[Row]:
        return self._table.after(self._header.start)

    def _all_values(self) -> Iterator[Cell]:
        return (cell_at(cells, column) for _, cells in self._body() for column in self._values)

    def _split_pairs(self) -> dict[str, tuple[str, str]]:
        rows = self._body()
        if self._source.keeps_services:
            rows = islice(rows, 5 * MAX_SERVICES)
        labels = [text_of(cell_at(r, self._header.source)) for _, r in rows if filled(r)[1:]]
        own = self._header.names[self._header.source]
        return split_pairs([x for x in dict.fromkeys(labels) if x and x != own and not is_total(x)])

    def read(self) -> None:
        for columns, rows in self._table.batches(self._header.start, len(self._header.names)):
            if not (self._is_plain and columns and self._add_columns(columns)):
                for number, cells in rows:
                    try:
                        if (demand := self.sorter.demand(number, cells)) is not None:
                            self._add_row(number, demand)
                    except InputError as error:
                        raise InputError(f"{self._table.place(number)}: {error}") from None
                    if len(self.sorter.open_ends) > MAX_SERVICES:
                        self.sorter.refuse_open_ends()
        self.sorter.refuse_open_ends()
        self.sorter.refuse_several_ends()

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
                sources, targets, values, matrices, self.amounts.units[self._values[0]]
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
        if self._routes and (
            home := route_columns.second_home(columns.text(cells, "second_target"), self._source)
        ):
            ends.append(home)
        if self._twins:
            ends = [self._twins.get(end.strip(), end) for end in ends]
        for column, amount, unit, kind in self.amounts.of(cells):
            label = period
            if column is not None and self._has_matrix_each:
                label = f"{period} {header.name(column)}".strip()
            facts = self.amounts.facts[column]
            entry = Entry(number, cells, ends, label or None, amount, unit, kind, facts)
            if not self._is_order_book:
                self._add(entry)
                continue
            self.entries.append(entry)
            if self._source.keeps_services and float(amount):
                self._count(entry)

    def _count(self, entry: Entry) -> None:
        """Rows that may turn out to be no services are counted apart, so that reading ends."""
        if self._related.may_go(entry):
            self._in_doubt += 1
        else:
            self._services += float(entry.amount) if entry.kind else 1
        if self._services > MAX_SERVICES:
            raise InputError(f"with this row, {PAST_LIMIT}")
        if self._in_doubt > MAX_SERVICES:
            raise InputError(
                f"counting riders, spare paths and disconnections, {PAST_LIMIT}; "
                "leave some out with --where"
            )

    def add_entries(self) -> None:
        columns = self._columns
        entries = self._related.resolved(self.entries)
        if self._source.keeps_services:
            doubts.refuse_unknown_protection(columns, entries)
        doubts.warn_of_blanks(columns, entries, self.amounts.blank, self._source)
        doubts.warn_of_cease_dates(columns, entries, self._source)
        doubts.note_both_ways(columns, entries, self._source)
        for entry in entries:
            with at_place(self._table.place(entry.number)):
                self._add(entry)

    def _add(self, entry: Entry) -> None:
        first, second, *homes = entry.ends
        if entry.kind is None:
            self._refuse_route(entry)
            self.demands.add(first, second, entry.amount, matrix=entry.matrix, unit=entry.unit)
            return
        facts = self._facts(entry.cells)
        facts.update(entry.facts, scenario=entry.matrix, second_target=next(iter(homes), None))
        facts["place"] = self._table.place_in_file(entry.number)
        self.demands.add_service(Service(first, second, entry.kind, whole(entry.amount), **facts))

    def _refuse_route(self, entry: Entry) -> None:
        """An amount of traffic has no route of its own."""
        if not (self._routes and float(entry.amount)):
            return
        facts = self._facts(entry.cells) | {"second_target": entry.ends[2:]}
        for role in filter(facts.get, self._routes):
            own = self._columns.roles[role]
            raise InputError(
                f"the column {self._columns.names(own)} is for whole services; name each row's "
                "service, and give --line or --cards, or give "
                + self._columns.options(own, "ignore")
            )

    def _facts(self, cells: Sequence[Cell]) -> dict[str, Any]:
        """What else a row says of its services."""
        columns = self._columns
        facts: dict[str, Any] = {role: columns.text(cells, role) or None for role in FACTS}
        facts |= {role: pin_in(facts[role]) for role in PIN_ROLES if facts[role]}
        if self._routes:
            facts["via"] = route_columns.via_in(facts["via"] or "", self._source)
            facts["diverse"] = route_columns.diverse_group(facts["diverse"] or "")
        if facts["wavelength"]:
            header = self._header.names[columns.roles["wavelength"][0]]
            facts["wavelength"] = wavelength_under(header, facts["wavelength"])
        if columns.roles["protection"]:
            facts["protection"] = doubts.agreed_protection(columns, cells)
        remarks = [(self._header.name(c), text_of(cell_at(cells, c))) for c in self._remarks]
        facts["remarks"] = tuple((header, text) for header, text in remarks if text)
        return facts
