"""A traffic class given by inequalities, as the rows of an integer program."""

from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint

from groomkit import Design, Inequality, InputError, Matrix, Ring, UndecidedError
from groomkit_builtin.solver import INFEASIBLE, OPTIMAL, quiet_milp


@attrs.frozen(eq=False)
class Polyhedron:
    """`weights @ x <= limits` for whole `0 <= x <= highest`. The pairs are the first columns."""

    ring: Ring
    weights: sparse.csr_array
    limits: NDArray[np.float64]
    highest: NDArray[np.float64]

    @classmethod
    def of(cls, ring: Ring, inequalities: Iterable[Inequality]) -> "Polyhedron":
        columns: dict[object, int] = {pair: column for column, pair in enumerate(ring.pairs)}
        rows, cells, values, limits = [], [], [], []
        for row, inequality in enumerate(inequalities):
            limits.append(float(inequality.limit))
            for key, weight in inequality.weights.items():
                if isinstance(key, str):
                    cells.append(columns.setdefault(key, len(columns)))
                elif tuple(sorted(key)) in columns:
                    cells.append(columns[tuple(sorted(key))])
                else:
                    raise ValueError(
                        f"an inequality names {key!r}, which is no pair of node indices"
                    )
                rows.append(row)
                values.append(float(weight))
        if not np.isfinite([*values, *limits]).all():
            raise ValueError("an inequality holds a number that is not finite")
        weights = sparse.csr_array((values, (rows, cells)), shape=(len(limits), len(columns)))
        weights.eliminate_zeros()
        return cls(ring, weights, np.array(limits), _highest(ring, weights, np.array(limits)))

    def counterexample(self, design: Design, seconds: float | None) -> Matrix | None:
        """Allowed traffic with more circuits confined to some wavelengths than those hold.

        The columns are the variables, then each pair's confined circuits, then whether each
        wavelength is among those.
        """
        pairs, count = np.array(self.ring.pairs), len(design.wavelengths)
        variables, grid = self.weights.shape[1], design.grid(self.ring.size)
        serves = grid[:, pairs[:, 0]] & grid[:, pairs[:, 1]]
        own_rows, own_limits = self._rows_on_pairs()
        # Confined circuits use a wavelength only if it is chosen. Saying so for a whole row,
        # such as a node's limit, is far tighter than for each pair alone.
        on_wavelength = [own_rows.multiply(served) for served in serves]
        choose = sparse.kron(sparse.eye_array(count), -own_limits[:, None])
        identity = sparse.eye_array(len(pairs))
        gain = np.r_[
            np.zeros(variables), np.ones(len(pairs)), np.full(count, -self.ring.granularity)
        ]
        rows: list[list[Any]] = [
            [self.weights, None, sparse.csr_array((len(self.limits), count))],
            [-sparse.eye_array(len(pairs), variables), identity, None],
            *([[None, sparse.vstack(on_wavelength), choose]] if count else []),
        ]
        matrix = sparse.block_array(rows, format="csr")
        upper = np.r_[self.limits, np.zeros(matrix.shape[0] - len(self.limits))]
        outcome = quiet_milp(
            -gain,
            integrality=np.r_[np.ones(variables), np.zeros(len(pairs)), np.ones(count)],
            bounds=Bounds(0, np.r_[self.highest, self.highest[: len(pairs)], np.ones(count)]),
            constraints=[LinearConstraint(matrix, ub=upper), LinearConstraint(gain[None], lb=0.5)],
            seconds=seconds,
            mip_rel_gap=1e9,  # any counterexample will do
        )
        if outcome.status == INFEASIBLE:
            return None
        if outcome.x is None:
            raise UndecidedError("the integer program for a counterexample did not finish in time")
        values = np.round(outcome.x[:variables])
        if (self.weights @ values > self.limits + 1e-9).any():
            raise UndecidedError("the inequalities are too finely balanced for the solver")
        circuits = np.zeros((self.ring.size, self.ring.size), np.int32)
        circuits[pairs[:, 0], pairs[:, 1]] = values[: len(pairs)]
        return circuits + circuits.T

    def _rows_on_pairs(self) -> tuple[sparse.csr_array, NDArray[np.float64]]:
        """Rows that any part of an allowed matrix meets too, with one for each pair alone."""
        pairs = len(self.ring.pairs)
        is_sum = ((self.weights < 0).sum(axis=1) == 0) & (
            self.weights[:, :pairs].count_nonzero(axis=1) > 1
        )
        rows = sparse.vstack(
            [self.weights[is_sum][:, :pairs], sparse.eye_array(pairs)], format="csr"
        )
        return rows, np.r_[self.limits[is_sum], self.highest[:pairs]]


def _highest(
    ring: Ring, weights: sparse.csr_array, limits: NDArray[np.float64]
) -> NDArray[np.float64]:
    """An upper bound on each variable: from single rows, and for a pair else from all of them."""
    highest = np.full(weights.shape[1], np.inf)
    cells = weights.tocoo()
    rises = cells.data > 0
    for _ in range(3):
        relief = np.bincount(
            cells.row[~rises], -cells.data[~rises] * highest[cells.col[~rises]], len(limits)
        )
        room = (limits + relief)[cells.row[rises]] / cells.data[rises]
        np.minimum.at(highest, cells.col[rises], np.floor(room + 1e-9))
    everything = LinearConstraint(weights, ub=limits)
    if (limits < 0).any():
        nothing = np.zeros(len(highest))
        if (
            quiet_milp(nothing, integrality=nothing + 1, constraints=everything).status
            == INFEASIBLE
        ):
            raise InputError("the traffic's inequalities allow no matrix at all")
    for column in np.flatnonzero(np.isinf(highest[: len(ring.pairs)])):
        outcome = quiet_milp(-1.0 * (np.arange(len(highest)) == column), constraints=everything)
        if outcome.status != OPTIMAL:
            pair = "-".join(ring.names(ring.pairs[column]))
            raise InputError(f"the traffic's inequalities put no limit on the pair {pair}")
        highest[column] = np.floor(1e-6 - outcome.fun)
    return highest
