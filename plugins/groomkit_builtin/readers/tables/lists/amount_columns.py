"""Which columns of a list say what is wanted and how much of it, and how they combine."""

import re

from groomkit import InputError, Source, service_kind, unit_in
from groomkit_builtin.readers.tables import vocabulary as words
from groomkit_builtin.readers.tables.lists.columns import Columns
from groomkit_builtin.readers.tables.lists.roles import spells_protection
from groomkit_builtin.readers.tables.lists.service_columns import (
    gives_rate,
    has_rates,
    holds,
    service_column,
)
from groomkit_builtin.readers.tables.numbers import is_amount, services_in
from groomkit_builtin.readers.tables.periods import is_date, is_moment
from groomkit_builtin.readers.tables.table import NoTrafficError, words_of

_VALUE_ROLES = frozenset(["value", "cumulative", "additions"])


def unit_named(header: str) -> str | None:
    """A header may also be the bare name of any service, such as FC8."""
    return unit_in(header) or (header if service_kind(header) else None)


def heading_of(header: str) -> str:
    """What sets a column of counts apart from its neighbours: 2027, in "Qty 10GE 2027"."""
    text = header.replace(unit_named(header) or "\0", " ")
    usual = words.VALUES | words.TOTALS | words.ADDITIONS | {"services", "no", "number", "of", "by"}
    parts = re.split(r"[\s_()\[\],:#]+", text)
    return " ".join(part for part in parts if not usual.issuperset(words_of(part)))


def assign_amounts(columns: Columns, source: Source) -> None:
    roles = columns.roles
    names = columns.header.names
    is_stated = bool(columns.stated & _VALUE_ROLES)
    if "service" not in columns.stated:
        roles["service"] = service_column(columns, source)
    numeric = [c for c in columns.free if columns.mostly(c, is_amount)]
    numeric = [c for c in numeric if not columns.is_numbering(c)]
    counts = [c for c in numeric if words.is_count(names[c]) and not gives_rate(columns, c)]
    if is_stated:
        sizes = [c for c in columns.values if gives_rate(columns, c) or _kind_in(names[c])]
        if sizes and "service" not in columns.stated:
            roles["service"] = []
        return
    if roles["service"]:
        roles["value"] = _quantities(columns, numeric, counts, source)
    else:
        roles["value"] = _value_columns(columns, numeric, counts, source)
        _assign_multiplier(columns, [c for c in counts if c in columns.free], source)
        _warn_of_other_numbers(columns, [c for c in numeric if c in columns.free], source)
    if roles["service"] or source.keeps_services:
        _assign_growth(columns, source)


def _kind_in(header: str) -> object:
    return service_kind(unit_named(header) or "")


def _named_values(columns: Columns, numeric: list[int], counts: list[int]) -> list[int]:
    """The columns whose headers speak of traffic. A total is left out where its parts are there."""
    names = columns.header.names
    named = []
    for column in columns.free:
        name = names[column]
        is_count = column in counts or words.is_count(name)
        is_rate = column in numeric and unit_in(name, rates_only=True)
        is_about_traffic = is_count or words.has(name, words.VALUES) or unit_named(name)
        is_description = words.has(name, words.DESCRIPTIONS) and not (is_count or is_rate)
        if is_about_traffic and not (is_description or words.has(name, words.LINKS)):
            named.append(column)
    if any(words.has(names[c], words.LINKS) for c in columns.free) and len(columns.free) < 3:
        named = [column for column in named if words_of(names[column])[:1] != ["capacity"]]
    return named


def _plain_numbers(columns: Columns, candidates: list[int]) -> list[int]:
    """Those whose headers do not say that they are something other than traffic."""
    names = columns.header.names
    return [
        column
        for column in candidates
        if names[column] or not any(names) or columns.header.is_positional
        if not words.is_description(names[column]) or words.has(names[column], words.STATISTICS)
        if not columns.is_numbering(column) and words_of(names[column])[:1] != ["capacity"]
    ]


