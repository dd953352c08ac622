"""Self-contained HTML pages. Every value is escaped by the templates."""

from functools import cache
from typing import TYPE_CHECKING, Any

import jinja2
import numpy as np

from groomkit.engine.result import Result
from groomkit.jobs.report import Loads
from groomkit.model.design import Design
from groomkit.text import counted, printable
from groomkit.views.comparison_text import BOUND_SCOPE, outcome_rows, ranked, unpriced_rows
from groomkit.views.design_text import bound_words, problem_lines, upgrade_words, verdict_words
from groomkit.views.equipment import node_equipment, wavelength_names
from groomkit.views.ring_picture import colour_of, draw

if TYPE_CHECKING:
    from groomkit.jobs.compare import Comparison

GRID_COLUMNS = 32
CHART_POINTS = 400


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


def _render(template: str, **values: Any) -> str:
    return (
        _templates().get_template(template).render(counted=counted, colour_of=colour_of, **values)
    )


def _headline(result: Result) -> dict[str, Any]:
    return {
        "result": result,
        "ring": result.problem.ring,
        "design": result.design,
        "drawing": draw(result),
        "bound": bound_words(result),
        "upgrade": upgrade_words(result),
        "proof": verdict_words(result.verdict),
    }


def design_page(result: Result, loads: Loads | None) -> str:
    ring, design, matrix = result.problem.ring, result.design, result.verdict.counterexample
    count = len(design.wavelengths) if any(design.wavelengths) else 0
    return _render(
        "design.html",
        **_headline(result),
        facts=problem_lines(result.problem, design),
        bands=[
            range(first, min(first + GRID_COLUMNS, count))
            for first in range(0, count, GRID_COLUMNS)
        ],
        equipment=node_equipment(result),
        wavelength_names=wavelength_names,
        breaking=[]
        if matrix is None
        else [(*ring.names(pair), matrix[pair]) for pair in ring.pairs if matrix[pair]],
        loads=loads,
        charts=[]
        if loads is None
        else [_chart(column, ring.granularity) for column in loads.slots.T],
    )


def notebook_fragment(result: Result) -> str:
    return _render("notebook.html", **_headline(result))


def comparison_page(comparison: "Comparison") -> str:
    outcomes = ranked(comparison.results)
    designed = [outcome for outcome in outcomes if outcome.status == "ok"]
    facts = problem_lines(comparison.problem, Design([]))
    if len({outcome.architecture for outcome in outcomes}) > 1:
        facts[0] = facts[0][0], facts[0][1].partition(";")[0]
    return _render(
        "comparison.html",
        facts=facts,
        notes=comparison.problem.notes,
        rows=outcome_rows(outcomes),
        designed=designed,
        longest=max((outcome.adms or 0 for outcome in designed), default=0) or 1,
        others=[outcome for outcome in outcomes if outcome.reason],
        scope=BOUND_SCOPE,
        unpriced=unpriced_rows(outcomes),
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
