"""Where each circuit of one matrix goes. Nodes, wavelengths and slots count from 0."""

from typing import Any, Literal

import attrs

from groomkit.model.ring import Ring
from groomkit.model.service import Service

Direction = Literal["clockwise", "counterclockwise"]


@attrs.frozen
class Leg:
    """One slot of one wavelength between two ADMs."""

    source: int
    target: int
    wavelength: int
    slot: int
    direction: Direction | None = None
    """The way from source to target; clockwise is ring order. None: all the way round."""

    def spans(self, nodes: int) -> list[int]:
        """The spans on which it holds its slot. Span s joins node s to the next."""
        if self.direction is None:
            return list(range(nodes))
        ends = self.source, self.target
        first, last = ends if self.direction == "clockwise" else ends[::-1]
        return [(first + step) % nodes for step in range((last - first) % nodes)]

    def to_json(self, ring: Ring) -> dict[str, Any]:
        return {
            "source": ring.nodes[self.source],
            "target": ring.nodes[self.target],
            "wavelength": self.wavelength + 1,
            "slot": self.slot + 1,
        } | ({"direction": self.direction} if self.direction else {})


@attrs.frozen(cache_hash=True)
class Circuit:
    """One duplex circuit: a single leg, or several where it is switched on the way."""

    legs: tuple[Leg, ...]
    service: Service | None = attrs.field(default=None, kw_only=True)
    """The one service that it is, in a plan for whole services."""
    slots: tuple[int, ...] = attrs.field(default=(), kw_only=True)
    """All the slots of that service; the leg has the first."""

    @property
    def source(self) -> int:
        return self.legs[0].source

    @property
    def target(self) -> int:
        return self.legs[-1].target

    def to_json(self, ring: Ring) -> dict[str, Any]:
        document = self.legs[0].to_json(ring) | {"target": ring.nodes[self.target]}
        if len(self.legs) > 1:
            document["legs"] = [leg.to_json(ring) for leg in self.legs]
        if self.service is not None:
            document["service"], document["id"] = self.service.kind, self.service.id
            document["protected"] = self.service.is_protected
            document["slots"] = [slot + 1 for slot in self.slots]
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
        same = set(self.circuits) & set(previous.circuits)
        before: dict[object, list[Circuit]] = {}
        for circuit in reversed(previous.circuits):
            if circuit not in same:
                before.setdefault(_identity(circuit), []).append(circuit)
        return [
            (waiting.pop(), circuit)
            for circuits in self.by_pair().values()
            for circuit in circuits
            if circuit not in same and (waiting := before.get(_identity(circuit)))
        ]


def _identity(circuit: Circuit) -> object:
    service = circuit.service
    return (
        circuit.source,
        circuit.target,
        service and (service.kind, service.id, service.protection),
    )
