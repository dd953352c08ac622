"""The Python side of the compiled search. This module loads the kernels, so import it late."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from groomkit import MAX_SERVICES, Design
from groomkit_builtin.services.kernels import loads, ruin_and_recreate
from groomkit_builtin.services.kernels.slot_assignment import Scratch
from groomkit_builtin.services.plans import Place, is_aligned
from groomkit_builtin.services.workload import Workload, price_step
from groomkit_builtin.support.bits import word_of
from groomkit_builtin.support.compiler import Record, new_record


class Annealer:
    """One plan under change. With `fixed`, it only packs the services onto that design."""

    def __init__(
        self, workload: Workload, wavelengths: int, seed: int, fixed: Design | None = None
    ) -> None:
        problem = workload.problem
        self.workload, self.step, self._count = workload, price_step(problem.cards), wavelengths
        cards, (units, starts) = self._cards(), self._units()
        shape, nodes = (wavelengths, len(workload.scenarios)), problem.ring.size
        spans = nodes if units["on_arc"].any() else 0
        self._loads = loads.Loads(
            units,
            np.zeros(wavelengths + 1, loads.WAVELENGTH),
            cards,
            np.zeros((*shape, len(cards), loads.SPANS + spans), np.int32),
            np.zeros((*shape, nodes + 1), np.int32),
            np.full(shape, (1 << len(cards)) - 1, np.int64),
            starts,
        )
        self._scratch = Scratch(
            np.zeros(len(units), np.int32),
            np.zeros(cards["slots"].max(), np.int64),
            np.zeros(len(units), np.int32),
            np.zeros(wavelengths + 1, np.int32),
        )
        self.state = state = new_record(ruin_and_recreate.ANNEALER)
        state.random, state.may_add, state.best_cost, state.enough = (
            seed,
            fixed is None,
            loads.NO_PRICE,
            -1,
        )
        state.lowest_price, state.step, state.moves = cards["price"].min(), 0.5, 1
        self.unplaced_penalty = (
            3 * int((cards["lighting"] + min(nodes, 8) * cards["price"]).max()) + 3
        )
        units["penalty"] = self.unplaced_penalty * (
            1 + 2 * units["weight"] + 4 * (units["pin"] >= 0)
        )
        self._install(fixed or problem.installed)
        self.set_plan(np.tile([wavelengths, 0], (len(units), 1)))

    def _cards(self) -> Record:
        most = self.workload.problem.most_nodes_per_wavelength
        rows = [
            (
                self.workload.slots(card),
                card.ports or MAX_SERVICES,
                min(card.max_nodes or most, most),
                card.most_services or MAX_SERVICES,
                int(card.price / self.step),
                int(card.wavelength_price / self.step),
            )
            for card in self.workload.problem.cards
        ]
        return np.array(rows, loads.CARD)

    def _units(self) -> tuple[Record, NDArray[np.int32]]:
        workload, cards = self.workload, self.workload.problem.cards
        units, starts, rows = np.zeros(len(workload.units), loads.UNIT), list[int](), {}
        largest = max(cards, key=lambda card: card.slots)
        for index, members in enumerate(workload.units):
            need = workload.needs[members[0]]
            if need not in rows:
                unit, piece = units[index], workload.piece(need.kind)
                sizes = [workload.size(need.kind, card) or loads.TOO_LARGE for card in cards]
                for c, card in enumerate(cards if need.slots else ()):
                    fits = len(need.slots) == sizes[c] and need.slots[-1] < workload.slots(card)
                    sizes[c] = (
                        sizes[c] if fits and is_aligned(need.slots, piece) else loads.TOO_LARGE
                    )
                unit["size"][: len(cards)], unit["piece"] = sizes, piece
                unit["ends"], (unit["first"], unit["second"]) = word_of(need.ends), need.ends
                unit["spans"] = [
                    word_of(need.spans(way, workload.problem.ring.size)) for way in (1, -1)
                ]
                unit["scenario"], unit["on_arc"] = need.scenario, need.on_arc
                unit["pin"], unit["is_fixed"] = (
                    -1 if need.wavelength is None else need.wavelength,
                    bool(need.slots),
                )
                unit["weight"] = (largest.size_of(need.kind) or largest.slots) / largest.slots
                rows[need] = index, max(size % loads.TOO_LARGE for size in sizes) // piece
            units[index] = units[rows[need][0]]
            units[index]["ports"], units[index]["slots_at"] = len(members), len(starts)
            starts += need.slots[:: workload.piece(need.kind)] or [0] * rows[need][1]
        units["wavelength"] = -1
        return units, np.array([*starts, 0], np.int32)

    def _install(self, design: Design) -> None:
        problem, wavelengths = self.workload.problem, self._loads.wavelengths
        wavelengths["head"] = wavelengths["card"] = -1
        wavelengths["allowed"] = (1 << len(problem.cards)) - 1
        for wavelength, members, name in zip(
            wavelengths, design.wavelengths, design.cards, strict=False
        ):
            if members:
                card = problem.card(name)
                wavelength["sites"] = wavelength["installed"] = word_of(members)
                wavelength["card"] = problem.cards.index(card)
                wavelength["allowed"], wavelength["cost"] = (
                    1 << problem.cards.index(card),
                    int(card.cost(len(members)) / self.step),
                )
        wavelengths["holding"], self.state.cost = wavelengths["allowed"], wavelengths["cost"].sum()
        if not self.state.may_add:  # whether the design keeps to its limits is not asked here
            self._loads.cards["sites"] = problem.ring.size

    def anneal(self, work: int) -> int:
        before = int(self.state.work)
        ruin_and_recreate.anneal(self.state, self._loads, self._scratch, work)
        return int(self.state.work) - before + 20_000

    @property
    def has_plan(self) -> bool:
        return bool(self.state.best_cost < loads.NO_PRICE)

    @property
    def best_places(self) -> NDArray[np.int64]:
        """For each unit its wavelength, and 1 if it goes against the ring's order."""
        units = self._loads.units
        return np.stack([units["best_wavelength"], units["best_way"]], axis=1).astype(np.int64)

    def set_plan(self, places: NDArray[np.int64]) -> bool:
        return ruin_and_recreate.set_plan(self.state, self._loads, self._scratch, places)

    def plan(self, places: NDArray[np.int64]) -> tuple[list[str | None], list[Place]] | None:
        """Each wavelength's card and each service's place, if slots are found for these places."""
        if not self.set_plan(places):
            return None
        workload, units = self.workload, self._loads.units
        chosen, starts = self._loads.wavelengths["card"][:-1].tolist(), self._loads.starts.tolist()
        plan: dict[int, Place] = {}
        columns = (units[name].tolist() for name in ("slots_at", "piece", "on_arc", "size"))
        for members, (w, way), at, piece, on_arc, sizes in zip(
            workload.units, places.tolist(), *columns, strict=True
        ):
            runs = sorted(starts[at : at + sizes[chosen[w]] // piece])
            slots = tuple(slot for start in runs for slot in range(start, start + piece))
            plan |= dict.fromkeys(members, Place(w, on_arc * (1 - 2 * way), slots))
        names = [workload.problem.cards[c].name if c >= 0 else None for c in chosen]
        return names, [plan[index] for index in range(len(workload.needs))]


@cache
def load() -> None:
    """Compile the kernels, or read them from the cache."""
    shape = (1, 1)
    state, words, counts = (
        new_record(ruin_and_recreate.ANNEALER),
        np.zeros(1, np.int64),
        np.zeros(1, np.int32),
    )
    empty = loads.Loads(
        np.zeros(0, loads.UNIT),
        np.zeros(1, loads.WAVELENGTH),
        np.zeros(1, loads.CARD),
        np.zeros((*shape, 1, 2), np.int32),
        np.zeros((*shape, 3), np.int32),
        np.zeros(shape, np.int64),
        counts,
    )
    scratch = Scratch(counts, words, counts, counts)
    ruin_and_recreate.set_plan(state, empty, scratch, np.zeros((0, 2), np.int64))
    ruin_and_recreate.anneal(state, empty, scratch, 0)
