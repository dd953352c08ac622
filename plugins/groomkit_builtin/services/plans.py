"""The slot plan, and the plain test that makes it a proof."""

import operator
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from groomkit import Circuit, Design, Detail, Leg, Routing
from groomkit_builtin.services.workload import Need, Workload


class Place(NamedTuple):
    wavelength: int
    way: int
    slots: tuple[int, ...]


PLAN: Detail[list[Place]] = Detail(
    "plan",
    lambda rows, _: [
        Place(
            operator.index(w) - 1, operator.index(way), tuple(operator.index(s) - 1 for s in slots)
        )
        for w, way, *slots in rows
    ],
    lambda plan, _: [[p.wavelength + 1, p.way, *(slot + 1 for slot in p.slots)] for p in plan],
)


def is_aligned(slots: Sequence[int], piece: int) -> bool:
    """Whether the slots, in rising order, are runs of that length that start at its multiples."""
    runs = [range(start, start + piece) for start in slots[::piece] if start % piece == 0]
    return list(slots) == sorted({slot for run in runs for slot in run})


def plan_fault(workload: Workload, design: Design, plan: Sequence[Place]) -> str | None:
    """What is wrong with a plan; None if it carries every service."""
    problem, nodes = workload.problem, workload.problem.ring.size
    if len(plan) != len(workload.needs):
        return "it has not one place for each service"
    cards = [problem.card(name) if name else None for name in design.cards]
    busy: dict[tuple[int, int, int], int] = {}  # by scenario, wavelength and slot: spans as bits
    sharers = Counter[object]()
    ports = Counter[tuple[int, int, int | None]]()
    for index, (need, (wavelength, way, slots)) in enumerate(
        zip(workload.needs, plan, strict=True)
    ):
        card = cards[wavelength] if 0 <= wavelength < len(cards) else None
        if card is None or not design.wavelengths[wavelength].issuperset(need.ends):
            return f"{workload.describe(index)} has no card at one of its ends"
        if need.wavelength not in (None, wavelength) or need.slots not in ((), slots):
            return f"{workload.describe(index)} is live, and has moved"
        fits = len(slots) == workload.size(need.kind, card) and 0 <= slots[0] <= slots[
            -1
        ] < workload.slots(card)
        if way not in need.ways or not fits or not is_aligned(slots, workload.piece(need.kind)):
            return f"{workload.describe(index)} has the wrong slots, or the wrong way"
        for end, most in [*((end, card.ports) for end in need.ends), (None, card.most_services)]:
            ports[need.scenario, wavelength, end] += 1
            if most is not None and ports[need.scenario, wavelength, end] > most:
                return f"wavelength {wavelength + 1} runs out of ports"
        sharers[bundle := (need.scenario, need.ends, need.kind, wavelength, way, slots)] += 1
        if 1 < sharers[bundle] <= workload.sharing(need.kind):
            continue
        spans = sum(1 << span for span in need.spans(way, nodes))
        for slot in slots:
            if busy.get(key := (need.scenario, wavelength, slot), 0) & spans:
                return f"slot {slot + 1} of wavelength {wavelength + 1} is used twice"
            busy[key] = busy.get(key, 0) | spans
    return None


def routings(workload: Workload, plan: Sequence[Place]) -> dict[str, Routing]:
    circuits: list[list[Circuit]] = [[] for _ in workload.scenarios]
    for service, need, place in zip(workload.services, workload.needs, plan, strict=True):
        circuits[need.scenario].append(
            Circuit((_leg(need, place),), service=service, slots=place.slots)
        )
    return {
        label: Routing(tuple(own)) for label, own in zip(workload.scenarios, circuits, strict=True)
    }


def _leg(need: Need, place: Place) -> Leg:
    where = *need.ends, place.wavelength, place.slots[0]
    return (
        Leg(*where, "clockwise" if place.way > 0 else "counterclockwise")
        if place.way
        else Leg(*where)
    )


def planned_design(
    workload: Workload, cards: Sequence[str | None], plan: Sequence[Place]
) -> Design:
    """The design that a plan needs. Dark wavelengths go, as far as no later one is fixed."""
    installed = workload.problem.installed
    sites = [set(members) for members in installed.padded(len(cards)).wavelengths]
    for need, place in zip(workload.needs, plan, strict=True):
        sites[place.wavelength].update(need.ends)
    pinned = {need.wavelength for need in workload.needs if need.wavelength is not None}
    fixed = pinned | {w for w, members in enumerate(installed.wavelengths) if members}
    free = (w for w in range(len(sites)) if w not in fixed)
    # The others are grouped by card, with the most sites first.
    order = {card.name: place for place, card in enumerate(workload.problem.cards)}
    loose = [w for w, members in enumerate(sites) if members and w not in fixed]
    loose.sort(key=lambda w: (-order[cards[w] or ""], -len(sites[w]), sorted(sites[w])))
    moved = {w: w for w in fixed} | dict(zip(loose, free, strict=False))
    origin = {new: old for old, new in moved.items()}
    rows = [
        origin.get(w) for w in range(max(max(origin, default=-1) + 1, len(installed.wavelengths)))
    ]
    design = Design(
        [() if old is None else sites[old] for old in rows],
        cards=[None if old is None else cards[old] for old in rows],
    )
    places = [place._replace(wavelength=moved[place.wavelength]) for place in plan]
    return PLAN.attach(design, places, workload.problem.ring)
