"""Giving every column of a list a role, by its header and its cells."""

import re
from collections.abc import Callable

import attrs

from groomkit import InputError, Source, listed, service_kind, unit_in
from groomkit_builtin.readers.tables import vocabulary as words
from groomkit_builtin.readers.tables.list_headers import ENDS, Header
from groomkit_builtin.readers.tables.numbers import (
    is_amount,
    is_none,
    is_number,
    services_in,
    split_unit,
)
from groomkit_builtin.readers.tables.periods import is_moment
from groomkit_builtin.readers.tables.pin_columns import pin_columns
from groomkit_builtin.readers.tables.roles import Role, stated_roles
from groomkit_builtin.readers.tables.table import (
    Cell,
    Measured,
    NoTrafficError,
    Table,
    cell_at,
    filled,
    text_of,
    words_of,
)

FACTS = ("id", "protection", "date", "wavelength", "slots", "path", "source_port", "target_port")
"""The roles that are kept with a service, each named as the field of `Service`."""
LIST_ROLES = {
    **ENDS,
    **{role: Role() for role in ("value", "unit", "service", *FACTS)},
    "time": Role("scenario|matrix"),
    "quantity": Role("qty|count"),
}


@attrs.frozen
class Columns:
    header: Header
    roles: dict[str, list[int]]
    """The columns with each role: "value", "time", "unit", "service", "quantity", or a fact."""
    stated: frozenset[str]
    """The roles that the user has settled."""

    def one(self, role: str) -> int | None:
        return next(iter(self.roles[role]), None)

    @property
    def needed(self) -> list[int]:
        """The columns that every demand must reach."""
        kinds = ("value", "time", "service")
        ends = self.header.source, self.header.target
        return sorted({*ends, *(column for kind in kinds for column in self.roles[kind])})

    @property
    def amounts(self) -> list[int]:
        return [column for role in ("value", "quantity", "service") for column in self.roles[role]]

    @property
    def others(self) -> list[int]:
        used = {*self.needed, *(column for found in self.roles.values() for column in found)}
        return [column for column in filled(self.header.names) if column not in used]


class _Assigner:
    """Hands out the roles in turn, each to columns that have none yet."""

    def __init__(self, table: Table, header: Header) -> None:
        self.header = header
        self.body = [
            cells
            for number, cells in table.head
            if number > header.start and len(filled(cells)) > 1 and cells != list(header.names)
        ]
        self.free = [c for c in range(len(header.names)) if c not in (header.source, header.target)]
        self.roles: dict[str, list[int]] = {}
        for role, columns in stated_roles(table, header.names, LIST_ROLES, header.column).items():
            if role not in ENDS:
                self.give(role, columns)
        self.stated = set(self.roles)

    def give(self, role: str, columns: list[int]) -> None:
        self.roles[role] = columns
        self.free = [column for column in self.free if column not in columns]

    def find(self, role: str, fits: Callable[[str], object], most: int | None = 1) -> None:
        if role not in self.roles:
            self.give(role, [c for c in self.free if fits(self.header.names[c])][:most])

    def cells(self, column: int) -> list[Cell]:
        return [cell for row in self.body if not is_none(cell := cell_at(row, column))]

    def mostly(self, column: int, test: Callable[[Cell], object]) -> bool:
        cells = self.cells(column)
        return sum(bool(test(cell)) for cell in cells) > len(cells) / 2

    def names(self, columns: list[int]) -> str:
        return listed(repr(self.header.name(column)) for column in columns[:8])

    def is_row_number(self, column: int) -> bool:
        texts = [text_of(cell) for cell in self.cells(column)]
        counts = texts in ([str(n + first) for n in range(len(texts))] for first in (0, 1))
        return counts and len(texts) > 1 and column < min(self.header.source, self.header.target)

    def has_rates(self, column: int) -> bool:
        return self.mostly(column, lambda c: isinstance(c, Measured) or split_unit(c)[1])


def _only(header: str, allowed: frozenset[str], besides: frozenset[str] = words.NUMBERING) -> bool:
    own = set(words_of(header)) - besides
    return bool(own) and own <= allowed


