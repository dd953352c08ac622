"""Finding the header of a list, and its two columns of nodes."""

import re
from collections.abc import Sequence
from itertools import combinations, pairwise

import attrs

from groomkit import InputError, listed, name_key, suggestion, unit_in
from groomkit_builtin.readers.tables import vocabulary as words
from groomkit_builtin.readers.tables.numbers import is_amount, is_none, is_number, services_in
from groomkit_builtin.readers.tables.pairs import split_pairs
from groomkit_builtin.readers.tables.periods import is_period
from groomkit_builtin.readers.tables.roles import Role, role_named
from groomkit_builtin.readers.tables.table import (
    Cell,
    DoubtfulLayoutError,
    Row,
    Table,
    cell_at,
    column_named,
    column_option,
    filled,
    plain,
    text_of,
)


@attrs.frozen
class Header:
    rows: tuple[Row, ...]
    """One or two; none if the list has no header."""
    start: int
    """The body is the rows after this number."""
    names: tuple[str, ...]
    source: int
    target: int
    """The same as `source` where one column holds pairs, such as A-B."""
    is_positional: bool = False

    def name(self, column: int) -> str:
        return text_of(cell_at(self.names, column)) or str(column + 1)

    def column(self, name: str) -> int | None:
        """The column that an option names: by its header, either row of it, or its number."""
        for cells in (self.names, *(cells for _, cells in reversed(self.rows))):
            if (column := column_named(cells, name)) is not None:
                return column
        return None


_HOME = r"([zb] ?end|[zb] (side|site|node)|destination|target|home|homing)( (site|node|name))?"
_SECOND = "second|2nd|secondary|back ?up|standby|alternate|alternative|alt|other|dual"
SECOND_HOME = rf"({_SECOND}) ({_HOME}|z)|({_HOME}|z) ?({_SECOND}|2)"
"""The headers of a dual-homed row's second Z-end."""
_FIRST_HOME = rf"((first|1st|primary|main) )?({_HOME}|z)( ?(first|primary|main|1))?"

ENDS = {
    "source": Role(r"a( end)?|from"),
    "target": Role(r"[bz]( end)?|to|destination"),
}


def _stated(table: Table, role: str) -> str | None:
    """The header that the user gives that role, unless that is meant for another table."""
    for choice in table.choices:
        if choice.option != "where" and role_named(choice.value, {**ENDS, "value": Role()}) == role:
            is_here = any(column_named(row, choice.name) is not None for _, row in table.head)
            if is_here or choice.option != "column":
                return choice.name
    return None


def stated_ends(table: Table) -> tuple[str | None, str | None]:
    return _stated(table, "source"), _stated(table, "target")


def _ends(cells: Sequence[Cell], is_source: bool, name: str | None = None) -> list[int]:
    if name is not None:
        return [] if (column := column_named(cells, name)) is None else [column]
    role = words.SOURCES if is_source else words.TARGETS
    letters = words.SOURCE_LETTERS if is_source else words.TARGET_LETTERS
    rare = words.RARE_SOURCES if is_source else words.RARE_TARGETS
    headers = [plain(cell) for cell in cells]
    seconds = [c for c, header in enumerate(headers) if re.fullmatch(SECOND_HOME, header)]
    ranks = {}
    for column, cell in enumerate(cells):
        if column in seconds:
            continue
        if seconds and not is_source and re.fullmatch(_FIRST_HOME, headers[column]):
            ranks[column] = 0
            continue
        parts = re.sub("(node|site)", r" \1 ", plain(cell)).split()  # node1, srcnode
        own = set(parts) - words.PLACES - {"of"}
        if own and (own <= role or (own <= letters and len(own) < len(parts))):
            ranks[column] = 0
            continue
        own -= words.RARE_PLACES | {"di", "do", "d", "del"}
        if own - {"de"}:
            own -= {"de", "circuit"} if "termination" in parts else {"de"}
        if own and (own <= role or (own <= letters and len(own) < len(parts))):
            ranks[column] = 1
        elif (own or parts[:1]) and (own or set(parts[:1])) <= rare and _heads_traffic(cells):
            ranks[column] = 2 + (own == {"a"})  # it comes first in "A, Z", and last in "Da, A"
    return [column for column, rank in ranks.items() if rank == min(ranks.values())]


