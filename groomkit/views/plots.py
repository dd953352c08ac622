"""The plots of a sweep and of a benchmark."""

import io
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count, cycle
from statistics import fmean
from typing import TYPE_CHECKING, Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter

from groomkit.text import printable
from groomkit.views.comparison_text import is_priced, ranked

if TYPE_CHECKING:
    from groomkit.jobs.scores import Benchmark
    from groomkit.jobs.sweep import Sweep

# Okabe and Ito's colours, which colour-blind readers tell apart; markers do the same in grey.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555"]
MARKERS = "osD^vP<X>"
FIRST_SECOND = 0.001  # of a logarithmic axis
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
    "cards": "Price list",
}
Lines = dict[str, list[tuple[Any, float]]]


@contextmanager
def _axes(stream: io.BytesIO, file_format: str) -> Iterator[Axes]:
    with mpl.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(6.4, 4.2), layout="constrained")
        yield (axes := figure.subplots())
        axes.grid(axis="y", linewidth=0.4, color="#dddddd")
        undated = {"Date": None} if file_format == "svg" else None
        figure.savefig(stream, format=file_format, dpi=200, metadata=undated)


def _draw(axes: Axes, lines: Lines, bounds: Lines, **style: Any) -> None:
    """The legend goes from the top line down, so that it reads like the plot."""
    order = sorted(lines, key=lambda name: [-y for _, y in reversed(lines[name]) if y == y])
    styles = zip(reversed(order), cycle(COLOURS), cycle(MARKERS), count())
    handles = [
        # Hollow markers of growing size stay visible where lines coincide.
        axes.plot(
            *zip(*lines[name], strict=True),
            color=colour,
            marker=marker,
            markersize=3.6 + 1.1 * (place % len(COLOURS)),
            fillstyle="none",
            linewidth=1.2,
            **style,
        )[0]
        for name, colour, marker, place in styles
    ][::-1]
    for points in bounds.values():
        handles += axes.plot(*zip(*points, strict=True), "k--", linewidth=0.9, zorder=3)
    if handles:
        labels = [printable(name) for name in [*order, *bounds]]
        axes.legend(handles, labels, frameon=False, ncols=1 + len(handles) // 10)


def plot_sweep(sweep: "Sweep", file_format: str) -> bytes:
    """ADMs against the first swept parameter; any others make lines of their own."""
    across = next(iter(sweep.points[0][0]), "point")
    everything = [outcome for _, outcomes in sweep.points for outcome in outcomes]
    stream = io.BytesIO()
    with _axes(stream, file_format) as axes:
        _draw(axes, *_lines(sweep, across))
        axes.set(
            xlabel=_axis_name(sweep, across),
            ylabel=_measure(sweep) if is_priced(everything) else "ADMs",
            ylim=(0, None),
        )
        axes.set_title(printable(sweep.title), fontsize=10)
        axes.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 2.5, 5, 10]))
        if all(isinstance(point.get(across), int) for point, _ in sweep.points):
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    return stream.getvalue()


def _axis_name(sweep: "Sweep", key: str) -> str:
    if key not in sweep.reserve_limits:
        return AXIS_NAMES.get(key, printable(key))
    kind = key.partition(" ")[2]
    if not kind and len(sweep.reserves) == 1:
        kind = sweep.reserves[0]
    return printable(f"Reserve: the most further {kind + ' ' if kind else ''}orders at each site")


def _measure(sweep: "Sweep") -> str:
    if len(sweep.currencies) < 2:
        return printable(", ".join(["Cost", *sweep.currencies]))
    lists = {o.cards: o.currency for _, own in sweep.points for o in own if o.currency}
    currencies = ", ".join(f"{name} in {currency}" for name, currency in lists.items())
    return f"Cost, not comparable:\n{printable(currencies)}"


def _lines(sweep: "Sweep", across: str) -> tuple[Lines, Lines]:
    """A line for each strategy, or for the best design of each architecture and price list."""
    designs: Lines = {}
    bounds: Lines = {}
    for place, (point, outcomes) in enumerate(sweep.points):
        x = point.get(across, place + 1)
        best = ranked(outcomes)[0]
        others = {key: value for key, value in point.items() if key != across}
        choice = ", ".join(
            str(others.pop(key)) for key in ("cards", "architecture") if key in others
        )
        rest = "".join(f", {key} {value}" for key, value in others.items())
        for outcome in [best] if choice else outcomes:
            is_proved = outcome.status == "ok" and outcome.verdict == "feasible"
            designs.setdefault(f"{choice or outcome.strategy}{rest}", []).append(
                (x, outcome.value or 0 if is_proved else float("nan"))
            )
        if best.status == "ok" and not choice:
            bounds.setdefault("lower bound" + rest, []).append((x, best.least_value or 0))
    drawn = {name: points for name, points in designs.items() if any(y == y for _, y in points)}
    return drawn, bounds if len(bounds) == 1 else {}


def plot_benchmark(benchmark: "Benchmark", file_format: str) -> bytes:
    """Each strategy's mean gap against time, from when all its runs have a design."""
    runs: dict[str, list[list[tuple[float, float]]]] = {}
    tried = Counter[str]()
    for score in benchmark.scores:
        tried[score.strategy] += len(score.runs)
        for run in score.proved if score.reference else ():
            finds = [
                (max(s, FIRST_SECOND), 100 * (v / (score.reference or 1) - 1))
                for s, v in run.history
            ]
            runs.setdefault(score.strategy, []).extend([finds] if finds else [])
    end = 2 * max((finds[-1][0] for own in runs.values() for finds in own), default=1)
    lines = Lines()
    stream = io.BytesIO()
    for name, own in filter(lambda item: item[1], runs.items()):
        start = max(finds[0][0] for finds in own)
        times = sorted({s for finds in own for s, _ in finds if s >= start} | {end})
        label = name
        if len(own) < tried[name]:
            label += f" ({len(own)} of {tried[name]} runs)"
        lines[label] = [
            (t, fmean(min(g for s, g in finds if s <= t) for finds in own)) for t in times
        ]
    with _axes(stream, file_format) as axes:
        _draw(axes, lines, {}, drawstyle="steps-post", markevery=[0, -1])
        axes.axhline(0, color="black", linewidth=0.6)
        axes.set(xscale="log", xlabel="Seconds", ylabel="Mean gap to the best known, %")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter(NullFormatter())
        suites = dict.fromkeys(score.suite for score in benchmark.scores)
        axes.set_title(printable(", ".join(suites)), fontsize=10)
    return stream.getvalue()
