"""What legs need where they meet: a cross-connect, or two optics for a patch."""

from collections import Counter, defaultdict
from decimal import Decimal
from typing import TypeAlias

import attrs

from groomkit import Design, Item, PortGroup, ServiceKind, Workload
from groomkit_builtin.services.routes import RouteChoice
from groomkit_builtin.support.solver import Program

Optics: TypeAlias = Counter[tuple[int, str]]
"""Quantities by site and name."""


@attrs.frozen
class Junctions:
    """What the hubs of a given design have."""

    workload: Workload
    switches: frozenset[int]
    optics: Optics | None
    """None if the design names none, and so has those that its plan needs."""

    @classmethod
    def of(cls, workload: Workload, design: Design) -> "Junctions":
        switches = workload.cross_connects_in(workload.problem.completed(design))
        is_limited = workload.problem.hubs and _named_optics(workload, design)
        return cls(workload, switches, optics_of(workload, design) if is_limited else None)

    def suffice_for(self, planned: Design) -> bool:
        """Whether a design that was drawn from a plan has nothing more."""
        if self.optics is not None and _named_optics(self.workload, planned) - self.optics:
            return False
        return self.workload.cross_connects_in(planned) <= self.switches

    def may_join_legs(self, site: int) -> bool:
        """False if the site has no cross-connect, and no two optics to spare in any scenario."""
        workload = self.workload
        if site in self.switches or self.optics is None:
            return True
        if not all(map(workload.optic, {need.kind for need in workload.counts})):
            return True
        held = sum(count for (own, _), count in self.optics.items() if own == site)
        used = [0] * len(workload.scenarios)
        for (own, scenario, _), count in workload.ends.items():
            if own == site:
                used[scenario] += count
        return held >= min(used, default=0) + 2


def optional_switches(workload: Workload) -> dict[int, Item]:
    """The cross-connect that each hub could get, at the least price and the least width of any."""
    problem = workload.problem
    switches = {}
    for site in sorted({*problem.hub_sites} - workload.cross_connects_in(problem.installed)):
        names = {item.name for item in problem.items if item.orderable}
        if problem.stock is not None:
            names = {fitting.item for fitting in problem.stock if fitting.site == site}
        if items := [i for i in problem.items if i.kind == "cross-connect" and i.name in names]:
            cheapest = min(items, key=lambda item: item.price)
            switches[site] = attrs.evolve(cheapest, width=min(item.width for item in items))
    return switches


def optics_of(workload: Workload, design: Design) -> Optics:
    """Those that a design names, and any more that the ends of the services need."""
    used: dict[int, Optics] = defaultdict(Counter)
    without_plan = attrs.evolve(design, details={})
    for (site, scenario, _, name), count in workload.optics_in_use(without_plan).items():
        used[scenario][site, name] += count
    optics = _named_optics(workload, design)
    for own in used.values():
        optics |= own
    return optics


def _named_optics(workload: Workload, design: Design) -> Optics:
    optics: Optics = Counter()
    for fitting in design.fittings:
        if workload.problem.item(fitting.item).kind == "optic":
            optics[fitting.site, fitting.item] += fitting.quantity
    return optics


def require_optics(
    program: Program, choice: RouteChoice, workload: Workload, held: Optics, step: Decimal | None
) -> dict[tuple[int, str], int]:
    """Give each port at a hub an optic. Returns the variables that count those beyond `held`.

    Their prices are in steps. Without a `step`, none is bought. Scenarios share the optics.
    """
    patches: dict[tuple[int, int, ServiceKind], list[tuple[int, int]]] = defaultdict(list)
    for (need, route), variable in choice.variables.items():
        for site in route.patches:
            patches[site, need.scenario, need.kind].append((variable, -2))
    patched = {(site, scenario) for site, scenario, _ in patches}
    most = 2 * len(workload.orders)
    users: dict[tuple[int, int, Item], list[tuple[int, int]]] = defaultdict(list)
    for key in dict.fromkeys([*patches, *workload.ends]):
        site, scenario, kind = key
        cheapest = workload.optic(kind)
        if cheapest is None or (site, scenario) not in patched:
            continue
        terms = list(patches[key])
        for optic in workload.problem.items:
            is_held = held[site, optic.name] and PortGroup(1, optic.services).takes(kind)
            if is_held or optic is cheapest:
                terms.append((program.variable(most), 1))
                users[site, scenario, optic].append(terms[-1])
        program.require(terms, workload.ends[key], workload.ends[key])
    bought = {}
    for (site, _, optic), terms in users.items():
        if step is not None and optic.orderable:
            if (site, optic.name) not in bought:
                bought[site, optic.name] = program.variable(most, cost=int(optic.price / step))
            terms.append((bought[site, optic.name], -1))
        program.require(terms, most=held[site, optic.name])
    return bought