def _unexplained(columns: Columns, numeric: list[int], named: list[int]) -> list[int]:
    """The other columns of numbers that may count services."""
    labels = words.OWNERS | words.ORDERS | words.WAVELENGTHS | {"line"}
    plain = [column for column in _plain_numbers(columns, numeric) if column not in named]
    return [column for column in plain if not words.has(columns.header.names[column], labels)]


def _is_sum(header: str) -> bool:
    return words.has(header, words.TOTALS) and not (heading_of(header) or _kind_in(header))


def _coexist(columns: Columns, found: list[int], *, by_date: bool) -> bool:
    """Whether each column counts other services: of another kind, protection or year."""
    keys = [(_kind_in(name), heading_of(name)) for name in map(columns.header.name, found)]
    if len({bool(kind) for kind, _ in keys}) > 1 or any(gives_rate(columns, c) for c in found):
        return False
    if len({kind for kind, _ in keys}) == len(keys) > 1:
        return True
    is_dated = by_date and all(is_date(heading) for _, heading in keys)
    is_split = all(spells_protection(heading) or not heading for _, heading in keys)
    return len(set(keys)) == len(keys) > 1 and (is_dated or (by_date and is_split))


def _quantities(
    columns: Columns, numeric: list[int], counts: list[int], source: Source
) -> list[int]:
    """Beside a service, a count is its quantity, and a rate must agree with it or be overruled."""
    names = columns.header.names
    (service,) = columns.roles["service"]
    named = [c for c in _named_values(columns, numeric, counts) if c in numeric]
    rates = [c for c in named if gives_rate(columns, c) or words.has(names[c], words.RATES)]
    for rate in rates if "service" not in columns.stated else ():
        is_beside = _is_sum(names[rate]) or "line" in words_of(names[rate])
        if not (is_beside or holds(columns, service, rate, source)):
            raise InputError(
                f"{columns.names([service])} and {columns.names([rate])} give different sizes; "
                f"give {columns.options([service], 'service')} or "
                f"{columns.options([rate], 'value')}, as --service-column and --value-column do"
            )
    if "quantity" in columns.stated:
        return []
    found = [column for column in named if column not in rates]
    plain = _unexplained(columns, numeric, named)
    plain = [c for c in plain if not columns.mostly(c, services_in)]  # T1 may be an id
    years = [c for c in plain if is_date(heading_of(names[c]))]
    parts = [column for column in sorted(found + years) if not _is_sum(names[column])]
    if _coexist(columns, parts, by_date=True):
        return parts
    if len(found) > 1:
        raise InputError(
            f"the columns {columns.names(found)} may each hold the quantity; name one, as in "
            f"{columns.options(found[:1], 'quantity')} or with --quantity-column"
        )
    if plain and not found:
        raise InputError(
            f"{columns.names(plain)} may be each service's quantity; give "
            f"{columns.options(plain[:1], 'quantity')} if it is, as --quantity-column does, or "
            f"else {columns.options(plain, 'ignore')}"
        )
    return found


