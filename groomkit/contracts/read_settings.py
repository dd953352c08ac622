"""Options that apply to every traffic file."""

import codecs
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import attrs

from groomkit.contracts.option_values import build
from groomkit.contracts.options import option, options_for
from groomkit.errors import InputError
from groomkit.model.units import parse_unit


@attrs.frozen
class ReadSettings:
    unit: str | None = option(
        None,
        flags=["--unit"],
        metavar="UNIT",
        help="The unit of the values where the file doesn't say, such as Mbit/s.",
    )
    scale: Fraction = option(
        Fraction(1), flags=["--scale"], metavar="FACTOR", help="A growth factor for the traffic."
    )
    add_directions: bool = option(
        False,
        flags=["--add-directions"],
        help="Add A-B to B-A, as in a list of services. Default: take the larger.",
    )
    encoding: str | None = option(
        None, flags=["--encoding"], metavar="NAME", help="The code page of text files."
    )
    reader: str | None = option(
        None, flags=["--reader"], metavar="NAME", help="The reader to use. Default: by content."
    )

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "ReadSettings":
        """From the user's options, of which it takes its own."""
        return build(cls, "reading", options_for("reading", cls, options))

    def __attrs_post_init__(self) -> None:
        if self.scale <= 0:
            raise InputError(f"--scale must be more than 0, not {float(self.scale):g}")
        if self.unit is not None:
            parse_unit(self.unit)
        try:
            "".encode(codecs.lookup(self.encoding or "utf-8").name)
        except LookupError:
            raise InputError(f"--encoding: unknown code page {self.encoding!r}") from None
