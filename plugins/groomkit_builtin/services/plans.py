"""Writing a plan, once a method has found each service's wavelength and the slots in use."""

from collections import Counter
from collections.abc import Sequence
from itertools import compress
from typing import TypeAlias

import attrs

from groomkit import Circuit, Direction, Leg, Need, Plan, Workload

Spot: TypeAlias = tuple[int, Direction | None]
"""A wavelength, and a way from the lower node to the higher."""
Choice: TypeAlias = Sequence[tuple[Need, Spot]]
"""Where each leg of a service goes, with its need: from the service's own, or its `Order.home`."""
Runs: TypeAlias = dict[tuple[object, Spot], list[int]]
"""By `Need.slot_group` and spot: the first slot of each run that those services hold."""


def plan_from(
    workload: Workload, cards: Sequence[str | None], choices: Sequence[Choice], runs: Runs
) -> Plan:
    """Deal the runs out among the services of each group, the lowest first."""
    free = {key: sorted(starts, reverse=True) for key, starts in runs.items()}
    legs = [leg for choice in choices for leg in choice]
    sharers = Counter((need.slot_group, spot, need.slots[0]) for need, spot in legs if need.slots)

    def leg_for(need: Need, spot: Spot) -> Leg:
        wavelength, way = spot
        capacity = workload.capacity(cards[wavelength], way)
        slots = list(need.slots)
        starts = free.get((need.slot_group, spot), [])
        while len(slots) < capacity.size(need):
            key = need.slot_group, spot, starts[-1]
            if sharers[key] < need.sharing:
                sharers[key] += 1
                slots += range(starts[-1], starts[-1] + need.run)
            else:
                starts.pop()
        leg = Leg(*need.ends, wavelength, slots[0], way, slots=tuple(slots))
        return attrs.evolve(leg, source_port=need.ports[0], target_port=need.ports[1])

    circuits = [
        order.circuit([leg_for(*leg) for leg in choice])
        for order, choice in zip(workload.orders, choices, strict=True)
    ]
    switches = {site for need, _ in legs for site in compress(need.ends, need.switched)}
    return Plan(circuits, cards, cross_connects=switches)


def choices_of(workload: Workload, plan: Plan) -> list[Choice]:
    choices: list[Choice] = []
    for order, circuit in zip(workload.orders, plan.circuits, strict=True):
        need = order.need if order.home is None or order.has_moved(circuit) else order.home
        needs = need.legs_via(circuit.stops, plan.cross_connects - {*circuit.patches})
        spots = [(leg.wavelength, leg.from_lower_node().direction) for leg in circuit.legs]
        choices.append(list(zip(needs, spots, strict=True)))
    return choices


def tidied(workload: Workload, plan: Plan) -> Plan:
    """The plan with its new wavelengths on the lowest numbers: by card, the most sites first."""
    sites: dict[int, set[int]] = {}
    for circuit in plan.circuits:
        for leg in circuit.legs:
            sites.setdefault(leg.wavelength, set()).update((leg.source, leg.target))
    for pool in plan.pools:
        sites.setdefault(pool.wavelength, set()).update(pool.sites)
    fixed = {need.wavelength for need in workload.counts if need.wavelength is not None}
    fixed |= {w for w, own in enumerate(workload.problem.installed.wavelengths) if own}
    ranks: dict[str | None, int] = {c.name: i for i, c in enumerate(workload.problem.cards)}
    loose = sorted(
        sites.keys() - fixed,
        key=lambda w: (-ranks[plan.cards[w]], -len(sites[w]), sorted(sites[w])),
    )
    free = [w for w in range(len(plan.cards)) if w not in fixed]
    numbers = {w: w for w in fixed} | dict(zip(loose, free, strict=False))
    cards: list[str | None] = [None] * len(plan.cards)
    for old, new in numbers.items():
        cards[new] = plan.cards[old]
    circuits = [
        Circuit(tuple(attrs.evolve(leg, wavelength=numbers[leg.wavelength]) for leg in own.legs))
        for own in plan.circuits
    ]
    pools = [attrs.evolve(pool, wavelength=numbers[pool.wavelength]) for pool in plan.pools]
    return attrs.evolve(plan, circuits=circuits, cards=cards, pools=pools)
