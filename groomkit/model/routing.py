"""Where each circuit of one matrix goes. Nodes, wavelengths and slots count from 0."""

from typing import Any, Literal

import attrs

from groomkit.model.ring import Ring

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
        before, after = (
            Routing(tuple(c for c in routing.circuits if c not in same)).by_pair()
            for routing in (previous, self)
        )
        return [
            move for pair in after for move in zip(before.get(pair, ()), after[pair], strict=False)
        ]
