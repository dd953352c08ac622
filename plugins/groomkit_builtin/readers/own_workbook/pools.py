"""The sheet "Reserve", as the pools of a design file."""

from typing import Any

from groomkit import InputError, at_place, name_key
from groomkit_builtin.readers.own_workbook.services import direction_in, numbers_in, wavelength_in
from groomkit_builtin.readers.own_workbook.sheets import Sheet
from groomkit_builtin.readers.tables.table import Table

_COLUMNS = ("Pool", "Service", "Wavelength", "Slots", "Path", "Site", "Ports")


def pools_on(table: Table, nodes: list[str]) -> list[dict[str, Any]]:
    """Each pool has a row for each of its sites. The checker decides whether they are sound."""
    pools: dict[str, dict[str, Any]] = {}
    ports: dict[str, dict[str, list[int]]] = {}
    known = set(map(name_key, nodes))
    for place, texts, _ in Sheet.of(table, _COLUMNS, ("Scenario", "Hub", "Orders")).rows():
        with at_place(place):
            for site in filter(None, (texts["Site"] or "?", texts.get("Hub"))):
                if name_key(site) not in known:
                    raise InputError(f"{site!r:.40} is no site of the ring")
            pool = {
                "service": texts["Service"],
                "scenario": texts.get("Scenario") or None,
                "wavelength": wavelength_in(texts["Wavelength"]),
                "direction": direction_in(texts["Path"]),
                "hub": texts.get("Hub") or None,
                "slots": [numbers_in(own, "slots") for own in texts["Slots"].split(";")],
            }
            if pools.setdefault(texts["Pool"], pool) != pool:
                raise InputError(f"the rows of pool {texts['Pool']} may differ only in their sites")
            own = ports.setdefault(texts["Pool"], {}).setdefault(texts["Site"], [])
            own += numbers_in(texts["Ports"], "ports")
    return [pool | {"ports": ports[name]} for name, pool in pools.items()]
