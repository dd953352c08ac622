"""The column of a list that names each row's service, and those that give its rate."""

from fractions import Fraction

from groomkit import InputError, Source, service_kind, unit_in
from groomkit_builtin.readers.tables import vocabulary as words
from groomkit_builtin.readers.tables.lists.columns import Columns
from groomkit_builtin.readers.tables.numbers import is_number, services_in, split_unit
from groomkit_builtin.readers.tables.table import Cell, Measured, words_of


def has_rates(columns: Columns, column: int) -> bool:
    return columns.mostly(column, lambda cell: isinstance(cell, Measured) or split_unit(cell)[1])


def gives_rate(columns: Columns, column: int) -> bool:
    name = columns.header.names[column]
    return bool(unit_in(name, rates_only=True)) or has_rates(columns, column)


def _names_service(cell: Cell) -> bool:
    return bool(services_in(cell)) and not is_number(cell)


def service_column(columns: Columns, source: Source) -> list[int]:
    names = columns.header.names
    found = []
    for column in columns.free:
        cells = columns.cells(column)
        own = set(words_of(names[column]))
        if own & (words.IDS | {"line", "card", "bearer", "container", "comment", "notes"}):
            continue
        own -= words.RATES | {"of", "de", "di", "name", "size"}
        is_named_so = bool(own) and own <= words.SERVICES
        is_shown = is_named_so or not any(map(is_number, cells))
        if (is_shown and columns.mostly(column, _names_service)) or (
            is_named_so and any(map(services_in, cells))
        ):
            found.append(column)
    products = [c for c in columns.free if c not in found and columns.mostly(c, words.is_product)]
    rates = [c for c in columns.free if gives_rate(columns, c)]
    if products and (found or rates) and "product" not in columns.stated:
        columns.roles["product"] = products[:1]
    if source.keeps_services and not found:  # they may be the user's own kinds
        headers = (["service"], ["service", "type"])
        found = [c for c in columns.free if words_of(names[c]) in headers]
    if len(found) < 2:
        return found
    found = [column for column in found if columns.mostly(column, services_in)] or found
    for column in found:
        if all(holds(columns, column, other, source) for other in found):
            return [column]
    raise InputError(
        f"the columns {columns.names(found)} may each name the service; give "
        + " or ".join(columns.options([column], "service") for column in found)
        + ", as --service-column does"
    )


def holds(columns: Columns, column: int, other: int, source: Source) -> bool:
    """Whether the other column says the same, or is the part of a port's rate that is sold."""
    names = columns.header.names
    is_sold = words.has(names[other], words.COMMITTED)
    is_rate = gives_rate(columns, other) or words.has(names[other], words.RATES)
    may_be_less = is_sold or (is_rate and source.keeps_services)
    if words.has(names[other], words.PORTS) and not words.has(names[column], words.PORTS):
        may_be_less = False
    for text, part in columns.texts(column, other):
        port = _sized(text, names[column], source)
        rate = _sized(part, names[other], source)
        if not text or part in ("", text) or (port and port == rate):
            continue
        if not (may_be_less and port and rate and rate[1] <= port[1]):
            return False
    return True


def _sized(text: str, header: str, source: Source) -> tuple[str, Fraction] | None:
    """The name of a cell's service, and its rate."""
    rate = f"{text} {unit_in(header, rates_only=True) or source.settings.unit or ''}"
    for name in (text, rate, f"ODUflex {text}", f"ODUflex {rate}"):
        if kind := service_kind(name):
            return kind.name, kind.megabits
    return None
