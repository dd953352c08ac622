"""Reading a grid with node names: square or triangular, perhaps with totals."""

from collections.abc import Sequence
from itertools import islice, pairwise

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit import Demands, InputError, Source, at_place, name_key, unit_in
from groomkit_builtin.readers.tables.columns import REMARK_WORDS
from groomkit_builtin.readers.tables.lists import unit_from_title
from groomkit_builtin.readers.tables.numbers import Numbers, is_none, is_number
from groomkit_builtin.readers.tables.table import (
    Cell,
    Row,
    Table,
    TableReader,
    filled,
    is_total,
    text_of,
    words_of,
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
    for arranged in (rows, _names_first(rows)):
        for place, header in enumerate(arranged[:30]):
            if len(filled(header[1])) > 1 and (grid := _grid_under(header, arranged[place + 1 :])):
                return grid
    return None


def _names_first(rows: list[Row]) -> list[Row]:
    """The rows with their one column of text moved to the front; none if there is no such."""
    last = rows[-1][1] if rows else []
    texts = [c for c, cell in enumerate(last) if not is_number(cell) and not is_none(cell)]
    if len(texts) != 1 or not texts[0]:
        return []
    at = texts[0]
    return [(n, [*cells[at : at + 1], *cells[:at], *cells[at + 1 :]]) for n, cells in rows]


def _without_remarks(grid: Grid, source: Source) -> Grid:
    """Less the columns that are no node and hold only text."""
    nodes = {name_key(name) for _, name, _ in grid.rows}

    def is_remark(column: int) -> bool:
        cells = [row[column] for _, _, row in grid.rows if column < len(row)]
        is_text = not all(map(is_none, cells)) and not any(map(is_number, cells))
        is_named_so = bool(set(words_of(grid.columns[column])) & REMARK_WORDS) and not any(
            map(is_number, cells)
        )
        return (is_text or is_named_so) and name_key(grid.columns[column]) not in nodes

    remarks = set(filter(is_remark, range(len(grid.columns))))
    for column in sorted(remarks):
        source.note(f"not used: the column {grid.columns[column]!r}")
    return attrs.evolve(
        grid,
        columns=[name for column, name in enumerate(grid.columns) if column not in remarks],
        rows=[
            (n, name, [cell for c, cell in enumerate(row) if c not in remarks])
            for n, name, row in grid.rows
        ],
    )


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
    values = [cell for _, _, row in named_rows for cell in row if not is_none(cell)]
    if (
        len(names) < 2
        or sum(map(is_number, values)) < 0.6 * len(values)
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


def read_grid(table: Table, grid: Grid, options: TableReader, source: Source) -> Demands:
    grid = _without_remarks(grid, source)
    keys = {name_key(name) for name in grid.columns}
    rows = []
    for row in grid.rows:
        if filled(row[2]) or name_key(row[1]) in keys:
            rows.append(row)
        else:
            source.note(f"the remark {row[1]!r:.60} is skipped")
    rows = _aligned(rows, grid.columns, table)
    width = max(len(grid.columns), *(max(filled(cells), default=0) + 1 for _, _, cells in rows))
    columns = [*grid.columns, *[""] * (width - len(grid.columns))]
    numbers = Numbers(
        options.decimal, lambda: (c for row in rows for c in row[2]), table.delimiter == ","
    )
    values: dict[tuple[int, int], tuple[str | float, str | None]] = {}
    for i, (number, name, cells) in enumerate(rows):
        for j, cell in enumerate(cells[:width]):
            is_filler = (
                name_key(name) == name_key(columns[j]) or is_total(name) or is_total(columns[j])
            )
            if is_number(cell) or not is_filler:  # such as an x on the diagonal
                with at_place(f"{table.row_word} {number}, column {columns[j] or j + 2}"):
                    values[i, j] = numbers.read(cell)
    amounts = np.zeros((len(rows), width))
    for place, (value, _) in values.items():
        amounts[place] = float(value)
    names = [name for _, name, _ in rows]
    real_rows = _without_totals(names, columns, amounts, source)
    real_columns = _without_totals(columns, names, amounts.T, source)
    unit = unit_in(grid.corner) or unit_from_title(table, grid.header_number, source)
    demands = Demands(table.label, unit=unit)
    _declare_nodes(demands, [names[i] for i in real_rows], [columns[j] for j in real_columns])
    for i in real_rows:
        with at_place(f"{table.row_word} {rows[i][0]}"):
            for j in real_columns:
                value, own_unit = values.get((i, j), (0.0, None))
                demands.add(names[i], columns[j], value, unit=own_unit)
    return demands


def _aligned(
    rows: list[tuple[int, str, Sequence[Cell]]], columns: list[str], table: Table
) -> list[tuple[int, str, Sequence[Cell]]]:
    """An upper triangle that was typed without its blank cells belongs at the right edge."""
    lengths = [len(cells) for _, _, cells in rows]
    steps = {after - before for before, after in pairwise(lengths)}
    if (
        steps == {-1}
        and all(text_of(cells[0]) for _, _, cells in rows[1:] if cells)
        and lengths[0] <= len(columns)
    ):
        return [(n, name, [*[""] * (len(columns) - len(cells)), *cells]) for n, name, cells in rows]
    if table.delimiter is not None and steps != {1} and min(lengths) < len(columns):
        number = rows[lengths.index(min(lengths))][0]
        if table.delimiter == " " or lengths.count(len(columns)) >= len(lengths) - 1 > 1:
            raise InputError(
                f"{table.row_word} {number}: {min(lengths)} values for {len(columns)} columns; "
                "put 0 or - in the blank ones"
            )
    return rows


def _without_totals(
    names: list[str], across: list[str], amounts: NDArray[np.float64], source: Source
) -> list[int]:
    """The lines of one axis that are nodes. `across` are the names on the other axis."""
    given = {name_key(name) for name in source.nodes or ()}
    crossing = {name_key(name): index for index, name in enumerate(across)}
    lines = []
    for index, name in enumerate(names):
        if not name and not amounts[index].any():
            continue
        others = np.delete(amounts, index, axis=0)
        key = name_key(name)
        # A node sends nothing to itself, where a line of totals has the grand total.
        has_corner = key in crossing and amounts[index, crossing[key]] > 0
        adds_up = (
            index in (0, len(names) - 1)
            and (has_corner or key not in crossing)
            and ((others > 0).sum(axis=0) > 1).any()
            and np.allclose(others.sum(axis=0), amounts[index], rtol=1e-3)
        )
        sums = others.sum(axis=0)
        is_inner = np.arange(len(across)) != crossing.get(key, -1)
        is_named_so = is_total(name) and (
            has_corner
            or key not in crossing
            or not amounts[index].any()
            or np.allclose(sums[is_inner], amounts[index, is_inner], rtol=0.02)
        )
        if key not in given and (adds_up or is_named_so):
            source.note("rows and columns of totals are dropped")
        elif not name:
            raise InputError("a row or column of the grid has values but no name")
        else:
            lines.append(index)
    return lines


def _declare_nodes(demands: Demands, rows: list[str], columns: list[str]) -> None:
    """In the order of the rows. A triangle may leave out its first row, or its last."""
    for axis, names in (("rows", rows), ("columns", columns)):
        keys = list(map(name_key, names))
        if twice := [name for name, key in zip(names, keys, strict=True) if keys.count(key) > 1]:
            raise InputError(
                f"two {axis} are named {twice[0]!r}; give each matrix a sheet or file of its own"
            )
    row_keys, column_keys = set(map(name_key, rows)), set(map(name_key, columns))
    only_rows = [name for name in rows if name_key(name) not in column_keys]
    only_columns = [name for name in columns if name_key(name) not in row_keys]
    is_upper = only_rows == rows[:1] and only_columns == columns[-1:]
    is_lower = only_rows == rows[-1:] and only_columns == columns[:1]
    if len(only_rows) == len(only_columns) == 1 and not (is_upper or is_lower):
        raise InputError(
            f"{only_rows[0]!r} has a row but no column, "
            f"and {only_columns[0]!r} a column but no row; is one misspelt?"
        )
    for name in [*(only_columns if is_lower else []), *rows, *columns]:
        demands.add_node(name)
