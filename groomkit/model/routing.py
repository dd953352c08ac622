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


@attrs.frozen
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
