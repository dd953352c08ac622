"""The lanes of the search for services."""

import time
from collections.abc import Iterator
from itertools import count

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit import Context, Design
from groomkit_builtin.services.annealer import Annealer
from groomkit_builtin.services.plans import PLAN, planned_design
from groomkit_builtin.services.workload import Workload
from groomkit_builtin.support.lanes import STEP_WORK

# Temperatures, in prices of the average card of a first plan.
HOT, WARM, COLD = 0.45, 0.25, 0.06
WORK_PER_SQUARED_UNIT = 30_000  # of one cooling
NOISE = 0.5
NO_PLAN = 2**62


@attrs.define
class _Find:
    cost: int = NO_PLAN
    places: NDArray[np.int64] | None = None


class ServicesSearch:
    threadsafe = True

    def __init__(self, workload: Workload, context: Context) -> None:
        self._workload, self._context, self._count = workload, context, context.wavelengths[-1]
        self._writer = Annealer(workload, self._count, context.seed)
        self._writer.anneal(2000 * len(workload.units) + 20 * len(workload.units) ** 2 // 100)
        self._best, self._lanes, self._enough = _Find(), list[_Find](), -1
        self._design: Design | None = None
        self._note(self._writer, first := _Find())
        self._lanes.append(first)
        self._start_from(context.best)
        prices = [card.price for card in workload.problem.cards]
        design = self.gather()
        average = (
            workload.problem.cost(design) / design.adms if design else sum(prices) / len(prices)
        )
        self._scale = max(float(average) / float(self._writer.step), 0.5)

    def _start_from(self, design: Design | None) -> None:
        """A design that another method found, with its plan, is a start too."""
        plan = design and PLAN.of(design, self._workload.problem.ring)
        if plan and len(plan) == len(self._workload.needs):
            places = np.array(
                [(plan[unit[0]].wavelength, plan[unit[0]].way < 0) for unit in self._workload.units]
            )
            trial = Annealer(self._workload, self._count, 0)
            if 0 <= places[:, 0].min() <= places[:, 0].max() < self._count and trial.set_plan(
                places
            ):
                self._lanes.append(_Find(int(trial.state.cost), places))

    def aim_at(self, cost: float) -> None:
        self._enough = int(cost / float(self._writer.step) + 1e-6)

    def lane(self, random: np.random.Generator, work: float) -> Iterator[int]:
        self._lanes.append(own := _Find())
        return self._coolings(
            own, Annealer(self._workload, self._count, int(random.integers(2**62))), random, work
        )

    def gather(self) -> Design | None:
        best = min(self._lanes, key=lambda find: find.cost)
        if best.cost < self._best.cost and best.places is not None:
            self._best = attrs.evolve(best)
            if planned := self._writer.plan(best.places):
                self._design = planned_design(self._workload, *planned)
        return self._design

    @staticmethod
    def _note(annealer: Annealer, own: _Find) -> None:
        if annealer.has_plan and annealer.state.best_cost < own.cost:
            own.places, own.cost = annealer.best_places, int(annealer.state.best_cost)

    def _coolings(
        self, own: _Find, annealer: Annealer, random: np.random.Generator, work: float
    ) -> Iterator[int]:
        """The effort is cut into equal coolings, so that the last one ends with it."""
        usual = max(WORK_PER_SQUARED_UNIT * len(self._workload.units) ** 2, STEP_WORK)
        coolings, state, done = max(round(work / usual), 1), annealer.state, 0
        is_timed = self._context.time_left() is not None
        for number in count():
            left = max(coolings - number, 1)
            seconds, started = 0.97 * (self._context.time_left() or 0) / left, time.monotonic()
            length, begun, progress, heat = max((work - done) / left, STEP_WORK / 4), done, 0.0, HOT
            if self._best.places is not None and number and random.random() < 0.5:
                annealer.set_plan(self._best.places)
                heat = WARM
            while progress < 1:
                state.temperature = self._scale * heat * (COLD / heat) ** progress
                state.noise, state.enough = self._scale * NOISE, self._enough
                done += (spent := max(annealer.anneal(int(min(STEP_WORK, length / 30))), 0))
                self._note(annealer, own)
                if state.best_cost <= self._enough:
                    spent, done = STEP_WORK, done + STEP_WORK
                yield spent
                progress = (
                    (time.monotonic() - started) / max(seconds, 1e-3)
                    if is_timed
                    else (done - begun) / length
                )
