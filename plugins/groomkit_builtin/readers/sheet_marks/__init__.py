"""What a sheet shows and the workbook library does not tell: errors, formats and hidden rows.

Left out, an error such as #REF! would silently drop traffic.
"""

import re

import attrs

from groomkit import unit_in

UNCALCULATED = "(a formula never calculated)"
Place = tuple[int, int]
"""A cell's row and column, from 0."""


@attrs.define
class Marks:
    faults: dict[Place, str] = attrs.Factory(dict)
    """Cells that read as blank or zero though they hold no value, each with what it holds."""
    formats: dict[Place, str] = attrs.Factory(dict)
    """The number formats that show a unit."""
    hidden_rows: list[int] = attrs.Factory(list)
    merged: list[tuple[Place, Place]] = attrs.Factory(list)


def format_unit(number_format: str) -> str | None:
    """The unit in a format such as `0.0 "Gbps"`."""
    shown = re.findall(r'"([^"]*)"|\\(.)', number_format.partition(";")[0])
    text = "".join(quoted or escaped for quoted, escaped in shown).strip().lstrip("x× ")
    return unit_in(f"({text})") if text else None