def _heads_traffic(cells: Sequence[Cell]) -> bool:
    headers = words.VALUES | words.SERVICES - {"port", "type"}
    return any(words.has(cell, headers) for cell in cells) and not any(map(is_amount, cells))


def _is_data(cells: Sequence[Cell], ends: list[int], body: list[Row]) -> bool:
    """Whether a row that reads like a header, such as "Node 1, Node 2", holds names of nodes."""
    keys = {name_key(text_of(cells[column])) for column in ends}
    texts = [text_of(cell) for cell in cells]
    if body and all(text_of(cell_at(body[0][1], column)) == texts[column] for column in ends):
        body = body[1:]  # a heading that is merged over two rows
    recurs = any(
        name_key(text_of(cell)) in keys and any(map(is_amount, row))
        for _, row in body
        if [text_of(cell) for cell in row] != texts
        for cell in row
    )
    is_plain = all(words.has(cells[c], words.SOURCES | words.TARGETS) for c in ends)
    has_value = any(is_number(cell) and not is_period(text_of(cell)) for cell in cells)
    return not is_plain and (recurs or has_value)


def named_header(table: Table) -> Header | None:
    """The header of a list that names its two ends."""
    given = stated_ends(table)
    by_number = all((name or "").isdigit() for name in given)
    widest = max((len(filled(cells)) for _, cells in table.head), default=0)
    for place, (number, cells) in enumerate(table.head):
        sources, targets = _ends(cells, True, given[0]), _ends(cells, False, given[1])
        body = table.head[place + 1 :]
        if not any(given) and not (sources and targets):
            if pair := _pair_column(cells, body):
                return _with_second_row((number, cells), body, *pair * 2)
            continue
        if not sources or not targets or sources == targets:
            continue
        if by_number and len(filled(cells)) < min(widest, 3):
            continue
        if not any(given) and _is_data(cells, [*sources, *targets], body):
            return None
        if len(sources) > 1 or len(targets) > 1:
            names = listed(repr(text_of(cells[c])) for c in [*sources, *targets])
            first = column_option(text_of(cells[sources[0]]), "source")
            second = column_option(text_of(cells[targets[0]]), "target")
            raise InputError(
                f"choose the two ends among the columns {names}, as in {first} {second}, or with "
                "--source-column and --target-column"
            )
        value = column_named(cells, _stated(table, "value") or str(len(cells)))
        if by_number and is_number(cell_at(cells, value)):
            return Header((), number - 1, ("",) * len(cells), sources[0], targets[0])
        return _with_second_row((number, cells), body, sources[0], targets[0])
    for name in filter(None, given):
        if table.head and all(column_named(cells, name) is None for _, cells in table.head):
            longest = max((cells for _, cells in table.head), key=len)
            raise InputError(
                f"no column is named {name!r}{suggestion(name, map(text_of, longest))}"
            )
    return None


def _pair_column(cells: Sequence[Cell], body: list[Row]) -> list[int]:
    for column, cell in enumerate(cells):
        if re.fullmatch(r"((node|site) )?pair|route|relation|od", plain(cell)):
            texts = [text_of(cell_at(row, column)) for _, row in body if len(filled(row)) > 1]
            if texts and split_pairs([text for text in texts if not words.is_total(text)]):
                return [column]
    return []


def _with_second_row(first: Row, body: list[Row], source: int, target: int) -> Header:
    """A second row has no nodes. It adds units, or divides a heading into several columns."""
    top = [text_of(cell) for cell in first[1]]
    second = [text_of(cell) for cell in body[0][1]] if body else []
    is_free = all(cell_at(second, c) in ("", cell_at(top, c)) for c in (source, target))
    added = [text for column, text in enumerate(second) if text not in ("", cell_at(top, column))]
    has_value = any(is_number(text) and not is_period(text) for text in added)
    is_caption = len(added) == 1 and second[0] == added[0] and not unit_in(added[0])
    if not is_free or not added or has_value or is_caption or all(map(is_none, added)):
        return Header((first,), first[0], tuple(top), source, target)
    names, heading = [], ""
    for column in range(max(len(top), len(second))):
        upper, lower = (text_of(cell_at(row, column)) for row in (top, second))
        heading = upper or (heading if lower else "")
        names.append(" ".join(dict.fromkeys(filter(None, (heading, lower)))))
    return Header((first, body[0]), body[0][0], tuple(names), source, target)


