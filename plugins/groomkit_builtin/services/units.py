"""A workload as the search's units. This module loads the kernels, so import it late."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import gcd

import attrs
import numpy as np

from groomkit import Direction, Need, Order, ServiceKind, Workload
from groomkit_builtin.services.kernels import loads
from groomkit_builtin.services.meters import Meters
from groomkit_builtin.support.bits import word_of

WAYS: dict[Direction | None, int] = {None: 0, "clockwise": 0, "counterclockwise": 1}
ARCS: tuple[Direction | None, ...] = ("clockwise", "counterclockwise")
MOST_LEGS = 3


class Units:
    """The arrays that all lanes of a search start from. A unit is what is placed in one step.

    That is one service or, with `bundles`, some that fill a shared slot. It has a direct leg; if
    it is live, others that keep its place; and with hubs, spare ones that the search points.
    """

    def __init__(self, workload: Workload, *, bundles: bool = True) -> None:
        self.workload = workload
        self.nodes = workload.problem.ring.size
        self._kinds = list(
            {need.kind: None for need in [*workload.counts, *workload.reserve_needs]}
        )
        shared = (need for need in workload.counts if need.sharing > 1)
        self.shared_kinds = list({(need.kind, need.is_on_arc): None for need in shared})
        self._weights = {kind: self._weight(kind) for kind in self._kinds}
        self.members = sorted(self._bundled(bundles), key=self._turn)
        """For each unit its orders. The live and pinned come first, and then the largest."""
        most = MOST_LEGS * len(workload.orders) + sum(
            own.slots for own in workload.capacities
        ) * len(workload.reserve_needs)
        self.meters = Meters(workload.capacities, self.nodes, most)
        self._terms: dict[object, tuple[int, list[int], list[int]]] = {}
        self._hub_terms: dict[object, list[list[int]]] = {}
        self._starts = [0]
        self.needs = [tuple(_direct(order.need) for order in own) for own in self.members]
        """For each leg but the spare ones: what each of its services needs there."""
        owners = list(range(len(self.members)))
        homes = {}
        for unit, orders in enumerate(self.members):
            if (home := orders[0].home) and (home.legs or home != orders[0].need):
                homes[unit] = len(self.needs), len(home.legs) or 1
                routes = [(order.home or order.need).legs_via(()) for order in orders]
                self.needs += zip(*routes, strict=True)
                owners += [unit] * homes[unit][1]
        rows = {needs: index for index, needs in enumerate(dict.fromkeys(self.needs))}
        records = np.zeros(len(rows), loads.LEG)
        for needs, index in rows.items():
            self._fill(records[index], needs)
        self.legs = legs = records[[rows[needs] for needs in self.needs]]
        legs["unit"] = owners
        for unit, (first, count) in homes.items():
            legs[unit]["home"] = first
            legs[unit]["home_legs"] = count
            legs[unit]["moves"] = legs[unit]["services"]
        self._link_groups()
        self._add_spare_legs(self._held_by_shared_slots())
        for_reserves = np.zeros(len(workload.reserve_needs), loads.LEG)
        for index, need in enumerate(workload.reserve_needs):
            self._fill(for_reserves[index], [need])
        for_reserves["unit"] = len(self.legs) + np.arange(len(for_reserves))
        self.legs = np.concatenate([self.legs, for_reserves])
        self.no_terms = self.meters.no_terms()
        self.starts = np.array(self._starts, np.int32)
        self.terms, self.allowing = self.meters.arrays()
        self.sizes = np.array(
            [[own.rows[0].weights.get(k, 0) for own in workload.capacities] for k in self._kinds],
            np.int32,
        )

    def __len__(self) -> int:
        return len(self.members)

    def _weight(self, kind: ServiceKind) -> float:
        largest = max(self.workload.capacities, key=lambda capacity: capacity.slots)
        return largest.rows[0].weights.get(kind, largest.slots) / largest.slots

    def _turn(self, orders: Sequence[Order]) -> tuple[bool, bool, float, int]:
        need = orders[0].home or orders[0].need
        need = need.legs[0] if need.legs else need
        return not need.slots, need.wavelength is None, -self._weights[need.kind], -len(orders)

    def _bundled(self, bundles: bool) -> Iterator[list[Order]]:
        alike = defaultdict(list)
        for order in self.workload.orders:
            need = order.home or order.need
            if need.sharing > 1 and need.slots:  # those in one slot stay together, whatever else
                need = attrs.evolve(need, ports=(None, None), is_protected=False)
            alike[need, order.home is None].append(order)
        pinned = {need.slot_group for need, _ in alike if need.wavelength is not None}
        rows = [row for own in self.workload.capacities for row in own.rows if row.scope != "span"]
        for (need, _), orders in alike.items():
            size = 1 if need.legs or need.group is not None else need.sharing
            if size > 1 and not need.slots:
                size = gcd(size, *(row.limit for row in rows)) if bundles else 1
                if rows or need.slot_group in pinned:  # a slot's worth may fill what others leave
                    yield from ([order] for order in orders[-need.sharing :])
                    del orders[-need.sharing :]
            yield from (orders[first : first + size] for first in range(0, len(orders), size))

    def _link_groups(self) -> None:
        groups = defaultdict(list)
        for unit, orders in enumerate(self.members):
            if orders[0].need.group is not None:
                groups[orders[0].need.group].append(unit)
        mates = np.full(len(self.members), -1)
        for units in groups.values():
            mates[units] = np.roll(units, 1) if units[1:] else -1
        self.legs["mate"] = mates[self.legs["unit"]]

    def _held_by_shared_slots(self) -> set[int]:
        """Units of different routes or groups may be live in one slot. One holds it, and stays."""
        in_slot = defaultdict(list)
        for leg, (need, *_) in enumerate(self.needs):
            has_other_home = leg < len(self.members) and self.legs["home"][leg] >= 0
            if need.sharing > 1 and need.slots and not has_other_home:
                in_slot[need.slot_group, need.wavelength, need.ways, need.slots].append(leg)
        held = set()
        for holder, *others in in_slot.values():
            self.legs["fixed_runs"][others] = -1
            if others and holder >= len(self.members):  # a direct leg with slots never moves
                held.add(int(self.legs["unit"][holder]))
        return held

    def _add_spare_legs(self, held: set[int]) -> None:
        """Copies of the direct leg, for each unit that may change wavelength."""
        spare: list[int] = []
        for unit, orders in enumerate(self.members):
            need = orders[0].need
            leg = self.legs[unit]
            leg["is_direct"] = not need.via and unit not in held
            if need.legs or unit in held or not (need.hubs or need.via):
                continue
            leg["chain"] = len(self.legs) + len(spare)
            leg["hubs"] = word_of(need.hubs)
            leg["via"] = [*need.via, -1, -1][:2]
            leg["keeps_arc"] = need.keeps_arc
            leg["own_terms"], leg["through_terms"] = self._terms_via_hubs(need, len(orders))
            spare += [unit] * min(len(need.hubs or need.via) + 1, MOST_LEGS)
        legs = self.legs[spare]
        legs["moves"][1:] *= legs["unit"][1:] != legs["unit"][:-1]  # a service moves only once
        self.legs = np.concatenate([self.legs, legs])

    def _terms_via_hubs(self, need: Need, count: int) -> list[list[int]]:
        """By way, for a leg with a port at some end, and for one with none."""
        key = need.kind, need.is_on_arc, need.is_protected, count
        if key not in self._hub_terms:
            ways = ARCS if need.is_on_arc else (None,)
            own = attrs.evolve(_direct(need), ways=ways)
            self._hub_terms[key] = [
                [self.meters.way_terms([leg] * count, way) for way in (ways * 2)[:2]]
                for leg in (own, attrs.evolve(own, switched=(True, True)))
            ]
        return self._hub_terms[key]

    def _fill(self, leg: np.void, needs: Sequence[Need]) -> None:
        need = needs[0]
        first, second = need.ends
        between = range(first, second)
        leg["first"] = first
        leg["second"] = second
        leg["ends"] = word_of(need.ends)
        leg["spans"] = [word_of(between), word_of({*range(self.nodes)} - {*between})]
        leg["on_arc"] = need.is_on_arc
        leg["first_way"] = min(WAYS[way] for way in need.ways)
        leg["last_way"] = max(WAYS[way] for way in need.ways)
        leg["scenario"] = need.scenario
        leg["kind"] = self._kinds.index(need.kind)
        leg["weight"] = self._weights[need.kind]
        leg["run"] = need.run
        leg["services"] = len(needs)
        leg["sharing"] = need.sharing
        if need.sharing > 1:
            leg["shared_kind"] = (
                self.shared_kinds.index((need.kind, need.is_on_arc)) * self.nodes**2
            )
        leg["wavelength"] = leg["home"] = leg["chain"] = -1
        leg["switched"] = need.switched
        leg["pin"] = -1 if need.wavelength is None else need.wavelength
        leg["fixed_runs"] = len(self._starts) if need.slots else -1
        self._starts += need.slots[:: need.run]
        key = tuple((n.kind, n.ways, n.slots, n.ports, n.is_protected, n.switched) for n in needs)
        if key not in self._terms:
            self._terms[key] = (
                self.meters.slot_terms(need),
                [self.meters.way_terms(needs, way if need.is_on_arc else None) for way in ARCS],
                [self.meters.port_terms(needs, end) for end in (0, 1)],
            )
        leg["slot_terms"], leg["way_terms"], leg["port_terms"] = self._terms[key]


def _direct(need: Need) -> Need:
    return attrs.evolve(need, legs=()).legs_via(())[0] if need.legs else need.legs_via(())[0]
