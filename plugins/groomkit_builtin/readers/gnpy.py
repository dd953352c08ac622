"""GNPy's planning workbooks: the sheets Nodes, Links and Service."""

import re
from collections import Counter
from collections.abc import Callable

import attrs

from groomkit import Demands, InputError, Source, at_place, name_key
from groomkit_builtin.readers.tables.table import Table, TableReader, cell_at, text_of
from groomkit_builtin.readers.tables.traffic_tables import read_tables

_BANDWIDTH = "path bandwidth"


def site_of(element: str) -> str:
    """GNPy calls the equipment at a site "trx Brest" and "roadm Brest"."""
    return re.sub(r"^(trx|roadm) ", "", element)


def is_service_sheet(table: Table) -> bool:
    headers = {name_key(text_of(cell)) for _, cells in table.head[:10] for cell in cells}
    return name_key(table.sheet) == "service" and bool(
        {_BANDWIDTH, "route id", "trx type"} & headers
    )


def read_gnpy(
    services: Table, sheet: Callable[[str], Table | None], options: TableReader, source: Source
) -> list[Demands]:
    roles = [name_key(choice.value) for choice in source.choices("column", "list")]
    is_stated = bool(options.value_column) or "value" in roles
    if not is_stated and not _columns(services, _BANDWIDTH):
        raise InputError(
            f"sheet {services.sheet!r}: GNPy's column {_BANDWIDTH!r} is missing; its other "
            "columns describe the line, and not the traffic"
        )
    if not is_stated:
        options = attrs.evolve(options, value_column=(_BANDWIDTH,))
    found = read_tables([attrs.evolve(services, unit="Gbit/s")], options, source, are_chosen=True)
    degrees = Counter(
        name_key(end) for row in _columns(sheet("links"), "Node A", "Node Z") for end in row
    )
    ends = {name_key(name) for demands in found for name in demands.nodes}
    sites, passed = [], 0
    for city, kind in _columns(sheet("nodes"), "City", "Type"):
        # As in GNPy, a site of no stated type is an amplifier if it has exactly two links.
        is_amplifier = kind.upper() != "ROADM" and degrees[name_key(city)] == 2
        if name_key(city) in ends or not (is_amplifier or kind.upper() in ("ILA", "FUSED")):
            sites.append(city)
        else:
            passed += 1
    if passed:
        source.note("sites of type ILA or FUSED are not nodes")
    with at_place("sheet 'Nodes'"):
        for demands in found:
            demands.put_first(sites)
    return found


def _columns(table: Table | None, *names: str) -> list[list[str]]:
    """The rows under the header that has the first of these names, in those columns."""
    keys = [name_key(name) for name in names]
    for number, cells in table.head if table else ():
        header = [name_key(text_of(cell)) for cell in cells]
        if table and keys[0] in header:
            columns = [header.index(key) if key in header else None for key in keys]
            rows = [[text_of(cell_at(row, c)) for c in columns] for _, row in table.after(number)]
            rows = [row for row in rows if row[0]]
            if not rows and names[0] == _BANDWIDTH:  # the column is there, though it is blank
                return [[""] * len(names)]
            return rows
    return []
