"""Finding rows that a fractional design breaks, among the parts of allowed matrices."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from groomkit import Context, Design, Matrix
from groomkit_builtin.matrices.witnesses import pair_peaks, witnesses
from groomkit_builtin.node_sets.kernels.rounded_rows import climb
from groomkit_builtin.node_sets.rows import Row, coefficients, nodes_in, pairs_in, rows_of

BATCH_CELLS = 4000  # matrices times pairs, at once
FLOW_UNITS = 1 << 20  # of one wavelength, since scipy's flows are whole
NEW_ROWS, LEAST_SHORTFALL = 25, 0.002
MOST_NODES_FOR_ANY_PAIRS = 20
CHECK_WORK, CHECKS_AT_ONCE = 3_000_000, 4


class Separator:
    def __init__(self, context: Context) -> None:
        self._context, self._ring = context, context.problem.ring
        self._ends = np.triu_indices(self._ring.size, 1)
        self._demands = witnesses(context.problem, context)[:, *self._ends].astype(np.int64)
        self._stars = pairs_in(~(np.int64(1) << np.arange(self._ring.size)), self._ring).T == 0
        self._lists_all = context.problem.listed_matrices() is not None
        self._batch = max(BATCH_CELLS // len(self._ends[0]), 4)
        self._random = np.random.default_rng(0)
        self.work = 0

    def first_rows(self) -> Iterator[Row]:
        """For the heaviest matrix, and for the peak of each node and of each pair."""
        parts = [self._heaviest_on(pairs) for pairs in (self._stars.any(axis=0), *self._stars)]
        peaks = pair_peaks(self._context.problem, self._context)[self._ends]
        for demand in [*parts, *np.diag(peaks)]:
            yield from rows_of(demand, self._ring.granularity)

    def add_matrix(self, matrix: Matrix) -> None:
        self._demands = np.vstack([self._demands, matrix[self._ends]])

    def broken_rows(
        self, sets: NDArray[np.int64], amounts: NDArray[np.float64], tight: Sequence[Row]
    ) -> list[Row]:
        """From the matrices that are heaviest on the pairs of the tight rows, and some others."""
        if not self._lists_all:
            self._ask_for_counterexamples(sets, amounts)
        shapes = np.zeros((len(tight), len(self._ends[0])), np.bool_)
        for shape, row in zip(shapes, tight, strict=True):
            shape[list(row.pairs)] = True
        shapes = self._random.permutation(shapes[shapes.sum(axis=1) > 1])[: self._batch]
        count = len(self._demands)
        likely = (self._demands @ shapes.T).argmax(axis=0)
        others = self._random.permutation(count)[: self._batch]
        latest = np.arange(count)[-2 * CHECKS_AT_ONCE :]
        demands = self._demands[np.unique(np.r_[likely, others, latest])]
        self.work += 2_000_000 + self._demands.size * len(shapes)
        parts = [*self._overloads(demands, sets, amounts)]
        climbs = [(star, star) for star in self._stars]
        if self._ring.size <= MOST_NODES_FOR_ANY_PAIRS:
            climbs += [(shape, self._stars.any(axis=0)) for shape in shapes[:8]]
        inside = pairs_in(sets, self._ring)
        parts += [self._climbed(demands, *pairs, inside, amounts) for pairs in climbs]
        return self._most_broken(parts, sets, amounts)

    def any_broken_rows(
        self, sets: NDArray[np.int64], amounts: NDArray[np.float64], work: float
    ) -> list[Row]:
        """From as many of all the matrices as the work allows."""
        deadline, inside = self.work + work, pairs_in(sets, self._ring)
        order = self._random.permutation(len(self._demands))
        for first in range(0, len(order), 4 * self._batch):
            demands = self._demands[order[first : first + 4 * self._batch]]
            parts = [*self._overloads(demands, sets, amounts)]
            parts += [self._climbed(demands, star, star, inside, amounts) for star in self._stars]
            rows = self._most_broken(parts, sets, amounts)
            if rows or self.work > deadline or self._context.stopped():
                return rows
        return []

    def _heaviest_on(self, pairs: NDArray[np.bool_]) -> NDArray[np.int64]:
        part: NDArray[np.int64] = self._demands[(self._demands @ pairs).argmax()] * pairs
        return part

    def _ask_for_counterexamples(
        self, sets: NDArray[np.int64], amounts: NDArray[np.float64]
    ) -> None:
        """A class that lists no matrices shows some, on designs near the fractional one."""
        for _ in range(CHECKS_AT_ONCE):
            order = self._random.permutation(len(sets))
            steps = np.floor(np.r_[0, amounts[order].cumsum()] + self._random.random())
            chosen = np.repeat(sets[order], np.diff(steps).astype(np.int64))[:256]
            verdict = self._context.check(Design.from_grid(nodes_in(chosen, self._ring).T))
            self.work += CHECK_WORK
            if verdict.counterexample is not None:
                self.add_matrix(verdict.counterexample)

    def _overloads(
        self, demands: NDArray[np.int64], sets: NDArray[np.int64], amounts: NDArray[np.float64]
    ) -> NDArray[np.int64]:
        """Each matrix's pairs behind a minimum cut. One network holds them all, side by side."""
        (count, pairs), granularity = demands.shape, self._ring.granularity
        pair, column = np.nonzero(pairs_in(sets, self._ring))
        node = 2 + np.arange(count * (pairs + len(sets))).reshape(count, -1)
        on_pairs, on_sets = node[:, :pairs], node[:, pairs:]
        tails = [0 * on_pairs, on_pairs[:, pair], on_sets]
        heads = [on_pairs, on_sets[:, column], 0 * on_sets + 1]
        shares = np.minimum(demands / granularity, 257)
        wavelengths = [
            shares,
            np.minimum(shares, 1)[:, pair] * amounts[column],
            0 * on_sets + amounts,
        ]
        tail, head, size = (np.concatenate(x, axis=None) for x in (tails, heads, wavelengths))
        network = sparse.csr_array(
            ((size * FLOW_UNITS).astype(np.int32), (tail.astype(np.int32), head.astype(np.int32))),
            shape=(2 + node.size,) * 2,
        )
        network.eliminate_zeros()
        spare = (network - csgraph.maximum_flow(network, 0, 1).flow) > 0
        reached = np.isin(
            on_pairs, csgraph.breadth_first_order(spare, 0, return_predecessors=False)
        )
        self.work += 1_500_000 + 500 * network.nnz
        parts: NDArray[np.int64] = demands * reached
        return parts

    def _climbed(
        self,
        demands: NDArray[np.int64],
        start: NDArray[np.bool_],
        among: NDArray[np.bool_],
        inside: NDArray[np.bool_],
        amounts: NDArray[np.float64],
    ) -> NDArray[np.int64]:
        matters = inside[among].any(axis=0)
        own, sets = (
            np.array(x, float, order="C") for x in (demands[:, among], inside[among][:, matters])
        )
        chosen, shortfalls = np.tile(1.0 * start[among], (len(own), 1)), np.zeros(len(own))
        scratch = np.zeros(sets.shape[1])
        self.work += 100_000 + climb(
            own, self._ring.granularity, sets, amounts[matters], chosen, scratch, shortfalls
        )
        part = np.zeros(len(among), np.int64)
        part[among] = (own * chosen)[shortfalls.argmax()]
        return part

    def _most_broken(
        self, parts: list[NDArray[np.int64]], sets: NDArray[np.int64], amounts: NDArray[np.float64]
    ) -> list[Row]:
        rows = list({row: 0 for part in parts for row in rows_of(part, self._ring.granularity)})
        if not rows:
            return []
        self.work += 1_000_000 + 60_000 * len(rows)
        covered = coefficients(rows, sets, self._ring) @ amounts
        shortfalls = np.array([(r.least - c) / r.cap for r, c in zip(rows, covered, strict=True)])
        best = np.argsort(-shortfalls, kind="stable")[:NEW_ROWS]
        return [rows[index] for index in best if shortfalls[index] > LEAST_SHORTFALL]
