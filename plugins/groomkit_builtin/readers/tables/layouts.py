"""Telling which layout a table has."""

from collections.abc import Callable
from functools import partial

from groomkit import Demands, Source
from groomkit_builtin.readers.tables.bare import bare_layout, read_bare
from groomkit_builtin.readers.tables.columns import headed_columns, positional_columns
from groomkit_builtin.readers.tables.grids import find_grid, read_grid
from groomkit_builtin.readers.tables.lists import read_list
from groomkit_builtin.readers.tables.table import Table, TableReader

EXPECTED = (
    "expected a list with columns such as source, target and value (--source-column, "
    "--target-column and --value-column name others), or a grid with node names"
)


def recognise(table: Table, options: TableReader, source: Source) -> Callable[[], Demands] | None:
    """The way to read the table, or None if it is no list or grid."""
    if options.layout in (None, "list") and (columns := headed_columns(table, options)):
        return partial(read_list, table, columns, options, source)
    if options.layout in (None, "grid") and (grid := find_grid(table)):
        return partial(read_grid, table, grid, options, source)
    layout = bare_layout(table, options)
    if layout in ("grid", "flat"):
        return partial(read_bare, table, layout, options, source)
    if options.layout in (None, "list") and (columns := positional_columns(table, options)):
        return partial(read_list, table, columns, options, source)
    return None
