"""The Python side of the search for valuable loads. It loads the kernels, so import it late."""

from functools import cache
from math import gcd

import numpy as np
from numpy.typing import NDArray

from groomkit import Capacity, Card, Need, Workload
from groomkit_builtin.services.kernels import best_load
from groomkit_builtin.services.load_demands import Demands
from groomkit_builtin.support.bits import word_of
from groomkit_builtin.support.compiler import new_record

MOST_WORK = 300_000_000  # for one list of sets
ARCS = {None: 0, "clockwise": best_load.CLOCKWISE, "counterclockwise": best_load.COUNTERCLOCKWISE}


def _most_shares(capacity: Capacity, need: Need) -> int:
    """How many times one wavelength can give such services their size in slots."""
    size = capacity.size(need)
    return min(capacity.most(need), capacity.slots // size * len(need.ways)) if size else 0


class LoadPricer:
    """For one card and one scenario's demands. A load that it finds may break the card's ports."""

    def __init__(self, workload: Workload, card: Card, demands: Demands) -> None:
        nodes = workload.problem.ring.size
        slots = workload.capacity(card.name).slots
        # A card with one line port may face whichever way a leg goes.
        legs = [(leg, workload.capacity(card.name, leg.ways[0])) for leg in demands.legs]
        self.most = np.minimum(demands.most, [_most_shares(own, leg) for leg, own in legs])
        """By row: the shares that one wavelength can take."""
        unit = gcd(*(capacity.size(leg) for leg, capacity in legs)) or 1
        rows = [
            (
                word_of(leg.ends),
                *leg.ends,
                capacity.size(leg) // unit,
                sum(ARCS[way] for way in leg.ways),
                most,
                0,
                0,
                0,
            )
            for (leg, capacity), most in zip(legs, self.most.tolist(), strict=True)
        ]
        self._all = np.array(rows, best_load.DEMAND)
        self.state = state = new_record(best_load.PRICER)
        state.slots = slots // unit
        state.nodes = nodes
        state.has_arcs = self._all["arcs"].any()
        state.is_open = (self._all["arcs"] == best_load.CLOCKWISE).all()
        room = state.slots * (nodes if state.has_arcs else 1) + 1
        self._arrays = (
            np.zeros(len(rows), np.int64),
            np.zeros(room, np.int64),
            np.zeros((len(rows), room), np.int16),
        )
        self.set_values(np.zeros(len(rows), np.int64))

    def set_values(self, values: NDArray[np.int64]) -> None:
        demands = self._all
        demands["value"] = values
        useful = np.flatnonzero((values > 0) & (demands["most"] > 0))
        is_on_arc = demands["arcs"][useful] > 0
        density = values[useful] / demands["size"][useful] * np.where(is_on_arc, 3, 1)
        self._rows = useful[np.argsort(-density, kind="stable")]
        self._knapsack = best_load.Knapsack(demands[self._rows], *self._arrays)

    def values(
        self, sets: NDArray[np.int64], to_beat: NDArray[np.int64]
    ) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """Each set's best value, or 0 if that is not above `to_beat`; and its price of a slot."""
        values, slot_prices = to_beat.copy(), np.zeros(len(sets))
        best_load.value_sets(self.state, self._knapsack, sets, values, slot_prices, MOST_WORK)
        return values, slot_prices

    def load(self, sites: int) -> dict[int, int]:
        """The best load of a set: by demand, how many."""
        self.values(np.array([sites]), np.zeros(1, np.int64))
        taken = self._knapsack.demands["taken"]
        return dict(zip(self._rows[taken > 0].tolist(), taken[taken > 0].tolist(), strict=True))

    def ceiling(
        self, installed: int, size: int, to_beat: int, slot_price: float, work: float
    ) -> tuple[int, list[int]]:
        """A value that no set of that size exceeds, and some sets that exceed `to_beat`."""
        self.state.best = to_beat
        most = best_load.best_set(
            self.state, self._knapsack, installed, size, slot_price, int(work)
        )
        return int(most), self.state.kept_sets[: self.state.kept].tolist()


@cache
def load() -> None:
    """Compile the kernels, or read them from the cache."""
    state, none = new_record(best_load.PRICER), np.zeros(0, np.int64)
    knapsack = best_load.Knapsack(
        np.zeros(0, best_load.DEMAND), none, none, np.zeros((0, 1), np.int16)
    )
    best_load.value_sets(state, knapsack, none, none, np.zeros(0), 0)
    best_load.best_set(state, knapsack, 0, 1, 0.0, 0)
