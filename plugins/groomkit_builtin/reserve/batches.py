"""Allowed batches of a reserve that are hard to place, for any traffic class."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress

import attrs
import numpy as np

from groomkit import Context, Design, Matrix, Reserve, UndecidedError, Workload, provides
from groomkit_builtin.inequalities.polyhedron import polyhedron_of
from groomkit_builtin.reserve.free_room import Pair
from groomkit_builtin.reserve.packing import batch_of
from groomkit_builtin.reserve.peaks import WIDE_GRANULARITY
from groomkit_builtin.reserve.spare_legs import Rows

MOST_FOR_A_PAIR = 2000


def orders_alone(context: Context, reserve: Reserve) -> Context:
    """Its problem has the class as the reserve's architecture restates it."""
    return context.for_reserve(reserve, WIDE_GRANULARITY, blocking="rearrangeable")


def hard_batches(orders: Context, ease: Mapping[Pair, float], count: int) -> Iterator[Matrix]:
    """The pairs with the least `ease` come first, in turns thinly spread and in full."""
    problem = orders.problem
    if (series := problem.listed_matrices()) is not None:
        yield from sorted(series.circuits, key=lambda matrix: -matrix.sum())[:count]
        return
    random = np.random.default_rng(orders.seed)
    empty = np.zeros((problem.ring.size,) * 2, np.int32)
    for turn in range(count):
        blur = 1 + turn // 2 * np.std(list(ease.values())) / 2
        ranks = {pair: own + blur * random.random() for pair, own in ease.items()}
        pairs = sorted(ranks, key=ranks.__getitem__)
        if problem.traffic.allows(problem.ring, empty):
            yield _filled(orders, pairs, MOST_FOR_A_PAIR if turn % 2 else 1)
        elif provides(problem.traffic, "inequalities"):
            with suppress(UndecidedError):
                yield _heaviest(orders, pairs)
        elif provides(problem.traffic, "sample"):
            yield problem.sampled_matrices(1, orders.seed + turn).circuits[0]
        else:  # it only finds counterexamples, so it is shown a ring that parts a hard pair
            others = {*range(problem.ring.size)}
            design = Design([others - {site} for site in pairs[0]] if turn else [])
            if (matrix := orders.check(design).counterexample) is not None:
                yield matrix


def _filled(orders: Context, pairs: list[Pair], at_once: int) -> Matrix:
    ring = orders.problem.ring
    gate = orders.problem.traffic.gate(ring)
    matrix = np.zeros((ring.size, ring.size), np.int32)
    while pairs and not orders.stopped():
        pairs = [own for own in pairs if all(gains(matrix, own, gate) for _ in range(at_once))]
    return matrix


def gains(matrix: Matrix, pair: Pair, gate: Callable[[Matrix, int, int], bool | None]) -> bool:
    """Give the pair one more order, if that is known to be allowed."""
    cells = pair, pair[::-1]
    matrix[cells] += 1
    if matrix[pair] <= MOST_FOR_A_PAIR and gate(matrix, *pair):
        return True
    matrix[cells] -= 1
    return False


def _heaviest(orders: Context, pairs: list[Pair]) -> Matrix:
    ring = orders.problem.ring
    worth = {pair: 2 * len(pairs) - rank for rank, pair in enumerate(pairs)}
    costs = {variable: -worth[pair] for variable, pair in enumerate(ring.pairs)}
    program = polyhedron_of(orders).capped(MOST_FOR_A_PAIR).program(costs=costs)
    if (values := program.minimise(orders.share(0.2), nodes=20).values) is None:
        raise UndecidedError("no allowed batch was found")
    matrix = np.zeros((ring.size, ring.size), np.int32)
    for pair, value in zip(ring.pairs, values, strict=False):
        matrix[pair, pair[::-1]] = value
    return matrix


def ease_by_list(workload: Workload) -> dict[Pair, float]:
    """A pair that has no services yet is hard."""
    ease = dict.fromkeys(workload.problem.ring.pairs, 0.0)
    for need in workload.free_counts:
        ease[need.ends] = 4.0
    return ease


def rows_for(workload: Workload, reserve: int, matrix: Matrix) -> Rows:
    """The batch as rows of the list, in every scenario."""
    problem = workload.problem
    kind = workload.reserve_needs[reserve].kind
    return [
        (attrs.evolve(problem.reserves[reserve].row(problem, *pair, count), scenario=label), kind)
        for pair, count in batch_of(matrix).items()
        for label in workload.scenarios
    ]
