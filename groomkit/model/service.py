"""One row of a planner's list of services."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil

import attrs

from groomkit.errors import InputError
from groomkit.model.protection import is_protected, why_unknown
from groomkit.model.service_kinds import service_kind
from groomkit.text import name_key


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
    path: str | None = attrs.field(default=None, kw_only=True)
    """Holds an unprotected service to one arc: "clockwise" or "counterclockwise" from `source`."""
    source_port: str | None = attrs.field(default=None, kw_only=True)
    """With `wavelength`: its client port at `source`, from 1. Several services have one each."""
    target_port: str | None = attrs.field(default=None, kw_only=True)
    via: str | None = attrs.field(default=None, kw_only=True)
    """The hub, or the two hubs from `source` on, at which it changes wavelength; or "none"."""
    second_target: str | None = attrs.field(default=None, kw_only=True)
    """Makes it dual-homed: two unprotected services that leave `source` in opposite directions."""
    other_home: str | None = attrs.field(default=None, kw_only=True)
    """For one of those two: the target of the other."""
    diverse: str | None = attrs.field(default=None, kw_only=True)
    """Unprotected services with one such name share no span and no wavelength."""
    remarks: tuple[tuple[str, str], ...] = attrs.field(
        default=(), kw_only=True, eq=False, repr=False
    )
    """The row's other cells, such as the customer, each after its header."""
    place: str = attrs.field(default="", kw_only=True, eq=False, repr=False)
    """Where it was read, for messages."""

    @staticmethod
    def scaled(services: Sequence["Service"], factor: Fraction) -> list["Service"]:
        """Each pair's count of each kind multiplied and rounded up. Live services always stay."""
        return _scaled(services, factor)

    def unpinned(self) -> "Service":
        """This row without its wavelength, slots and ports."""
        return attrs.evolve(self, wavelength=None, slots=None, source_port=None, target_port=None)

    @property
    def sites(self) -> tuple[str, ...]:
        """Its ends, and its second home if it has one."""
        return tuple(filter(None, (self.source, self.target, self.second_target)))

    @property
    def via_names(self) -> tuple[str, ...]:
        """The hubs that `via` names, in order; none for a direct service."""
        text = (self.via or "").strip()
        if name_key(text) in ("", "none", "direct", "no"):
            return ()
        return tuple(re.split(r"\s*(?:[,;+→]|-?>|\s[-–/]\s|\band\b|\bthen\b)\s*", text))

    @property
    def has_route(self) -> bool:
        """Whether it says more of where it runs than a wavelength and slots."""
        ports = self.source_port or self.target_port
        return bool(ports or self.path or self.via or self.second_target or self.diverse)

    def renamed(self, name_of: Callable[[str], str]) -> "Service":
        """This row with other names for its sites."""
        return attrs.evolve(
            self,
            source=name_of(self.source),
            target=name_of(self.target),
            second_target=self.second_target and name_of(self.second_target),
        )

    @property
    def origin(self) -> str:
        """How a message about it starts: where it was read, or else its id or its ends."""
        return self.place or f"service {self.id or f'{self.source}-{self.target}'}"

    @property
    def is_protected(self) -> bool:
        """Whether it holds its slots all the way round. An unknown `protection` is refused."""
        self.require_known_protection()
        if self.protection is None and (self.second_target or self.diverse):
            return False
        return bool(is_protected(self.protection))

    def require_known_protection(self) -> None:
        """Raise `InputError` if `protection` is none of the usual words."""
        if is_protected(self.protection) is None:
            cause = why_unknown(str(self.protection))
            raise InputError(f"{self.place}: {cause}" if self.place else cause)


def _scaled(services: Sequence[Service], factor: Fraction) -> list[Service]:
    groups: dict[tuple[object, ...], list[int]] = {}
    for row, s in enumerate(services):
        ends = frozenset(map(name_key, s.sites))
        groups.setdefault(
            (ends, service_kind(s.kind) or s.kind, s.is_protected, s.scenario), []
        ).append(row)
    scaled = list(services)
    for rows in groups.values():
        total = sum(services[row].quantity for row in rows)
        if (more := ceil(total * factor) - total) > 0:
            last = services[rows[-1]]
            scaled.append(attrs.evolve(last.unpinned(), quantity=more, id=None, diverse=None))
        for row in (row for row in reversed(rows) if more < 0 and not services[row].wavelength):
            fewer = min(-more, services[row].quantity)
            scaled[row] = attrs.evolve(scaled[row], quantity=scaled[row].quantity - fewer)
            more += fewer
    return [service for service in scaled if service.quantity]
