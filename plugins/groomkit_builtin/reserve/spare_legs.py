"""A reserve through a hub: each site keeps a leg to it for every order that it may end.

Such a leg is placed as any service is, so the search is given a longer list.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

import attrs

from groomkit import (
    MAX_SERVICES,
    Context,
    Design,
    Plan,
    ReservePool,
    Ring,
    Service,
    ServiceKind,
    TrafficClass,
    Workload,
)
from groomkit_builtin.reserve.peaks import site_peaks
from groomkit_builtin.services.hub_choices import HubChoices

Rows = Sequence[tuple[Service, ServiceKind]]


@attrs.frozen
class LongerList(TrafficClass):
    """A list of services, and after it some more rows."""

    name = "longer-list"
    added_features = ("services",)
    listed: TrafficClass
    more: Rows = attrs.field(hash=False)

    def whole_services(self, ring: Ring) -> Rows:
        return [*(self.listed.whole_services(ring) or ()), *self.more]

    def defined_services(self) -> Sequence[ServiceKind]:
        return self.listed.defined_services()


def with_rows(context: Context, more: Rows) -> Context:
    """A context for the list and those rows, in place of the reserve."""
    traffic = LongerList(context.problem.traffic, more)
    return context.derive(traffic=traffic, reserves=(), blocking="rearrangeable")


def best_hub(workload: Workload, context: Context, among: Sequence[int]) -> int:
    """The one that may end the most orders, since those need no second leg; then the busiest."""
    peaks = [site_peaks(context, reserve) for reserve in workload.problem.reserves]
    partners = HubChoices.partners(workload)
    return max(among, key=lambda site: (sum(own[site] for own in peaks), partners[site]))


def with_spare_legs(workload: Workload, context: Context, hub: int) -> Context | None:
    """None if the legs would be too many."""
    rows = list(_spare_rows(workload, context, hub))
    if len(workload.orders) + sum(row.quantity for row, _ in rows) > MAX_SERVICES:
        return None
    return with_rows(context, rows)


def _spare_rows(
    workload: Workload, context: Context, hub: int
) -> Iterator[tuple[Service, ServiceKind]]:
    problem = workload.problem
    for reserve, need in zip(problem.reserves, workload.reserve_needs, strict=True):
        kind = need.kind
        if 0 < kind.sts1 < 1:  # the orders of a pool never share a slot
            kind = attrs.evolve(kind, sts1=Fraction(1))
        for site, peak in enumerate(site_peaks(context, reserve)):
            for label in workload.scenarios if peak and site != hub else ():
                row = reserve.row(problem, site, hub, peak)
                yield attrs.evolve(row, id="spare leg", via="none", scenario=label), kind


def as_pools(workload: Workload, longer: Workload, design: Design, hub: int) -> Plan | None:
    """The plan of the longer list, with its spare legs as pools."""
    if (plan := longer.plan_of(design)) is None:
        return None
    count = len(workload.orders)
    slots = defaultdict(list)
    for order, circuit in zip(longer.orders[count:], plan.circuits[count:], strict=True):
        (leg,) = circuit.legs
        key = (
            order.service.kind,
            order.need.scenario,
            leg.wavelength,
            order.need.ends,
            leg.direction,
        )
        slots[key].append(leg.slots)
    pools = [
        ReservePool(
            service,
            wavelength,
            len(own),
            dict.fromkeys(ends, len(own)),
            scenario=scenario,
            direction=direction,
            hub=hub,
            slots=tuple(own),
        )
        for (service, scenario, wavelength, ends, direction), own in slots.items()
    ]
    return attrs.evolve(plan, circuits=plan.circuits[:count], pools=pools)
