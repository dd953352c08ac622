"""Calls one by one on the plain ring."""

import random
from collections.abc import Callable
from heapq import heappop, heappush

from groomkit import Circuit, Design, Leg, Ring

RULES = ("first-fit", "least-loaded", "most-loaded", "fewest-nodes", "random")


class PlainSwitchboard:
    def __init__(self, ring: Ring, design: Design, rule: str | None, seed: int) -> None:
        self._granularity = ring.granularity
        self._choices = {pair: design.common(*pair) for pair in ring.pairs}
        self._live: list[dict[int, Circuit]] = [{} for _ in design.wavelengths]
        self._freed: list[list[int]] = [[] for _ in design.wavelengths]
        draw = random.Random(f"rule {seed}")
        preferences: list[Callable[[int], float]] = [
            lambda wavelength: wavelength,
            lambda wavelength: len(self._live[wavelength]),
            lambda wavelength: -len(self._live[wavelength]),
            lambda wavelength: len(design.wavelengths[wavelength]),
            lambda _: draw.random(),
        ]
        self._preference = preferences[RULES.index(rule or RULES[0])]

    def connect(
        self, first: int, second: int, *, rearrange: bool
    ) -> tuple[Circuit, list[tuple[Circuit, Circuit]]] | None:
        """Search outwards from the call's own wavelengths, for the shortest chain of moves."""
        reached_by: dict[int, Circuit | None] = dict.fromkeys(self._choices[first, second])
        layer = list(reached_by)
        while not (with_room := [w for w in layer if len(self._live[w]) < self._granularity]):
            if not layer or not rearrange:
                return None
            movable, layer = [c for w in layer for c in self._live[w].values()], []
            for circuit in movable:
                leg = circuit.legs[0]
                for wavelength in self._choices[leg.source, leg.target]:
                    if wavelength not in reached_by:
                        reached_by[wavelength] = circuit
                        layer.append(wavelength)
        wavelength, moves = min(with_room, key=self._preference), []
        while (moving := reached_by[wavelength]) is not None:
            moves.append((moving, self._place(moving.source, moving.target, wavelength)))
            self.disconnect(moving)
            wavelength = moving.legs[0].wavelength
        return self._place(first, second, wavelength), moves

    def disconnect(self, circuit: Circuit) -> None:
        leg = circuit.legs[0]
        del self._live[leg.wavelength][leg.slot]
        heappush(self._freed[leg.wavelength], leg.slot)

    def _place(self, first: int, second: int, wavelength: int) -> Circuit:
        live, freed = self._live[wavelength], self._freed[wavelength]
        slot = heappop(freed) if freed else len(live)
        live[slot] = Circuit((Leg(first, second, wavelength, slot),))
        return live[slot]
