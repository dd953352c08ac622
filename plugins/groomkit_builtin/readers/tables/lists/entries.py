"""What one row of a list asks for."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache

import attrs

from groomkit import InputError, Source, name_key, service_kind, unit_in
from groomkit_builtin.readers.tables.captions import header_unit
from groomkit_builtin.readers.tables.lists.amount_columns import heading_of, unit_named
from groomkit_builtin.readers.tables.lists.columns import Columns
from groomkit_builtin.readers.tables.lists.roles import spells_protection
from groomkit_builtin.readers.tables.numbers import Numbers, is_none, is_number, services_in
from groomkit_builtin.readers.tables.periods import is_date
from groomkit_builtin.readers.tables.table import Cell, cell_at, text_of, where_option
from groomkit_builtin.readers.tables.vocabulary import is_no_site

Amount = str | float | Decimal


@attrs.define(eq=False)
class Entry:
    """Some services of one kind, or else an amount of traffic."""

    number: int
    cells: Sequence[Cell]
    ends: Sequence[str]
    matrix: str | None
    amount: Amount
    unit: str | None
    kind: str | None
    facts: dict[str, str]
    """What its column's header or the other rows say of it, as fields of `Service`."""

    @property
    def sites(self) -> frozenset[str]:
        return frozenset(map(name_key, self.ends))

    @property
    def key(self) -> tuple[object, ...]:
        """Entries that share this differ only in their amounts."""
        return self.matrix, self.sites, service_kind(self.kind or "") or self.kind, self.unit


