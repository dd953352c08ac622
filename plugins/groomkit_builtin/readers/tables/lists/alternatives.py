"""Whether the rows of a list coexist, or are alternatives."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from groomkit import Demands, InputError, Source
from groomkit_builtin.readers.tables import vocabulary as words
from groomkit_builtin.readers.tables.lists.columns import Columns
from groomkit_builtin.readers.tables.lists.rows import RowSorter
from groomkit_builtin.readers.tables.periods import is_period
from groomkit_builtin.readers.tables.table import (
    Row,
    TableReader,
    cell_at,
    row_text,
    text_of,
)

_PAIRS = 64 * 64  # in each matrix of `Demands.cells`


def sections(
    columns: Columns,
    sorter: RowSorter,
    titles: Sequence[Row],
    options: TableReader,
    source: Source,
) -> list[tuple[int, str]]:
    """The first row and the label of each stacked list, if they are matrices of their own."""
    table = columns.table
    header = columns.header
    captions = {number: row_text(cells).lstrip("# ") for number, cells in sorter.remarks}
    is_added = options.stacked == "add" or ("time" in columns.stated and not columns.roles["time"])
    if not (captions or sorter.repeated_headers) or (is_added and options.stacked != "separate"):
        return []
    starts = [header.start, *sorted({*captions, *sorter.repeated_headers})]
    keys: dict[int, set[tuple[str, ...]]] = defaultdict(set)
    ends = header.source, header.target
    for number, cells in table.after(header.start):
        if sorter.names.issuperset(cell_at(cells, column) for column in ends):
            key = tuple(text_of(cell_at(cells, c)) for c in (*ends, *columns.roles["time"]))
            keys[starts[bisect_right(starts, number) - 1]].add(key)
    if len(keys) < 2:
        return []
    captions = {number: row_text(cells) for number, cells in titles[-1:]} | captions
    labels, last = [], -1
    for start in keys:
        own = [text for number, text in captions.items() if last < number <= start]
        labels.append(next(filter(is_period, own), own[-1] if own else ""))
        last = start
    everything = set.union(*keys.values())
    repeats = sum(map(len, keys.values())) - len(everything)
    is_mostly_repeats = 2 * repeats >= sum(map(len, keys.values())) - max(map(len, keys.values()))
    has_headers = any(start in sorter.repeated_headers for start in keys)
    are_periods = all(map(is_period, labels)) and len(set(labels)) > 1
    is_of_services = bool(columns.roles["id"] or columns.roles["service"])
    if options.stacked is None and not (are_periods and (repeats or not is_of_services)):
        if not are_periods and (not repeats or (not has_headers and not is_mostly_repeats)):
            return []
        if is_of_services or not has_headers or not is_mostly_repeats:
            raise InputError(
                f"{table.place(list(keys)[1])}: another list starts here; give --stacked separate "
                "if the lists are alternatives, or --stacked add if they coexist"
            )
    source.note(
        f"the {len(keys)} lists under each other are a matrix each; --stacked add adds them"
    )
    if not all(labels) or (len(set(labels)) < len(labels) and not are_periods):
        labels = [f"{label} {count}".strip() for count, label in enumerate(labels, 1)]
    return list(zip(keys, labels, strict=True))


def refuse_doubtful_split(columns: Columns, demands: Demands) -> None:
    table = columns.table
    if "time" in columns.stated or table.unit is not None:
        return
    header, times = columns.header, columns.roles["time"]
    is_dated = times and not any(words.has(header.names[c], words.ALTERNATIVES) for c in times)
    suspects = [c for c in columns.others if not words.is_description(header.names[c])]
    if not (is_dated and len(demands.labels) > 1) and not suspects:
        return
    cells = np.unique(np.frombuffer(demands.cells, np.int64))
    if is_dated and len(demands.labels) > 1:
        each, pairs = len(cells) / len(demands.labels), len(np.unique(cells % _PAIRS))
        about = [*columns.others, *columns.roles["id"], *columns.roles["service"]]
        is_of_orders = any(words.has(header.names[c], words.DESCRIPTIONS) for c in about)
        if (each < 0.6 * pairs and (is_of_orders or each < 1.5)) or _has_own_ids(columns):
            raise InputError(
                f"{columns.names(times[:1])} may say when each service starts; give "
                f"{columns.options(times[:1], 'date')} or --time-column none if they coexist, or "
                f"{columns.options(times, 'time')} for a matrix each"
            )
    if len(cells) > 0.75 * len(demands.cells) or _has_own_ids(columns):
        return
    for column in suspects:
        rows = [
            row for _, row in table.after(header.start) if len(row) > max(column, *columns.needed)
        ]
        keys = (header.source, header.target, *times, *columns.roles["service"])
        has_repeats = len({tuple(row[c] for c in keys) for row in rows}) < len(rows)
        is_key = len({tuple(row[c] for c in (column, *keys)) for row in rows}) == len(rows)
        if has_repeats and is_key and 1 < len({row[column] for row in rows}) <= len(rows) / 2:
            raise InputError(
                f"the column {columns.names([column])} may split the list into matrices; give "
                f"{columns.options([column], 'time')} if it does, or to add the rows up, "
                f"{columns.options([column], 'ignore')} or --time-column none"
            )


def _has_own_ids(columns: Columns) -> bool:
    """Whether every row is another service, so that none is listed again for a later date."""
    column = columns.one("id")
    about = words.CIRCUITS | {"order"}
    if column is None or not words.has(columns.header.names[column], about):
        return False
    ids = [cell_at(cells, column) for _, cells in columns.table.after(columns.header.start)]
    return len(set(ids)) == len(ids)
