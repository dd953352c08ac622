"""Which cross-connect a hub has, or would be sold."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import attrs

from groomkit.model.design import Design
from groomkit.model.item import CROSS_CONNECT, Fitting, Item
from groomkit.model.plan import PlanError

if TYPE_CHECKING:
    from groomkit.contracts.problem import Problem


def cross_connects_among(problem: "Problem", fittings: Iterable[Fitting]) -> list[Fitting]:
    own = (fitting for fitting in fittings if problem.item(fitting.item).kind == CROSS_CONNECT)
    return list(dict.fromkeys(own))


def cross_connect_sites(problem: "Problem", design: Design) -> frozenset[int]:
    return frozenset(fitting.site for fitting in cross_connects_among(problem, design.fittings))


def cross_connect_for(problem: "Problem", site: int) -> Item | None:
    """The one that a site has or is offered, or else the cheapest that is sold."""
    for fitting in cross_connects_among(
        problem, [*problem.installed.fittings, *(problem.stock or ())]
    ):
        if fitting.site == site and isinstance(item := problem.item(fitting.item), Item):
            return item
    sold = [item for item in problem.items if item.kind == CROSS_CONNECT and item.orderable]
    return min(sold, key=lambda item: (item.price, item.width), default=None)


def with_cross_connects(problem: "Problem", design: Design, sites: Iterable[int]) -> Design:
    fittings = list(design.fittings)
    for site in sorted(sites):
        if (item := cross_connect_for(problem, site)) is None:
            raise PlanError(f"no cross-connect is sold for {problem.ring.nodes[site]}")
        fittings.append(Fitting(site, item.name))
    return attrs.evolve(design, fittings=fittings)
