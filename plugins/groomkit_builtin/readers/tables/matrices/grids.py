"""Reading a grid with node names: square or triangular, perhaps with totals."""

from collections.abc import Sequence
from itertools import islice, pairwise

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit import Demands, InputError, Service, Source, at_place, listed, name_key
from groomkit_builtin.readers.tables import vocabulary as words
from groomkit_builtin.readers.tables.captions import (
    header_unit,
    pass_over_titles,
    unit_around,
)
from groomkit_builtin.readers.tables.matrices.grid_headers import MOST_ROWS, Grid
from groomkit_builtin.readers.tables.numbers import (
    Numbers,
    is_amount,
    is_none,
    is_number,
    services_in,
)
from groomkit_builtin.readers.tables.table import (
    Cell,
    NoTrafficError,
    Table,
    TableReader,
    cell_at,
    filled,
    row_text,
    text_of,
)
from groomkit_builtin.readers.tables.vocabulary import is_total


def _without_descriptions(grid: Grid, source: Source) -> Grid:
    """Less the rows and columns that are on one axis only, and plainly describe."""
    given = {name_key(name) for name in source.nodes or ()}
    sides, tops = {name_key(name) for _, name, _ in grid.rows}, set(map(name_key, grid.columns))

    def is_description(column: int) -> bool:
        name, cells = grid.columns[column], [cell_at(row, column) for _, _, row in grid.rows]
        is_text = not all(map(is_none, cells)) and not any(map(is_amount, cells))
        return (is_text or words.is_description(name)) and name_key(name) not in sides | given

    dropped = set(filter(is_description, range(len(grid.columns))))
    names = [f"the column {grid.columns[column]!r}" for column in sorted(dropped)]
    rows: list[tuple[int, str, Sequence[Cell]]] = []
    for number, name, cells in grid.rows:
        if name_key(name) not in tops | given and words.has(name, words.STATISTICS):
            names.append(f"the row {name!r}")
        else:
            rows.append((number, name, [cell for c, cell in enumerate(cells) if c not in dropped]))
    if names:
        source.note(f"not used: {listed(names)}")
        source.explain("passed over", listed(names))
    columns = [name for column, name in enumerate(grid.columns) if column not in dropped]
    return attrs.evolve(grid, columns=columns, rows=rows)


def read_grid(table: Table, grid: Grid, options: TableReader, source: Source) -> Demands:
    titles = table.before(grid.header_number)
    caption = " ".join([grid.corner, *(row_text(cells) for _, cells in titles[-1:])])
    if words.has(caption, words.LINKS) and words.names_other_table(caption) and not options.layout:
        raise NoTrafficError(
            f"{caption.strip()!r:.40} is not traffic; if it is, give --layout grid"
        )
    if next(islice(table.rows(), MOST_ROWS, None), None):
        raise InputError(f"a grid of more than {MOST_ROWS} rows is past the limit of 64 nodes")
    grid = _without_descriptions(grid, source)
    keys = {name_key(name) for name in grid.columns}
    rows, remarks = [], []
    for row in grid.rows:
        if filled(row[2]) or name_key(row[1]) in keys:
            rows.append(row)
        else:
            source.note(f"the remark {row[1]!r:.60} is skipped")
            remarks.append((row[0], [row[1]]))
    if not rows or not grid.columns:
        raise NoTrafficError("this grid holds no traffic")
    rows = _aligned(rows, grid.columns, table)
    width = max(len(grid.columns), *(max(filled(cells), default=0) + 1 for _, _, cells in rows))
    columns = [*grid.columns, *[""] * (width - len(grid.columns))]
    numbers = Numbers(
        options.decimal, lambda: (c for row in rows for c in row[2]), table.delimiter == ","
    )
    values: dict[tuple[int, int], tuple[str | float, str | None]] = {}
    services: dict[tuple[int, int], list[tuple[int, str]]] = {}
    for i, (number, name, cells) in enumerate(rows):
        for j, cell in enumerate(cells[:width]):
            is_filler = (
                name_key(name) == name_key(columns[j]) or is_total(name) or is_total(columns[j])
            )
            if not is_number(cell) and (found := services_in(cell)):
                services[i, j] = found
            elif is_number(cell) or not is_filler:  # such as an x on the diagonal
                with at_place(f"{table.row_word} {number}, column {columns[j] or j + 2}"):
                    values[i, j] = numbers.read(cell)
    amounts = np.zeros((len(rows), width))
    for place, (value, _) in values.items():
        amounts[place] = float(value)
    names = [name for _, name, _ in rows]
    real_rows = _without_totals(names, columns, amounts, source)
    real_columns = _without_totals(columns, names, amounts.T, source)
    source.explain("nodes", f"{table.place(grid.header_number)}, and the start of each row")
    source.explain("values", f"{table.row_word}s {rows[0][0]} to {rows[-1][0]}")
    if unit := header_unit(grid.corner, source):
        source.explain("unit", f"{unit}, from the corner")
    unit = unit or unit_around(table, [*titles, *remarks], source)
    pass_over_titles(table, [*titles, *remarks], keys | set(map(name_key, names)), source)
    demands = Demands(table.label, unit=unit)
    _declare_nodes(demands, [names[i] for i in real_rows], [columns[j] for j in real_columns])
    for i in real_rows:
        with at_place(f"{table.row_word} {rows[i][0]}"):
            for j in real_columns:
                value, own_unit = values.get((i, j), (0.0, None))
                demands.add(names[i], columns[j], value, unit=own_unit)
    _add_cell_services(demands, services, names, columns, [table.place(row[0]) for row in rows])
    return demands


def _add_cell_services(
    demands: Demands,
    services: dict[tuple[int, int], list[tuple[int, str]]],
    rows: list[str],
    columns: list[str],
    places: list[str],
) -> None:
    """A full grid shows each service twice, once on either side of its diagonal."""
    seen: dict[frozenset[str], list[tuple[int, str]]] = {}
    for (i, j), found in services.items():
        pair = frozenset(map(name_key, (rows[i], columns[j])))
        if pair not in seen and not is_total(rows[i]) and not is_total(columns[j]):
            for count, kind in found:
                demands.add_service(Service(rows[i], columns[j], kind, count, place=places[i]))
        if seen.setdefault(pair, found) != found:
            raise InputError(
                f"{places[i]}: {rows[i]}-{columns[j]} has other services than the way back; "
                "services are duplex, so fill in one triangle"
            )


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
    if len(only_rows) == len(only_columns) == 1 < len(rows) and not (is_upper or is_lower):
        raise InputError(
            f"{only_rows[0]!r} has a row but no column, "
            f"and {only_columns[0]!r} a column but no row; is one misspelt?"
        )
    for name in [*(only_columns if is_lower else []), *rows, *columns]:
        demands.add_node(name)
