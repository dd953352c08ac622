"""Our own workbook as an installed ring, and as a list."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import attrs

from groomkit import Demands, InputError, Service, Source, at_place, listed, name_key
from groomkit_builtin.readers.own_workbook.pools import pools_on
from groomkit_builtin.readers.own_workbook.services import (
    SlotPlan,
    leg_to_json,
    listed_services,
    slot_plan,
)
from groomkit_builtin.readers.own_workbook.settings import ring_order, settings_of
from groomkit_builtin.readers.own_workbook.sheets import (
    NAMES,
    PRICE_LIST,
    SERVICES,
    SLOT_PLAN,
    Sheets,
)
from groomkit_builtin.readers.tables.accounts import account_for_rows
from groomkit_builtin.readers.tables.equipment.reading import read_equipment
from groomkit_builtin.readers.tables.prices.reading import read_price_list
from groomkit_builtin.readers.tables.selection import with_choices
from groomkit_builtin.readers.tables.table import (
    DoubtfulLayoutError,
    NoTrafficError,
    Table,
    TableReader,
    text_of,
)
from groomkit_builtin.readers.tables.traffic_tables import read_tables


def read_installed(sheets: Sheets, options: TableReader, source: Source) -> dict[str, Any]:
    """The fields of a design file, with the live services as its `slot_plan`."""
    document = _equipment(sheets, options, source) | settings_of(sheets)
    if prices := sheets(PRICE_LIST):
        try:
            entries = read_price_list(
                [with_choices(prices, "prices", options, source)], options, source
            )
        except InputError as error:
            advice = "mend that sheet, or delete it and give --cards"
            place = "" if str(error).startswith("sheet ") else f"sheet {prices.sheet!r}: "
            raise InputError(f"{place}{error}; {advice}") from None
        document["price_list"] = [attrs.asdict(entry) for entry in entries]
    if table := sheets(SLOT_PLAN):
        plan = _slot_plan(table, sheets, source)
        cards = [set(map(name_key, sites)) for sites in document["wavelengths"]]
        document["slot_plan"] = [_live(service, legs, cards) for service, legs in plan.services]
        document["knows_protection"] = plan.knows_protection
    if table := sheets("Reserve"):
        pools = pools_on(table, document["nodes"])
        document["details"] = {**document.get("details", {}), "pools": pools}
    return document


def _equipment(sheets: Sheets, options: TableReader, source: Source) -> dict[str, Any]:
    """The sheet "Ring" gives the order, so that the equipment list may be sorted."""
    tables = [
        with_choices(own, "equipment", options, source) for own in [sheets("Equipment")] if own
    ]
    document = read_equipment(tables, options, source)
    with at_place("sheet 'Equipment'"):
        if document is None:
            raise InputError("expected the columns site, wavelength and card")
        if order := ring_order(sheets):
            known = set(map(name_key, order))
            for site in document["nodes"]:
                if name_key(site) not in known:
                    raise InputError(f"{site} has no position on the sheet 'Ring'")
            document["nodes"] = order
    return document


def _slot_plan(table: Table, sheets: Sheets, source: Source) -> SlotPlan:
    architecture = settings_of(sheets)["architecture"]["name"]
    return slot_plan(table, source, is_unidirectional=architecture == "upsr")


def _live(service: Service, legs: Sequence[Service], cards: Sequence[set[str]]) -> dict[str, Any]:
    places = [leg_to_json(leg) for leg in legs]
    for leg, place in zip(legs, places, strict=True):
        number = place["wavelength"]
        for site in (leg.source, leg.target):
            if number > len(cards) or name_key(site) not in cards[number - 1]:
                lack = f"no card at {site} on wavelength {number}"
                raise InputError(f"{leg.place}: the sheet 'Equipment' has {lack}")
    return attrs.asdict(service, recurse=False) | {"legs": places}


def read_lists(
    chosen: Sequence[str],
    shown: Sequence[str],
    sheets: Sheets,
    options: TableReader,
    source: Source,
) -> tuple[list[Table], list[Demands]]:
    """The sheets that are read, and their traffic. Unless the user chooses, that is one list."""
    lists = [name_key(SERVICES), name_key(SLOT_PLAN)]
    if chosen:
        tables = [table for name in chosen if (table := sheets(name))]
    else:
        tables = [table] if (table := sheets(SERVICES) or sheets(SLOT_PLAN)) else []
        _refuse_other_traffic(shown, sheets, options, source)
    own = [table for table in tables if name_key(table.sheet) in lists]
    found = [_list(table, sheets, options, source, is_chosen=bool(chosen)) for table in own]
    if others := [table for table in tables if table not in own]:
        return tables, found + read_tables(others, options, source, are_chosen=True)
    # Our own headers leave nothing to settle.
    source.idle_options.update(name for name in attrs.asdict(options) if name.endswith("_column"))
    source.idle_options.add("layout")
    return tables, found


def _refuse_other_traffic(
    shown: Sequence[str], sheets: Sheets, options: TableReader, source: Source
) -> None:
    """Orders on a sheet that the planner has added must not be passed over."""
    for name in shown:
        if name_key(name) not in map(name_key, NAMES) and (table := sheets(name)):
            with suppress(NoTrafficError, DoubtfulLayoutError):
                if read_tables([table], options, source.draft()):
                    raise InputError(
                        f"the sheet {name!r} holds traffic too; add its rows to the sheet "
                        f"{SERVICES!r}, or choose with --sheet"
                    )
            source.note(f"no traffic was found on {name!r}")


def _list(
    table: Table, sheets: Sheets, options: TableReader, source: Source, *, is_chosen: bool
) -> Demands:
    """The slot plan pins its services only if the user chose that sheet."""
    table = with_choices(table, "list", options, source)
    if name_key(table.sheet) == name_key(SERVICES):
        services = listed_services(table, source)
    else:
        plan = _slot_plan(table, sheets, source)
        services = [_pinned(legs) if is_chosen else own for own, legs in plan.services]
        if not plan.knows_protection:
            source.note("the workbook does not say which services are protected, so all are")
    if others := dict.fromkeys(header for own in services for header, _ in own.remarks):
        source.note(f"carried along: {listed(map(repr, others))}")
    source.explain("table", f", sheet {table.sheet!r}: the list of a plan's workbook")
    source.headers.extend(text_of(cell) for _, cells in table.head[:1] for cell in cells)
    account_for_rows(table, source)
    nodes = ring_order(sheets) or _equipment(sheets, options, source.draft())["nodes"]
    demands = Demands(source.label, nodes=nodes)
    for service in services:
        with at_place(service.place):
            demands.add_service(service)
    demands.is_in_ring_order = True
    demands.traffic_options = settings_of(sheets)["traffic_options"]
    return demands


def _pinned(legs: Sequence[Service]) -> Service:
    if len(legs) > 1:
        raise InputError(
            f"{legs[0].place}: a row cannot pin a service of several legs; --keep holds it in place"
        )
    return legs[0]
