"""Plain text tables. Cells are text, never markup."""

from collections.abc import Iterable, Sequence

from rich.cells import cell_len

from groomkit.text import printable


def text_table(rows: Iterable[Sequence[object]], align: str = "", gap: int = 2) -> str:
    """Rows in columns. `align` has `<` or `>` for each column; its last repeats."""
    cells = [[printable(str(cell)) for cell in row] for row in rows]
    columns = max(map(len, cells), default=0)
    widths = [max(cell_len(row[c]) for row in cells if c < len(row)) for c in range(columns)]
    sides = (align or "<").ljust(columns, (align or "<")[-1])

    def padded(cell: str, width: int, side: str) -> str:
        padding = " " * (width - cell_len(cell))
        return padding + cell if side == ">" else cell + padding

    return "\n".join((" " * gap).join(map(padded, row, widths, sides)).rstrip() for row in cells)