class Amounts:
    """Reads the cells that say how much. `unit` is what the text around the table gives."""

    def __init__(self, columns: Columns, numbers: Numbers, source: Source, unit: str | None):
        self._columns = columns
        self._header = columns.header
        self._numbers = numbers
        self._source = source
        names = {column: columns.header.names[column] for column in columns.values}
        self.own_units = {
            column: header_unit(name, source) or unit_named(name) for column, name in names.items()
        }
        self.units = {column: own or unit for column, own in self.own_units.items()}
        for column, own in self.own_units.items():
            if (own or "").lower().startswith("circuit") and service_kind(unit or ""):
                self.units[column] = unit  # "Circuits", under a title that says of what
        self.facts: dict[int | None, dict[str, str]] = {c: {} for c in (*names, None)}
        for column, name in names.items():
            if column not in columns.roles["value"]:
                self.facts[column]["date"] = heading_of(name) or name
            elif spells_protection(heading_of(name)):
                self.facts[column]["protection"] = heading_of(name)
        self._values: list[int | None] = [*names] or [None]
        if all(heading_of(name).isdecimal() for name in names.values()):
            self._values.sort(key=lambda column: int(heading_of(names.get(column or 0, "")) or 0))
        # Beside a column for each year or each kind, a blank is none. Elsewhere it is one.
        years = [name for name in self._header.names if is_date(heading_of(name))]
        self.blank = int(len(names) < 2 and len(years) < 2)
        self._service = columns.one("service")
        self._quantity = columns.one("quantity")
        self._services_in: dict[tuple[Cell, str], list[tuple[int, str]]] = {}

    @property
    def coexist(self) -> bool:
        """Whether each column of values counts other services. If not, each is a matrix."""
        keys = {(service_kind(u or ""), *self.facts[c].values()) for c, u in self.own_units.items()}
        is_vague = (None,) in keys and not any(self.facts.values())
        return len(self.units) < 2 or (len(keys) == len(self.units) and not is_vague)

    def of(
        self, cells: Sequence[Cell]
    ) -> Iterator[tuple[int | None, Amount, str | None, str | None]]:
        """Each amount in a row, after its column, and with its unit or else its kind of service."""
        totals: dict[object, Decimal] = {}
        for column in self._values:
            is_total = column in self._columns.roles["cumulative"]
            for amount, unit, kind in self._in_column(cells, column):
                rise = amount
                if is_total and column is not None:
                    key = kind or self.units[column]
                    rise = Decimal(str(amount)) - totals.get(key, 0)
                    totals[key] = Decimal(str(amount))
                    if rise < 0:
                        raise self._falling(column)
                yield column, rise, unit, kind

    def _falling(self, column: int) -> InputError:
        columns = self._columns
        return InputError(
            f"{columns.names([column])} is less than the total before it; if the columns are "
            f"additions, give {columns.options(columns.values, 'additions')}; if they are totals, "
            f"give {columns.options(columns.values, 'value')} for a scenario each"
        )

    def _in_column(
        self, cells: Sequence[Cell], column: int | None
    ) -> Iterator[tuple[Amount, str | None, str | None]]:
        cell = cell_at(cells, column)
        times = self._count(cells, self._quantity)
        if self._service is not None:
            times *= self._count(cells, column)
            text = text_of(cells[self._service])
            if _is_open(text) and times:
                name = self._header.name(self._service)
                what = "blank" if is_none(text) else repr(text)
                raise InputError(
                    f"the column {name!r} is {what}; fill it in, or leave such rows out with "
                    + where_option(f"{name}!", text)
                )
            for count, kind in self._services(cells, self._service):
                yield count * times, None, kind
        elif not is_number(cell) and services_in(cell):
            yield from ((count * times, None, kind) for count, kind in services_in(cell))
        elif column is not None:
            yield self._measured(cells, column, times)

    def _measured(
        self, cells: Sequence[Cell], column: int, times: int
    ) -> tuple[Amount, str | None, str | None]:
        value, unit = self._numbers.read(cell_at(cells, column))
        if unit is None and (unit_column := self._columns.one("unit")) is not None:
            unit = text_of(cell_at(cells, unit_column)) or self.units[column]
            if not unit and float(value) and not self._source.settings.unit:
                raise InputError(
                    f"the column {self._header.name(unit_column)!r} is blank; "
                    "fill it in, or give --unit"
                )
        unit = unit or self.units[column]
        stated = unit or self._source.settings.unit or "circuits"
        is_counted = stated.lower().startswith("circuit")
        if is_counted or not self._source.keeps_services:
            return value if times == 1 else Decimal(str(value)) * times, unit, None
        if service_kind(stated):
            return whole(value) * times, None, stated
        if not float(value):
            return value, unit, None
        return times, None, self._of_product(f"{text_of(value)} {stated}", cells)

    def _services(self, cells: Sequence[Cell], column: int) -> list[tuple[int, str]]:
        key = cells[column], self._columns.text(cells, "product")
        if key not in self._services_in:
            found = services_in(cells[column]) or [(1, self._named(cells[column], column, cells))]
            self._services_in[key] = [(n, self._of_product(name, cells)) for n, name in found]
        return self._services_in[key]

    def _named(self, cell: Cell, column: int, cells: Sequence[Cell]) -> str:
        """Under a header that says it is a service, any rate is one. Elsewhere it may be a load."""
        name = text_of(cell)
        if not self._source.keeps_services:
            return name
        unit = unit_in(self._header.names[column], rates_only=True)
        if unit and not any(map(str.isalpha, name)):
            name = f"{text_of(self._numbers.read(cell)[0])} {unit}"
        name = self._of_product(name, cells)
        if not service_kind(name) and service_kind(flex := f"ODUflex {name}"):
            self._source.note(f"{name} is no usual service's rate, so it is taken as an ODUflex")
            return flex
        return name

    def _of_product(self, rate: str, cells: Sequence[Cell]) -> str:
        """10G is Ethernet, unless the row's product is such as Fibre Channel."""
        name = f"{rate} {self._columns.text(cells, 'product')}".strip()
        return name if service_kind(name) not in (None, service_kind(rate)) else rate

    def _count(self, cells: Sequence[Cell], column: int | None) -> int:
        if column is None:
            return 1
        cell = cell_at(cells, column)
        return whole(self._numbers.read(cell)[0]) if text_of(cell) else self.blank


@lru_cache(maxsize=256)
def _is_open(service: str) -> bool:
    """The words for a site that is still open, such as TBD, serve for a service too."""
    return is_none(service) or is_no_site(service)


def whole(value: Amount) -> int:
    if not 0 <= float(value) < 1e18 or float(value) % 1:
        raise InputError(f"the quantity {value} is not a whole number of services")
    return int(float(value))
