"""What a fibre cut or the loss of a hub takes down, as tables for the page and the workbook."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING

from groomkit.model.placement import Placement
from groomkit.views.tables import Rows, has_scenarios, table_of, without, without_blank

if TYPE_CHECKING:
    from groomkit.jobs.result import Result

NAMES_IN_A_ROW = 40
"""A longer list of services goes on in further rows, since a cell holds only so much."""
HUBS_CAPTION = (
    "These services change wavelength at a hub, so they are lost with that site, even if they are "
    "protected. A patch is a cord between two client ports; a cross-connect takes no port."
)
_WEAKENED = "Left with one way fewer"


def cuts_caption(result: Result) -> str:
    architecture = result.problem.architecture
    rule = "A service survives if it runs both ways round."
    if architecture.restores_arcs:
        rule = "A service survives if it is protected, since the ring then switches it."
    if architecture.is_open:
        rule = "A chain protects nothing, so what crosses that span goes down."
    words = f"One span is cut at a time. {rule}"
    if any(placement.group is not None for placement in result.placements):
        words += (
            " A dual-homed service or a diverse group is lost only if all its parts are; a part "
            "that goes down while another stays up is listed apart."
        )
    return words


def cut_rows(result: Result) -> Rows:
    """A row for each span and scenario in which something goes down, or else one for the span."""
    names = {id(placement): _name(placement) for placement in result.placements}
    by_span: dict[str, list[dict[str, object]]] = {}
    for cut in result.cuts:
        span = " – ".join(cut.span)
        own = by_span.setdefault(span, [])
        figures = {"Services down": len(cut.lost), "Sites left with none": ", ".join(cut.isolated)}
        lists = (_cells([names[id(one)] for one in part]) for part in (cut.lost, cut.weakened))
        for lost, weakened in zip_longest(*lists):
            place = {"Span": span, "Scenario": cut.scenario}
            own.append(place | figures | {"Services": lost, _WEAKENED: weakened})
            figures = {}
    records = []
    for span, own in by_span.items():
        records += own or [{"Span": span, "Services down": 0}]
    header = ["Span", "Scenario", "Services down", "Sites left with none", "Services", _WEAKENED]
    return _finished(result, without_blank(table_of(header, records), _WEAKENED))


def hub_rows(result: Result) -> Rows:
    """A row for each hub and scenario in which it is used, or else one for the hub."""
    passing: dict[str, dict[str, list[Placement]]] = defaultdict(lambda: defaultdict(list))
    for placement in result.placements:
        for site in placement.stops:
            passing[result.problem.ring.nodes[site]][placement.scenario].append(placement)
    records: list[dict[str, object]] = []
    for hub in result.hubs:
        site = result.problem.ring.index(hub.site)
        for scenario, own in (passing[hub.site] or {"": []}).items():
            legs = [leg for placement in own for leg in placement.legs if leg.source == site]
            figures = {
                "Cross-connect": hub.cross_connect or "none",
                "Patches": sum(leg.source_port is not None for leg in legs),
                "Services that depend on it": len(own),
            }
            for names in [*_cells([*map(_name, own)])] or [""]:
                records.append({"Hub": hub.site, "Scenario": scenario, "Services": names} | figures)
                figures = {}
    header = ["Hub", "Scenario", "Cross-connect", "Patches", "Services that depend on it"]
    return _finished(result, table_of([*header, "Services"], records))


def _finished(result: Result, rows: Rows) -> Rows:
    return rows if has_scenarios(result) else without(rows, "Scenario")


def _name(placement: Placement) -> str:
    service = placement.service
    if not service.id:
        return f"{placement.label} ({service.kind} {service.source}–{service.target})"
    if placement.number[1] == 1 and not service.other_home:
        return service.id
    return f"{service.id} {placement.label}"


def _cells(names: Sequence[str]) -> Iterator[str]:
    for first in range(0, len(names), NAMES_IN_A_ROW):
        yield ", ".join(names[first : first + NAMES_IN_A_ROW])
