"""Which column of a list holds what."""

from collections.abc import Sequence

import attrs

from groomkit import InputError, listed, name_key, suggestion, unit_in
from groomkit_builtin.readers.tables.numbers import is_none, is_number
from groomkit_builtin.readers.tables.table import (
    Cell,
    Row,
    Table,
    TableReader,
    filled,
    text_of,
    words_of,
)


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_FILLERS = _set(
    "node nodes site name id city router end station pop location point endpoint knoten"
)
_ROLES = {
    "source": _set("source src from origin orig ingress sender von quelle origine origen de"),
    "target": _set(
        "target tgt dst dest destination to sink egress receiver nach ziel destino vers"
    ),
    "time": _set(
        "time timestamp datetime date day hour minute week month year period interval epoch "
        "scenario matrix snapshot case zeit datum szenario heure fecha hora"
    ),
    "unit": _set("unit units einheit unite unidad"),
}
_END_LETTERS = {"source": _set("a 1 u i"), "target": _set("b z 2 v j")}
_VALUE_WORDS = _set(
    "value values traffic demand demands circuits circuit count bandwidth bw rate volume load "
    "amount quantity qty weight throughput channels connections wert verkehr bedarf anzahl "
    "valeur trafic debit valor"
)
_LINK_WORDS = _set("distance length km miles cost latency delay metric fiber fibre capacity")
REMARK_WORDS = _set(
    "id no nr name service customer client comment comments note notes remark remarks "
    "description type status owner priority"
)


@attrs.frozen
class Columns:
    header: Row
    """Numbered 0, and blank, when the list has none."""
    source: int
    target: int
    values: tuple[int, ...]
    times: tuple[int, ...] = ()
    unit: int | None = None
    is_positional: bool = False

    def name(self, column: int) -> str:
        cells = self.header[1]
        return (text_of(cells[column]) if column < len(cells) else "") or str(column + 1)

    @property
    def used(self) -> set[int]:
        return {
            self.source,
            self.target,
            *self.values,
            *self.times,
            *([self.unit] if self.unit is not None else []),
        }


def _with_role(cells: Sequence[Cell], role: str) -> list[int]:
    found = []
    for column, cell in enumerate(cells):
        words = words_of(cell)
        for joined in ("node", "site"):  # node1, srcnode
            words = [part for word in words for part in word.replace(joined, f" {joined} ").split()]
        own = set(words) - _FILLERS - {"utc", "of", "stamp"}
        is_end = bool(own) and own <= _END_LETTERS.get(role, set()) and len(own) < len(words)
        if own and (own <= _ROLES[role] or is_end):
            found.append(column)
    return found


def _named(cells: Sequence[Cell], name: str) -> int | None:
    for column, cell in enumerate(cells):
        if name_key(text_of(cell)) == name_key(name):
            return column
    is_index = name.isascii() and name.isdigit() and len(name) < 6 and 0 < int(name) <= len(cells)
    return int(name) - 1 if is_index else None


def _required(cells: Sequence[Cell], name: str) -> int:
    if (column := _named(cells, name)) is None:
        raise InputError(f"no column is named {name!r}{suggestion(name, map(text_of, cells))}")
    return column


def _end(cells: Sequence[Cell], role: str, name: str | None) -> list[int]:
    if name is None:
        return _with_role(cells, role)
    return [] if (column := _named(cells, name)) is None else [column]


def headed_columns(table: Table, options: TableReader) -> Columns | None:
    """The columns of a list whose header names its two ends."""
    widest = max((len(filled(cells)) for _, cells in table.head), default=0)
    for place, (number, cells) in enumerate(table.head):
        sources = _end(cells, "source", options.source_column)
        targets = _end(cells, "target", options.target_column)
        by_number = all(
            (name or "").isdigit() for name in (options.source_column, options.target_column)
        )
        if (
            not sources
            or not targets
            or sources == targets
            or (by_number and len(filled(cells)) < min(widest, 3))
        ):
            continue
        if len(sources) > 1 or len(targets) > 1:
            names = listed(repr(text_of(cells[c])) for c in [*sources, *targets])
            raise InputError(
                f"choose among the columns {names} with --source-column and --target-column"
            )
        is_header = not by_number or not is_number(
            cells[_required(cells, (*options.value_column, str(len(cells)))[0])]
        )
        header = (number, cells) if is_header else (number - 1, [""] * len(cells))
        return _complete(
            Columns(header, sources[0], targets[0], ()), table.head[place + is_header :], options
        )
    for name in filter(None, (options.source_column, options.target_column)):
        if table.head and not any(_named(cells, name) is not None for _, cells in table.head):
            _required(max((cells for _, cells in table.head), key=len), name)
    return None


