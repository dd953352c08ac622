"""Options that apply to every traffic file."""

from fractions import Fraction

import attrs

from groomkit.options import option


@attrs.frozen
class ReadSettings:
    unit: str | None = option(
        None, flags=["--unit"], help="The unit of the values where the file doesn't say."
    )
    scale: Fraction = option(Fraction(1), flags=["--scale"], help="A growth factor.")
