"""The Python side of the search for valuable sets. It loads the kernels, so import it late."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from groomkit import Ring
from groomkit_builtin.node_sets.kernels import rounded_rows, set_values
from groomkit_builtin.node_sets.rows import Row, nodes_in, rows_of, weights_of
from groomkit_builtin.support.compiler import new_record

FEW_NODES = 13  # so few that it is quickest to look at every set
TUNING_ROUNDS = 14
NO_SETS = np.zeros(0, np.int64)


class SetPricer:
    """Values sets of nodes, for some rows with whole multipliers."""

    def __init__(self, rows: Sequence[Row], multipliers: Sequence[int], ring: Ring) -> None:
        self._ring, self._ends = ring, np.triu_indices(ring.size, 1)
        self._weights = weights_of(rows, ring)
        by_pair, caps = self._weights.tocsc(), np.array([row.cap for row in rows], np.int64)
        self._table = set_values.Table(
            by_pair.indptr.astype(np.int64),
            by_pair.indices.astype(np.int64),
            by_pair.data.astype(np.int64),
            caps.copy(),
            np.array(multipliers, np.int64),
            caps,
            np.zeros(len(rows) + 1, np.int64),
        )
        self.state = new_record(set_values.PRICER)
        self.state.nodes, self.state.work = ring.size, 500_000 + 100 * by_pair.nnz
        # A row whose pairs all share a node is worth nothing without that node.
        words = np.int64(1) << self._ends[0] | np.int64(1) << self._ends[1]
        shared = [np.bitwise_and.reduce(words[list(row.pairs)]) for row in rows]
        members = nodes_in(np.array(shared, np.int64), ring)
        self._centres = np.where(members.any(axis=0), members.argmax(axis=0), ring.size)
        self._can_fill = self._weights.sum(axis=1) > caps
        self._charges: dict[int, NDArray[np.float64]] = {}

    def values(self, sets: NDArray[np.int64]) -> NDArray[np.int64]:
        values = np.zeros(len(sets), np.int64)
        set_values.value_sets(self.state, self._table, sets, values)
        return values

    def ceiling(
        self, installed: int, size: int, to_beat: int, work: float
    ) -> tuple[int, list[int]]:
        """A value that no set of that size exceeds, and some sets that exceed `to_beat`."""
        whole_ring = int(self._table.multipliers @ self._table.caps)
        if whole_ring <= to_beat:
            return whole_ring, []
        most = self._search(installed, size, to_beat, work, NO_SETS)
        return min(int(most), whole_ring), self.state.kept_sets[: self.state.kept].tolist()

    def all_above(
        self, installed: int, size: int, to_beat: int, most: int, work: float
    ) -> NDArray[np.int64] | None:
        """Every set of that size whose value exceeds `to_beat`; None if that is too much."""
        found = np.zeros(max(most, 1), np.int64)
        is_complete = self._search(installed, size, to_beat, work, found) <= max(to_beat, 0)
        return found[: self.state.kept] if is_complete else None

    def _search(
        self, installed: int, size: int, to_beat: int, work: float, found: NDArray[np.int64]
    ) -> float:
        if size not in self._charges:
            self._charges[size] = self._tuned_charges(size)
        state, nodes = self.state, self._ring.size
        constants, pairs = self._scores(self._charges[size])
        state.total[0], state.gain[0, :nodes] = constants[nodes], constants[:nodes]
        state.pair[:nodes, :nodes], state.best = pairs, to_beat
        return set_values.search(state, self._table, installed, size, int(work), found)

    def _scores(self, charges: NDArray[np.float64]) -> tuple[NDArray[np.float64], ...]:
        """Any mix of a row's cap and its circuits is at least their minimum, and is linear."""
        table, nodes = self._table, self._ring.size
        by_node = np.bincount(self._centres, charges * table.multipliers * table.caps, nodes + 1)
        pairs = np.zeros((nodes, nodes))
        pairs[self._ends] = self._weights.T @ ((1 - charges) * table.multipliers)
        self.state.work += 150_000 + 4 * self._weights.nnz
        return by_node.astype(np.float64), pairs + pairs.T

    def _tuned_charges(self, size: int) -> NDArray[np.float64]:
        """For each row the share of its cap in that mix, such that the best sets score little."""
        charges, nodes = np.where(self._can_fill, 0.5, 0.0), self._ring.size
        for step in range(TUNING_ROUNDS if nodes > FEW_NODES else 0):
            constants, pairs = self._scores(charges)
            scores, members = constants[:nodes] + pairs.sum(axis=1), np.ones(nodes + 1, np.bool_)
            for _ in range(nodes - size):  # a good set, by dropping the worst node again and again
                members[worst := scores.argmin()] = False
                scores[worst] = np.inf
                scores -= pairs[worst]
            filled = self._weights @ (members[self._ends[0]] & members[self._ends[1]])
            slope = np.minimum(filled / self._table.caps - members[self._centres], 1)
            charges = np.clip(charges + slope * 0.5 / (1 + step / 3), 0, 1) * self._can_fill
        return charges


@cache
def load() -> None:
    """Compile the kernels, or read them from the cache."""
    pricer = SetPricer(list(rows_of(np.ones(1, np.int64), 1)), [1], Ring(2, 1))
    pricer.values(NO_SETS), pricer.ceiling(0, 2, 0, 0)
    table, row = np.ones((1, 1)), np.ones(1)
    rounded_rows.climb(table, 1, table, row, table.copy(), row.copy(), row.copy())
