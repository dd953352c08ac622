"""Finding the separate tables on one sheet, beside or under each other."""

from collections.abc import Callable, Sequence
from itertools import groupby, islice, pairwise

from groomkit_builtin.readers.tables import vocabulary as words
from groomkit_builtin.readers.tables.numbers import is_amount, is_none, is_number
from groomkit_builtin.readers.tables.periods import is_period
from groomkit_builtin.readers.tables.table import (
    HEAD_ROWS,
    Cell,
    Row,
    Table,
    cell_at,
    filled,
    row_text,
    text_of,
    words_of,
)

MOST_ROWS = 5000  # a longer sheet is one list


def tables_on(sheet: Table, is_table: Callable[[Table], bool]) -> list[Table]:
    """`is_table` says whether some rows have a layout by their header, of traffic or not."""
    rows = list(islice(sheet.rows(), MOST_ROWS + 1))
    if len(rows) > MOST_ROWS:
        return [sheet]
    return [
        side
        for part in _under_each_other(sheet, rows, is_table)
        for side in _beside_each_other(sheet.with_rows(part), part, is_table)
    ]


def _under_each_other(
    sheet: Table, rows: list[Row], is_table: Callable[[Table], bool]
) -> list[list[Row]]:
    starts, seen, names = [0], set[str](), set[str]()
    for place, (number, cells) in enumerate(rows[:-1]):
        first = place
        while len(filled(cells)) > 1 and first > starts[-1] and len(filled(rows[first - 1][1])) < 2:
            first -= 1  # the captions above it go with it
        is_apart = first < place or number > rows[place - 1][0] + 1
        is_repeat = _placed(cells) in seen
        # Rows of one or two cells above a table are its titles.
        if (is_apart or is_repeat) and any(len(filled(c)) > 2 for _, c in rows[starts[-1] : first]):
            is_new = not is_repeat and names.isdisjoint(
                map(text_of, cells)
            )  # a list reads its own repeats
            if _is_grid_top(cells, rows[place + 1 : place + HEAD_ROWS]) or (
                is_new
                and _is_header(sheet, rows[first : place + HEAD_ROWS], place - first, is_table)
            ):
                starts.append(first)
                seen, names = set(), set()
        if any(map(is_number, cells)) and seen:
            names.update(
                text_of(cell) for cell in cells if not is_amount(cell) and not is_none(cell)
            )
        if len(filled(cells)) > 1:
            seen.add(_placed(cells))
    return [rows[first:last] for first, last in pairwise([*starts, len(rows)])]


def _placed(cells: Sequence[Cell]) -> str:
    return "\t".join(map(text_of, cells)).rstrip()


def _is_grid_top(cells: Sequence[Cell], below: list[Row]) -> bool:
    """Whether the row's cells, after its corner, are the names that the next rows begin with."""
    for corner in range(2):
        names = [text for cell in cells[corner + 1 :] if (text := text_of(cell))]
        heads = [text_of(cell_at(row, corner)) for _, row in below[: len(names)]]
        is_corner = not is_number(cell_at(cells, corner)) and text_of(
            cell_at(cells, corner)
        ) not in {*heads} - {""}
        shared = len(set(names) & set(heads))
        if is_corner and shared >= max(2, len(names) - 1):
            return True
    return False


def _is_header(
    sheet: Table, rows: list[Row], place: int, is_table: Callable[[Table], bool]
) -> bool:
    """Whether a row heads a table, of traffic or plainly of something else."""
    cells, caption = rows[place][1], " ".join(row_text(row) for _, row in rows[:place])
    if len(filled(cells)) < 2 or len(filled(rows[place + 1][1])) < 2:
        return False
    if any(is_number(cell) and not is_period(text_of(cell)) for cell in cells):
        return words.names_other_table(caption) and len(filled(cells)) == 2  # such as assumptions
    is_other = words.names_other_table(caption) or any(
        words.is_description(cell) or (words.has(cell, words.PLACES) and len(words_of(cell)) == 1)
        for cell in cells
    )
    return is_other or is_table(sheet.with_rows(rows))


def _beside_each_other(
    table: Table, rows: list[Row], is_table: Callable[[Table], bool]
) -> list[Table]:
    used = {column for _, cells in rows for column in filled(cells)}
    runs = [
        list(run) for is_used, run in groupby(range(max(used) + 1), used.__contains__) if is_used
    ]
    if len(runs) < 2 or any(len(run) < 2 for run in runs):
        return [table]
    sides = [
        table.with_rows(
            [(n, part) for n, cells in rows if filled(part := [cell_at(cells, c) for c in run])],
            first_column=run[0],
        )
        for run in runs
    ]

    def is_whole(side: Table) -> bool:
        top = side.head[0][1]
        is_other = words.names_other_table(row_text(top)) or words.has(
            top[0], words.PLACES - {"id", "name"}
        )
        return is_table(side) or (
            is_other and not any(words.has(cell, words.VALUES) for cell in top)
        )

    return sides if all(map(is_whole, sides)) and any(map(is_table, sides)) else [table]
