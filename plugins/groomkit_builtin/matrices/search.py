"""The search for a set of matrices, and for any class that gives counterexamples.

Annealing sees only the few matrices that have refuted a would-be record so far.
"""

from collections.abc import Iterator
from itertools import count

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit import Context, Design
from groomkit_builtin.matrices.annealer_run import Run
from groomkit_builtin.matrices.greedy_design import pack
from groomkit_builtin.matrices.kernels import annealer
from groomkit_builtin.matrices.testers import Tester
from groomkit_builtin.support.bits import members_of, word_of
from groomkit_builtin.support.dark_wavelengths import lit_design
from groomkit_builtin.support.lanes import STEP_WORK

HOT, WARM, COLD = 0.25, 0.19, 0.1
WEIGHTS = (1.2, 1.5, 2.0, 3.0)  # above 1, or giving up a circuit for each ADM pays
WORK_PER_CELL = 60_000  # of the first run, for each node, wavelength and word of pairs
NO_DESIGN = 2**40, 0


def _rank(design: Design | None) -> tuple[int, int]:
    return NO_DESIGN if design is None else (design.adms, sum(map(bool, design.wavelengths)))


@attrs.define
class _Findings:
    best: Design | None = None
    demands: list[NDArray[np.int32]] = attrs.Factory(list)


class MatricesSearch:
    def __init__(self, tester: Tester, context: Context) -> None:
        self._tester, self._problem = tester, context.problem
        self.threadsafe = tester.threadsafe
        self._installed = self._problem.installed
        self._fewest = max(context.min_wavelengths, len(self._installed.wavelengths))
        self._most = context.wavelengths[-1]
        self._shared = _Findings(self._first_design(context), [tester.first_demand])
        self._lanes: list[_Findings] = []

    def aim_at(self, cost: float) -> None:
        """Rounds are short, so the lanes need not know."""

    def lane(self, random: np.random.Generator, work: float) -> Iterator[int]:
        self._lanes.append(own := _Findings())
        return self._runs(own, random, work)

    def gather(self) -> Design | None:
        shared = self._shared
        known = {demand.tobytes(): demand for demand in shared.demands}
        for own in self._lanes:
            shared.best = min(shared.best, own.best, key=_rank)
            known.update((demand.tobytes(), demand) for demand in own.demands)
            own.demands = []
        shared.demands = list(known.values())[-annealer.MOST_ACTIVE :]
        return shared.best

    def _first_design(self, context: Context) -> Design | None:
        problem, installed = self._problem, self._installed.wavelengths
        designs = [Design.full(problem.ring.size, self._fewest), *filter(None, [context.best])]
        if self._tester.envelope is not None:
            limits = problem.most_nodes_per_wavelength, self._most - len(installed)
            packed = pack(self._tester.envelope, problem.ring.granularity, *limits, context.seed)
            designs += [Design([*installed, *packed.wavelengths])] if packed else []
        return min((d for d in designs if not problem.breach(d)), key=_rank, default=None)

    def _runs(self, own: _Findings, random: np.random.Generator, work: float) -> Iterator[int]:
        for number in count():
            best = min(self._shared.best, own.best, key=_rank)
            is_fresh = best is None or random.random() < (0.6 if number else 0.5)
            start = self._start(best, is_fresh, random)
            cells = (
                self._problem.ring.size * len(start.wavelengths) * -(-len(self._tester.pairs) // 64)
            )
            length = min(WORK_PER_CELL * cells * (1 + number / 2), max(0.9 * work, STEP_WORK))
            for spent in self._cool(own, start, HOT if is_fresh else WARM, length, random):
                work -= spent
                yield spent

    def _start(self, best: Design | None, is_fresh: bool, random: np.random.Generator) -> Design:
        """One or two spare wavelengths often save an ADM, and one fewer may do as well."""
        if best is None:
            wanted = round(np.exp(random.uniform(np.log(self._fewest), np.log(self._most + 1))))
        else:
            wanted = len(best.wavelengths) + int(random.choice([-1, 0, 0, 1, 1, 2]))
            if is_fresh and random.random() < 0.3:
                wanted = int(random.integers(self._fewest, len(best.wavelengths) + 2))
        wanted = min(max(wanted, self._fewest), self._most)
        installed = self._installed.padded(wanted).wavelengths
        if best is not None and not is_fresh:
            kept = len(self._installed.wavelengths)
            by_size = sorted(best.wavelengths[kept:], key=len, reverse=True)
            return Design([*best.wavelengths[:kept], *by_size][:wanted]).padded(wanted)
        nodes, room = self._problem.ring.size, self._problem.most_nodes_per_wavelength
        return Design(
            sorted(random.permutation(nodes).tolist(), key=lambda n: n not in members)[:room]
            for members in installed
        )

    def _cool(
        self, own: _Findings, start: Design, heat: float, length: float, random: np.random.Generator
    ) -> Iterator[int]:
        ring = self._problem.ring
        run = Run(ring.size, ring.granularity, start, self._tester.pairs)
        state = run.state
        state.random, state.weight = random.integers(2**63), random.choice(WEIGHTS)
        state.most_members = self._problem.most_nodes_per_wavelength
        for index, members in enumerate(self._installed.wavelengths):
            state.installed[index] = word_of(members)
        for demand in [*self._shared.demands, *own.demands]:
            run.activate(demand)
        done, stride = 0, 1
        while done < length:
            record = min(_rank(self._shared.best), _rank(own.best))
            state.best_adms, state.best_lit = record
            # Strides lengthen while designs pass, so few are tested on the way down.
            state.enough = record[0] - stride
            state.temperature = heat * (COLD / heat) ** (done / length)
            done += (spent := run.anneal(int(min(STEP_WORK, length / 20))))
            if (state.best_adms, state.best_lit) < record:
                wavelengths = [members_of(word) for word in state.best[: run.count]]
                design = lit_design(wavelengths, self._problem)
                tested = self._tester.test(design)
                spent += tested.work
                stride = min(2 * stride, 1024) if tested.passed else max(stride // 2, 1)
                if tested.passed:
                    own.best = design
                elif tested.demand is not None:
                    own.demands.append(tested.demand)
                    run.activate(tested.demand)
                else:
                    done += tested.work
            yield spent
