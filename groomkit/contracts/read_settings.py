"""Options that apply to every file that is read."""

import codecs
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import attrs

from groomkit.contracts.choices import FORMS, Choice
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
    column: tuple[str, ...] = option(
        (),
        flags=["--column"],
        metavar=FORMS["column"],
        help="What a column of any table is, such as quantity, price or ignore.",
    )
    where: tuple[str, ...] = option(
        (),
        flags=["--where"],
        metavar=FORMS["where"],
        help="Which rows of any table count. Repeat it for more values; != leaves rows out.",
    )
    same_site: tuple[str, ...] = option(
        (),
        flags=["--same-site"],
        metavar=FORMS["same_site"],
        help="Two spellings are one site.",
    )

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "ReadSettings":
        """From the user's options, of which it takes its own."""
        return build(cls, "reading", options_for("reading", cls, options))

    def choices(self, option_name: str) -> list[Choice]:
        """The values of "column", "where" or "same_site"."""
        return [Choice.parse(option_name, text) for text in getattr(self, option_name)]

    def __attrs_post_init__(self) -> None:
        for option_name in FORMS:
            self.choices(option_name)
        if self.scale <= 0:
            raise InputError(f"--scale must be more than 0, not {float(self.scale):g}")
        if self.unit is not None:
            parse_unit(self.unit)
        try:
            "".encode(codecs.lookup(self.encoding or "utf-8").name)
        except LookupError:
            raise InputError(f"--encoding: unknown code page {self.encoding!r}") from None
