"""What is handed on to the field and to operations, as tables for the page and the workbook."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING, Any

from groomkit.model.bill import CARD, BillRow
from groomkit.model.item import OPTIC, SHELF
from groomkit.model.placement import Placement
from groomkit.model.routing import Leg
from groomkit.model.service import Service
from groomkit.text import slot_runs
from groomkit.views.failure_tables import HUBS_CAPTION, cut_rows, cuts_caption, hub_rows
from groomkit.views.reserve_tables import all_slots, promised_pools, reserve_captions
from groomkit.views.tables import (
    BOTH_WAYS,
    ROUTE_COLUMNS,
    Rows,
    from_one,
    has_scenarios,
    period_name,
    route_cells,
    table_of,
    wavelength_labels,
    with_remarks,
    without_blank,
)

if TYPE_CHECKING:
    from groomkit.jobs.result import Result

Record = dict[str, object]
Entry = tuple[tuple[Any, ...], Record, Service | None]
"""A row after its place in the order, with its service unless it is reserved."""
_OPPOSITE = {"clockwise": "counterclockwise", "counterclockwise": "clockwise"}


def captions(result: Result) -> dict[str, str]:
    """How to read each table, for someone who has only the page or the workbook."""
    busiest = ", in its busiest scenario" if has_scenarios(result) else ""
    texts = {
        "Shelves": "Each way that a card faces, its line port leads to the next site that has "
        "its wavelength.",
        "Ports": "A card's client ports are numbered in the order of the price list. A label "
        "names a service by its row of the list: #7.2 is the second service of the seventh row. "
        "A far port such as 2/1/4 is shelf 2, slot 1, port 4. Line slots are those of the "
        "wavelength, and the path is the way that the service leaves the site.",
        "Cuts": cuts_caption(result),
        "Hubs": HUBS_CAPTION,
        "Spare": f"On each wavelength's busiest span{busiest}.",
        "Slot plan": "The path is the way from the first end to the second. ",
    }
    if result.problem.architecture.is_open:
        texts["Slot plan"] += "Clockwise is in the order of the chain."
    else:
        texts["Slot plan"] += "A service that runs both ways holds its slots all the way round."
    if any(placement.stops for placement in result.placements):
        texts["Slot plan"] += (
            " A service that changes wavelength has a row for each leg, and no port where it meets "
            "a cross-connect."
        )
    if any(placement.home for placement in result.placements):
        texts["Ports"] += " The halves of a dual-homed service end in a and b."
    if result.problem.reserves:
        texts["Ports"] += " A reserved port is kept free for further orders."
        texts["Slot plan"] += " Reserved slots are kept free for further orders."
        texts["Spare"] += " What is reserved does not count as spare."
    return texts | reserve_captions(result)


def plan_tables(result: Result) -> dict[str, Rows]:
    """Those that apply to a priced design."""
    tables = {"Ring": _ring(result)}
    if not any(result.design.tunable_adms):
        tables["Shelves"] = _shelves(result)
    if result.verdict.plan or result.pools:
        tables["Ports"] = _ports(result)
        tables["Cuts"] = cut_rows(result)
        if result.problem.hubs:
            tables["Hubs"] = hub_rows(result)
        tables["Spare"] = _spare(result)
        tables["Slot plan"] = _slot_plan(result)
    return tables


def _ring(result: Result) -> Rows:
    nodes = result.problem.ring.nodes
    rows: Rows = [["Position", "Site", "Next clockwise", "Next counterclockwise"]]
    for index, name in enumerate(nodes):
        rows.append([index + 1, name, nodes[(index + 1) % len(nodes)], nodes[index - 1]])
    if result.problem.architecture.is_open:
        rows[-1][2] = ""
        rows[1][3] = ""
    return rows


def _shelves(result: Result) -> Rows:
    """For each site, a row for each card and for each run of free slots."""
    labels = wavelength_labels(result)
    has_periods = any(row.is_installed or row.date for row in result.bill)
    by_site = result.bill.where(lambda row: row.kind != OPTIC).by(lambda row: row.site)

    def record_of(row: BillRow) -> Record:
        record: Record = {"Card": row.item, "Part": row.part}
        if row.wavelength is not None:
            record["Wavelength"] = labels[row.wavelength]
            record |= _line_ports(result, row)
        if has_periods:
            record["When"] = period_name(row)
        return record

    def records_at(rows: tuple[BillRow, ...]) -> Iterator[Record]:
        for shelf in (row for row in rows if row.kind == SHELF):
            name: Record = {"Shelf": from_one(shelf.shelf), "Shelf type": shelf.item}
            held = {r.slot: r for r in rows if r.shelf == shelf.shelf and r.slot is not None}
            size = result.problem.item(shelf.item).width
            first = 0
            while first < size:
                if first in held:
                    end = first + max(result.problem.item(held[first].item).width, 1)
                    record = record_of(held[first])
                else:
                    end = min((slot for slot in held if slot > first), default=size)
                    record = {"Card": "(free)"}
                yield name | record | {"Shelf slot": slot_runs(range(first, end))}
                first = end
        yield from (record_of(row) for row in rows if row.shelf is None)

    records = [
        record | {"Site": site}
        for site in result.problem.ring.nodes
        if site in by_site
        for record in records_at(by_site[site].rows)
    ]
    shelf_columns = ["Shelf", "Shelf type", "Shelf slot"]
    line_columns = ["Wavelength", "Faces", "Clockwise to", "Counterclockwise to"]
    rows = table_of(["Site", *shelf_columns, "Card", "Part", *line_columns, "When"], records)
    return without_blank(rows, *shelf_columns, "Part", "When")


def _line_ports(result: Result, card: BillRow) -> Record:
    """Which way a card faces, and the next site that way with a card on its wavelength."""
    ring = result.problem.ring
    sites = ring.names(sorted(result.design.wavelengths[card.wavelength or 0]))
    here = sites.index(card.site or "")
    record: Record = {"Faces": card.faces or BOTH_WAYS}
    if card.faces is None and result.problem.card(card.item).line_ports == 1:
        return {"Faces": "either way"}
    if len(sites) > 1 and card.faces != "counterclockwise":
        record["Clockwise to"] = sites[(here + 1) % len(sites)]
    if len(sites) > 1 and card.faces != "clockwise":
        record["Counterclockwise to"] = sites[here - 1]
    if result.problem.architecture.is_open:
        if card.site == sites[-1]:
            record.pop("Clockwise to", None)
        if card.site == sites[0]:
            record.pop("Counterclockwise to", None)
        if not record.keys() >= {"Clockwise to", "Counterclockwise to"} and len(sites) > 1:
            record["Faces"] = "clockwise" if "Clockwise to" in record else "counterclockwise"
    return record


def _service_cells(placement: Placement) -> Record:
    service = placement.service
    return {
        "Scenario": placement.scenario,
        "Id": service.id,
        "Label": placement.label,
        "Service": service.kind,
        "In service": service.date,
        "Status": placement.status,
    }


def _ports(result: Result) -> Rows:
    """A row for each client port in use or reserved, by site, card and port."""
    nodes = result.problem.ring.nodes
    labels = wavelength_labels(result)
    cards = {(row.site, row.wavelength): row for row in result.bill.of_kind(CARD)}
    turns = {label: turn for turn, label in enumerate(result.verdict.plan or ())}
    runs = cache(slot_runs)

    def far_port(leg: Leg) -> str:
        card = cards[nodes[leg.target], leg.wavelength]
        if leg.target_port is None:
            return "cross-connect"
        if card.shelf is None or card.slot is None:
            return f"port {leg.target_port + 1}"
        return f"{card.shelf + 1}/{card.slot + 1}/{leg.target_port + 1}"

    def patched_to(placement: Placement, leg: Leg) -> str | None:
        """The port at the other end of the cord, if the leg starts at a hub."""
        others = [own for there in placement.legs for own in (there, there.reversed())]
        for other in others:
            if other.target == leg.source and other.source != leg.target:
                return f"{labels[other.wavelength]} {far_port(other)}"
        return None

    ends: list[Entry] = list(_reserved_ports(result))
    for placement in result.placements:
        shared = _service_cells(placement)
        for there, optics in zip(placement.legs, placement.optics, strict=True):
            for leg, optic in zip((there, there.reversed()), optics, strict=True):
                if leg.source_port is None:
                    continue
                card = cards[nodes[leg.source], leg.wavelength]
                record = shared | {
                    "Site": card.site,
                    "Shelf": from_one(card.shelf),
                    "Shelf slot": from_one(card.slot),
                    "Card": card.item,
                    "Port": leg.source_port + 1,
                    "Optic": optic,
                    "Far end": nodes[leg.target],
                    "Far port": far_port(leg),
                    "Patched to": patched_to(placement, leg) if placement.stops else None,
                    "Wavelength": labels[leg.wavelength],
                    "Line slots": runs(leg.slots),
                    "Path": leg.direction or BOTH_WAYS,
                }
                in_rack = card.shelf or 0, card.slot or 0, leg.wavelength, leg.source_port
                ends.append(
                    ((leg.source, turns[placement.scenario], in_rack), record, placement.service)
                )
    ends.sort(key=lambda end: end[0])
    header = ["Site", "Scenario", "Shelf", "Shelf slot", "Card", "Port", "Optic", "Service", "Id"]
    header += ["Label", "Far end", "Far port", "Wavelength", "Line slots", "Path"]
    header += ["Patched to", "In service", "Status"]
    if not has_scenarios(result):
        header.remove("Scenario")
    rows = table_of(header, (record for _, record, _ in ends))
    rows = without_blank(rows, "Shelf", "Shelf slot", "Optic", "Id", "In service", "Status")
    rows = without_blank(rows, "Patched to")
    return with_remarks(rows, [service for _, _, service in ends])


def _reserved_ports(result: Result) -> Iterator[Entry]:
    nodes = result.problem.ring.nodes
    cards = {(row.site, row.wavelength): row for row in result.bill.of_kind(CARD)}
    for pool, shared in promised_pools(result):
        slots = slot_runs(all_slots(pool))
        for site, ports in zip(pool.sites, pool.port_numbers, strict=True):
            card = cards[nodes[site], pool.wavelength]
            others = [nodes[other] for other in pool.sites if other != site]
            record = shared | {
                "Site": card.site,
                "Shelf": from_one(card.shelf),
                "Shelf slot": from_one(card.slot),
                "Card": card.item,
                "Far end": "any of the pool" if others[1:] else others[0],
                "Line slots": slots,
            }
            if pool.direction and site == pool.sites[-1]:
                record["Path"] = _OPPOSITE[pool.direction]
            elif pool.direction and site != pool.sites[0]:
                record["Path"] = "either way"
            for port in ports:
                in_rack = card.shelf or 0, card.slot or 0, pool.wavelength, port
                yield (site, pool.scenario, in_rack), record | {"Port": port + 1}, None


def _reserved_slots(result: Result) -> Iterator[Entry]:
    for pool, shared in promised_pools(result):
        first, *others = result.problem.ring.names(pool.sites)
        slots = all_slots(pool)
        record = shared | {"Slots": slot_runs(slots), "From": first, "To": others[0]}
        if others[1:]:
            record |= {"From": f"any of its {len(pool.sites)} sites", "To": "any other"}
        yield (pool.scenario, pool.wavelength, slots), record, None


def _spare(result: Result) -> Rows:
    labels = wavelength_labels(result)
    rows: Rows = [["Wavelength", "Card", "Slots", "Spare slots", "Sites, with their spare ports"]]
    for spare in result.spares:
        ports = ", ".join(
            site if left is None else f"{site} ({left})" for site, left in spare.spare_ports.items()
        )
        rows.append([labels[spare.wavelength], spare.card, spare.slots, spare.spare_slots, ports])
    return rows


def leg_rows(result: Result) -> Rows:
    """For the page: each service that changes wavelength, with its legs side by side."""
    nodes = result.problem.ring.nodes
    labels = wavelength_labels(result)
    records = []
    for placement in (own for own in result.placements if own.stops):
        record = _service_cells(placement)
        for number, leg in enumerate(placement.legs, 1):
            ends = f"{nodes[leg.source]} – {nodes[leg.target]}"
            record[f"Leg {number}"] = f"{ends} on {labels[leg.wavelength]}"
            if number > 1:
                is_switched = leg.source_port is None
                record[f"Change {number - 1}"] = "cross-connect" if is_switched else "patch"
        records.append(record)
    header = ["Id", "Label", "Service", "Leg 1", "Change 1", "Leg 2", "Change 2", "Leg 3"]
    if has_scenarios(result):
        header.insert(0, "Scenario")
    return without_blank(table_of(header, records), *header)


def _slot_plan(result: Result) -> Rows:
    """A row for each leg of each service. A kept workbook's live services are read from it."""
    nodes = result.problem.ring.nodes
    labels = wavelength_labels(result)
    turns = {label: turn for turn, label in enumerate(result.verdict.plan or ())}
    runs = cache(slot_runs)
    legs: list[Entry] = list(_reserved_slots(result))
    for placement in result.placements:
        shared = _service_cells(placement)
        for number, leg in enumerate(placement.legs, 1):
            record = shared | {
                "Wavelength": labels[leg.wavelength],
                "Slots": runs(leg.slots),
                "From": nodes[leg.source],
                "To": nodes[leg.target],
                "Path": leg.direction or BOTH_WAYS,
                "Leg": number if len(placement.legs) > 1 else None,
                "Protection": placement.service.protection,
                "From port": from_one(leg.source_port),
                "To port": from_one(leg.target_port),
                "Listed path": placement.service.path,
                **route_cells(placement.service),
            }
            turn = turns[placement.scenario], leg.wavelength, leg.slots
            legs.append((turn, record, placement.service))
    legs.sort(key=lambda each: each[0])
    header = ["Scenario", "Wavelength", "Slots", "Id", "Service", "From", "To", "Path"]
    header += ["In service", "Label", "Leg", "Protection", "From port", "To port", "Listed path"]
    header += ROUTE_COLUMNS
    if not has_scenarios(result):
        header.remove("Scenario")
    rows = table_of(header, (record for _, record, _ in legs))
    rows = without_blank(rows, "Id", "In service", "Leg", "Listed path", *ROUTE_COLUMNS)
    return with_remarks(rows, [service for _, _, service in legs])
