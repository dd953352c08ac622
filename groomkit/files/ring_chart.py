"""The sites of a ring, drawn in their order as a spreadsheet's own chart."""

import math
from typing import Any

_ACROSS, _UP = 20, 21
"""The hidden columns that hold the points."""
_CIRCLE_POINTS = 72
_BLUE = "#0072B2"


def draw_ring(book: Any, sheet: Any, sites: int, *, is_open: bool) -> None:
    """Draw clockwise from the top the sites that the sheet names in its second column.

    The line of an open ring ends at its last site.
    """
    chart = book.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    turns = [site / sites for site in range(sites)]
    end = turns[-1] if is_open else 1
    turns += [end * step / _CIRCLE_POINTS for step in range(_CIRCLE_POINTS + 1)]
    for row, turn in enumerate(turns, 1):
        sheet.write_number(row, _ACROSS, round(math.sin(2 * math.pi * turn), 4))
        sheet.write_number(row, _UP, round(math.cos(2 * math.pi * turn), 4))
    sheet.set_column(_ACROSS, _UP, None, None, {"hidden": True})

    def add(first: int, last: int, style: dict[str, Any]) -> None:
        across = [sheet.name, first, _ACROSS, last, _ACROSS]
        up = [sheet.name, first, _UP, last, _UP]
        chart.add_series({"categories": across, "values": up, **style})

    add(sites + 1, len(turns), {"marker": {"type": "none"}, "line": {"color": _BLUE, "width": 1}})
    dot = {"type": "circle", "size": 7, "fill": {"color": _BLUE}, "border": {"color": _BLUE}}
    font = {"size": 10 if sites <= 24 else 7}
    for row in range(1, sites + 1):
        label = {"series_name": True, "position": _side(turns[row - 1]), "font": font}
        add(row, row, {"name": [sheet.name, row, 1], "marker": dot, "data_labels": label})
    unseen = {"visible": False, "major_gridlines": {"visible": False}}
    chart.set_x_axis({"min": -1.8, "max": 1.8, **unseen})
    chart.set_y_axis({"min": -1.2, "max": 1.2, **unseen})
    chart.set_title({"name": "The sites, clockwise from the top", "name_font": {"size": 11}})
    chart.set_legend({"none": True})
    chart.set_size({"width": 720, "height": 520})
    chart.show_hidden_data()
    sheet.insert_chart(1, 5, chart, {"description": "The ring, with its sites in order"})
    sheet.hide_gridlines(1)
    sheet.print_area(0, 0, max(sites, 28), 16)


def _side(turn: float) -> str:
    if turn in (0, 0.5):
        return "below" if turn else "above"
    return "right" if turn < 0.5 else "left"
