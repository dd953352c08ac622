"""A report as the sheets of a workbook. docs/live-rings.md says which of them are read back."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING

import attrs

from groomkit.contracts.features import SERVICES
from groomkit.contracts.option_values import option_values
from groomkit.contracts.problem import Problem
from groomkit.contracts.traffic import own_options
from groomkit.model.card import Card
from groomkit.model.item import Item
from groomkit.views.bill_tables import bill_tables
from groomkit.views.changes_text import change_rows
from groomkit.views.design_text import report_lines, report_title
from groomkit.views.equipment import card_rows, grid_rows, node_rows
from groomkit.views.plan_tables import captions, plan_tables
from groomkit.views.reserve_tables import reserve_tables
from groomkit.views.tables import (
    ROUTE_COLUMNS,
    Rows,
    has_scenarios,
    route_cells,
    table_of,
    with_remarks,
    without_blank,
)

if TYPE_CHECKING:
    from groomkit.jobs.result import Result

_CAPTIONS = {
    "Services": "The list. Add new orders below it, and design again with this workbook kept.",
    "Settings": "With the sheets Ring, Slot plan, Equipment and Price list, this is read back "
    "when the workbook is kept as the installed ring.",
}


def equipment_list(result: Result) -> Rows:
    """`--keep` and `check` read this back."""
    return card_rows(result) if result.problem.cards else node_rows(result)


def report_tables(result: Result) -> dict[str, Rows]:
    """Those of a priced design that the page and the workbook both have."""
    if not result.problem.cards:
        return {}
    tables = bill_tables(result)
    if changes := change_rows(result):
        tables["Changes"] = changes
    return tables | plan_tables(result) | reserve_tables(result)


def report_sheets(result: Result, title: str | None) -> dict[str, Rows]:
    if not result.problem.cards:
        sheets = {"Equipment": equipment_list(result), "Grid": grid_rows(result)}
        if result.problem.keep:
            sheets["Added"] = grid_rows(result, only_added=True)
        return sheets
    summary: Rows = [[report_title(result, title)], ["Date", date.today().isoformat()]]
    summary += [[name, words] for name, words in report_lines(result)]
    sheets = {"Summary": summary, **report_tables(result), "Equipment": equipment_list(result)}
    if SERVICES in result.problem.features:
        sheets["Services"] = _services(result)
        sheets["Price list"] = price_list_rows([*result.problem.cards, *result.problem.items])
        sheets["Settings"] = _settings(result.problem)
    explained = captions(result) | _CAPTIONS
    summary += [[f"Sheet {name}", explained[name]] for name in sheets if name in explained]
    return sheets


def _services(result: Result) -> Rows:
    """The list without its pins. Blank columns stay, since a planner may add orders to it."""
    problem = result.problem
    services = [service for service, _ in problem.traffic.whole_services(problem.ring) or ()]
    header = ["Id", "From", "To", "Service", "Quantity", "Protection", "In service", "Path"]
    header += ROUTE_COLUMNS
    if has_scenarios(result):
        header.insert(0, "Scenario")
    records = (
        {
            "Scenario": service.scenario,
            "Id": service.id,
            "From": service.source,
            "To": service.target,
            "Service": service.kind,
            "Quantity": service.quantity,
            "Protection": service.protection,
            "In service": service.date,
            "Path": service.path,
            **route_cells(service),
        }
        for service in services
    )
    rows = without_blank(table_of(header, records), "Path", *ROUTE_COLUMNS)
    return with_remarks(rows, services)


def price_list_rows(entries: Sequence[Card | Item]) -> Rows:
    records = []
    for entry in entries:
        record: dict[str, object] = attrs.asdict(entry, recurse=False)
        record |= {"item": entry.name, "kind": entry.kind, "width": entry.width or None}
        record["orderable"] = "yes" if entry.orderable else "no"
        if isinstance(entry, Card):
            record["ports"] = "; ".join(map(str, entry.port_groups)) or entry.ports
        else:
            record["ports"] = "/".join(entry.services)
        records.append(record)
    header = ["item", "kind", "line", "price", "currency", "ports", "line_ports", "max_nodes"]
    header += ["wavelength_price", "width", "orderable", "part", "description"]
    return without_blank(table_of(header, records), *header)


def _settings(problem: Problem) -> Rows:
    """What else a design file would remember for an upgrade. An option's value is JSON."""
    options: dict[str, Mapping[str, object]] = {
        "Option of the architecture": option_values(problem.architecture),
        "Option of the list": own_options(problem.traffic),
        "Option for reading": problem.reading or {},
    }
    rows: Rows = [["Setting", "Name", "Value"], ["Architecture", problem.architecture.name, ""]]
    rows += [["Hub", site, ""] for site in problem.hubs]
    for reserve in problem.reserves:
        orders = {
            part.kind: {"name": part.name, "options": option_values(part)}
            for part in (reserve.traffic, reserve.architecture)
        }
        rows.append(["Reserve", reserve.service, json.dumps(orders, ensure_ascii=False)])
    if problem.reserves:
        rows.append(["Blocking", problem.blocking, ""])
    for setting, values in options.items():
        for name, value in values.items():
            if value not in (None, [], ()):
                rows.append([setting, name, json.dumps(value, ensure_ascii=False)])
    return rows
