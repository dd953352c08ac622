"""What a plan leaves free for orders of one kind, in one scenario."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, reduce
from itertools import pairwise
from operator import and_
from typing import NamedTuple

import attrs

from groomkit import Capacity, Design, Direction, Leg, Need, Plan, ServiceKind, Workload

Way = Direction | None
Pair = tuple[int, int]
PLENTY = 10**6


class Hop(NamedTuple):
    """A leg that has no place yet."""

    ends: Pair
    """The lower node first."""
    with_ports: tuple[int, ...]
    """Those of its ends that are not at a cross-connect."""


@cache
def spans_of(ends: Pair, way: Way, nodes: int) -> tuple[int, ...]:
    return tuple(Leg(*ends, 0, 0, way).spans(nodes))


@attrs.frozen(eq=False)
class FreeWavelength:
    number: int
    ways: tuple[Way, ...]
    runs: Sequence[int]
    """For each span, a bit at the first slot of each aligned run that is free."""
    pieces: int
    """The runs that one order takes."""
    ports: Mapping[int, int]
    """For each site with a card, the free ports that take the kind."""
    services: int
    """How many more its line takes, whatever their size."""
    sharing: int
    shared: Mapping[tuple[Pair, Way], int]
    """Room in slots that services of the same kind and ends have partly filled."""

    def free_runs(self, ends: Pair, way: Way) -> int:
        return reduce(and_, (self.runs[span] for span in spans_of(ends, way, len(self.runs))))

    def places(self, ends: Pair, way: Way) -> int:
        """How many orders find slots of their own on that way."""
        return min(self.free_runs(ends, way).bit_count() // self.pieces, self.services)

    def most(self, hop: Hop, way: Way) -> int:
        if not (most := min([self.services, *(self.ports[site] for site in hop.with_ports)])):
            return 0
        in_slots = self.places(hop.ends, way) * self.sharing + self.shared.get((hop.ends, way), 0)
        return min(most, in_slots)

    def after(self, hop: Hop, way: Way, count: int) -> "FreeWavelength":
        """With that many legs in its lowest slots."""
        spare = self.shared.get((hop.ends, way), 0)
        places = -(-max(count - spare, 0) // self.sharing)
        free = self.free_runs(hop.ends, way)
        left = free
        for _ in range(places * self.pieces):
            left &= left - 1
        runs = list(self.runs)
        for span in spans_of(hop.ends, way, len(runs)):
            runs[span] ^= free ^ left
        return attrs.evolve(
            self,
            runs=runs,
            ports={**self.ports, **{site: self.ports[site] - count for site in hop.with_ports}},
            services=self.services - count,
            shared={**self.shared, (hop.ends, way): spare + places * self.sharing - count},
        )


@attrs.define(eq=False)
class FreeRoom:
    """The plan's services keep their slots and ports, and so do any pools in it."""

    nodes: int
    need: Need
    """That of one order, with its ways and all the hubs."""
    switches: frozenset[int]
    wavelengths: dict[int, FreeWavelength]
    _joining: dict[Pair, list[int]] = attrs.Factory(dict)

    @classmethod
    def of(
        cls, workload: Workload, design: Design, plan: Plan, reserve: int, scenario: int
    ) -> "FreeRoom":
        """For the reserve of that number."""
        problem = workload.problem
        need = order_need(workload, reserve, scenario)
        held = _held(workload, plan, scenario)
        wavelengths = {}
        for number, sites in enumerate(design.wavelengths):
            if len(sites) < 2:
                continue
            # Only on a chain do orders fit a card with one line port, and there all go clockwise.
            capacity = workload.capacity(design.cards[number], "clockwise")
            if need.kind in capacity.rows[0].weights and capacity.ways(need):
                own = _left(number, capacity, sites, need, held[number], problem.ring.size)
                wavelengths[number] = own
        switches = workload.cross_connects_in(problem.completed(design))
        return cls(problem.ring.size, need, switches, wavelengths)

    @property
    def is_plain(self) -> bool:
        """Whether each order takes one wavelength, all the way round, in slots of its own."""
        return not self.need.hubs and not self.need.is_on_arc and self.need.sharing == 1

    def copy(self) -> "FreeRoom":
        return attrs.evolve(self, wavelengths=dict(self.wavelengths))

    def unshared(self) -> "FreeRoom":
        """As pools see it, whose orders never share a slot."""
        own = {n: attrs.evolve(w, sharing=1, shared={}) for n, w in self.wavelengths.items()}
        return attrs.evolve(self, need=attrs.evolve(self.need, sharing=1), wavelengths=own)

    def joining(self, ends: Pair) -> list[FreeWavelength]:
        if ends not in self._joining:
            numbers = [n for n, own in self.wavelengths.items() if own.ports.keys() >= {*ends}]
            self._joining[ends] = numbers
        return [self.wavelengths[number] for number in self._joining[ends]]

    def most(self, hop: Hop) -> int:
        """Exactly. The two arcs share no span, but they do share the ports."""
        total = 0
        for own in self.joining(hop.ends):
            on_arcs = sum(own.most(hop, way) for way in own.ways)
            total += min([on_arcs, own.services, *(own.ports[site] for site in hop.with_ports)])
        return total

    def ports_at(self, site: int) -> int:
        return sum(own.ports.get(site, 0) for own in self.wavelengths.values())

    def routes(self, pair: Pair) -> Iterator[tuple[Hop, ...]]:
        """Those on whose every leg there is a wavelength, the shortest first."""
        hubs = tuple(hub for hub in self.need.hubs if hub not in pair)
        for stops in attrs.evolve(self.need, hubs=hubs).routes():
            switched = self.switches.intersection(stops)
            legs = [(min(own), max(own)) for own in pairwise([pair[0], *stops, pair[1]])]
            if all(map(self.joining, legs)):
                yield tuple(Hop(own, tuple(s for s in own if s not in switched)) for own in legs)


