"""The services of a priced problem one by one, with what each needs of a wavelength."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from math import gcd
from typing import Literal

import attrs
import numpy as np

from groomkit import (
    MAX_SERVICES,
    Card,
    Context,
    InputError,
    Problem,
    Service,
    ServiceKind,
    at_place,
    name_key,
    service_kind,
    suggestion,
)
from groomkit_builtin.services.traffic import MOST_SCENARIOS, place_of

Way = Literal[0, 1, -1]
"""All the way round; or from the lower node to the higher, in ring order or against it."""


@attrs.frozen
class Need:
    """What one service needs. Services with equal needs are interchangeable."""

    scenario: int
    ends: tuple[int, int]
    kind: ServiceKind
    on_arc: bool
    wavelength: int | None = None
    slots: tuple[int, ...] = ()

    @property
    def ways(self) -> tuple[Way, ...]:
        return (1, -1) if self.on_arc else (0,)

    def spans(self, way: int, nodes: int) -> list[int]:
        inside = range(*self.ends)
        return [span for span in range(nodes) if way == 0 or (span in inside) == (way > 0)]


@attrs.frozen(slots=False, eq=False)
class Workload:
    problem: Problem
    scenarios: list[str]
    services: list[Service]
    """Each with a quantity of 1."""
    needs: list[Need]

    def slots(self, card: Card) -> int:
        return self.problem.architecture.working_slots(card.slots)

    def size(self, kind: ServiceKind, card: Card) -> int | None:
        size = card.size_of(kind)
        return size if size is not None and size <= self.slots(card) else None

    def piece(self, kind: ServiceKind) -> int:
        """The length of each run of slots, which starts at a multiple of that."""
        is_sdh = self.problem.cards[0].family != "OTN"
        return max(int(kind.sts1) // kind.pieces, 1) if is_sdh else 1

    def sharing(self, kind: ServiceKind) -> int:
        """How many services of one pair share a slot: 21 for E1."""
        return (
            int(1 / kind.sts1) if 0 < kind.sts1 < 1 and self.problem.cards[0].family != "OTN" else 1
        )

    @cached_property
    def units(self) -> list[list[int]]:
        """The services that are placed together: mostly one, or the E1s that share a slot."""
        units, open_units = [], dict[Need, list[int]]()
        most_ports = max(card.ports or MAX_SERVICES for card in self.problem.cards)
        for index, need in enumerate(self.needs):
            unit = open_units.get(need)
            if unit is None or len(unit) == min(self.sharing(need.kind), most_ports):
                unit = open_units[need] = []
                units.append(unit)
            unit.append(index)
        return units

    @cached_property
    def counts(self) -> dict[Need, int]:
        """For each need the fewest units that it takes, which is what proofs may count on."""
        counts: dict[Need, int] = {}
        for need in self.needs:
            counts[need] = counts.get(need, 0) + 1
        return {need: -(-count // self.sharing(need.kind)) for need, count in counts.items()}

    def describe(self, index: int) -> str:
        service = self.services[index]
        return f"the {service.kind} {service.source}-{service.target}" + f" ({service.id})" * bool(
            service.id
        )


def price_step(cards: Sequence[Card]) -> Decimal:
    """Every cost is a whole multiple of this."""
    prices = [
        int(price * 10_000) for card in cards for price in (card.price, card.wavelength_price)
    ]
    return Decimal(gcd(*prices) or 1) / 10_000


def workload_of(context: Context, names: list[str] | None = None) -> Workload | None:
    """None for traffic that lists neither services nor a modest number of circuits.

    `names` are those of the wavelengths, by default the installed ones.
    """
    known = names or context.problem.installed.wavelength_names
    return context.cached((Workload, *known), lambda: _workload(context.problem, known))


def _workload(problem: Problem, names: list[str]) -> Workload | None:
    rows = problem.traffic.whole_services(problem.ring)
    if rows is None and (rows := _circuits_as_services(problem)) is None:
        return None
    node = {name_key(name): index for index, name in enumerate(problem.ring.nodes)}
    scenarios = {
        label: i for i, label in enumerate(dict.fromkeys(s.scenario or "" for s, _ in rows))
    }
    services, needs = [], []
    for row, kind in rows:
        first, second = sorted(node[name_key(name)] for name in (row.source, row.target))
        on_arc = not problem.is_on_plain_ring or not row.is_protected
        with at_place(place_of(row)):
            wavelength = _wavelength(row.wavelength, names, problem) if row.wavelength else None
            slots = _slots(row, shared=0 < kind.sts1 < 1)
        need = Need(scenarios[row.scenario or ""], (first, second), kind, on_arc, wavelength)
        services += [attrs.evolve(row, quantity=1, scenario=None)] * row.quantity
        needs += [attrs.evolve(need, slots=own) for own in slots] or [need] * row.quantity
    return Workload(problem, list(scenarios), services, needs)


def _circuits_as_services(problem: Problem) -> list[tuple[Service, ServiceKind]] | None:
    series, ring = problem.listed_matrices(), problem.ring
    kind = service_kind(ring.circuit or "")
    takes_services = "services" in problem.architecture.handled_features
    if series is None or kind is None or not takes_services or problem.blocking != "rearrangeable":
        return None
    if (
        series.circuits.sum() > 2 * MAX_SERVICES
        or len(set(series.labels)) < len(series)
        or len(series) > MOST_SCENARIOS
    ):
        return None
    return [
        (
            Service(
                ring.nodes[i], ring.nodes[j], ring.circuit or "", int(matrix[i, j]), scenario=label
            ),
            kind,
        )
        for label, matrix in zip(series.labels, series, strict=True)
        for i, j in np.argwhere(np.triu(matrix)).tolist()
    ]


def _wavelength(text: str, names: list[str], problem: Problem) -> int:
    if name_key(text) in (keys := list(map(name_key, names))):
        return keys.index(name_key(text))
    if not (number := re.fullmatch(r"(?i)(?:λ|lambda|wavelength)?\s*(\d{1,6})", text.strip())):
        raise InputError(f"no wavelength is named {text!r:.30}{suggestion(text, names)}")
    if not 0 < int(number[1]) <= (problem.most_wavelengths or 0):
        raise InputError(f"wavelength {number[1]} is not among 1 to {problem.most_wavelengths}")
    return int(number[1]) - 1


def _slots(row: Service, *, shared: bool) -> list[tuple[int, ...]]:
    """The pinned slots of each of a row's services, from text such as "1-8, 12"."""
    if not row.slots:
        return []
    slots: list[int] = []
    for part in re.split(r"[,;\s]+", re.sub(r"\s*(-|–|to|\.\.)\s*", "-", row.slots.strip())):
        run = re.fullmatch(r"([1-9]\d{0,3})(?:-(\d{1,4}))?", part)
        if not run or int(run[2] or run[1]) < int(run[1]):
            raise InputError(f"the slots {row.slots!r:.30} are not numbers from 1, such as 1-8, 12")
        slots += range(int(run[1]) - 1, int(run[2] or run[1]))
    if shared and len(slots) == 1:
        return [tuple(slots)] * row.quantity
    if len(set(slots)) < len(slots) or len(slots) % row.quantity:
        raise InputError(f"the slots {row.slots!r:.30} do not divide among {row.quantity} services")
    each = len(slots) // row.quantity
    return [tuple(sorted(slots[first : first + each])) for first in range(0, len(slots), each)]
