"""Trials on a Dask cluster."""

import atexit
import logging
import threading
from collections.abc import Generator, Sequence
from typing import Any

from groomkit.errors import InputError, UndecidedError, one_line
from groomkit.jobs.trials.local import Worker
from groomkit.jobs.trials.trial import Outcome, Trial

logger = logging.getLogger(__name__)
CONNECT_SECONDS = 10
_of_this_thread = threading.local()


def _run_on_worker(trial: Trial) -> tuple[Outcome, list[tuple[int, str]]]:
    """In a process of its own, as at home, so that a strategy can be stopped and Dask lives on.

    What it logs comes back with the outcome, since nobody watches a worker's own log.
    """
    if not hasattr(_of_this_thread, "worker"):
        _of_this_thread.worker = Worker()
        atexit.register(_of_this_thread.worker.close)
    worker: Worker = _of_this_thread.worker
    logged: list[tuple[int, str]] = []
    return worker.run(trial, lambda level, text: logged.append((level, text))), logged


def run_on_cluster(
    trials: Sequence[Trial], scheduler: str
) -> Generator[tuple[int, Outcome], None, None]:
    """Each trial's index and outcome, as they finish. Dask runs a lost worker's trials again."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install groomkit with its `dask` extra") from None
    dask: Any = distributed
    try:
        client = dask.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {scheduler}: {one_line(error)}") from None
    with client:
        if not client.nthreads():
            logger.warning("the Dask scheduler at %s has no worker yet; waiting for one", scheduler)
        futures = {
            client.submit(_run_on_worker, trial, pure=False): i for i, trial in enumerate(trials)
        }
        for future in dask.as_completed(futures, loop=client.loop):
            try:
                outcome, logged = future.result()
            except Exception as error:
                # Not the strategy's fault, so it is no result: a sweep resumes from here.
                raise UndecidedError(
                    f"the cluster failed a trial ({one_line(error)}); "
                    "does each worker have this version of groomkit?"
                ) from None
            for level, text in logged:
                logger.log(level, text)
            yield futures[future], outcome
