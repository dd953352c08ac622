"""The equipment list: by node, as a grid, or card by card."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import attrs

from groomkit.model.bill import CARD, BillRow
from groomkit.views.tables import Rows, from_one, period_name, table_of, without_blank

if TYPE_CHECKING:
    from groomkit.jobs.result import Result


@attrs.frozen
class NodeEquipment:
    name: str
    adms: int
    wavelengths: list[int]
    """Of its fixed ADMs; the rest are tunable."""
    installed: int
    added_wavelengths: list[int]
    other: str
    """Such as a cross-connect."""


def node_equipment(result: Result) -> list[NodeEquipment]:
    problem = result.problem
    design = result.design
    other = dict(problem.architecture.node_equipment(problem, design))
    for hub in result.hubs:
        if hub.services or hub.cross_connect:
            other[problem.ring.index(hub.site)] = "cross-connect" if hub.cross_connect else "hub"
    return [
        NodeEquipment(
            name,
            design.adms_at(node),
            design.common(node, node),
            problem.installed.adms_at(node),
            result.added_wavelengths(node),
            other.get(node, ""),
        )
        for node, name in enumerate(problem.ring.nodes)
    ]


def wavelength_names(wavelengths: Iterable[int]) -> str:
    # Spaces only: a spreadsheet takes "1,2" for a number and "1-2" for a date.
    return " ".join(f"λ{index + 1}" for index in wavelengths)


def node_rows(result: Result) -> Rows:
    """A header, then each node with its ADMs. An upgrade and a hub add columns."""
    nodes = node_equipment(result)
    columns: dict[str, list[object]] = {
        "node": [node.name for node in nodes],
        "adms": [node.adms for node in nodes],
        "tunable_adms": [node.adms - len(node.wavelengths) for node in nodes],
        "wavelengths": [wavelength_names(node.wavelengths) for node in nodes],
    }
    if result.problem.keep is not None:
        columns["installed"] = [node.installed for node in nodes]
        columns["added"] = [node.adms - node.installed for node in nodes]
        columns["added_wavelengths"] = [wavelength_names(n.added_wavelengths) for n in nodes]
    if any(node.other for node in nodes):
        columns["other_equipment"] = [node.other for node in nodes]
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def card_rows(result: Result) -> Rows:
    """A header, then one row for each card and each shelf, and for the optics of each period."""
    names = dict(enumerate(result.design.wavelength_names))
    by_site = result.bill.by(lambda row: row.site)
    records: list[dict[str, object]] = []
    for site in result.problem.ring.nodes:
        if site not in by_site:  # so that the list holds the whole ring, in order
            records.append({"site": site})
        for row in by_site.get(site, ()):
            record = _item_record(row) | {"currency": result.bill.currency}
            if row.kind != CARD:
                records.append(record)
                continue
            record["wavelength"] = "tunable"
            if row.wavelength is not None:
                record["wavelength"] = row.wavelength + 1
                record["wavelength name"] = names.get(row.wavelength)
            records += [record | {"quantity": 1} for _ in range(row.quantity)]
    for index, name in names.items():
        if not result.design.wavelengths[index]:  # so that it keeps its name while it is dark
            records.append({"wavelength": index + 1, "wavelength name": name})
    header = ["site", "wavelength", "card", "line", "price", "period", "wavelength name"]
    if result.design.fittings:
        header += ["kind", "quantity", "shelf", "slot"]
    rows = table_of([*header, "part", "currency"], records)
    return without_blank(rows, "wavelength name", "shelf", "slot", "part", "currency")


def _item_record(row: BillRow) -> dict[str, object]:
    return {
        "site": row.site,
        "card": row.item,
        "line": row.line,
        "price": row.price,
        "period": period_name(row),
        "kind": row.kind,
        "quantity": row.quantity,
        "shelf": from_one(row.shelf),
        "slot": from_one(row.slot),
        "part": row.part,
    }


def grid_rows(result: Result, *, only_added: bool = False) -> Rows:
    """A header, then for each node 1 or 0 on each wavelength."""
    indices = range(len(result.design.wavelengths))
    rows: Rows = [["node", *(f"wavelength {index + 1}" for index in indices)]]
    for node in node_equipment(result):
        marked = node.added_wavelengths if only_added else node.wavelengths
        rows.append([node.name, *(int(index in marked) for index in indices)])
    return rows
