"""Reading a table of numbers with no names: one square matrix, or a flattened one to a row."""

from collections.abc import Iterator, Sequence
from math import isqrt

from groomkit import Demands, InputError, Source, at_place, listed
from groomkit_builtin.readers.tables.captions import unit_around
from groomkit_builtin.readers.tables.numbers import Numbers, is_none, is_number
from groomkit_builtin.readers.tables.table import (
    Cell,
    Row,
    Table,
    TableReader,
    cell_at,
    filled,
    text_of,
)


def names_for(size: int, source: Source) -> Sequence[str]:
    """Names for the nodes of a format that has none."""
    if source.nodes is None:
        source.note(f"the nodes have no names, so they are 1 to {size}; --nodes names them")
        return [str(number) for number in range(1, size + 1)]
    if len(source.nodes) != size:
        raise InputError(
            f"the matrices have {size} nodes without names, and the ring has {len(source.nodes)}"
        )
    return source.nodes


def _numeric_rows(table: Table) -> list[Row]:
    def is_numeric(cells: Sequence[Cell]) -> bool:
        return all(is_number(cell) or is_none(cell) for cell in cells[:40])

    first = next(
        (place for place, (_, cells) in enumerate(table.head[:10]) if is_numeric(cells)), None
    )
    if first is None or any(
        len(filled(cells)) > 1
        and len(cells) == len(table.head[first][1])
        and not text_of(cells[0]).startswith("#")
        for _, cells in table.head[:first]
    ):
        return []
    rows = table.head[first:]
    if len(rows) > 2 and _is_heading(rows[0][1], rows[1:]):
        rows = rows[1:]
    return rows if sum(is_numeric(cells) for _, cells in rows) > 0.6 * len(rows) else []


def _is_heading(cells: Sequence[Cell], below: list[Row]) -> bool:
    """Whether the first row is the number of nodes, or numbers the columns as pandas does."""
    texts, width = [text_of(cells[column]) for column in filled(cells)], _width(below)
    if texts == [str(width)]:
        return width > 1
    is_square = len(below) == width and all(
        not text_of(cell_at(row, index)).strip("0.-") for index, (_, row) in enumerate(below)
    )
    is_flat = isqrt(width) ** 2 == width > 4
    return texts == list(map(str, range(width))) and (is_square or is_flat)


def _width(rows: list[Row]) -> int:
    width = len(rows[0][1])
    return (
        width - 1
        if width != len(rows) and all(cells[width - 1 :] in ([""], []) for _, cells in rows)
        else width
    )


def bare_layout(table: Table, options: TableReader) -> str | None:
    """ "list", "grid" or "flat" for a table of numbers only; None for any other."""
    rows = _numeric_rows(table)
    if not rows:
        return None
    width, size = _width(rows), isqrt(_width(rows))

    def is_zero(cells: Sequence[Cell], column: int) -> bool:
        return column >= len(cells) or not text_of(cells[column]).lower().partition("e")[0].strip(
            "0.,-–—"
        )

    # Each layout that the shape allows, with whether it leaves the diagonal empty.
    layouts = {}
    if width == len(rows) > 1:
        layouts["grid"] = all(is_zero(cells, index) for index, (_, cells) in enumerate(rows))
    if size * size == width > 1:
        layouts["flat"] = all(
            is_zero(cells, i * (size + 1)) for _, cells in rows for i in range(size)
        )
    if width == 3:
        layouts["list"] = all(
            cells[0] != cells[1] for _, cells in rows if len(cells) > 1
        ) and not layouts.get("grid")
    if options.layout is not None:
        return options.layout if options.layout in layouts else None
    counting = [str(number) for number in range(1, width)]
    if (
        "grid" in layouts
        and width > 3
        and [text_of(c) for c in rows[0][1][1:]]
        == counting
        == [text_of(cells[0]) for _, cells in rows[1:]]
    ):
        raise InputError(
            "the first row and column may be node names; leave the corner blank, "
            "or give --layout grid if they are traffic"
        )
    likely = [layout for layout, is_clean in layouts.items() if is_clean] or list(layouts)
    if len(likely) > 1:
        raise InputError(f"these numbers fit the layouts {listed(likely)}; choose with --layout")
    return likely[0] if likely else None


def read_bare(table: Table, layout: str, options: TableReader, source: Source) -> Demands:
    head = _numeric_rows(table)
    start, width = head[0][0], _width(head)
    heading = [text_of(cell) for _, cells in table.before(start)[-1:] for cell in cells]
    if layout == "grid" and source.nodes is None and heading == list(map(str, range(width))):
        names: Sequence[str] = heading
    else:
        names = names_for(isqrt(width) if layout == "flat" else width, source)
    source.explain("values", f"from {table.place(start)} on, with no names")

    def values() -> Iterator[Cell]:
        return (cell for _, cells in table.after(start - 1) for cell in cells)

    numbers = Numbers(options.decimal, values, table.delimiter == ",")
    demands = Demands(
        table.label, unit=unit_around(table, table.before(start), source), nodes=names
    )
    pairs = [(first, second) for first in names for second in names]
    for index, (number, cells) in enumerate(table.after(start - 1)):
        with at_place(f"{table.row_word} {number}"):
            if len(cells) < width or filled(cells[width:]):
                raise InputError(f"{len(cells)} values, where the first has {width}")
            label = str(index + 1) if layout == "flat" and len(head) > 1 else None
            if layout == "grid" and index == width:
                raise InputError(f"more rows than the {width} columns")
            ends = pairs if layout == "flat" else pairs[index * width : (index + 1) * width]
            for (first, second), cell in zip(ends, cells, strict=False):
                value, unit = numbers.read(cell)
                demands.add(first, second, value, matrix=label, unit=unit)
    return demands
