"""Weighing the layouts that one table may have."""

import re
from collections.abc import Callable
from functools import partial

import attrs

from groomkit import Demands, InputError, Source
from groomkit_builtin.readers.tables.lists.headers import (
    Header,
    named_header,
    positional_header,
    refuse_one_end,
    refuse_unnamed_ends,
    stated_ends,
)
from groomkit_builtin.readers.tables.lists.reading import read_list
from groomkit_builtin.readers.tables.matrices.bare import bare_layout, read_bare
from groomkit_builtin.readers.tables.matrices.grid_headers import (
    Grid,
    find_grid,
    find_sites_by_hubs,
)
from groomkit_builtin.readers.tables.matrices.grids import read_grid
from groomkit_builtin.readers.tables.matrices.pair_columns import (
    find_pair_columns,
    read_pair_columns,
)
from groomkit_builtin.readers.tables.table import Table, TableReader, filled, text_of
from groomkit_builtin.readers.tables.vocabulary import is_total

_EQUIPMENT = re.compile(r"(?i)card|part( n\w+)?|sku|(adm|mxp|(mux|trans)ponder)\W*\d+ ?G\b.*")
EXPECTED = (
    "expected a list with columns such as source, target and value (--column HEADER=source and "
    "the like name others), or a grid with node names"
)


@attrs.frozen
class Layout:
    name: str
    read: Callable[[Source], Demands]
    is_guess: bool = False
    """Whether only the table's shape speaks for it, and no header."""


def layout_of(table: Table, options: TableReader, source: Source) -> Layout | None:
    """The layout with the best evidence: a header that the body bears out, and else the shape."""
    may_list, may_grid = options.layout in (None, "list"), options.layout in (None, "grid")
    header = named_header(table) if may_list else None
    grid = find_grid(table) if may_grid and not (header and stated_ends(table)[0]) else None
    if header and grid and _shares_only_totals(grid):
        grid = None
    if header and grid and grid.header_number == header.start:
        raise InputError(
            f"{table.place(header.start)} may head a list or a grid; choose with --layout"
        )
    if header and not (grid and _is_over(grid, header)):
        return Layout("a list", partial(read_list, table, header, options))
    if grid:
        return Layout("a grid", partial(read_grid, table, grid, options))
    if options.layout is None and (pairs := find_pair_columns(table)):
        return Layout("a column for each pair", partial(read_pair_columns, table, pairs, options))
    if options.layout is None and _is_of_equipment(table):
        return None
    if (bare := bare_layout(table, options)) in ("grid", "flat"):
        name = "a grid of bare numbers" if bare == "grid" else "a flattened matrix in each row"
        return Layout(name, partial(read_bare, table, bare, options), is_guess=True)
    refuse_one_end(table)
    if may_grid and (grid := find_sites_by_hubs(table, options, source)):
        return Layout("a grid of sites by hubs", partial(read_grid, table, grid, options), True)
    if may_list and (header := positional_header(table)):
        return Layout("a list", partial(read_list, table, header, options), is_guess=True)
    refuse_unnamed_ends(table)
    return None


def _is_of_equipment(table: Table) -> bool:
    """A price list or an offer may have the shape of traffic, but cards are no nodes."""
    header = next((cells for _, cells in table.head if len(filled(cells)) > 1), ())
    return any(_EQUIPMENT.fullmatch(text_of(cell)) for cell in header)


def _shares_only_totals(grid: Grid) -> bool:
    shared = set(grid.columns) & {name for _, name, _ in grid.rows}
    return bool(shared) and all(map(is_total, shared))


def _is_over(grid: Grid, header: Header) -> bool:
    """Whether the grid comes first, or "Source" and "Destination" are only its captions."""
    are_captions = len(set(filter(None, header.names))) == 2 and len(grid.columns) > 1
    return grid.header_number < header.start + 2 * are_captions
