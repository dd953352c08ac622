"""The option that the costly lower bounds share."""

from typing import Any

from groomkit import option


def proof_effort_option() -> Any:
    return option(
        1.0, minimum=0, help="Work on the costly lower bounds, as a multiple of the usual."
    )
