"""The sheets "Services" and "Slot plan", as services."""

import re
from collections.abc import Iterator, Mapping
from itertools import groupby, pairwise
from typing import Any

import attrs

from groomkit import InputError, Service, Source, at_place, name_key
from groomkit_builtin.readers.own_workbook.sheets import SLOT_PLAN_COLUMNS, Sheet
from groomkit_builtin.readers.tables.lists.route_columns import diverse_group, second_home, via_in
from groomkit_builtin.readers.tables.table import Table, cell_at, text_of

_FIELDS = {
    "Scenario": "scenario",
    "Id": "id",
    "Protection": "protection",
    "In service": "date",
    "Path": "path",
    "Wavelength": "wavelength",
    "Slots": "slots",
    "From port": "source_port",
    "To port": "target_port",
    "Via": "via",
    "Second Z-end": "second_target",
    "Other half to": "other_home",
    "Diverse": "diverse",
}
_BOTH_WAYS = "both ways"
_MARK = " (as listed)"
_RESERVED = "reserved for "


@attrs.frozen
class SlotPlan:
    services: list[tuple[Service, list[Service]]]
    """In the order of the list: each service as its row stated it, and its legs as pinned rows."""
    knows_protection: bool
    """The first workbooks did not state it. It shows in the path only on a unidirectional ring."""


def listed_services(table: Table, source: Source) -> list[Service]:
    sheet = Sheet.of(table, ("From", "To", "Service"), ("Quantity", *_FIELDS))
    return [service for service, _ in _services(sheet, source)]


def slot_plan(table: Table, source: Source, *, is_unidirectional: bool) -> SlotPlan:
    sheet = Sheet.of(table, SLOT_PLAN_COLUMNS, ("Label", "Leg", "Listed path", *_FIELDS))
    is_stated = "Protection" in sheet.table.roles
    rows = sorted(_services(sheet, source), key=lambda row: (_turn(row[1]), row[1].get("Leg", "")))
    services = []
    for _, group in groupby(
        rows, lambda row: row[1].get("Label") if row[1].get("Leg") else id(row[0])
    ):
        legs, texts = zip(*group, strict=True)
        if is_unidirectional and not is_stated and legs[0].path:
            legs = tuple(attrs.evolve(leg, protection="none") for leg in legs)
        for leg, following in pairwise(legs):
            if name_key(leg.target) != name_key(following.source):
                raise InputError(
                    f"{following.place}: this leg starts at {following.source}, and the one before "
                    f"it ends at {leg.target}"
                )
        path = texts[0].get("Listed path") or None
        services.append(
            (attrs.evolve(legs[0].unpinned(), target=legs[-1].target, path=path), [*legs])
        )
    return SlotPlan(services, is_stated or is_unidirectional)


def _turn(texts: Mapping[str, str]) -> tuple[bool, list[int]]:
    """Labels keep the order of the list, by which rows without an id are matched."""
    label = texts.get("Label", "")
    numbers = [int(digits) for digits in re.findall(r"\d{1,9}", label)]
    if numbers:
        numbers.insert(1, int(label.endswith("b")))  # a dual-homed row's second halves come last
    return not numbers, numbers


def _services(sheet: Sheet, source: Source) -> Iterator[tuple[Service, dict[str, str]]]:
    others = [
        (column, header.removesuffix(_MARK))
        for column, header in enumerate(sheet.table.headers)
        if header and column in sheet.table.free_columns
    ]
    for place, texts, cells in sheet.rows():
        if "Slots" in texts and name_key(texts["Service"]).startswith(_RESERVED):
            continue  # it only marks the slots of a pool
        for name in ("Scenario", "From", "To", "Service"):
            if texts.get(name) == "":
                raise InputError(f"{place}: the column {name!r} is blank")
        if name_key(texts["From"]) == name_key(texts["To"]):
            raise InputError(f"{place}: both its ends are {texts['From']!r:.40}")
        if not re.fullmatch(r"[0-9]{1,9}", quantity := texts.get("Quantity") or "1"):
            raise InputError(
                f"{place}: the quantity {quantity!r:.30} is not a whole number of services"
            )
        fields: dict[str, Any] = {field: texts.get(name) or None for name, field in _FIELDS.items()}
        if name_key(texts.get("Path", "")) == _BOTH_WAYS and "Slots" in texts:
            fields["path"] = None
        with at_place(place):
            fields["via"] = via_in(texts.get("Via", ""), source)
            fields["second_target"] = second_home(texts.get("Second Z-end", ""), source)
            fields["diverse"] = diverse_group(texts.get("Diverse", ""))
        remarks = [(header, text_of(cell_at(cells, column))) for column, header in others]
        service = Service(
            texts["From"],
            texts["To"],
            texts["Service"],
            int(quantity),
            remarks=tuple(remark for remark in remarks if remark[1]),
            place=place,
            **fields,
        )
        yield service, texts


def leg_to_json(leg: Service) -> dict[str, Any]:
    """A row of the slot plan, in the form in which a design file holds a leg."""
    with at_place(leg.place):
        return {
            "source": leg.source,
            "target": leg.target,
            "wavelength": wavelength_in(leg.wavelength or ""),
            "direction": direction_in(leg.path or _BOTH_WAYS),
            "slots": numbers_in(leg.slots or "", "slots"),
            "source_port": _port(leg.source_port),
            "target_port": _port(leg.target_port),
        }


def wavelength_in(text: str) -> int:
    wavelength = re.fullmatch(r"(?s)λ?([1-9][0-9]{0,2})( \(.*\))?", text)
    if wavelength is None:
        raise InputError(f"expected a wavelength such as λ3, not {text!r:.30}")
    return int(wavelength[1])


def direction_in(path: str) -> str | None:
    direction = name_key(path)
    if direction not in (_BOTH_WAYS, "clockwise", "counterclockwise"):
        raise InputError(f"the path {path!r:.30} is not clockwise, counterclockwise or both ways")
    return None if direction == _BOTH_WAYS else direction


def numbers_in(text: str, noun: str) -> list[int]:
    numbers: list[int] = []
    for part in text.split(","):
        run = re.fullmatch(r"([1-9][0-9]{0,3})(?:\s*(?:to|-)\s*([0-9]{1,4}))?", part.strip())
        if not run or int(run[2] or run[1]) < int(run[1]):
            raise InputError(f"expected {noun} such as 1 to 8, 12, not {text!r:.30}")
        numbers += range(int(run[1]), int(run[2] or run[1]) + 1)
    return numbers


def _port(text: str | None) -> int | None:
    if text is not None and not re.fullmatch(r"[1-9][0-9]{0,5}", text):
        raise InputError(f"the port {text!r:.30} is no number from 1")
    return None if text is None else int(text)
