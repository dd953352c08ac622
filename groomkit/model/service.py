"""One row of a planner's list of services."""

import re

import attrs

from groomkit.errors import InputError, suggestion

_PROTECTED = (
    r"y|yes|true|1|x|((1\+1|sncp?(/[ni])?|upsr|protected|protection|dedicated)[(),/]?){1,3}"
)
_UNPROTECTED = ("none", "unprotected", "no", "N", "false", "0", "1+0", "not protected", "-")


@attrs.frozen
class Service:
    """Some duplex services of one kind between two nodes, as a list states them.

    Examples
    --------
    >>> groomkit.Service("Harbour", "Airport", "10GE", 2, protection="none").is_protected
    False
    """

    source: str
    target: str
    kind: str
    """Such as "10GE" or "STM-4", as the list spells it."""
    quantity: int = 1
    id: str | None = attrs.field(default=None, kw_only=True)
    protection: str | None = attrs.field(default=None, kw_only=True)
    """Such as "1+1" or "none". Without it, the service is protected."""
    scenario: str | None = attrs.field(default=None, kw_only=True)
    """Scenarios are alternatives. A service that names none is in all of them."""
    date: str | None = attrs.field(default=None, kw_only=True)
    """When it goes into service. Services of all dates coexist."""
    wavelength: str | None = attrs.field(default=None, kw_only=True)
    """For a live service that must not move: its wavelength's number, from 1, or name."""
    slots: str | None = attrs.field(default=None, kw_only=True)
    """With `wavelength`: its slots, from 1, such as "1-8"."""
    place: str = attrs.field(default="", kw_only=True, eq=False, repr=False)
    """Where it was read, for messages."""

    @property
    def is_protected(self) -> bool:
        """Whether it holds its slots all the way round. An unknown `protection` is refused."""
        text = re.sub(r"\s", "", self.protection or "").casefold() or "1+1"
        if text in (word.replace(" ", "").casefold() for word in _UNPROTECTED):
            return False
        if re.fullmatch(_PROTECTED, text):
            return True
        known = suggestion(str(self.protection), ["1+1", "SNCP", "UPSR", "none", "unprotected"])
        raise InputError(f"unknown kind of protection {self.protection!r:.40}{known}")
