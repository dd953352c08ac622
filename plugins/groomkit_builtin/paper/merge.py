"""Designing each matrix alone, and matching the designs' wavelengths (section II)."""

from collections.abc import Iterator

import attrs
import numpy as np

from groomkit import Context, Design, Problem, Series, Strategy, option
from groomkit_builtin.matrices.traffic import Matrices
from groomkit_builtin.support.descriptions import unless_described_by
from groomkit_builtin.support.related import related_design
from groomkit_builtin.support.search_base import SearchBase

EFFORT_FOR_ONE = 0.01
FULLY_TRIED = 4  # later matrices change the merged design little, and get two tries


def merged(first: Design, second: Design, problem: Problem) -> Design:
    """The fewest ADMs that hold both designs: an assignment problem on their wavelengths."""
    from scipy.optimize import linear_sum_assignment

    count = max(len(first.wavelengths), len(second.wavelengths))
    if problem.most_nodes_per_wavelength < problem.ring.size:  # some may have to stay apart
        count = len(first.wavelengths) + len(second.wavelengths)
    dark = [frozenset[int]()] * count
    left, right = ([*design.wavelengths, *dark][:count] for design in (first, second))
    costs = np.array([[len(one | other) for other in right] for one in left], float).reshape(
        count, count
    )
    costs[costs > problem.most_nodes_per_wavelength] = np.inf
    costs += (costs > 0) / (count + 1)  # on a tie, fewer wavelengths
    return Design(
        filter(
            None, (left[i] | right[j] for i, j in zip(*linear_sum_assignment(costs), strict=True))
        )
    )


@attrs.frozen
class Merge(Strategy):
    """Each matrix designed alone; the designs merged one after another by optimal assignment."""

    name = "merge"
    hands_options_to = ("search",)
    architectures = ("upsr", "blsr", "blsr-2f", "chain")
    tries: int = option(10, minimum=1, help="Designs of each matrix to try merging.")

    def skip_reason(self, problem: Problem) -> str | None:
        return unless_described_by(problem, "matrices")

    def propose(self, problem: Problem, context: Context) -> Design | None:
        series = problem.listed_matrices()
        assert series is not None
        circuits = series.circuits
        best, steps = [Design([])], 0
        for matrix in circuits[np.argsort(-circuits.sum(axis=(1, 2)), kind="stable")]:
            alone = context.derive(traffic=Matrices(Series(problem.ring.nodes, [matrix])))
            if alone.check(best[0]).feasible:
                best = [
                    design for design in best if design is best[0] or alone.check(design).feasible
                ]
                continue
            steps += 1
            singles = set(
                self._singles(alone, self.tries if steps <= FULLY_TRIED else min(self.tries, 2))
            )
            options = {merged(so_far, single, problem) for so_far in best for single in singles}
            best = sorted(options, key=_order)[: self.tries]
            if not best or context.stopped():
                return None
        return best[0]

    @staticmethod
    def _singles(alone: Context, tries: int) -> Iterator[Design]:
        """Equally good designs of one matrix can merge to different counts."""
        for attempt in range(tries):
            trial = alone.share(0.2 / tries).with_seed(alone.seed * tries + attempt)
            search = next((s for s in trial.strategies() if isinstance(s, SearchBase)), None)
            if search and (
                design := related_design(
                    trial, attrs.evolve(search, effort=search.effort * EFFORT_FOR_ONE)
                )
            ):
                yield Design(design.wavelengths)


def _order(design: Design) -> tuple[int, int, list[list[int]]]:
    return design.adms, len(design.wavelengths), [sorted(members) for members in design.wavelengths]
