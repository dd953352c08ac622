"""A reserve: orders that are not known yet, of which a plan must take any allowed batch."""

from collections.abc import Iterator
from math import ceil
from typing import TYPE_CHECKING

import attrs

from groomkit.contracts.traffic import TrafficClass
from groomkit.errors import InputError, NotApplicableError
from groomkit.model.reserve_pool import ReservePool
from groomkit.model.service import Service
from groomkit.model.service_kinds import ServiceKind, service_key, service_kind

if TYPE_CHECKING:
    from groomkit.contracts.architecture import Architecture
    from groomkit.contracts.problem import Problem
    from groomkit.contracts.workload import Workload


@attrs.frozen
class Reserve:
    """Further orders of one kind. A traffic class says which batches of them are allowed.

    Examples
    --------
    >>> rows = [groomkit.Service("A", "B", "1GE")]
    >>> problem = groomkit.make_problem(rows, nodes="A,B,C", line="OTU2", reserve="1GE=2")
    >>> [(own.service, own.traffic.name) for own in problem.reserves]
    [('1GE', 't-allowable')]
    """

    service: str
    """Such as "10GE". The orders are protected, except on a chain."""
    traffic: TrafficClass
    """Its circuits count those orders."""
    architecture: "Architecture"
    """The plain ring, or one that only restates the traffic for it, as `hot-spot` does."""

    def as_circuits(self, problem: "Problem", granularity: int = 1) -> "Problem":
        """The paper's problem of carrying these orders alone, with that many on a wavelength."""
        ring = attrs.evolve(problem.ring, granularity=granularity, circuit=None, line=None)
        return type(problem)(ring, self.traffic, self.architecture, blocking=problem.blocking)

    def row(self, problem: "Problem", first: int, second: int, quantity: int = 1) -> Service:
        """Some of these orders between two sites, as a row of a list."""
        nodes = problem.ring.nodes
        protection = "none" if problem.architecture.is_open else None
        return Service(nodes[first], nodes[second], self.service, quantity, protection=protection)


def kind_of(reserve: Reserve, problem: "Problem") -> ServiceKind:
    usual = service_kind(reserve.service)
    keys = {service_key(reserve.service), service_key(usual.name if usual else reserve.service)}
    defined = problem.traffic.defined_services()
    own = [kind for kind in defined if service_key(kind.name) in keys]
    if (kind := own[-1] if own else usual) is None:
        unknown = ServiceKind.unknown(reserve.service, [kind.name for kind in defined])
        raise InputError(f"--reserve: {unknown}")
    return kind


def plain_pools(workload: "Workload", dark: Iterator[int]) -> Iterator[tuple[ReservePool, str]]:
    """Pools that surely do, each with its card: every site on as few wavelengths as will serve."""
    problem = workload.problem
    for reserve, need in zip(problem.reserves, workload.reserve_needs, strict=True):
        plain = reserve.architecture.restate(reserve.as_circuits(problem))
        most = plain.traffic.most_circuits(plain.ring)
        peaks = plain.traffic.peaks(plain.ring)
        sites = [site for site in range(plain.ring.size) if peaks is None or peaks[site]]
        rooms = {
            own.card: own.room(need, max(peaks) if peaks else None)
            for own in workload.capacities
            if own.is_available and own.most_sites >= len(sites) and own.size(need)
        }
        if most is None or not rooms:
            raise NotApplicableError(f"it cannot set aside the reserve of {reserve.service}")
        card = min(rooms, key=lambda own: ceil(most / rooms[own]) * own.cost(len(sites)))
        for first in range(0, most, rooms[card]):
            room = min(rooms[card], most - first)
            ports = {site: min(room, peaks[site]) if peaks else room for site in sites}
            pool = ReservePool(reserve.service, next(dark), room, ports)
            for scenario in range(len(workload.scenarios)):
                yield attrs.evolve(pool, scenario=scenario), card.name
