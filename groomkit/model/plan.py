"""A plan: the place of every service."""

from collections.abc import Iterable

import attrs

from groomkit.model.reserve_pool import ReservePool
from groomkit.model.routing import Circuit


class PlanError(ValueError):
    """A plan, or one step of building it, breaks a rule. It names the service and the cause."""


def _sites(sites: Iterable[int]) -> frozenset[int]:
    return frozenset(map(int, sites))


@attrs.frozen
class Plan:
    """Where every service runs. A strategy may return one, and the design follows from it.

    `PlanBuilder` makes plans that keep the rules.

    Examples
    --------
    >>> problem = groomkit.make_problem([groomkit.Service("A", "B", "STM-16")], line="OTU2")
    >>> leg = groomkit.Leg(0, 1, wavelength=0, slot=4, slots=(4, 6))
    >>> plan = groomkit.Plan([groomkit.Circuit((leg,))], cards=["OTU2"])
    >>> problem.workload.design_of(plan).adms
    2
    """

    circuits: tuple[Circuit, ...] = attrs.field(converter=tuple[Circuit, ...])
    """One for each of `Workload.orders`, in that order: the service, and its legs."""
    cards: tuple[str | None, ...] = attrs.field(converter=tuple[str | None, ...])
    """For each wavelength the name of its card, or None if it is dark."""
    cross_connects: frozenset[int] = attrs.field(
        default=frozenset(), converter=_sites, kw_only=True
    )
    """The hubs at which legs that name no port meet in a cross-connect. Elsewhere it is a patch."""
    pools: tuple[ReservePool, ...] = attrs.field(
        default=(), converter=tuple[ReservePool, ...], kw_only=True
    )
    """What it sets aside for `Problem.reserves`, in each scenario."""
