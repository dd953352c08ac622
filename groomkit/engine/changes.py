"""Working out what an upgrade changes."""

from collections import Counter

import attrs

from groomkit.contracts.fittings import stock_of
from groomkit.contracts.optics import optics_for
from groomkit.contracts.problem import Problem
from groomkit.model.bill import CARD, Bill
from groomkit.model.changes import Changes
from groomkit.model.design import Design
from groomkit.model.item import OPTIC
from groomkit.model.plan import Plan
from groomkit.model.routing import Circuit


def changes_of(problem: Problem, design: Design, plan: Plan | None, bill: Bill) -> Changes:
    if plan is None or problem.workload is None:
        return Changes(to_buy=bill.added)
    workload = problem.workload.for_design(design)
    pairs = list(zip(workload.orders, plan.circuits, strict=True))
    if len(workload.scenarios) > 1:
        pairs = [(o, _in_scenario(c, workload.scenarios[o.need.scenario])) for o, c in pairs]
    nodes = problem.ring.nodes
    legs = [leg for circuit in plan.circuits for leg in circuit.legs]
    busy = {(leg.wavelength, nodes[site]) for leg in legs for site in (leg.source, leg.target)}
    at_hand = stock_of(problem.installed.fittings)
    spare: Counter[tuple[int, str]] = at_hand - optics_for(
        problem, workload.ends_in(design), at_hand
    )
    to_free = []
    for row in bill.where(lambda row: row.is_installed):
        if row.kind == CARD and (row.wavelength, row.site) not in busy:
            to_free.append(row)
        elif row.kind == OPTIC and (count := spare[problem.ring.index(row.site or ""), row.item]):
            to_free.append(attrs.evolve(row, quantity=count))
    return Changes(
        added=tuple(circuit for order, circuit in pairs if order.live is None),
        ceased=workload.left_out,
        moved=tuple((o.live, circuit) for o, circuit in pairs if o.live and o.has_moved(circuit)),
        to_buy=bill.added,
        to_free=attrs.evolve(bill, rows=to_free),
    )


def _in_scenario(circuit: Circuit, label: str) -> Circuit:
    assert circuit.service is not None
    return attrs.evolve(circuit, service=attrs.evolve(circuit.service, scenario=label))
