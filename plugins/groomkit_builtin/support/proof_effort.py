"""The option that the costly lower bounds share."""

from typing import Any

from groomkit import Context, option


def proof_effort_option() -> Any:
    return option(
        1.0, minimum=0, help="Work on the costly lower bounds, as a multiple of the usual."
    )


def proof_work(usual: float, effort: float, context: Context) -> float:
    """The usual work times the effort. A long time limit buys more."""
    return effort * max(usual, (context.time_left() or 0) * 1e9)
