"""The lanes of the search for services. This module loads the kernels, so import it late."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count

import attrs
import numpy as np

from groomkit import Context, Design, PlanError, Workload
from groomkit_builtin.services.annealer import Annealer, Layout
from groomkit_builtin.services.hub_choices import HubChoice, HubChoices
from groomkit_builtin.services.plans import tidied
from groomkit_builtin.services.prices import fixed_cost
from groomkit_builtin.services.tariff import Tariff
from groomkit_builtin.services.units import Units
from groomkit_builtin.support.lanes import LANES, STEP_WORK
from groomkit_builtin.support.threads import parallel_map

WORK_BETWEEN_DESIGNS = 600_000  # for each service; writing a plan out takes a tenth of that
MOVE_PRICES = (0.001, 0.02)  # for a live service, in prices of the average card
HOMING_WORK_PER_UNIT = 3_000_000
NO_PLAN = 2**62
Annealers = Callable[[Units, Tariff, int, int], Annealer]
"""Makes one for some wavelengths and a seed."""


@attrs.frozen
class _Heat:
    """Temperatures and noise, in prices of the average card of a first plan."""

    hot: float
    warm: float
    cold: float
    noise: float


USUAL_HEAT = _Heat(hot=0.45, warm=0.25, cold=0.06, noise=0.5)
HEAT_WITH_HUBS = _Heat(hot=0.22, warm=0.17, cold=0.1, noise=0.15)


@attrs.frozen
class _Find:
    rank: tuple[int, int] = (NO_PLAN, 0)
    """The added cost in steps, and the live services that move."""
    layout: Layout | None = None
    favoured: frozenset[int] = frozenset()

    def or_better(self, annealer: Annealer) -> "_Find":
        rank = int(annealer.state.best_cost), int(annealer.state.best_moved)
        if annealer.has_plan and rank < self.rank:
            return _Find(rank, annealer.best, annealer.favoured)
        return self


class ServicesSearch:
    """With an offer's stock, what is beyond that costs `dearer` times its price."""

    threadsafe = True

    def __init__(
        self,
        workload: Workload,
        context: Context,
        start: Design | None,
        dearer: int = 1,
        annealer: Annealers = Annealer,
    ) -> None:
        self._workload = workload
        self._annealer = annealer
        self.context = context
        self._wavelengths = workload.problem.most_wavelengths or 0
        self._units = Units(workload)
        self._tariff = Tariff(self._units, self._wavelengths, dearer)
        self._hubs = HubChoices(workload)
        self._enough = -1
        self._work_done: list[int] = []  # by lane
        self._design: Design | None = None
        self._best = self._written = _Find()
        self._written_at = 0
        self._writer = self._new_annealer(context.seed)
        while self._writer.is_building:
            self._writer.anneal(STEP_WORK)
        first = _Find().or_better(self._writer)
        self._finds = {-1: first, -2: self._find_of(start)}  # the lanes' are from 0 up
        cards = self._tariff.cards
        self._scale = float(cards["estimate"].mean())
        if (design := self.best_design()) and (
            new := design.adms - workload.problem.installed.adms
        ):
            self._scale = self._written.rank[0] / new
        self._scale = max(self._scale, 0.5)

    def _new_annealer(self, seed: int) -> Annealer:
        return self._annealer(self._units, self._tariff, self._wavelengths, seed)

    def _find_of(self, design: Design | None) -> _Find:
        """A design that another method found, with its plan, is a start too."""
        if design and (plan := self._workload.plan_of(design)):
            layout = self._writer.layout_for(plan)
            if layout and self._writer.plan(layout):
                return _Find((int(self._writer.state.cost), int(self._writer.state.moved)), layout)
        return _Find()

    def aim_at(self, cost: float) -> None:
        added = cost - float(fixed_cost(self._workload.problem))
        self._enough = math.floor(added / float(self._tariff.step) + 1e-6)

    def lane(self, random: np.random.Generator, work: float) -> Iterator[int]:
        self._finds[len(self._work_done)] = _Find()
        self._work_done.append(0)
        annealer = self._new_annealer(int(random.integers(2**62)))
        return self._coolings(len(self._work_done) - 1, annealer, random, work)

    def gather(self) -> Design | None:
        self._best = min(self._finds.values(), key=lambda find: find.rank)
        pause = WORK_BETWEEN_DESIGNS * len(self._workload.orders)
        is_due = sum(self._work_done) > self._written_at + pause
        if is_due or self._design is None or self._best.rank[0] <= self._enough:
            return self.best_design()
        return self._design

    def best_design(self) -> Design | None:
        """The best of all lanes, written out now."""
        best = min(self._finds.values(), key=lambda find: find.rank)
        if best.rank < self._written.rank and best.layout is not None:
            if plan := self._writer.plan(best.layout):
                with suppress(PlanError):  # its cards may fit no shelves that are sold
                    self._design = self._workload.design_of(tidied(self._workload, plan))
            self._written = best
            self._written_at = sum(self._work_done)
        return self._design

    def run_alone(self, work: float) -> None:
        """Search without the core, for a cost that is not the problem's own."""
        seeds = np.random.SeedSequence(self.context.seed).spawn(LANES)
        is_timed = self.context.time_left() is not None
        count = min(self.context.jobs, LANES) if is_timed else LANES
        lanes = [self.lane(np.random.default_rng(seed), work / count) for seed in seeds[:count]]

        def run(lane: int) -> None:
            while self._work_done[lane] < work / count and not self.context.stopped():
                next(lanes[lane])

        with parallel_map(min(self.context.jobs, count)) as spread:
            list(spread(run, range(count)))

    def send_home(self, context: Context) -> None:
        """Bring back as many live services as can be, at no more cost."""
        best = min(self._finds.values(), key=lambda find: find.rank)
        if best.layout is None or not best.rank[1]:
            return
        annealer = self._new_annealer(context.seed)
        annealer.set_layout(best.layout)
        annealer.favour(best.favoured)
        state = annealer.state
        rounds = 60
        work = min(HOMING_WORK_PER_UNIT * len(self._units), 3e9) / rounds
        for number in range(rounds):
            # Warm rounds may reach other cards of the same cost; cold ones cannot raise the cost.
            is_cold = number % 3 != 1
            state.move_price = 1 / (len(self._units) + 1) if is_cold else 0.1 * self._scale
            state.temperature = state.move_price * (0.25 if is_cold else 2)
            state.noise = state.temperature
            state.step = min(state.move_price / 4, 0.5)
            if number % 3 == 0:
                annealer.set_layout(best.layout)
            annealer.anneal(int(work))
            self._finds[-3] = best = best.or_better(annealer)
            assert best.layout is not None
            if context.stopped() or not best.rank[1]:
                break

    def _choose_hubs(
        self, annealer: Annealer, lane: int, number: int, random: np.random.Generator
    ) -> None:
        choice = self._hubs.first(lane)
        if number and self._best.layout is not None:
            best = HubChoice(self._best.favoured, self._best.layout.switches)
            choice = self._hubs.near(best, random)
        annealer.favour(choice.favoured, explores=True)
        annealer.set_switches(choice.switches)

    def _coolings(
        self, lane: int, annealer: Annealer, random: np.random.Generator, work: float
    ) -> Iterator[int]:
        """The effort is cut into equal coolings, so that the last one ends with it."""
        usual = max(annealer.cooling_work, STEP_WORK)
        coolings = max(round(work / usual), 1)
        state = annealer.state
        heats = HEAT_WITH_HUBS if self._hubs.hubs else USUAL_HEAT
        for number in count():
            left = max(coolings - number, 1)
            time_left = self.context.time_left()
            started = time.monotonic()
            begun = self._work_done[lane]
            length = max((work - begun) / left, STEP_WORK / 4)
            heat = heats.hot
            if self._best.layout is not None and number and random.random() < 0.5:
                annealer.set_layout(self._best.layout)
                heat = heats.warm
            if self._hubs.hubs:
                self._choose_hubs(annealer, lane, number, random)
            state.move_price = self._scale * random.choice(MOVE_PRICES)
            annealer.set_scale(self._scale)
            progress = 0.0
            while progress < 1:
                state.temperature = self._scale * heat * (heats.cold / heat) ** progress
                state.noise = self._scale * heats.noise
                state.enough = self._enough
                spent = annealer.anneal(int(min(STEP_WORK, length / 30)))
                self._finds[lane] = self._finds[lane].or_better(annealer)
                if state.best_cost <= self._enough:
                    spent = STEP_WORK
                self._work_done[lane] += spent
                yield spent
                progress = (self._work_done[lane] - begun) / length
                if time_left is not None:
                    progress = (time.monotonic() - started) / max(0.97 * time_left / left, 1e-3)
