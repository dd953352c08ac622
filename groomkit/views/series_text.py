"""Traffic as it was read, in a form that makes a wrong reading obvious."""

from collections import Counter
from collections.abc import Mapping

from groomkit.contracts.problem import Problem
from groomkit.model.series import Series
from groomkit.text import counted
from groomkit.views.tables_text import describe_readings
from groomkit.views.text_table import text_table

MOST_LISTED = 12
MOST_GRID_COLUMNS = 16


def describe_series(
    series: Series, problem: Problem | None, slots: Mapping[str, Mapping[str, int | None]]
) -> str:
    """`problem` is given if the ring is known, and `slots` by service and line if the cards are."""
    what = "Services" if series.counts_services else "Circuits"
    totals = series.circuits.sum(axis=(1, 2)) // 2
    rows: list[tuple[str, object]] = list(zip(series.labels, totals.tolist(), strict=True))
    if len(rows) > MOST_LISTED:
        rows[MOST_LISTED - 3 : -3] = [(f"({len(rows) - MOST_LISTED:,} more)", "")]
    peaks = series.circuits.sum(axis=2).max(axis=0)
    shown = len(series.nodes) if len(series.nodes) <= MOST_GRID_COLUMNS else 0
    grid = zip(series.nodes, peaks, series.circuits.max(axis=0)[:, :shown], strict=True)
    parts = [
        *describe_readings(series.readings),
        _size_words(series, problem),
        text_table([("Matrix", what), *rows], "<>"),
        _kinds_table(series, slots),
        _route_words(series),
        f"The most {what.lower()} of each node{', and of each pair' if shown else ''}:",
        text_table(
            [("", "Peak", *series.nodes[:shown]), *((n, peak, *row) for n, peak, row in grid)], "<>"
        ),
    ]
    return "\n\n".join(filter(None, parts))


def _size_words(series: Series, problem: Problem | None) -> str:
    words = f"{len(series.nodes)} nodes, {counted(len(series), 'matrix', 'matrices')}"
    if problem is None or series.counts_services:
        return words
    most = "up to " if len(problem.cards) > 1 else ""
    return f"{words}; {most}{counted(problem.ring.granularity, 'circuit')} per wavelength"


def _route_words(series: Series) -> str:
    lines = []
    if homed := sum(row.quantity for row in series.services if row.second_target):
        lines.append(f"Dual-homed: {counted(homed, 'service')}, each counted as two")
    hubs = Counter[str]()
    groups = Counter[str]()
    for row in series.services:
        if row.via:
            hubs[row.via] += row.quantity
        if row.diverse:
            groups[row.diverse] += row.quantity
    for title, counts in (("Via", hubs), ("Diverse", groups)):
        parts = [f"{name} ({counted(count, 'service')})" for name, count in counts.items()]
        if len(parts) > MOST_LISTED:
            parts[MOST_LISTED - 1 :] = [f"{len(parts) - MOST_LISTED + 1:,} more"]
        if parts:
            lines.append(f"{title}: {'; '.join(parts)}")
    return "\n".join(lines)


def _kinds_table(series: Series, slots: Mapping[str, Mapping[str, int | None]]) -> str:
    kinds = Counter[str]()
    for service in series.services:
        kinds[service.kind] += service.quantity * len(service.sites[1:])
    lines = list(next(iter(slots.values()), ()))
    rows: list[list[object]] = [["Service", "Quantity", *(f"Slots on {line}" for line in lines)]]
    for kind, quantity in kinds.items():
        rows.append([kind, quantity, *(slots.get(kind, {}).get(line) or "-" for line in lines)])
    return text_table(rows, "<>") if kinds else ""
