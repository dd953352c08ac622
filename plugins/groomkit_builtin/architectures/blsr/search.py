"""The search for the bidirectional rings and chains: annealing from the unidirectional design."""

import math
import random
from collections.abc import Iterator

import attrs
import numpy as np

from groomkit import Context, Design, Problem
from groomkit_builtin.architectures.blsr.architecture import (
    BIDIRECTIONAL,
    adms_for_own_circuits,
    series_of,
    ways_of,
    working_ring,
)
from groomkit_builtin.architectures.blsr.router import MOST_CIRCUITS
from groomkit_builtin.strategies.all_designs import AllDesigns
from groomkit_builtin.strategies.candidates import Condition, holding, pair_peaks
from groomkit_builtin.strategies.plain_ring import plain_design
from groomkit_builtin.support.dark_wavelengths import lit_design
from groomkit_builtin.support.search_base import SearchBase

HOT, COLD, WEIGHT = 0.35, 0.12, 1.3
LONG_RUNS = 2
MOVE_WORK = 12_000  # the Python around each move
QUICK_EJECTIONS = 1  # for each circuit, while annealing


@attrs.frozen
class BlsrSearch(SearchBase):
    """Anneals the unidirectional design with a compiled router in the loop."""

    architectures = BIDIRECTIONAL

    def propose(self, problem: Problem, context: Context) -> Design | None:
        counts, ring = context.wavelengths, working_ring(problem)
        start = plain_design(context.share(0.3), self.effort, ring=ring)
        if start is not None:
            context.offer(start)
        if (problem.traffic.most_circuits(ring) or 0) > MOST_CIRCUITS:
            return context.best
        if start is None:  # the plain ring needs more equipment than there is
            count = min(counts[-1], max(4 * context.min_wavelengths, counts[0], len(ring.pairs)))
            start = Design(problem.installed.padded(count).wavelengths)
        # First every count of wavelengths briefly, from the start's down; then the best at length.
        tried = [count for count in reversed(counts) if count <= len(start.wavelengths) + 1]
        parts = [1 / (2 * len(tried))] * len(tried) + [1 / (2 * LONG_RUNS)] * LONG_RUNS
        draw, floor = random.Random(context.seed), context.lower_bound(counts[-1]).adms
        for run, part in enumerate(parts):
            best = context.best or start
            if context.stopped() or (context.best and best.adms <= floor and run >= len(tried)):
                break
            count = tried[run] if run < len(tried) else min(len(best.wavelengths) + 1, counts[-1])
            annealer = _Annealer(problem, count, draw, context)
            try:
                annealer.cool(
                    _on_wavelengths(best, count, problem),
                    floor,
                    part * self.work(problem, context) / 2,
                    context.share(0.9 * part / sum(parts[run:])),
                )
            finally:  # also when interrupted
                if annealer.best is not None:
                    context.offer(annealer.best)
        return context.best


