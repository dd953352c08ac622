"""scipy's integer programming, made safe to call from a command."""

import os
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any

from scipy.optimize import milp

OPTIMAL, LIMIT_REACHED, INFEASIBLE = 0, 1, 2
_redirecting = threading.Lock()


def quiet_milp(
    costs: Any,
    *,
    constraints: Any,
    integrality: Any = None,
    bounds: Any = None,
    seconds: float | None = None,
    **options: Any,
) -> Any:
    """`scipy.optimize.milp`, which Ctrl-C can leave and which prints nothing."""
    if seconds is not None:
        options["time_limit"] = max(seconds, 0.01)
    arguments: dict[str, Any] = {"integrality": integrality, "bounds": bounds, "options": options}
    outcome: Future[Any] = Future()

    def solve() -> None:
        try:
            outcome.set_result(milp(costs, constraints=constraints, **arguments))
        except BaseException as error:
            outcome.set_exception(error)

    with _without_standard_output():
        # The solver ignores signals, so it runs in a thread that nothing waits for at exit.
        threading.Thread(target=solve, daemon=True).start()
        return outcome.result()


@contextmanager
def _without_standard_output() -> Iterator[None]:
    """HiGHS writes debugging lines straight to file descriptor 1, which would spoil `--json`."""
    if sys.__stdout__ is None or not _redirecting.acquire(blocking=False):
        yield
        return
    sys.__stdout__.flush()
    saved, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    try:
        os.dup2(nowhere, 1)
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
        os.close(nowhere)
        _redirecting.release()