def _is_date(header: str) -> bool:
    text = " ".join(words_of(header))
    is_dated = words.has(header, words.IN_SERVICE) and words.has(header, words.CALENDAR)
    return is_dated or bool(re.search(r"\b(in ?service|rfs|ready for service|go live)\b", text))


def assign_columns(table: Table, header: Header, source: Source) -> Columns:
    roles = _Assigner(table, header)
    roles.find("date", _is_date)
    roles.find("time", lambda name: _only(name, words.ALTERNATIVES | words.CALENDAR), None)
    roles.find("unit", lambda name: _only(name, words.UNITS, words.VALUES | {"of"}))
    roles.find("protection", lambda name: words.has(name, words.PROTECTION))
    if source.keeps_services:
        for role, found in pin_columns(table, header, roles.free).items():
            if role not in roles.stated:
                roles.give(role, found[:1])
    if "service" not in roles.roles:
        roles.give("service", _service_column(roles, source))
    _assign_amounts(roles, source)
    ids = [c for c in roles.free if words.has(header.names[c], words.IDS) or header.names[c] == "#"]
    ids = [c for c in ids if not words.has(header.names[c], frozenset(["customer", "vlan"]))]
    if "id" not in roles.stated:
        roles.give("id", sorted(ids, key=lambda c: "id" not in words_of(header.names[c]))[:1])
    for role in FACTS:
        roles.roles.setdefault(role, [])
    return Columns(header, roles.roles, frozenset(roles.stated))


def _service_column(roles: _Assigner, source: Source) -> list[int]:
    def names_service(cell: Cell) -> bool:
        return bool(services_in(cell)) and not is_number(cell)

    found = []
    for column in roles.free:
        name, cells = roles.header.names[column], roles.cells(column)
        is_named_so = _only(name, words.SERVICES, words.RATES | {"of", "name", "size"})
        if words.has(name, words.IDS | {"line", "card", "bearer", "container", "comment", "notes"}):
            continue
        if (
            (
                roles.mostly(column, names_service)
                and (is_named_so or not any(map(is_number, cells)))
            )
            or (is_named_so and any(services_in(cell) for cell in cells))
            or (source.keeps_services and words_of(name) in (["service"], ["service", "type"]))
        ):
            found.append(column)
    if len(found) > 1:
        found = [column for column in found if roles.mostly(column, services_in)] or found
    readings = {tuple(service_kind(text_of(c)) for c in roles.cells(column)) for column in found}
    if len(readings) > 1:
        raise InputError(
            f"the columns {roles.names(found)} may each name the service; "
            "choose with --service-column"
        )
    return found[:1]


def _assign_amounts(roles: _Assigner, source: Source) -> None:
    """Which columns say how much, and how they combine."""
    names = roles.header.names
    numeric = [c for c in roles.free if roles.mostly(c, is_amount) and not roles.is_row_number(c)]
    counts = [c for c in numeric if words.is_count(names[c]) and not _is_rate(roles, c)]
    if "value" not in roles.roles:
        roles.give("value", _value_columns(roles, numeric, counts))
    values = roles.roles["value"]
    counts = [column for column in counts if column not in values]
    sized = [c for c in values if _is_rate(roles, c) or unit_in(names[c]) not in (None, "circuits")]
    if (
        roles.roles["service"]
        and values
        and "service" not in roles.stated
        and "value" in roles.stated
    ):
        roles.give("service", [] if sized else roles.roles["service"])
    if roles.roles["service"]:
        _combine_with_service(roles, counts, source)
    elif counts and not roles.stated & {"value", "quantity"}:
        if len(counts) > 1 or not (source.keeps_services or all(map(roles.has_rates, values))):
            raise InputError(
                f"{roles.names(counts)} may multiply {roles.names(values)}; give --quantity-column "
                f"{roles.names(counts[:1])} if it does, or --quantity-column none"
            )
        roles.give("quantity", counts)
    roles.roles.setdefault("quantity", [])