def _value_columns(
    columns: Columns, numeric: list[int], counts: list[int], source: Source
) -> list[int]:
    names = columns.header.names
    named = _named_values(columns, numeric, counts)
    plain = _plain_numbers(columns, columns.free)
    if columns.header.is_positional or len(columns.others) == 1:
        plain = [column for column in plain if columns.cells(column) or names[column]]
    else:
        plain = [column for column in plain if column in numeric]
    if len(named) > 1:
        named = [column for column in named if column in numeric] or named[:1]
    if len(named) == 1 and set(plain) - set(named) and min(columns.steps(*named), default=0) > 0:
        named = sorted({*named, *plain} & {*numeric})  # "Demand" may only number the rows
    parts = [column for column in named or plain if not _is_sum(names[column])]
    if len(kinds := [column for column in parts if _kind_in(names[column])]) > 1:
        parts = [column for column in parts if not gives_rate(columns, column)]  # their sum
        others = [c for c in _unexplained(columns, numeric, named) if not _is_sum(names[c])]
        if others and source.keeps_services:
            raise InputError(
                f"{columns.names(others)} may count services, as {columns.names(kinds)} do, but of "
                f"no known kind; name the kind in the header, or give "
                + columns.options(others, "ignore")
            )
    if _coexist(columns, parts, by_date=source.keeps_services):
        return parts
    if len(parts) == 1 and _kind_in(names[parts[0]]):
        return parts
    # A column that counts multiplies one that gives a size.
    found = [c for c in named if c not in counts or _kind_in(names[c])] or named or plain
    if not found:
        raise NoTrafficError(
            "this lists pairs of nodes but no traffic, as a topology does; "
            "expected a column of demands (name it with --column HEADER=value)"
        )
    if len(found) == 1 or all(is_moment(names[column]) for column in found):
        return found
    if set(found) <= set(counts) and all(is_date(heading_of(names[c])) for c in found):
        source.note(
            "the years are a matrix each; if each adds to those before it, give "
            + columns.options(found, "additions")
        )
        return found
    for port in (column for column in found if words.has(names[column], words.PORTS)):
        if all(holds(columns, port, other, source) for other in found):
            return [port]
    raise InputError(
        f"the columns {columns.names(found)} may each hold the traffic; name one, as in "
        f"{columns.options(found[-1:], 'value')} or with --value-column, or several for a "
        "matrix each"
    )


def _assign_multiplier(columns: Columns, counts: list[int], source: Source) -> None:
    values = columns.values
    if len(values) > 1:
        counts = [column for column in counts if not _is_sum(columns.header.names[column])]
    if not counts or "quantity" in columns.stated:
        return
    if counts[1:] or not (source.keeps_services or all(has_rates(columns, c) for c in values)):
        raise InputError(
            f"{columns.names(counts)} may multiply {columns.names(values)}; give "
            f"{columns.options(counts[:1], 'quantity')} if it does, as --quantity-column does, or "
            f"else {columns.options(counts, 'ignore')}"
        )
    columns.roles["quantity"] = counts


def _warn_of_other_numbers(columns: Columns, numeric: list[int], source: Source) -> None:
    """A row with a rate is one service, unless such a column counts them."""
    if "quantity" in columns.stated or columns.roles["quantity"] or not source.keeps_services:
        return
    if all(gives_rate(columns, column) for column in columns.values):
        plain = [c for c in _unexplained(columns, numeric, []) if not gives_rate(columns, c)]
        if plain:
            source.warn(
                f"each row is taken as one service; if {columns.names(plain[:1])} counts them, "
                f"give {columns.options(plain[:1], 'quantity')}, or else "
                + columns.options(plain, "ignore")
            )


def _assign_growth(columns: Columns, source: Source) -> None:
    """A column for each year holds that year's total, unless the headers say that it adds."""
    found = columns.values
    names = [columns.header.names[column] for column in found]
    headings = set(map(heading_of, names))
    if len(headings) < 2 or not all(map(is_date, headings)):
        return
    options = {role: columns.options(found, role) for role in _VALUE_ROLES}
    if dates := columns.roles["date"]:
        raise InputError(
            f"both {columns.names(dates)} and the columns {columns.names(found)} give dates; give "
            f"{columns.options(dates, 'ignore')}, or {columns.options(found[-1:], 'quantity')}"
        )
    columns.roles["value"] = []
    if any(words.has(name, words.ADDITIONS) or name.startswith("+") for name in names):
        columns.roles["additions"] = found
    elif any(_is_sum(columns.header.names[c]) and not gives_rate(columns, c) for c in columns.free):
        raise InputError(
            f"are {columns.names(found)} additions or totals? Give {options['additions']}, or "
            f"{options['cumulative']}"
        )
    else:
        columns.roles["cumulative"] = found
        source.note(
            f"{columns.names(found)} are taken as totals, so each rise goes into service then; "
            f"if they are additions, give {options['additions']}"
        )