def refuse_one_end(table: Table) -> None:
    """For a table of services whose header has one end, and no column that could be the other."""
    rows = [row for row in table.head if len(filled(row[1])) > 1]
    if len(rows) < 2:
        return
    (number, header), (_, first) = rows[:2]
    ends = {*_ends(header, is_source=True), *_ends(header, is_source=False)}
    places = (words.PLACES | words.RARE_PLACES) - {"id", "name", "code"}
    ends = ends or {c for c in filled(header) if plain(header[c]) in places}
    others = [column for column in filled(header) if column not in ends]
    services = [c for c in others if words.has(header[c], words.SERVICES | words.RATES)]
    if len(ends) != 1 or not any(services_in(cell_at(first, c)) for c in services):
        return
    texts = [c for c in others if not is_amount(cell_at(first, c))]
    if texts and others[1:] == services and len(others) == 2:
        return  # source, target and value, in that order
    role = "source" if _ends(header, is_source=False) else "target"
    options = " or ".join(column_option(text_of(header[c]), role) for c in texts[:4])
    advice = f"give {options}" if options else "add a column for it"
    raise DoubtfulLayoutError(
        f"{table.place(number)}: the second end is missing: a service needs two sites, and only "
        f"{text_of(header[min(ends)])!r} names one; {advice}"
    )


def refuse_unnamed_ends(table: Table) -> None:
    """For a table of services whose headers are unknown, as in another language."""
    rows = [row for row in table.head if len(filled(row[1])) > 1]
    if len(rows) < 2 or any(map(is_amount, rows[0][1])):
        return
    (number, header), *body = rows
    texts = {c: {text_of(cell_at(cells, c)) for _, cells in body} - {""} for c in filled(header)}
    names = [c for c, own in texts.items() if own and not any(map(is_amount, own))]
    has_services = any(own and all(map(services_in, own)) for own in texts.values())
    pairs = [(a, b) for a, b in combinations(names, 2) if texts[a] & texts[b]]
    for first, second in (pairs or list(pairwise(names)))[:1] if has_services else ():
        raise DoubtfulLayoutError(
            f"{table.place(number)}: no table of traffic, since no header names a service's ends; "
            f"name them, as in {column_option(text_of(header[first]), 'source')} "
            + column_option(text_of(header[second]), "target")
        )


def positional_header(table: Table) -> Header | None:
    """Source, target and value, in that order, under an unknown header or none."""
    rows = [
        row
        for row in table.head
        if len(filled(row[1])) > 1 and not text_of(row[1][0]).startswith("#")
    ]
    if len(rows) > 1 and len(filled(rows[0][1])) == 2 and rows[1][0] > rows[0][0] + 1:
        rows = rows[1:]  # a title, such as "Prepared by, Planning"
    used = sorted({column for _, cells in rows for column in filled(cells)})
    if len(used) != 3:
        return None

    def is_demand(cells: Sequence[Cell]) -> bool:
        return len(cells) > used[2] and (is_amount(cells[used[2]]) or is_none(cells[used[2]]))

    (number, first), body = rows[0], rows[1:]
    if sum(is_demand(cells) for _, cells in rows) < max(len(body) / 2, 1) or len(first) <= used[2]:
        return None
    names = {name_key(text_of(cell_at(cells, c))) for _, cells in body for c in used[:2]}
    is_named = any(name_key(text_of(first[column])) in names for column in used[:2])
    is_numbered = all(is_number(cell_at(cells, used[2])) for _, cells in body)
    heads_numbers = bool(body) and is_numbered and not is_number(first[used[2]])
    if is_named or (is_demand(first) and not heads_numbers):
        return Header((), number - 1, ("",) * len(first), used[0], used[1], is_positional=True)
    is_misplaced = _ends(first, True) not in ([], used[:1]) or _ends(first, False) not in (
        [],
        used[1:2],
    )
    periods = words.ALTERNATIVES | words.CALENDAR
    if is_misplaced or any(words.has(first[column], periods) for column in used[:2]):
        return None
    return Header(
        (rows[0],), number, tuple(map(text_of, first)), used[0], used[1], is_positional=True
    )
