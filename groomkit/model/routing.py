"""Where each circuit of one matrix goes. Nodes, wavelengths and slots count from 0."""

from typing import Any, Literal

import attrs

from groomkit.model.ring import Ring
from groomkit.model.service import Service

Direction = Literal["clockwise", "counterclockwise"]


_OPPOSITE: dict[Direction | None, Direction | None] = {
    "clockwise": "counterclockwise",
    "counterclockwise": "clockwise",
}


def spans_between(source: int, target: int, direction: Direction | None, nodes: int) -> list[int]:
    if direction is None:
        return list(range(nodes))
    first, last = (source, target) if direction == "clockwise" else (target, source)
    return [(first + step) % nodes for step in range((last - first) % nodes)]


@attrs.frozen
class Leg:
    """A stretch on one wavelength between two ADMs: one slot, or a whole service's slots."""

    source: int
    target: int
    wavelength: int
    slot: int
    direction: Direction | None = None
    """The way from source to target; clockwise is ring order. None: all the way round."""
    slots: tuple[int, ...] = attrs.field(default=(), kw_only=True)
    """In a plan: all its slots, in rising order. `slot` is the first."""
    source_port: int | None = attrs.field(default=None, kw_only=True)
    """In a plan: the client port that it takes on the card at its source."""
    target_port: int | None = attrs.field(default=None, kw_only=True)

    @property
    def ports(self) -> tuple[int | None, int | None]:
        return self.source_port, self.target_port

    def spans(self, nodes: int) -> list[int]:
        """The spans on which it holds its slot. Span s joins node s to the next."""
        return spans_between(self.source, self.target, self.direction, nodes)

    def reversed(self) -> "Leg":
        """The same leg, seen from its target."""
        return attrs.evolve(
            self,
            source=self.target,
            target=self.source,
            direction=_OPPOSITE.get(self.direction, self.direction),
            source_port=self.target_port,
            target_port=self.source_port,
        )

    def from_lower_node(self) -> "Leg":
        """The same leg, seen as a `Need` sees it."""
        return self.reversed() if self.source > self.target else self

    def to_json(self, ring: Ring) -> dict[str, Any]:
        document: dict[str, Any] = {
            "source": ring.nodes[self.source],
            "target": ring.nodes[self.target],
            "wavelength": self.wavelength + 1,
            "slot": self.slot + 1,
        }
        if self.direction:
            document["direction"] = self.direction
        if self.slots:
            document["slots"] = [slot + 1 for slot in self.slots]
            for key, port in ("source_port", self.source_port), ("target_port", self.target_port):
                document[key] = None if port is None else port + 1
        return document


@attrs.frozen(cache_hash=True)
class Circuit:
    """One duplex circuit: a single leg, or several where it is switched on the way."""

    legs: tuple[Leg, ...]
    service: Service | None = attrs.field(default=None, kw_only=True)
    """The one service that it is, in a plan for whole services."""
    slots: tuple[int, ...] = attrs.field(default=(), kw_only=True)
    """All the slots of that service, on its first leg."""

    @property
    def source(self) -> int:
        return self.legs[0].source

    @property
    def target(self) -> int:
        return self.legs[-1].target

    @property
    def stops(self) -> tuple[int, ...]:
        """The hubs at which its legs meet."""
        return tuple(leg.source for leg in self.legs[1:])

    @property
    def patches(self) -> tuple[int, ...]:
        """Those of its stops at which it takes two client ports, and no cross-connect."""
        meeting = zip(self.legs, self.legs[1:], strict=False)
        return tuple(b.source for a, b in meeting if (a.target_port, b.source_port) != (None, None))

    def equipment(self) -> list[tuple[int | None, int]]:
        """The wavelength and site of each card that it uses. A cross-connect has only a site."""
        cards = [(leg.wavelength, end) for leg in self.legs for end in (leg.source, leg.target)]
        return [*cards, *((None, site) for site in self.stops if site not in self.patches)]

    def to_json(self, ring: Ring) -> dict[str, Any]:
        document = self.legs[0].to_json(ring) | {"target": ring.nodes[self.target]}
        if len(self.legs) > 1:
            if "target_port" in document:
                document["target_port"] = self.legs[-1].to_json(ring)["target_port"]
            document["legs"] = [leg.to_json(ring) for leg in self.legs]
        if self.service is not None:
            document["service"] = self.service.kind
            document["id"] = self.service.id
            document["protected"] = self.service.is_protected
            document["slots"] = [slot + 1 for slot in self.legs[0].slots or self.slots]
        return document


@attrs.frozen
class Routing:
    """The circuits of one matrix, each from its lower-numbered node to its higher."""

    circuits: tuple[Circuit, ...]
    tuning: tuple[frozenset[int], ...] | None = attrs.field(default=None, kw_only=True)
    """With tunable ADMs: for each wavelength, the nodes tuned to it."""

    def by_pair(self) -> dict[tuple[int, int], list[Circuit]]:
        """The circuits of each pair of nodes."""
        pairs: dict[tuple[int, int], list[Circuit]] = {}
        for circuit in self.circuits:
            pairs.setdefault((circuit.source, circuit.target), []).append(circuit)
        return pairs

    def moves_from(self, previous: "Routing") -> list[tuple[Circuit, Circuit]]:
        """The circuits that both routings need but have in different places, as (before, after)."""
        same = set(map(_place, self.circuits)) & set(map(_place, previous.circuits))
        before: dict[object, list[Circuit]] = {}
        for circuit in reversed(previous.circuits):
            if _place(circuit) not in same:
                before.setdefault(_identity(circuit), []).append(circuit)
        return [
            (waiting.pop(), circuit)
            for circuits in self.by_pair().values()
            for circuit in circuits
            if _place(circuit) not in same and (waiting := before.get(_identity(circuit)))
        ]


def _place(circuit: Circuit) -> Circuit:
    """Each scenario numbers its ports afresh, so another port alone is no move."""
    if circuit.service is None:
        return circuit
    legs = (attrs.evolve(leg, source_port=None, target_port=None) for leg in circuit.legs)
    return attrs.evolve(circuit, legs=tuple(legs))


def _identity(circuit: Circuit) -> object:
    service = circuit.service
    return (
        circuit.source,
        circuit.target,
        service and (service.kind, service.id, service.protection),
    )
