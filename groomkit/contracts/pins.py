"""The cells that hold a row to a wavelength, to slots, to ports or to one arc."""

import re
from typing import TYPE_CHECKING

import attrs

from groomkit.errors import InputError, suggestion
from groomkit.model.channels import channel_of
from groomkit.model.order import Need
from groomkit.model.routing import Direction
from groomkit.model.service import Service
from groomkit.model.wavelength_names import place_of

if TYPE_CHECKING:
    from groomkit.contracts.workload import Workload

_PATHS: dict[str, Direction | None] = {
    **dict.fromkeys(["clockwise", "cw"], "clockwise"),
    **dict.fromkeys(["counterclockwise", "anticlockwise", "ccw", "acw"], "counterclockwise"),
    **dict.fromkeys(["bothways", "both"], None),
}


def pinned_needs(row: Service, need: Need, is_reversed: bool, workload: "Workload") -> list[Need]:
    """One for each of the row's services. `is_reversed` says that its source is the higher node."""
    ways = _pinned_ways(row, need, is_reversed)
    need = attrs.evolve(need, ways=ways, wavelength=_pinned_wavelength(row, workload))
    if row.path and None not in ways and workload.problem.hubs and not row.other_home:
        need = attrs.evolve(need, keeps_arc=True)
    slots = _pinned_slots(row, need.sharing) or [()] * row.quantity
    ports = [_pinned_ports(row.source_port, row), _pinned_ports(row.target_port, row)]
    if is_reversed:
        ports.reverse()
    return [
        attrs.evolve(need, slots=own, ports=(first, second))
        for own, first, second in zip(slots, *ports, strict=True)
    ]


def _pinned_ways(row: Service, need: Need, is_reversed: bool) -> tuple[Direction | None, ...]:
    if not row.path:
        return need.ways
    if (key := re.sub(r"[\s_-]", "", row.path).casefold()) not in _PATHS:
        raise InputError(
            f"the path {row.path!r:.30} is not clockwise, counterclockwise or both ways"
        )
    way = _PATHS[key]
    if way is not None and is_reversed:
        way = "clockwise" if way == "counterclockwise" else "counterclockwise"
    if way in need.ways:
        return (way,)
    if None in need.ways:
        raise InputError(
            f"a protected service runs both ways round, so it has no path {row.path!r}"
        )
    raise InputError(f"on this ring it cannot take the path {row.path!r}")


def _pinned_ports(text: str | None, row: Service) -> list[int | None]:
    if not text:
        return [None] * row.quantity
    ports = _numbers(text, "ports")
    if len(set(ports)) != len(ports) or len(ports) != row.quantity:
        raise InputError(f"the ports {text!r:.30} are not one for each of {row.quantity} services")
    return list(ports)


def _numbers(text: str, what: str) -> list[int]:
    """From 0, out of text such as "1-8, 12"."""
    numbers: list[int] = []
    for part in re.split(r"[,;\s]+", re.sub(r"\s*(-|–|to|\.\.)\s*", "-", text.strip())):
        run = re.fullmatch(r"([1-9]\d{0,3})(?:-(\d{1,4}))?", part)
        if not run or int(run[2] or run[1]) < int(run[1]):
            raise InputError(f"the {what} {text!r:.30} are not numbers from 1, such as 1-8, 12")
        numbers += range(int(run[1]) - 1, int(run[2] or run[1]))
    return numbers


def _pinned_wavelength(row: Service, workload: "Workload") -> int | None:
    if not (text := row.wavelength):
        return None
    names = workload.wavelength_names
    if (place := place_of(text, names)) is None:
        own = [name for number, name in enumerate(names, 1) if name != str(number)]
        hint = suggestion(text, own)
        if channel_of(text) and workload.problem.installed.adms and not own:
            hint = "; the installed ring does not say which channels it has"
        raise InputError(f"no wavelength is named {text!r:.30}{hint}")
    most = workload.problem.most_wavelengths or 0
    if not 0 <= place < most:
        raise InputError(f"wavelength {place + 1} is not among 1 to {most}")
    return place


def _pinned_slots(row: Service, sharing: int) -> list[tuple[int, ...]]:
    """The slots of each of a row's services."""
    if not row.slots:
        return []
    slots = _numbers(row.slots, "slots")
    if sharing > 1 and len(slots) < row.quantity:  # each slot gets one, and the rest fill them up
        spare = [slot for slot in slots for _ in range(sharing - 1)]
        spare += slots[-1:] * row.quantity
        return [(slot,) for slot in sorted([*slots, *spare][: row.quantity])]
    if len(set(slots)) < len(slots) or len(slots) % row.quantity:
        raise InputError(f"the slots {row.slots!r:.30} do not divide among {row.quantity} services")
    each = len(slots) // row.quantity
    return [tuple(sorted(slots[first : first + each])) for first in range(0, len(slots), each)]
