"""The plot of a sweep."""

import io
import warnings
from itertools import cycle
from typing import TYPE_CHECKING, Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from groomkit.text import printable
from groomkit.views.comparison_text import is_priced, ranked

if TYPE_CHECKING:
    from groomkit.jobs.sweep import Sweep

# Okabe and Ito's colours, which colour-blind readers tell apart; markers do the same in grey.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555"]
MARKERS = "osD^vP<X>"
STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a $ in a name is a $
    "font.family": "serif",
    "font.size": 10,
    "svg.fonttype": "path",
    "svg.hashsalt": "groomkit",
    "axes.spines.top": False,
    "axes.spines.right": False,
}
AXIS_NAMES = {
    "limit": "Limit t: the most circuits that a node ends",
    "nodes": "Nodes N",
    "granularity": "Granularity g: circuits per wavelength",
    "scale": "Growth factor",
}
Lines = dict[str, list[tuple[Any, float]]]


def plot_sweep(sweep: "Sweep", file_format: str) -> bytes:
    """ADMs against the first swept parameter; any others make lines of their own."""
    across = next(iter(sweep.points[0][0]), "point")
    designs, bounds = _lines(sweep, across)
    stream = io.BytesIO()
    with mpl.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(6.4, 4.2), layout="constrained")
        axes = figure.subplots()
        # From the top line down, so that the legend reads like the plot.
        order = sorted(
            designs, key=lambda name: -max((y for _, y in designs[name] if y == y), default=0)
        )
        styles = dict(zip(reversed(order), zip(cycle(COLOURS), cycle(MARKERS)), strict=False))
        handles = [
            axes.plot(
                *zip(*designs[name], strict=True),
                color=styles[name][0],
                marker=styles[name][1],
                markersize=3.8,
                linewidth=1.2,
            )[0]
            for name in order
        ] + [
            axes.plot(*zip(*points, strict=True), "k--", linewidth=0.9, zorder=3)[0]
            for points in bounds.values()
        ]
        if handles:
            axes.legend(
                handles,
                [printable(name) for name in [*order, *bounds]],
                frameon=False,
                ncols=1 + len(handles) // 10,
            )
        axes.set(
            xlabel=AXIS_NAMES.get(across, printable(across)),
            ylabel="Cost" if is_priced(sweep.points[0][1]) else "ADMs",
            ylim=(0, None),
        )
        axes.set_title(printable(sweep.title), fontsize=10)
        axes.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 2.5, 5, 10]))
        if all(isinstance(point.get(across), int) for point, _ in sweep.points):
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        axes.grid(axis="y", linewidth=0.4, color="#dddddd")
        figure.savefig(
            stream,
            format=file_format,
            dpi=200,
            metadata={"Date": None} if file_format == "svg" else None,
        )
    return stream.getvalue()


def _lines(sweep: "Sweep", across: str) -> tuple[Lines, Lines]:
    designs: Lines = {}
    bounds: Lines = {}
    for place, (point, outcomes) in enumerate(sweep.points):
        x = point.get(across, place + 1)
        rest = "".join(f", {key} {value}" for key, value in point.items() if key != across)
        for outcome in outcomes:
            is_proved = outcome.status == "ok" and outcome.verdict == "feasible"
            designs.setdefault(outcome.strategy + rest, []).append(
                (x, outcome.value or 0 if is_proved else float("nan"))
            )
        if (best := ranked(outcomes)[0]).status == "ok":
            bounds.setdefault("lower bound" + rest, []).append((x, best.least_value or 0))
    drawn = {name: points for name, points in designs.items() if any(y == y for _, y in points)}
    return drawn, bounds if len(bounds) == 1 else {}