def _is_rate(roles: _Assigner, column: int) -> bool:
    name = roles.header.names[column]
    return bool(unit_in(name, rates_only=True)) or roles.has_rates(column)


def _combine_with_service(roles: _Assigner, counts: list[int], source: Source) -> None:
    """Beside a service, a count is its quantity, and a rate must agree with it or be overruled."""
    names, values = roles.header.names, roles.roles["value"]
    rates = [c for c in values if _is_rate(roles, c) or words.has(names[c], words.RATES)]
    service = roles.roles["service"][0]

    def repeats_service(column: int) -> bool:
        unit = unit_in(names[column], rates_only=True) or source.settings.unit or ""
        return all(
            service_kind(text_of(cell_at(row, service)))
            in (service_kind(text := text_of(cell_at(row, column))), service_kind(f"{text} {unit}"))
            for row in roles.body
        )

    if rates and "value" not in roles.stated:
        if "service" not in roles.stated and not all(map(repeats_service, rates)):
            raise InputError(
                f"{roles.names([service])} and {roles.names(rates)} give different sizes; choose "
                "with --service-column or --value-column"
            )
        values = [column for column in values if column not in rates]
    if "quantity" not in roles.roles and len(values + counts) > 1 and "value" not in roles.stated:
        raise InputError(
            f"the columns {roles.names(values + counts)} may each hold the quantity; name one with "
            "--quantity-column"
        )
    if "quantity" in roles.roles and "value" not in roles.stated:
        values, counts = [], []
    roles.give("value", values or counts)


def _value_columns(roles: _Assigner, numeric: list[int], counts: list[int]) -> list[int]:
    names = roles.header.names
    rest = [c for c in roles.free if names[c] or not any(names) or roles.header.is_positional]
    has_lengths = any(words.has(names[c], words.LINKS) for c in rest)
    named = [
        column
        for column in rest
        if (words.has(names[column], words.VALUES) or unit_in(names[column]) or column in counts)
        and not words.has(names[column], words.LINKS)
        and (
            not words.has(names[column], words.DESCRIPTIONS)
            or words.is_count(names[column])
            or (column in numeric and unit_in(names[column], rates_only=True))
        )
        and not (has_lengths and words_of(names[column])[:1] == ["capacity"] and len(rest) < 3)
    ]
    plain = [
        column
        for column in rest
        if not words.is_description(names[column]) or words.has(names[column], words.STATISTICS)
        if not roles.is_row_number(column) and words_of(names[column])[:1] != ["capacity"]
    ]
    if len(named) > 1 or roles.roles["service"]:
        named = [column for column in named if column in numeric] or named[
            : not roles.roles["service"]
        ]
    # A column that counts multiplies one that gives a size.
    kinds = [c for c in named if (unit := unit_in(names[c])) and service_kind(unit)]
    if len(named) > 1 and kinds == named and len({unit_in(names[c]) for c in kinds}) == len(kinds):
        return kinds
    named = [column for column in named if column not in counts or column in kinds] or named
    if roles.header.is_positional or len(rest) == 1:
        plain = [column for column in plain if roles.cells(column) or names[column]]
    else:
        plain = [column for column in plain if column in numeric]
    candidates = named or plain
    if roles.roles["service"] and not named:
        candidates = [] if "quantity" in roles.roles else [c for c in plain if c in numeric]
        if not candidates:
            return []
        raise InputError(
            f"{roles.names(candidates)} may be each service's quantity; give --quantity-column "
            f"{roles.names(candidates[:1])} if it is, or --quantity-column none"
        )
    if not candidates:
        raise NoTrafficError(
            "this lists pairs of nodes but no traffic, as a topology does; "
            "expected a column of demands (name it with --value-column)"
        )
    if (
        len(candidates) > 1
        and not roles.roles["service"]
        and not all(is_moment(names[c]) for c in candidates)
    ):
        raise InputError(
            f"the columns {roles.names(candidates)} may each hold the traffic; name one with "
            "--value-column, or repeat it for a matrix each"
        )
    return candidates
