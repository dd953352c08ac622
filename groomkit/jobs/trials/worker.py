"""The process that runs trials: `python -m groomkit.jobs.trials.worker`.

It reads pickled trials from its parent on standard input and answers on standard output, with
what it logs, with the state of its clock, and at last with the outcome.
"""

import logging
import os
import pickle
import re
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from groomkit.engine.clock import Clock
from groomkit.engine.context import Context, Progress
from groomkit.engine.selection import method_option_keys
from groomkit.errors import GroomkitError, NotApplicableError, one_line
from groomkit.jobs.design import solve
from groomkit.jobs.trials.trial import Outcome, Trial
from groomkit.model.prices import money_json

HEARTBEAT_SECONDS = 0.1


def run_trial(trial: Trial, started: Callable[[Clock], None]) -> Outcome:
    clock = Clock()
    history = list[tuple[float, float]]()

    def note(best: Progress) -> None:
        history.append(
            (round(best.seconds, 4), float(best.adms if best.cost is None else best.cost))
        )

    try:
        problem, strategy, registry = trial.unpack()
        for broken in registry.broken:
            logging.getLogger("groomkit").warning("%s", broken.error)
            if broken.name == strategy and broken.name not in {e.name for e in registry.entries}:
                return trial.ended("failed", broken.error)
        keys = method_option_keys(registry)
        options = {key: value for key, value in trial.options.items() if key in keys}
        context = Context.create(
            problem,
            registry=registry,
            seed=trial.seed,
            time_limit=trial.time_limit,
            jobs=trial.jobs,
            options=options,
            progress=note,
        )
        started(clock := context.clock)
        with clock.enclosing():  # the parent watches this clock alone
            result = solve(problem, context.hurried(), strategy)
    except NotApplicableError as error:
        return trial.ended("skipped", re.sub(r"^strategy \S+ does not apply: ", "", str(error)))
    except GroomkitError as error:
        return trial.ended("failed", str(error), clock.elapsed())
    except (Exception, KeyboardInterrupt) as error:
        return trial.ended("failed", one_line(error), clock.elapsed())
    verdict = result.verdict
    return Outcome(
        strategy=trial.strategy,
        architecture=trial.architecture,
        status="failed" if verdict.status == "infeasible" else "ok",
        reason=None if verdict.feasible else f"its design is {verdict.status}: {verdict.reason}",
        adms=result.adms,
        wavelengths=len(result.design.wavelengths),
        no_grooming=result.no_grooming,
        lower_bound=None if verdict.status == "infeasible" else result.lower_bound,
        verdict=verdict.status,
        seconds=result.seconds,
        seed=trial.seed,
        design=result.design,
        ring=problem.ring,
        history=tuple(history),
        megabytes=_peak_megabytes(),
        cost=money_json(result.cost),
        added_cost=money_json(result.added_cost),
        cost_lower_bound=money_json(result.cost_lower_bound),
        baseline_cost=money_json(result.baseline_cost),
        cost_without_reserve=money_json(result.cost_without_reserve),
        protection=problem.architecture.protection_note,
        unpriced=problem.architecture.unpriced_note,
    )


def _peak_megabytes() -> int | None:
    """From Linux. The portable figure of `resource` starts at the parent's peak."""
    with suppress(OSError):
        if peak := re.search(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text()):
            return int(peak[1]) // 1024
    return None


class _Line(logging.Handler):
    """The line to the parent."""

    def __init__(self, stream: BinaryIO) -> None:
        super().__init__()
        self._stream = stream
        self._sending = threading.Lock()
        self.clock: Clock | None = None

    def send(self, kind: str, content: object) -> None:
        with self._sending:
            try:
                pickle.dump((kind, content), self._stream)
                self._stream.flush()
            except OSError:  # the parent is gone
                os._exit(1)

    def emit(self, record: logging.LogRecord) -> None:
        self.send("log", (record.levelno, record.getMessage()))

    def beat(self) -> None:
        while True:
            time.sleep(HEARTBEAT_SECONDS)
            if (clock := self.clock) is not None:
                self.send("clock", (clock.elapsed(), clock.is_paused))


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    orders = os.fdopen(os.dup(0), "rb")
    line = _Line(os.fdopen(os.dup(1), "wb"))
    # A plugin that prints or reads must not touch the two pipes.
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    logging.getLogger("groomkit").addHandler(line)
    logging.getLogger("groomkit").setLevel(logging.INFO)
    threading.Thread(target=line.beat, daemon=True).start()

    def started(clock: Clock) -> None:
        line.send("clock", (0.0, False))
        line.clock = clock

    sys.path += [folder for folder in pickle.load(orders) if folder not in sys.path]
    while True:
        try:
            trial = pickle.load(orders)
        except EOFError:
            os._exit(0)
        outcome = run_trial(trial, started)
        line.clock = None
        line.send("outcome", outcome)


if __name__ == "__main__":
    main()
