"""One service that is to be placed, and what it needs of a wavelength."""

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, pairwise, permutations

import attrs

from groomkit.model.routing import Circuit, Direction, Leg
from groomkit.model.service import Service
from groomkit.model.service_kinds import ServiceKind

MOST_LEGS = 3


@attrs.frozen(cache_hash=True)
class Need:
    """What a service, or one leg of it, needs. Those with equal needs are interchangeable."""

    scenario: int
    """An index into `Workload.scenarios`. Only services of one scenario compete for room."""
    ends: tuple[int, int]
    """The lower node first."""
    kind: ServiceKind
    ways: tuple[Direction | None, ...]
    """The ways that it may take from the lower node to the higher. None is all the way round."""
    run: int = attrs.field(default=1, kw_only=True)
    """Its slots come in runs of this length, and a run starts at a multiple of it."""
    sharing: int = attrs.field(default=1, kw_only=True)
    """How many services of this kind and pair fit in one slot: 21 for E1."""
    wavelength: int | None = attrs.field(default=None, kw_only=True)
    """The wavelength that it must stay on, if it is pinned."""
    slots: tuple[int, ...] = attrs.field(default=(), kw_only=True)
    """The slots that it must keep, if they are pinned too."""
    ports: tuple[int | None, int | None] = attrs.field(default=(None, None), kw_only=True)
    """The client port that it must keep at each end, if any."""
    is_protected: bool = attrs.field(default=True, kw_only=True)
    group: int | None = attrs.field(default=None, kw_only=True)
    """Its diverse group. Needs with the same one share no span and no wavelength."""
    hubs: tuple[int, ...] = attrs.field(default=(), kw_only=True)
    """The sites at which it may change wavelength."""
    via: tuple[int, ...] = attrs.field(default=(), kw_only=True)
    """The sites at which it must, from the lower node on. Then it has no `hubs`."""
    keeps_arc: bool = attrs.field(default=False, kw_only=True)
    """Whether all its legs lie on its one way. Its `hubs` are then in the order of that."""
    legs: tuple["Need", ...] = attrs.field(default=(), kw_only=True)
    """With `via`: what each leg needs, if they are live."""
    switched: tuple[bool, bool] = attrs.field(default=(False, False), kw_only=True)
    """For each end of a leg: whether it is at a cross-connect, and so takes no port."""

    def routes(self) -> Iterator[tuple[int, ...]]:
        """Each choice of the sites at which it changes wavelength. The direct one is empty."""
        if self.via:
            yield self.via
            return
        choose = combinations if self.keeps_arc else permutations
        for stops in range(MOST_LEGS):
            yield from choose(self.hubs, stops)

    def allows(self, stops: Sequence[int]) -> bool:
        """Whether these are among its `routes`."""
        if self.via or not stops:
            return tuple(stops) == self.via
        met = [hub for hub in self.hubs if hub in stops]
        is_in_order = met == list(stops) or not self.keeps_arc
        return len(met) == len(stops) < MOST_LEGS and is_in_order

    def legs_via(self, stops: Sequence[int], switched: Collection[int] = ()) -> tuple["Need", ...]:
        """What each leg of a route needs, with cross-connects at the stops that are `switched`."""
        if self.legs:
            return self.legs
        if not (self.hubs or self.via or self.keeps_arc):
            return (self,)
        legs = []
        for start, end in pairwise([self.ends[0], *stops, self.ends[1]]):
            ways = self.ways
            if self.keeps_arc and start > end:
                ways = ("counterclockwise",) if ways[0] == "clockwise" else ("clockwise",)
            first, second = sorted((start, end))
            at_switch = first in switched and first in stops, second in switched and second in stops
            own = attrs.evolve(self, hubs=(), via=(), keeps_arc=False)
            legs.append(attrs.evolve(own, ends=(first, second), ways=ways, switched=at_switch))
        return tuple(legs)

    @property
    def is_on_arc(self) -> bool:
        """Whether it holds its slots on one arc only."""
        return None not in self.ways

    @property
    def slot_group(self) -> object:
        """Equal for needs that draw on the same slots, such as a pair's pinned and free E1s."""
        if self.sharing > 1:
            return self.scenario, self.ends, self.kind
        return self

    def is_place_of(self, leg: Leg) -> bool:
        """Whether a leg has the wavelength, the slots and a way that this need is held to."""
        is_there = self.wavelength in (None, leg.wavelength) and self.slots in ((), leg.slots)
        return is_there and leg.direction in self.ways


@attrs.frozen
class Order:
    """One service of a list. A row with a quantity of 3 gives three orders.

    It prints as messages name it.
    """

    index: int
    """Its place in `Workload.orders` and in `Plan.circuits`."""
    service: Service
    """Its row, with a quantity of 1."""
    need: Need
    number: tuple[int, int] = attrs.field(default=(1, 1), kw_only=True)
    """Which of its row's services it is, from 1, and how many the row has."""
    live: Circuit | None = attrs.field(default=None, kw_only=True)
    """Where it runs on the kept ring. `need` pins it there, unless the ring may be rearranged."""
    home: Need | None = attrs.field(default=None, kw_only=True)
    """What it needs in order to stay where it is live, if it can."""
    planned: Circuit | None = attrs.field(default=None, kw_only=True)
    """Where the kept plan has it, if it is not due yet. Nothing holds it there."""

    def circuit(self, legs: Sequence[Leg]) -> Circuit:
        """This service on these legs, which go from its lower node on and may face either way."""
        turned = []
        site = self.need.ends[0]
        for leg in legs:
            turned.append(leg if leg.source == site else leg.reversed())
            site = turned[-1].target
        return Circuit(tuple(turned), service=self.service, slots=legs[0].slots)

    def has_moved(self, circuit: Circuit) -> bool:
        """Whether it is live, and this is another wavelength, slot, way round or port."""
        if self.live is None:
            return False
        if self.home is None or self.home.via != circuit.stops:
            return True
        for need, leg in zip(self.home.legs_via(circuit.stops), circuit.legs, strict=True):
            leg = leg.from_lower_node()
            if not need.is_place_of(leg):
                return True
            for old, new, is_switched in zip(need.ports, leg.ports, need.switched, strict=True):
                if old != new and (old is not None or is_switched):
                    return True
        return False

    def __str__(self) -> str:
        service = self.service
        words = f"the {service.kind} {service.source}-{service.target}"
        if service.id:
            words += f" ({service.id})"
        return words
