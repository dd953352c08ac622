"""Finding a grid: the names along its top, and those along its side."""

from collections.abc import Sequence
from itertools import islice

import attrs

from groomkit import Source, name_key, unit_in
from groomkit_builtin.readers.tables import vocabulary as words
from groomkit_builtin.readers.tables.numbers import is_amount, is_none, is_number
from groomkit_builtin.readers.tables.periods import is_period
from groomkit_builtin.readers.tables.table import (
    Cell,
    DoubtfulLayoutError,
    Row,
    Table,
    TableReader,
    cell_at,
    filled,
    text_of,
)

MOST_ROWS = 200  # far more than the limit on nodes, so that it is that limit which is named


@attrs.frozen
class Grid:
    header_number: int
    corner: str
    columns: list[str]
    rows: list[tuple[int, str, Sequence[Cell]]]
    """Each row's number, its node, and its values."""


def find_grid(table: Table) -> Grid | None:
    rows = list(islice(table.rows(), MOST_ROWS))
    wide = [place for place, (_, cells) in enumerate(rows[:30]) if len(filled(cells)) > 1]
    for place in wide[: 30 if len(rows) < MOST_ROWS else 3]:  # so long a table is hardly a grid
        for arranged in (_names_first(rows[place], rows[place + 1 :]), rows[place:]):
            if arranged and (grid := _grid_under(arranged[0], arranged[1:])):
                return grid
    return None


def _names_first(header: Row, below: list[Row]) -> list[Row]:
    """The rows with their column of names moved to the front, and without captions such as "From".

    That column is the one whose cells are the names along the top. If it is the first, nothing.
    """
    names = {name_key(text_of(cell)) for cell in header[1]} - {""}
    shared = []
    for column in range(min(max((len(row) for _, row in below), default=0), MOST_ROWS)):
        cells = [cell for _, row in below if text_of(cell := cell_at(row, column))]
        keys, heading = {name_key(text_of(cell)) for cell in cells}, cell_at(header[1], column)
        # Numbers are names only under a corner, and if each is another one of those on top.
        are_names = not is_number(heading) and column < 2 and len(keys & names) == len(cells)
        shared.append(len(keys & names) if are_names or not all(map(is_number, cells)) else 0)
    if max(shared, default=0) < 2 or (at := len(shared) - 1 - shared[::-1].index(max(shared))) == 0:
        return []
    kept = [c for c in range(at) if text_of(cell_at(header[1], c))]
    return [
        (n, [cell_at(cells, at), *(cell_at(cells, c) for c in kept), *cells[at + 1 :]])
        for n, cells in [header, *below]
    ]


def _grid_under(header: Row, below: list[Row]) -> Grid | None:
    number, cells = header
    below = [row for row in below if any(text_of(cell).strip("-=:+") for cell in row[1])]
    if not below:
        return None
    first = min(filled(row)[0] for _, row in below)
    texts = [text_of(cell) for cell in cells[: filled(cells)[-1] + 1]]
    named_rows = [
        (n, text_of(row[first]) if first < len(row) else "", row[first + 1 :]) for n, row in below
    ]
    keys = {name_key(name) for _, name, _ in named_rows}
    # The header may have no cell above the rows' names.
    lacks_corner = first < len(texts) and (
        max(filled(row)[-1] for _, row in below) == len(texts) and name_key(texts[first]) in keys
    )
    corner, names = (
        ("", texts[first:])
        if lacks_corner
        else ("".join(texts[first : first + 1]), texts[first + 1 :])
    )
    if keys.isdisjoint(map(name_key, names)) and len(below) != len(texts) - first:
        return None
    remarks = [
        c
        for c, name in enumerate(names)
        if words.is_description(name) and name_key(name) not in keys
    ]
    values = [
        cell
        for _, _, row in named_rows
        for column, cell in enumerate(row)
        if not is_none(cell) and column not in remarks
    ]
    if (
        len(names) < 2
        or sum(map(is_amount, values)) < 0.6 * len(values)
        or (corner and is_number(corner))
    ):
        return None
    own = {name_key(name) for name in names if name}
    if len(own & keys) >= max(min(len(own), len(keys)) / 2, 1 if len(own) > 2 or not corner else 2):
        return Grid(number, corner, names, named_rows)
    names = texts[first:]  # or names only across the top
    if (
        len(below) == len(names)
        and not any(map(is_number, names))
        and all(
            len(row) >= first + len(names) and (is_number(row[first]) or is_none(row[first]))
            for _, row in below
        )
        and all(
            is_none(row[first + i]) or text_of(row[first + i]).strip("0.,") == ""
            for i, (_, row) in enumerate(below)
        )
    ):
        return Grid(
            number,
            "",
            names,
            [(n, name, row[first:]) for name, (n, row) in zip(names, below, strict=True)],
        )
    return None


def find_sites_by_hubs(table: Table, options: TableReader, source: Source) -> Grid | None:
    """A grid with other nodes along its top than along its side."""
    rows = list(islice(table.rows(), MOST_ROWS))
    place = next(
        (
            i
            for i, (_, cells) in enumerate(rows)
            if len(filled(cells)) > 1 + bool(text_of(cells[0]))
        ),
        len(rows),
    )
    body = [row for row in rows[place + 1 :] if len(filled(row[1])) > 1]
    if not body:
        return None
    (number, cells), first = rows[place], min(filled(row)[0] for _, row in body)
    corner, *names = map(text_of, cells[first : filled(cells)[-1] + 1] or [""])
    sites = [text_of(row[first]) for _, row in body]
    values = [cell for _, row in body for cell in row[first + 1 :] if not is_none(cell)]
    if (
        not all(map(is_amount, values))
        or any(map(is_number, [*sites, *names]))
        or len(set(sites)) < len(sites)
        or any(
            is_period(name) or words.has(name, words.VALUES) or unit_in(name)
            for name in names
            if not words.is_total(name)
        )
        or all(map(words.is_description, names))
    ):
        return None
    given = {name_key(name) for name in source.nodes or ()}
    is_plain = not corner or unit_in(corner) or words.has(corner, words.SOURCES | words.TARGETS)
    are_nodes = all(
        words.has(n, words.HUBS) or name_key(n) in given or words.is_total(n) for n in names
    )
    if not (is_plain or are_nodes or options.layout == "grid"):
        raise DoubtfulLayoutError(
            f"{table.place(number)}: if these are sites by hubs, give --layout grid; if they are "
            "source, target and value, give --layout list"
        )
    named = [(n, text_of(cell_at(row, first)), row[first + 1 :]) for n, row in rows[place + 1 :]]
    return Grid(number, corner, names, named)
