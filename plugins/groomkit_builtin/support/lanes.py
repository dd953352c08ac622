"""Running several lanes of a search side by side, so that a seed repeats exactly.

Lanes run in rounds and learn of each other only between rounds. Without a time limit a round is an
amount of work and the number of lanes is fixed, so the number of threads changes nothing.
"""

import time
from collections import deque
from collections.abc import Iterator
from typing import Protocol

import attrs
import numpy as np

from groomkit import Context, Design
from groomkit_builtin.support.threads import parallel_map

LANES = 4
STEP_WORK = 3_000_000  # a lane yields about this often
LONGEST_ROUND_WORK = 300_000_000
WORK_BEFORE_COSTLY_BOUNDS = 600_000_000
WORK_PER_SECOND = 1e9


class LaneSearch(Protocol):
    """The lanes of one search, and what they share."""

    threadsafe: bool

    def lane(self, random: np.random.Generator, work: float) -> Iterator[int]:
        """Search forever, yielding the work of each step; it will get about `work` in all."""

    def gather(self) -> Design | None:
        """Between rounds: pool what the lanes found, and return the best design so far."""

    def aim_at(self, cost: float) -> None:
        """No design costs less than this, which without prices is a count of ADMs."""


@attrs.define
class _Lane:
    steps: Iterator[int]
    work: int = 0


@attrs.define
class _RecordReporter:
    """Offers records to the core, seldom enough that their proofs take little of the time."""

    context: Context
    offered: Design | None = None
    quiet_until: float = 0.0

    def offer(self, design: Design | None, *, now: bool = False) -> None:
        started = time.monotonic()
        if design is None or design == self.offered or (started < self.quiet_until and not now):
            return
        self.context.offer(design)
        self.offered = design
        self.quiet_until = started + min(20 * (time.monotonic() - started), 10)


def run_lanes(search: LaneSearch, context: Context, work: float) -> Design | None:
    """The best design within the time limit, or without one within that much work."""
    reporter = _RecordReporter(context)
    try:
        return _run(search, context, work, reporter)
    except KeyboardInterrupt:
        reporter.offer(search.gather(), now=True)
        raise


def _run(
    search: LaneSearch, context: Context, work: float, reporter: _RecordReporter
) -> Design | None:
    seconds, counts = context.time_left(), context.wavelengths
    count = 1 if not search.threadsafe else LANES if seconds is None else context.jobs
    each = work / count if seconds is None else seconds * WORK_PER_SECOND
    seeds = np.random.SeedSequence(context.seed).spawn(count)
    lanes = [_Lane(search.lane(np.random.default_rng(seed), each)) for seed in seeds]
    done, thorough, round_ends, best = 0, False, 0.0, search.gather()
    threads, is_bounded = min(context.jobs, count), False

    def advance(waiting: deque[_Lane]) -> None:
        """Take the lanes in turn, a step at a time, so that the threads end a round together."""
        while not context.stopped():
            try:
                lane = waiting.popleft()
            except IndexError:
                return
            if lane.work < done if seconds is None else time.monotonic() < round_ends:
                lane.work += next(lane.steps)
                waiting.append(lane)

    search.aim_at(floor := float(context.lower_bound(counts[-1]).value))
    reporter.offer(best)
    with parallel_map(threads) as spread:
        while not context.stopped() and (seconds is not None or done < each):
            if (
                best is not None and float(context.problem.cost(best)) < floor
            ):  # a false bound, which the core then drops
                reporter.offer(best, now=True)
                search.aim_at(floor := float(context.lower_bound(counts[-1]).value))
            if best is not None and float(context.problem.cost(best)) <= floor:
                if len(best.wavelengths) <= counts[0] or context.problem.cards:
                    break
                # Optimal in ADMs: a little longer, for a tie on fewer wavelengths.
                each, seconds = min(each, 2 * done + 20 * STEP_WORK), None
            length = min(max(STEP_WORK, done // 8), LONGEST_ROUND_WORK)
            done, round_ends = done + length, time.monotonic() + length / WORK_PER_SECOND
            try:
                list(spread(advance, [deque(lanes)] * threads))
            except BaseException:
                done, round_ends = 0, 0.0  # so that the other lanes stop at once
                raise
            reporter.offer(best := search.gather())
            if not thorough and done * count > min(WORK_BEFORE_COSTLY_BOUNDS, each * count / 4):
                thorough = True
                reporter.offer(best, now=True)
                search.aim_at(floor := float(context.lower_bound(counts[-1], thorough=True).value))
                if (
                    not context.problem.cards
                    and floor > counts[-1] * context.problem.most_nodes_per_wavelength
                ):
                    break
            if best and seconds and not is_bounded and (context.time_left() or 0) < 0.4 * seconds:
                is_bounded = True  # at the end no time will be left for the design's own bound
                reporter.offer(best, now=True)
                context.lower_bound(len(best.wavelengths), thorough=True)
    return best
