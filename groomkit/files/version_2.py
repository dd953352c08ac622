"""What a reader of version 2 of the design file understands. These rules never change."""

import re
from collections.abc import Iterable

from groomkit.contracts.option_values import option_values
from groomkit.contracts.problem import Problem
from groomkit.files.plan_json import FIELDS_OF_VERSION_2, entry_to_json
from groomkit.model.design import Design
from groomkit.model.service_kinds import service_key, service_kind
from groomkit.text import name_key

_SERVICES = re.compile(
    r"[TE]1|E3|DS3|FE|STM-(1|4|16|64|256)|(1|10|25|40|100)GE|10GE-transparent|ODU[0-4]"
)


def fits_version_2(problem: Problem, design: Design) -> bool:
    """Whether such a reader would take a priced plan to mean what it does here."""
    if problem.items or problem.hubs or problem.reserves or problem.architecture.is_open:
        return False
    if any(entry_to_json(card).keys() - FIELDS_OF_VERSION_2 for card in problem.cards):
        return False
    rows = [row for row, _ in problem.traffic.whole_services(problem.ring) or ()]
    if any(row.has_route for row in rows):
        return False
    if problem.workload is not None:
        workload = problem.workload.for_design(design)
        kept = problem.installed.wavelength_names
        for pin, place in workload.pins.items():
            if {_place(pin, kept), _place(pin, design.wavelength_names)} != {place}:
                return False
    definitions = option_values(problem.traffic).get("service", ()) if rows else ()
    return _are_sized_alike({row.kind for row in rows}, definitions)


def _place(pin: str, names: list[str]) -> int | None:
    """Its form of `place_of`."""
    keys = [name_key(name) for name in names]
    if name_key(pin) in keys:
        return keys.index(name_key(pin))
    number = re.fullmatch(r"(?i)(?:λ|lambda|wavelength)?\s*(\d{1,6})", pin.strip())
    return int(number[1]) - 1 if number else None


def _are_sized_alike(names: Iterable[str], definitions: Iterable[str]) -> bool:
    defined = set()
    for definition in definitions:
        name, _, size = (part.strip() for part in str(definition).rpartition("="))
        if _key(name) != service_key(name) or not (size.isdigit() or _is_known(size)):
            return False
        defined.add(name_key(name).replace(" ", ""))
    return all(_is_known(name) or name_key(name).replace(" ", "") in defined for name in names)


def _is_known(name: str) -> bool:
    kind = service_kind(name)
    if kind is None or _key(name) != service_key(name):
        return False
    is_virtually_concatenated = not any(kind.otn_slots) and _key(name).endswith("V")
    return is_virtually_concatenated or bool(_SERVICES.fullmatch(kind.name))


def _key(name: str) -> str:
    """Its form of `service_key`."""
    key = re.sub(r"[\s_(),-]", "", re.sub(r"(?<=\d),(?=\d)", ".", name[:60]).upper())
    key = re.sub(r"G(BE|IGE|BASE\w*|BETHERNET|ETHERNET|ETH)(?=$|LAN|WAN|TRANS)", "GE", key)
    return re.sub(r"(?<=\d)C$|(?<=LAN|WAN)PHY$", "", key)
