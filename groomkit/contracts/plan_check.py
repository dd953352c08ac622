"""Checking a whole plan, and drawing its design from it."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import compress
from numbers import Integral
from typing import TYPE_CHECKING

import attrs

from groomkit.contracts.capacity import Capacity
from groomkit.contracts.client_ports import ClientPorts, Stretch
from groomkit.contracts.cross_connects import cross_connect_sites, with_cross_connects
from groomkit.contracts.wavelength_load import WavelengthLoad
from groomkit.errors import InputError
from groomkit.input_limits import MAX_WAVELENGTHS
from groomkit.model.design import Design
from groomkit.model.order import Need, Order
from groomkit.model.plan import Plan, PlanError
from groomkit.model.reserve_pool import ReservePool
from groomkit.model.routing import Circuit, Leg

if TYPE_CHECKING:
    from groomkit.contracts.workload import Workload


class PlanCheck:
    """The wavelengths of a plan so far. Each leg is checked as it is added."""

    def __init__(self, workload: "Workload", base: Design) -> None:
        self._workload = workload
        self._base = base
        self.loads: dict[int, WavelengthLoad] = {}
        """By wavelength, for those that are lit."""
        self._groups: dict[int, list[Leg]] = defaultdict(list)
        for wavelength, sites in enumerate(base.wavelengths):
            if sites:
                capacity = workload.capacity(base.cards[wavelength])
                self.loads[wavelength] = WavelengthLoad(workload.problem.ring, capacity, sites)

    def load_for(self, wavelength: int, capacity: Capacity) -> WavelengthLoad:
        """That of a lit wavelength, or else an empty one with this card."""
        load = self.loads.get(wavelength) or WavelengthLoad(self._workload.problem.ring, capacity)
        if not load.legs and load.capacity.card is capacity.card:
            load.capacity = capacity  # an idle card with one line port may face either way
        return load

    def add(self, order: Order, need: Need, leg: Leg, capacity: Capacity) -> None:
        """Raise `PlanError` if the leg breaks a rule. It runs from its lower node."""
        load = self.load_for(leg.wavelength, capacity)
        if fault := self.fault(need, leg, capacity, load):
            raise PlanError(f"{order}: {fault}")
        load.change(_with_ports_of(need, leg), leg, 1)
        self.loads[leg.wavelength] = load
        if need.group is not None:
            self._groups[need.group].append(leg)

    def set_aside(self, pool: ReservePool, card: str | None) -> ReservePool:
        """The pool with its slots. Raises `PlanError` if it breaks a rule."""
        capacity = self._workload.capacity(card, pool.direction)
        load = self.load_for(pool.wavelength, capacity)
        try:
            if load.capacity.card is not capacity.card:
                raise PlanError(f"its wavelength has the card {load.capacity.card.name}")
            _require_well_formed(pool, self._workload)
            pool = load.set_aside(self._workload.need_of(pool), pool)
        except PlanError as error:
            raise PlanError(f"a pool for {pool.service}: {error}") from None
        self.loads[pool.wavelength] = load
        return pool

    def remove(self, need: Need, leg: Leg) -> None:
        load = self.loads[leg.wavelength]
        load.change(_with_ports_of(need, leg), leg, -1)
        if not load.sites:
            del self.loads[leg.wavelength]
        if need.group is not None:
            self._groups[need.group].remove(leg)

    def design(self) -> Design:
        count = max(len(self._base.wavelengths), max(self.loads, default=-1) + 1)
        loads = [self.loads.get(wavelength) for wavelength in range(count)]
        return attrs.evolve(
            self._base,
            wavelengths=[load.sites if load else () for load in loads],
            cards=[load.capacity.card.name if load else None for load in loads],
        )

    def fault(self, need: Need, leg: Leg, capacity: Capacity, load: WavelengthLoad) -> str | None:
        most = max(self._workload.problem.most_wavelengths or 0, len(self._base.wavelengths))
        if (leg.source, leg.target) != need.ends:
            return f"its leg joins the nodes {leg.source} and {leg.target}, and not {need.ends}"
        if not 0 <= leg.wavelength < min(most, MAX_WAVELENGTHS):
            return f"wavelength {leg.wavelength + 1} is not among 1 to {most}"
        if load.capacity.card is not capacity.card:
            return f"wavelength {leg.wavelength + 1} has the card {load.capacity.card.name}"
        if leg.direction not in need.ways:
            ways = " or ".join(way or "all the way round" for way in need.ways)
            return f"it must go {ways}, and not {leg.direction or 'all the way round'}"
        if not need.is_place_of(leg):
            return "it is live, and has moved"
        nodes = self._workload.problem.ring.size
        for other in () if need.group is None else self._groups[need.group]:
            if other.wavelength == leg.wavelength or {*other.spans(nodes)} & {*leg.spans(nodes)}:
                return "it shares a span or a wavelength with another service of its diverse group"
        return load.fault(_with_ports_of(need, leg), leg)


def _require_well_formed(pool: ReservePool, workload: "Workload") -> None:
    problem = workload.problem
    counts = [count for _, count in pool.ports]
    is_on_ring = set(pool.sites) <= set(range(problem.ring.size))
    if len(counts) < 2 or not is_on_ring or min(pool.room, *counts) < 1:
        raise PlanError("it needs some room, and ports at two sites of the ring or more")
    is_numbered = [len(own) for own in pool.port_numbers] in ([], counts)
    if not is_numbered or len(pool.slots) not in (0, pool.room):
        raise PlanError("its slots or its port numbers are not as many as it says")
    if not (0 <= pool.scenario < len(workload.scenarios)):
        raise PlanError("it is in no scenario of the list")
    if pool.hub is not None and (pool.hub not in problem.hub_sites or counts != [pool.room] * 2):
        raise PlanError("legs to a hub need a port at the hub, and one at one other site")
    if pool.hub not in (None, *pool.sites):
        raise PlanError("its hub is not one of its sites")
    ways = problem.architecture.ways(problem.reserves[0].row(problem, 0, 1))
    is_one_stretch = len(counts) == 2 or problem.architecture.is_open
    if pool.direction is not None and not (pool.direction in ways and is_one_stretch):
        raise PlanError("its slots must be free all the way round")


def stretches_of(order: Order, circuit: Circuit, cross_connects: Collection[int]) -> list[Stretch]:
    """Each leg from its lower node, after its need. Raises `PlanError` for a wrong route."""
    need = order.need
    stops = circuit.stops
    if not stops and not need.via:
        return [(need.legs_via(())[0], circuit.legs[0].from_lower_node())]
    if stops != tuple(leg.target for leg in circuit.legs[:-1]):
        raise PlanError(f"{order}: each of its legs must start where the one before it ends")
    if not need.allows(stops):
        if need.via:
            raise PlanError(f"{order}: it must change wavelength at the nodes {list(need.via)}")
        raise PlanError(f"{order}: it cannot change wavelength at the nodes {list(stops)}")
    if (circuit.source, circuit.target) != need.ends:
        raise PlanError(f"{order}: its legs do not join the nodes {need.ends}")
    switched = {*stops}.intersection(cross_connects) - {*circuit.patches}
    legs = [leg.from_lower_node() for leg in circuit.legs]
    return list(zip(need.legs_via(stops, switched), legs, strict=True))


def _with_ports_of(need: Need, leg: Leg) -> Need:
    """A port that a leg names counts as pinned, which matters where ports have types."""
    return need if leg.ports in ((None, None), need.ports) else attrs.evolve(need, ports=leg.ports)


def checked(workload: "Workload", plan: Plan, base: Design) -> tuple[Design, Plan]:
    """The design that a plan needs on top of `base`, and the plan with its ports and services."""
    orders = workload.orders
    if len(plan.circuits) > len(orders):
        raise PlanError(f"it has {len(plan.circuits)} circuits for {len(orders)} services")
    if len(plan.circuits) < len(orders):
        raise PlanError(
            f"it has {len(plan.circuits)} circuits for {len(orders)} services, "
            f"so {orders[len(plan.circuits)]} has no place"
        )
    try:
        capacities = {w: workload.capacity(name) for w, name in enumerate(plan.cards) if name}
    except InputError as error:
        raise PlanError(str(error)) from None
    check = PlanCheck(workload, base)
    installed = cross_connect_sites(workload.problem, base)
    at_hand = installed | plan.cross_connects
    routes = []
    for order, circuit in zip(orders, plan.circuits, strict=True):
        routes.append(stretches_of(order, _plain(order, circuit), at_hand))
        for need, leg in routes[-1]:
            if leg.wavelength not in capacities:
                raise PlanError(f"{order}: wavelength {leg.wavelength + 1} has no card")
            capacity = workload.capacity(plan.cards[leg.wavelength], leg.direction)
            check.add(order, need, leg, capacity)
    pools = list(plan.pools)
    # Those that name their slots go first, and then the longest runs, so that all stay aligned.
    for place in sorted(range(len(pools)), key=lambda i: _turn(pools[i], workload)):
        if pools[place].wavelength not in capacities:
            raise PlanError(f"wavelength {pools[place].wavelength + 1} has a pool, and no card")
        pools[place] = check.set_aside(pools[place], plan.cards[pools[place].wavelength])
    switches = {site for own in routes for need, _ in own for site in _switched_ends(need)}
    design = with_cross_connects(workload.problem, check.design(), switches - installed)
    ports = ClientPorts(orders, routes, [(workload.need_of(pool), pool) for pool in pools])
    ports.assign(capacities)
    circuits = map(Order.circuit, orders, ports.legs())
    return design, Plan(circuits, design.cards, cross_connects=switches, pools=ports.pools())


def _turn(pool: ReservePool, workload: "Workload") -> tuple[bool, int, bool]:
    return not pool.slots, -workload.need_of(pool).run, pool.direction is not None


def _switched_ends(need: Need) -> Iterator[int]:
    return compress(need.ends, need.switched)


def _plain(order: Order, circuit: object) -> Circuit:
    """The circuit from its lower end to its higher, in plain numbers."""
    if not isinstance(circuit, Circuit) or {type(leg) for leg in circuit.legs} != {Leg}:
        raise PlanError(f"{order}: expected a Circuit of Legs, not {circuit!r:.40}")
    legs = [_plain_leg(order, leg, circuit.slots) for leg in circuit.legs]
    if legs[0].source > legs[-1].target:
        legs = [leg.reversed() for leg in reversed(legs)]
    return Circuit(tuple(legs))


def _plain_leg(order: Order, leg: Leg, usual_slots: tuple[int, ...]) -> Leg:
    slots = leg.slots or usual_slots or (leg.slot,)
    ports = [port for port in leg.ports if port is not None]
    numbers = [leg.source, leg.target, leg.wavelength, *slots, *ports]
    if not all(type(number) is int or isinstance(number, Integral) for number in numbers):
        raise PlanError(f"{order}: its nodes, wavelength, slots and ports must be whole numbers")
    slots = tuple(sorted(map(int, slots)))
    return Leg(
        int(leg.source),
        int(leg.target),
        int(leg.wavelength),
        slots[0],
        leg.direction,
        slots=slots,
        source_port=leg.source_port,
        target_port=leg.target_port,
    )