def _complete(columns: Columns, body: list[Row], options: TableReader) -> Columns:
    cells, ends = columns.header[1], {columns.source, columns.target}
    values = [_required(cells, name) for name in options.value_column]
    if options.time_column is None:
        times = [column for column in _with_role(cells, "time") if column not in {*ends, *values}]
    else:
        times = (
            [] if options.time_column.lower() == "none" else [_required(cells, options.time_column)]
        )
    columns = attrs.evolve(
        columns, times=tuple(times), unit=min(_with_role(cells, "unit"), default=None)
    )
    return attrs.evolve(columns, values=tuple(values or [_value_column(columns, body)]))


def _value_column(columns: Columns, body: list[Row]) -> int:
    cells = columns.header[1]
    rest = [c for c in filled(cells) or range(len(cells)) if c not in columns.used]

    def is_numeric(column: int) -> bool:
        below = [row[column] for _, row in body if column < len(row) and not is_none(row[column])]
        return sum(map(is_number, below)) > len(below) / 2

    words = {column: set(words_of(cells[column])) for column in rest}
    named = [
        c
        for c in rest
        if (words[c] & _VALUE_WORDS or unit_in(text_of(cells[c]))) and not words[c] & REMARK_WORDS
    ]
    if len(named) > 1:
        named = list(filter(is_numeric, named)) or named
    plain = [c for c in rest if not words[c] & (_LINK_WORDS | REMARK_WORDS)]
    candidates = named or (plain if len(rest) == 1 else list(filter(is_numeric, plain)))
    if len(candidates) == 1:
        return candidates[0]
    if candidates:
        names = listed(repr(columns.name(column)) for column in candidates[:8])
        raise InputError(
            f"the columns {names} may each hold the traffic; name one with --value-column, "
            "or repeat it for a matrix each"
        )
    raise NoTrafficError(
        "this lists pairs of nodes but no traffic, as a topology does; "
        "expected a column of demands (name it with --value-column)"
    )


class NoTrafficError(InputError):
    """The table holds something other than traffic."""


def positional_columns(table: Table, options: TableReader) -> Columns | None:
    """Source, target and value, in that order, under an unknown header or none."""
    rows = [
        row
        for row in table.head
        if len(filled(row[1])) > 1 and not text_of(row[1][0]).startswith("#")
    ]
    used = sorted({column for _, cells in rows for column in filled(cells)})
    if len(used) != 3 or not rows:
        return None

    def is_demand(cells: Sequence[Cell]) -> bool:
        return len(cells) > used[2] and (is_number(cells[used[2]]) or is_none(cells[used[2]]))

    (number, first), body = rows[0], rows[1:]
    if sum(is_demand(cells) for _, cells in rows) < max(len(body) / 2, 1):
        return None
    header = (number - 1, [""] * (used[2] + 1)) if is_demand(first) else (number, first)
    if len(header[1]) <= used[2]:
        return None
    if header[0] == number:
        names = {
            name_key(text_of(cells[c])) for _, cells in body for c in used[:2] if c < len(cells)
        }
        if any(name_key(text_of(first[c])) in names for c in used[:2]):  # a demand with a bad value
            header = number - 1, [""] * len(first)
        elif any(
            _with_role(first, role) not in ([], [c])
            for role, c in zip(("source", "target", "time"), (*used[:2], -1), strict=True)
        ) or (set(words_of(first[used[2]])) & _LINK_WORDS and not options.value_column):
            return None
    return Columns(header, used[0], used[1], (used[2],), is_positional=True)