@attrs.frozen
class AllBlsrDesigns(AllDesigns):
    """Tries every design of a tiny ring, the fewest ADMs first."""

    architectures = BIDIRECTIONAL
    is_complete = True

    def conditions(self, problem: Problem, context: Context) -> Iterator[Condition]:
        ring = working_ring(problem)
        for node, adms in enumerate(adms_for_own_circuits(problem)):
            yield holding([node], adms, ring.size)
        for pair, peak in zip(ring.pairs, pair_peaks(series_of(problem).circuits), strict=True):
            yield holding(pair, -(-peak // (ways_of(problem) * ring.granularity)), ring.size)


def _on_wavelengths(design: Design, count: int, problem: Problem) -> Design:
    """The design on that many wavelengths: the smallest are merged into others, or dropped."""
    installed = len(problem.installed.wavelengths)
    by_size = sorted(design.wavelengths[installed:], key=len, reverse=True)
    wavelengths = [*design.wavelengths[:installed], *by_size]
    while len(wavelengths) > count:
        last = wavelengths.pop()
        host = min(range(count), key=lambda index: len(last - wavelengths[index]))
        if len(wavelengths[host] | last) <= problem.most_nodes_per_wavelength:
            wavelengths[host] |= last
    return Design(wavelengths).padded(count)


class _Annealer:
    """The cost is the ADMs plus the circuits that the worst of a few matrices leaves over."""

    def __init__(self, problem: Problem, count: int, draw: random.Random, context: Context) -> None:
        with context.clock.paused():
            from groomkit_builtin.architectures.blsr.slotter import Slotter, load

            load()
        ring = working_ring(problem)
        slotter = Slotter(ring, ways_of(problem), count, problem.traffic.most_circuits(ring) or 0)
        self._problem, self._slotter, self._draw = problem, slotter, draw
        circuits = series_of(problem).circuits
        self._matrices = circuits[np.argsort(-circuits.sum(axis=(1, 2)), kind="stable")]
        self._active = [slotter.circuits(self._matrices[0])]
        self._installed = problem.installed.padded(len(slotter.board.members)).wavelengths
        self._record = (
            (context.best.adms, len(context.best.wavelengths)) if context.best else (math.inf, 0)
        )
        self.best: Design | None = None

    def cool(self, start: Design, floor: int, work: float, context: Context) -> None:
        state, seconds = self._slotter.state, context.time_left()
        design = list(start.wavelengths)
        left_over, state.work = self._left_over(design, math.inf), 0
        left_over = left_over or self._try_record(design)
        while self._record > (floor, len(design)):
            left = context.time_left()
            progress = state.work / max(work, 1) if left is None else 1 - left / (seconds or 1)
            if progress >= 1:
                return
            state.work += MOVE_WORK
            draft = self._moved(design)
            budget = -HOT * (COLD / HOT) ** progress * math.log(1 - self._draw.random())
            tolerated = left_over + (budget + sum(map(len, design)) - sum(map(len, draft))) / WEIGHT
            if (
                tolerated >= 0
                and draft != design
                and (after := self._left_over(draft, tolerated)) <= tolerated
            ):
                design, left_over = draft, after or self._try_record(draft)

    def _moved(self, design: list[frozenset[int]]) -> list[frozenset[int]]:
        draw, draft = self._draw, list(design)
        here, there = draw.randrange(len(draft)), draw.randrange(len(draft))
        kind, node = draw.random(), draw.randrange(self._problem.ring.size)
        if kind < 0.8 and (free := sorted(draft[here] - self._installed[here])):
            leaving = draw.choice(free)
            draft[here] -= {leaving}
            node, there = (leaving, there) if kind < 0.45 else (node, here if kind < 0.7 else there)
        if kind > 0.2 and len(draft[there]) < self._problem.most_nodes_per_wavelength:
            draft[there] |= {node}
        return draft

    def _left_over(self, design: list[frozenset[int]], tolerated: float) -> int:
        from groomkit_builtin.routing.kernels.max_flow import words_of

        self._slotter.board.members[:] = words_of(tuple(design))
        worst = 0
        for place, circuits in enumerate(self._active):
            worst = max(worst, self._quickly(circuits))
            if worst > tolerated:
                self._active.insert(0, self._active.pop(place))
                break
        return worst

    def _quickly(self, circuits: "np.ndarray[tuple[int], np.dtype[np.void]]") -> int:
        circuits["wavelength"] = -1
        self._slotter.state.work += MOVE_WORK
        return self._slotter.left_over(circuits, QUICK_EJECTIONS * len(circuits))

    def _try_record(self, design: list[frozenset[int]]) -> int:
        """If it would be a record, try every matrix. Returns what the first to fail leaves over."""
        lit = lit_design(design, self._problem)
        rank = lit.adms, len(lit.wavelengths)
        if rank >= self._record:
            return 0
        for matrix in self._matrices:
            if left_over := self._quickly(circuits := self._slotter.circuits(matrix)):
                self._active.insert(0, circuits)
                return left_over
        self._record, self.best = rank, lit
        return 0
