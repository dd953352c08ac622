"""Reading a list: one demand to a row."""

from collections.abc import Iterator, Sequence

from groomkit import Demands, InputError, Source, listed, name_key, unit_in
from groomkit_builtin.readers.tables.columns import REMARK_WORDS, Columns
from groomkit_builtin.readers.tables.numbers import Numbers, is_number
from groomkit_builtin.readers.tables.table import (
    Cell,
    Table,
    TableReader,
    filled,
    is_total,
    text_of,
    words_of,
)


def unit_from_title(table: Table, header_number: int, source: Source) -> str | None:
    unit = unit_in(table.title(header_number), rates_only=True)
    if unit is not None:
        source.note(f"the unit {unit} is taken from the title")
    return unit or table.unit


def read_list(table: Table, columns: Columns, options: TableReader, source: Source) -> Demands:
    def values() -> Iterator[Cell]:
        for _, cells in table.after(columns.header[0]):
            yield from (cells[column] for column in columns.values if column < len(cells))

    numbers = Numbers(options.decimal, values, table.delimiter == ",")
    units = {column: unit_in(columns.name(column)) for column in columns.values}
    title_unit = (
        None
        if all(units.values())
        else unit_from_title(table, columns.header[0] + 1 - any(columns.header[1]), source)
    )
    demands = Demands(table.label, unit=title_unit)
    sifter = _Sifter(columns, source)
    number = 0
    try:
        for number, cells in table.after(columns.header[0]):
            if not sifter.is_demand(number, cells):
                continue
            time = " ".join([text_of(cells[column]) for column in columns.times])
            if columns.times and not time.strip():
                raise InputError(f"the column {columns.name(columns.times[0])!r} is blank")
            first, second = cells[columns.source], cells[columns.target]
            for column in columns.values:
                value, unit = numbers.read(cells[column])
                if unit is None and columns.unit is not None:
                    unit = text_of(cells[columns.unit])
                label = f"{time} {columns.name(column)}".strip() if len(units) > 1 else time
                demands.add(
                    first if isinstance(first, str) else text_of(first),
                    second if isinstance(second, str) else text_of(second),
                    value,
                    matrix=label or None,
                    unit=unit or units[column],
                )
    except InputError as error:
        raise InputError(f"{table.row_word} {number}: {error}") from None
    if columns.is_positional:
        source.note("the columns are taken to be source, target and value")
    _account_for_other_columns(table, columns, options, demands, source)
    return demands


class _Sifter:
    """Tells demands from totals, remarks and repeated headers, and refuses broken rows."""

    def __init__(self, columns: Columns, source: Source) -> None:
        self._columns, self._source = columns, source
        self._needed, self._width = max(columns.used) + 1, len(columns.header[1])
        self._plain_names: set[Cell] = set()
        self._given = {name_key(name) for name in source.nodes or ()}

    def is_demand(self, number: int, cells: Sequence[Cell]) -> bool:
        columns = self._columns
        if len(cells) > self._width and filled(cells[self._width :]) and not _is_comment(cells):
            raise InputError(
                "more cells than the header has; a name or number with a comma needs quotes"
            )
        if len(cells) >= self._needed:
            ends = cells[columns.source], cells[columns.target]
            if ends[0] in self._plain_names and ends[1] in self._plain_names:
                return True
        ends = (
            *(
                text_of(cells[c]) if c < len(cells) else ""
                for c in (columns.source, columns.target)
            ),
        )  # type: ignore[assignment]
        if self._is_aside(cells, ends):
            return False
        if len(cells) < self._needed or not all(ends):
            missing = next(
                c for c in sorted(columns.used) if c >= len(cells) or not text_of(cells[c])
            )
            raise InputError(f"the column {columns.name(missing)!r} is missing or blank")
        self._plain_names.update((cells[columns.source], cells[columns.target]))
        return True

    def _is_aside(self, cells: Sequence[Cell], ends: Sequence[Cell]) -> bool:
        columns, texts = self._columns, [text_of(cell) for cell in cells]
        if [text.lstrip("\ufeff") for text in texts] == [
            text_of(cell) for cell in columns.header[1]
        ]:
            return True
        if all(not text.strip("-=:+") for text in texts):  # a rule under the header
            return True
        totals = [is_total(end) and name_key(str(end)) not in self._given for end in ends]
        has_total = any(
            is_total(text) or is_total(text.rpartition(" ")[2]) for text in texts if text
        )
        if all(totals) or (has_total and not all(ends)):
            self._source.note("rows of totals are dropped")
            return True
        if any(totals) and any(
            word.startswith(("total", "subtotal")) for end in ends for word in words_of(end)
        ):
            raise InputError(
                "this may be a row of totals; delete it, or if it is a node, list it in --nodes"
            )
        has_value = any(c < len(cells) and is_number(cells[c]) for c in columns.values)
        is_remark = (
            len(filled(cells)) == 1
            and cells[filled(cells)[0]] not in self._plain_names
            and not has_value
        )
        if is_remark or (_is_comment(cells) and (not has_value or texts[0][1:2] == " ")):
            self._source.note(f"the remark {' '.join(filter(None, texts))!r:.60} is skipped")
            return True
        if (
            _is_comment(cells)
            and not texts[0][1:].isdigit()
            and min(columns.source, columns.target) == 0
            and name_key(texts[0]) not in self._given
        ):
            raise InputError(
                f"{texts[0]!r:.40} may start a comment; "
                "delete the row, or if it is a node, list it in --nodes"
            )
        return False


def _is_comment(cells: Sequence[Cell]) -> bool:
    return text_of(cells[0]).startswith("#")


def _account_for_other_columns(
    table: Table, columns: Columns, options: TableReader, demands: Demands, source: Source
) -> None:
    """Adding rows that an unknown column meant to keep apart would be a silent misread."""
    others = [column for column in filled(columns.header[1]) if column not in columns.used]
    if not others:
        return
    names = listed(repr(columns.name(column)) for column in others[:6])
    source.note(
        f"not used: the column {names}"
        if len(others) == 1
        else f"not used: the columns {names}" + " among others" * (len(others) > 6)
    )
    cells = len(set(demands.cells))
    if (
        options.time_column is not None
        or table.unit is not None
        or cells > 0.75 * len(demands.cells)
    ):
        return
    for column in others:
        if set(words_of(columns.name(column))) & REMARK_WORDS:
            continue
        rows = [
            row
            for _, row in table.after(columns.header[0])
            if len(row) > max(column, *columns.used)
        ]
        keys = (column, columns.source, columns.target, *columns.times)
        is_key = len({tuple(row[c] for c in keys) for row in rows}) == len(rows)
        if is_key and len({row[column] for row in rows}) <= len(rows) / 2:
            name = columns.name(column)
            raise InputError(
                f"the column {name!r} may split the list into matrices; "
                f"give --time-column {name!r}, or --time-column none to add the rows up"
            )
