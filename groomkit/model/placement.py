"""A plan as the field and operations see it: each service's place, and what a failure takes."""

from typing import Literal

import attrs

from groomkit.model.ring import Ring
from groomkit.model.routing import Circuit, Leg
from groomkit.model.service import Service
from groomkit.text import name_key

Status = Literal["live", "moved", "new"]


@attrs.frozen(kw_only=True)
class Placement:
    """One service of a plan, seen from the end that its row names first.

    Examples
    --------
    >>> services = [groomkit.Service("B", "A", "1GE", 2)]
    >>> result = groomkit.design(groomkit.make_problem(services, nodes="A,B", line="OTU2"))
    >>> [(own.label, own.legs[0].source) for own in result.placements]
    [('#1.1', 1), ('#1.2', 1)]
    """

    service: Service
    """Its row, with a quantity of 1."""
    scenario: str
    row: int
    """Its row's place in the list, from 1."""
    number: tuple[int, int] = (1, 1)
    """Which of its row's services it is, from 1, and how many the row has."""
    legs: tuple[Leg, ...]
    """In order from `service.source`."""
    optics: tuple[tuple[str | None, str | None], ...]
    """For each leg, the optic in its client port at each end. None where none is priced."""
    status: Status | None = None
    """None unless a ring with live services is kept."""
    home: int | None = None
    """For a half of a dual-homed row: 1 if it runs to the Z-end, and 2 if to the second."""
    group: int | None = None
    """Shared by the two halves of a dual-homed service, and by a diverse group."""

    @property
    def stops(self) -> tuple[int, ...]:
        """The hubs at which it changes wavelength, in order from `service.source`."""
        return tuple(leg.source for leg in self.legs[1:])

    @property
    def label(self) -> str:
        """What tells it from all others: "#7", or "#7.2" for the second service of that row.

        The halves of a dual-homed service end in "a" and "b".
        """
        which, count = self.number
        label = f"#{self.row}.{which}" if count > 1 else f"#{self.row}"
        return label + {None: "", 1: "a", 2: "b"}[self.home]


@attrs.frozen(kw_only=True)
class Cut:
    """What a cut of one span does in one scenario.

    Examples
    --------
    >>> services = [groomkit.Service("A", "B", "1GE", protection="none", path="clockwise")]
    >>> problem = groomkit.make_problem(services, nodes="A,B,C", line="OTU2")
    >>> cuts = groomkit.design(problem).cuts
    >>> [(cut.span, cut.isolated) for cut in cuts if cut.lost]
    [(('A', 'B'), ('A', 'B'))]
    """

    span: tuple[str, str]
    """A site, and the next one clockwise."""
    scenario: str
    lost: tuple[Placement, ...]
    """The services that it takes down. One with a `group` is lost only if all of that is."""
    isolated: tuple[str, ...]
    """The sites that lose every service that they have."""
    weakened: tuple[Placement, ...] = ()
    """Those that it takes down while another of their `group` stays up."""


@attrs.frozen(kw_only=True)
class Hub:
    """What one hub does in a plan. With scenarios, each count is that of its busiest.

    Examples
    --------
    >>> services = [groomkit.Service("A", "B", "1GE", via="C")]
    >>> problem = groomkit.make_problem(services, nodes="A,B,C", line="OTU2", hub="C")
    >>> [(hub.site, hub.services, hub.patches) for hub in groomkit.design(problem).hubs]
    [('C', 1, 1)]
    """

    site: str
    cross_connect: str | None
    """The item of the price list, if the site has one."""
    services: int
    """How many change wavelength there, and so are lost with the site."""
    patches: int
    """How many do so through two client ports, and not through the cross-connect."""


def legs_as_typed(circuit: Circuit, ring: Ring) -> tuple[Leg, ...]:
    """Its legs, from the end that its row names first."""
    first = ring.nodes[circuit.source]
    if circuit.service is None or name_key(circuit.service.source) == name_key(first):
        return circuit.legs
    return tuple(leg.reversed() for leg in reversed(circuit.legs))
