"""What our workbook says of the ring itself: its order, its architecture and its options."""

import json
from typing import Any

from groomkit import InputError, Setting, name_key
from groomkit_builtin.readers.own_workbook.sheets import Sheet, Sheets
from groomkit_builtin.readers.tables.table import row_text

_DESCRIPTIONS = {
    "bidirectional, protected on two fibres": "blsr-2f",
    "bidirectional with every slot in use": "blsr",
    "a chain from ": "chain",
}
"""How the summary names an architecture, for a workbook without the sheet of settings."""


def ring_order(sheets: Sheets) -> list[str]:
    """Empty if there is no such sheet."""
    if (table := sheets("Ring")) is None:
        return []
    sites = []
    for place, texts, _ in Sheet.of(table, ("Position", "Site")).rows():
        try:
            sites.append((float(texts["Position"]), texts["Site"]))
        except ValueError:
            raise InputError(f"{place}: the position of {texts['Site']} is no number") from None
    return [site for _, site in sorted(sites, key=lambda pair: pair[0])]


def settings_of(sheets: Sheets) -> dict[str, Any]:
    """The `architecture`, `hubs`, `reserves` and so on, as `load` takes them."""
    architecture: dict[str, Any] = {"name": _described_architecture(sheets), "options": {}}
    found: dict[str, Any] = {"architecture": architecture, "traffic_options": {}, "reading": {}}
    options = {
        "option of the architecture": architecture["options"],
        "option of the list": found["traffic_options"],
        "option for reading": found["reading"],
    }
    if (table := sheets("Settings")) is None:
        return found
    for place, texts, _ in Sheet.of(table, ("Setting", "Name", "Value")).rows():
        setting = name_key(texts["Setting"])
        if setting == "architecture":
            architecture["name"] = texts["Name"]
        elif setting == "hub":
            found.setdefault("hubs", []).append(texts["Name"])
        elif setting == "blocking":
            found["blocking"] = texts["Name"]
        elif setting == "reserve":
            if not isinstance(orders := _value(texts, place), dict):
                raise InputError(f"{place}: the value of a reserve must be a JSON object")
            found.setdefault("reserves", []).append(orders | {"service": texts["Name"]})
        elif setting not in options:
            raise InputError(f"{place}: unknown setting {texts['Setting']!r:.40}")
        else:
            options[setting][texts["Name"]] = _value(texts, place)
    return found


def _value(texts: dict[str, str], place: str) -> Any:
    try:
        return json.loads(texts["Value"])
    except ValueError:
        raise InputError(f"{place}: the value {texts['Value']!r:.40} is no JSON") from None


def implied_settings(sheets: Sheets) -> list[Setting]:
    """The rows of a plan with hubs, or of a chain, mean something else on another ring."""
    found = settings_of(sheets)
    name = found["architecture"]["name"]
    place = "sheet 'Settings'"
    hubs = [Setting("hub", site, place) for site in found.get("hubs", ())]
    if name == "chain" or (hubs and name != "upsr"):
        return [Setting("architecture", name, place), *hubs]
    return hubs


def _described_architecture(sheets: Sheets) -> str:
    summary = sheets("Summary")
    lines = [row_text(cells) for _, cells in summary.head] if summary else []
    ring = next((line for line in lines if line.startswith("Ring ") and "; " in line), "")
    return next((name for words, name in _DESCRIPTIONS.items() if words in ring), "upsr")
