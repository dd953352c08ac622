"""Writing an integer program row by row."""

from collections.abc import Iterable
from math import inf
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from groomkit import Context, Matrix, UndecidedError

Terms: TypeAlias = Iterable[tuple[int, float]]
"""Variables with their weights."""
NODES_WITHOUT_TIME_LIMIT = 20_000


class Program:
    def __init__(self) -> None:
        self._costs: list[float] = []
        self._ranges: list[tuple[float, float]] = []
        self._is_whole: list[bool] = []
        self._cells: list[tuple[int, int, float]] = []
        self._sides: list[tuple[float, float]] = []

    @property
    def size(self) -> int:
        return len(self._costs)

    def variable(
        self, most: float = inf, *, least: float = 0, cost: float = 0, whole: bool = True
    ) -> int:
        self._costs.append(cost)
        self._ranges.append((least, most))
        self._is_whole.append(whole)
        return self.size - 1

    def require(self, terms: Terms, least: float = -inf, most: float = inf) -> None:
        self._cells += [(len(self._sides), variable, weight) for variable, weight in terms]
        self._sides.append((least, most))

    def require_sum(self, variables: Iterable[int], least: float = -inf, most: float = inf) -> None:
        self.require(((variable, 1) for variable in variables), least, most)

    def minimise(self, seconds: float | None, **options: Any) -> Any:
        """scipy's result."""
        from scipy import optimize, sparse

        from groomkit_builtin.solver import quiet_milp

        if not self._costs:  # the solver takes no empty program
            self.variable(0)
        cells = np.array(self._cells, float).reshape(-1, 3)
        places = cells[:, 0].astype(np.int32), cells[:, 1].astype(np.int32)
        weights = sparse.csr_array((cells[:, 2], places), shape=(len(self._sides), self.size))
        sides, ranges = np.array(self._sides).reshape(-1, 2), np.array(self._ranges)
        return quiet_milp(
            self._costs,
            constraints=optimize.LinearConstraint(weights, sides[:, 0], sides[:, 1]),
            integrality=self._is_whole,
            bounds=optimize.Bounds(ranges[:, 0], ranges[:, 1]),
            seconds=seconds,
            **options,
        )

    def solution(self, context: Context) -> NDArray[np.int64] | None:
        """Whole values that meet every row, or None if there are none. Else `UndecidedError`."""
        with context.clock.paused():
            from groomkit_builtin.solver import INFEASIBLE
        seconds = context.time_left()
        limit = {"node_limit": NODES_WITHOUT_TIME_LIMIT} if seconds is None else {}
        outcome = self.minimise(seconds, mip_rel_gap=1e9, **limit)
        if outcome.status == INFEASIBLE:
            return None
        if outcome.x is None:
            raise UndecidedError("an integer program found no answer in time")
        values: NDArray[np.int64] = np.round(outcome.x).astype(np.int64)
        return values


def require_routing(
    program: Program, has_adm: NDArray[np.int64], matrix: Matrix, granularity: int
) -> None:
    """Make the design in the variables `has_adm`, by wavelength and node, carry a plain matrix.

    Routing is a flow, so its variables need not be whole.
    """
    pairs = [(i, j) for i, j in np.argwhere(np.triu(matrix)).tolist()]
    flows = [{pair: program.variable(whole=False) for pair in pairs} for _ in has_adm]
    for pair in pairs:
        program.require_sum((on[pair] for on in flows), matrix[pair], matrix[pair])
    for adms, on in zip(has_adm, flows, strict=True):
        program.require_sum(on.values(), most=granularity)
        for node in np.flatnonzero(matrix.any(axis=0)):
            own = {pair: flow for pair, flow in on.items() if node in pair}
            for pair, flow in own.items():
                program.require(
                    [(flow, 1), (adms[node], -min(int(matrix[pair]), granularity))], most=0
                )
            if len(own) > 1 and matrix[node].sum() > granularity:
                program.require(
                    [*((flow, 1) for flow in own.values()), (adms[node], -granularity)], most=0
                )
