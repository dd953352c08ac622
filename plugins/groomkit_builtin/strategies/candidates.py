"""Every design of a tiny ring that has a given number of ADMs and meets some conditions.

A set of nodes is a number whose bits are its members.
"""

from collections.abc import Iterable, Iterator

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit import Design, Problem, UndecidedError


@attrs.frozen(eq=False)
class Condition:
    """In every feasible design, the weights of the wavelengths add up to at least `least`."""

    weights: NDArray[np.int64]
    """For each set of nodes."""
    least: int


def node_sets(size: int) -> NDArray[np.int64]:
    """Every set of nodes, as a row of ones and zeros."""
    sets: NDArray[np.int64] = np.arange(1 << size)[:, None] >> np.arange(size) & 1
    return sets


def holding(nodes: Iterable[int], wavelengths: int, size: int) -> Condition:
    """At least that many wavelengths have all these nodes, and some other node if it is one."""
    sets = node_sets(size)
    weights = sets[:, list(nodes)].all(axis=1) & (sets.sum(axis=1) > 1)
    return Condition(weights.astype(np.int64), wavelengths)


def pair_peaks(circuits: NDArray[np.int32]) -> list[int]:
    """The most circuits of each pair in some matrices, in the order of `ring.pairs`."""
    peaks: list[int] = circuits.max(axis=0)[np.triu_indices(circuits.shape[1], 1)].tolist()
    return peaks


class Candidates:
    """A depth-first search that adds one wavelength at a time. Conditions may come as it goes."""

    def __init__(self, problem: Problem, wavelengths: int, steps: int) -> None:
        self._size, self._wavelengths, self._steps_left = problem.ring.size, wavelengths, steps
        self._sizes = node_sets(self._size).sum(axis=1)
        by_size = np.argsort(-self._sizes, kind="stable")
        self._sets = by_size[self._sizes[by_size] <= problem.most_nodes_per_wavelength]
        installed = problem.installed.wavelengths
        self._installed = [sum(1 << node for node in members) for members in installed]
        self._weights = np.zeros((0, 1 << self._size), np.int64)
        self._least = np.zeros(0, np.int64)

    def require(self, condition: Condition) -> None:
        if condition.least > 0:
            self._weights = np.vstack([self._weights, condition.weights])
            self._least = np.append(self._least, condition.least)

    def with_adms(self, adms: int) -> Iterator[Design]:
        """Each design once, in any order of its new wavelengths. `UndecidedError` if too many."""
        for chosen in self._extended([], self._sets[self._sizes[self._sets] > 1], adms):
            yield Design([n for n in range(self._size) if nodes >> n & 1] for nodes in chosen)

    def _extended(
        self, chosen: list[int], open_sets: NDArray[np.intp], adms: int
    ) -> Iterator[list[int]]:
        self._steps_left -= 1
        if self._steps_left < 0:
            raise UndecidedError("there are too many designs to try them all")
        left = self._wavelengths - len(chosen)
        if len(chosen) < len(self._installed):
            kept = self._installed[len(chosen)]
            for nodes in self._sets[
                (self._sets & kept == kept) & (self._sizes[self._sets] <= adms)
            ]:
                yield from self._extended([*chosen, nodes], open_sets, adms - self._sizes[nodes])
            return
        missing = self._least - self._weights[:, chosen].sum(axis=1)
        if adms == 0:
            yield from [chosen] if (missing <= 0).all() else []
            return
        open_sets = open_sets[self._sizes[open_sets] <= adms]
        sizes, weights = self._sizes[open_sets], self._weights[:, open_sets][missing > 0]
        missing = missing[missing > 0]
        if (
            adms > left * sizes.max(initial=0)
            or (missing > left * weights.max(axis=1)).any()
            or (missing[:, None] * sizes > adms * weights).all(axis=1).any()
        ):
            return
        # Some set must help the condition that the fewest can; the sets before it are then closed.
        helpers = weights > 0 if len(missing) else np.ones((1, len(open_sets)), np.bool_)
        is_open = np.ones(len(open_sets), np.bool_)
        for place in np.flatnonzero(helpers[helpers.sum(axis=1).argmin()]):
            nodes = open_sets[place]
            yield from self._extended([*chosen, nodes], open_sets[is_open], adms - sizes[place])
            is_open[place] = False