@attrs.frozen
class _Held:
    """A leg, or one place or the ports of a pool."""

    kind: ServiceKind
    leg: Leg | None
    ports: Sequence[tuple[int, int]]
    """Each after its site."""
    may_share: bool = False


def order_need(workload: Workload, reserve: int, scenario: int = 0) -> Need:
    """Outside a pool, an order may take an arc or a hub, and share a slot."""
    problem = workload.problem
    need = workload.reserve_needs[reserve]
    ways = problem.architecture.ways(problem.reserves[reserve].row(problem, 0, 1))
    is_small = problem.cards[0].family != "OTN" and 0 < need.kind.sts1 < 1
    sharing = int(1 / need.kind.sts1) if is_small else 1
    return attrs.evolve(need, scenario=scenario, ways=ways, sharing=sharing, hubs=problem.hub_sites)


def _held(workload: Workload, plan: Plan, scenario: int) -> dict[int, list[_Held]]:
    held = defaultdict(list)
    for order, circuit in zip(workload.orders, plan.circuits, strict=True):
        for leg in circuit.legs if order.need.scenario == scenario else ():
            ends = zip((leg.source, leg.target), leg.ports, strict=True)
            ports = [(site, port) for site, port in ends if port is not None]
            held[leg.wavelength].append(_Held(order.need.kind, leg.from_lower_node(), ports, True))
    for pool in plan.pools:
        if pool.scenario == scenario:
            kind = workload.need_of(pool).kind
            by_site = zip(pool.sites, pool.port_numbers, strict=True)
            ports = [(site, port) for site, own in by_site for port in own]
            held[pool.wavelength].append(_Held(kind, None, ports))
            for slots in pool.slots:
                leg = Leg(pool.sites[0], pool.sites[-1], 0, slots[0], pool.direction, slots=slots)
                held[pool.wavelength].append(_Held(kind, leg, ()))
    return held


def _left(
    number: int,
    capacity: Capacity,
    sites: Iterable[int],
    need: Need,
    held: Sequence[_Held],
    nodes: int,
) -> FreeWavelength:
    all_runs = sum(1 << start for start in range(0, capacity.slots - need.run + 1, need.run))
    runs = [all_runs] * nodes
    sharers = Counter[tuple[Pair, Way, int]]()
    for own in held:
        if (leg := own.leg) is not None:
            ends = leg.source, leg.target
            busy = sum({1 << slot - slot % need.run for slot in leg.slots})
            for span in spans_of(ends, leg.direction, nodes):
                runs[span] &= ~busy
            if own.may_share and own.kind == need.kind and need.sharing > 1:
                sharers[ends, leg.direction, leg.slot] += 1
    shared = Counter[tuple[Pair, Way]]()
    for (ends, way, _), count in sharers.items():
        shared[ends, way] += need.sharing - count
    return FreeWavelength(
        number,
        capacity.ways(need),
        runs,
        capacity.rows[0].weights[need.kind] // need.run,
        {site: _free_ports(capacity, need.kind, site, held) for site in sorted(sites)},
        _room_in_rows(capacity, "wavelength", need.kind, [own.kind for own in held if own.leg]),
        need.sharing,
        shared,
    )


def _free_ports(capacity: Capacity, kind: ServiceKind, site: int, held: Sequence[_Held]) -> int:
    users = {port: own.kind for own in held for at, port in own.ports if at == site}
    most = _room_in_rows(capacity, "site", kind, list(users.values()))
    if capacity.card.port_groups:
        return min(most, len({*capacity.ports.get(kind, ())} - users.keys()))
    return most


def _room_in_rows(
    capacity: Capacity, scope: str, kind: ServiceKind, users: Sequence[ServiceKind]
) -> int:
    """Rows for typed ports are left out, since the ports themselves are compared."""
    most = PLENTY
    for row in capacity.rows:
        if row.scope == scope and row.ports is None and (weight := row.weights.get(kind)):
            used = sum(row.weights.get(own, 0) for own in users)
            most = min(most, (row.limit - used) // weight)
    return most
