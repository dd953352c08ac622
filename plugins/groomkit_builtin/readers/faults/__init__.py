"""Cells that the workbook library reads as blank or zero, though they hold no value.

Left so, an error such as #REF! would silently drop traffic.
"""

from typing import TypeAlias

Faults: TypeAlias = dict[tuple[int, int], str]
"""For the (row, column) of each such cell of a sheet, counted from 0, a word for what it holds."""
UNCALCULATED = "(a formula never calculated)"
