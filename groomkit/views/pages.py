"""Self-contained HTML pages. Every value is escaped."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache, partial
from html import escape
from typing import TYPE_CHECKING, Any

import jinja2
import numpy as np

from groomkit.text import counted, money, printable
from groomkit.views import design_text as words
from groomkit.views.equipment import node_equipment, wavelength_names
from groomkit.views.hub_text import WITHIN_HUBS
from groomkit.views.plan_tables import captions, leg_rows
from groomkit.views.report_sheets import report_tables
from groomkit.views.reserve_tables import RESERVED, pair_grids
from groomkit.views.reserve_text import reserve_lines
from groomkit.views.ring_picture import colour_of, draw
from groomkit.views.tables import Rows, without, without_blank

if TYPE_CHECKING:
    from groomkit.jobs.assess import Loads
    from groomkit.jobs.result import Result

Claims = Sequence[tuple[str, bool]]
GRID_COLUMNS = 32
CHART_POINTS = 400
LONGEST_UNBROKEN = 24
MOST_CIRCLES = 24
"""More wavelengths than that blur into one, so a priced design then has only its sites drawn."""


@cache
def _templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader("groomkit.views"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )


def render(template: str, **values: Any) -> str:
    return (
        _templates()
        .get_template(template)
        .render(counted=counted, colour_of=colour_of, money=money, plain_note=_plain_note, **values)
    )


def _headline(result: Result, *, shows_wavelengths: bool = True) -> dict[str, Any]:
    return {
        "result": result,
        "ring": result.problem.ring,
        "design": result.design,
        "drawing": draw(result, shows_wavelengths=shows_wavelengths),
        "upgrade": words.upgrade_words(result),
    }


def report_page(result: Result, claims: Claims, loads: Loads | None, title: str | None) -> str:
    ring = result.problem.ring
    count = len(result.design.wavelengths) if any(result.design.wavelengths) else 0
    charts = []
    if loads is not None:
        charts = [_chart(column, ring.granularity) for column in loads.slots.T]
    tables = report_tables(result)
    if tables:
        tables["By card"] = without(tables["By card"], "Currency")  # each amount shows it
    if "Slot plan" in tables:
        tables["Slot plan"] = without_blank(tables["Slot plan"], "Protection")
        tables["Slot plan"] = without(tables["Slot plan"], "Listed path")  # it is for reading back
    if any(placement.stops for placement in result.placements):
        tables["Legs"] = leg_rows(result)
    shows_wavelengths = not tables or len(result.design.wavelengths) <= MOST_CIRCLES
    return render(
        "report.html",
        **_headline(result, shows_wavelengths=shows_wavelengths),
        title=words.report_title(result, title),
        today=date.today().isoformat(),
        within_hubs=WITHIN_HUBS,
        scope=words.bound_scope(result),
        lines=words.report_lines(result),
        evidence=words.evidence_table(ring, result.verdict),
        tables=tables,
        captions=captions(result),
        grids=pair_grids(result),
        sites=_site_tables(result, tables),
        is_spend=words.is_priced_upgrade(result),
        bands=[range(count)[first:][:GRID_COLUMNS] for first in range(0, count, GRID_COLUMNS)],
        equipment=node_equipment(result),
        loads=loads,
        charts=charts,
        claims=claims,
        cells_of=partial(_cells_of, result.problem.currency),
        wavelength_names=wavelength_names,
    )


def _plain_note(note: str) -> str:
    """A page's reader has no command line, so advice on options is left out."""
    return "; ".join(part for part in note.split("; ") if not re.search(r"(^|\s)--?[a-z]", part))


def _site_tables(result: Result, tables: Mapping[str, Rows]) -> list[dict[str, Rows]]:
    """For each site in ring order, its own rows of the tables that go by site."""
    sites: dict[object, dict[str, Rows]] = {name: {} for name in result.problem.ring.nodes}
    for name in tables.keys() & {"Shelves", "Ports"}:
        header, *rows = tables[name]
        for site, *cells in rows:
            sites[site].setdefault(name, [header[1:]]).append(cells)
    return [
        {name: without_blank(rows, "Patched to") for name, rows in own.items()}
        for own in sites.values()
    ]


def _cells_of(currency: str | None, rows: Rows) -> tuple[list[tuple[object, bool]], list[str]]:
    """Each header with whether numbers stand under it, and the cells of each row as HTML.

    A plan has up to a million cells, which is too many for a loop in the template.
    """

    @lru_cache(maxsize=None, typed=True)
    def markup(cell: Any) -> str:
        if isinstance(cell, str):
            start = '<td class="name">' if len(cell) <= LONGEST_UNBROKEN else "<td>"
            if cell.startswith(RESERVED):
                start = '<td class="name reserved">'
            return f"{start}{escape(printable(cell))}</td>"
        text = money(cell, currency) if isinstance(cell, Decimal) else str(cell)
        return f'<td class="number">{escape(printable(text))}</td>'

    header, *body = rows
    columns = [
        (name, any(not isinstance(row[column], str) for row in body))
        for column, name in enumerate(header)
    ]
    return columns, ["".join(map(markup, row)) for row in body]


def notebook_fragment(result: Result) -> str:
    return render(
        "notebook.html",
        **_headline(result),
        saving=words.saving_words(result),
        reserve=reserve_lines(result).get("Reserve"),
        bound=words.bound_words(result),
        proof=words.verdict_words(result.problem, result.verdict),
    )


def _chart(slots: np.ndarray[Any, Any], granularity: int) -> dict[str, Any]:
    """A step outline in a box of 100 by 100. Long series keep the peak of each stretch."""
    peaks = [
        np.nan_to_num(part).max() for part in np.array_split(slots, min(len(slots), CHART_POINTS))
    ]
    steps = "".join(
        f"V{100 - 100 * peak / granularity:.0f}H{100 * (i + 1) / len(peaks):.2f}"
        for i, peak in enumerate(peaks)
    )
    return {
        "path": f"M0 100{steps}V100Z",
        "peak": int(np.nanmax(slots)),
        "mean": float(np.nanmean(slots)),
    }
