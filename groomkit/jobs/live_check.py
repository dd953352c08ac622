"""A workbook's slot plan may have been edited, so its live services are checked like any plan."""

import attrs

from groomkit.contracts.client_ports import ClientPorts
from groomkit.contracts.cross_connects import cross_connect_sites
from groomkit.contracts.plan_check import PlanCheck, stretches_of
from groomkit.contracts.problem import Problem
from groomkit.errors import InputError
from groomkit.model.plan import PlanError


def require_sound_live_services(problem: Problem) -> None:
    """Raise `InputError` if they clash in a slot or a port, or overfill a card."""
    if (workload := problem.workload) is None:
        return
    cards = problem.installed.cards
    check = PlanCheck(workload, problem.installed)
    live = [
        (attrs.evolve(order, need=order.home), order.live)
        for order in workload.orders
        if order.live and order.home
    ]
    place = "the kept slot plan"
    switches = cross_connect_sites(problem, problem.installed)
    routes = []
    try:
        for order, circuit in live:
            place = (circuit.service or order.service).origin
            routes.append(stretches_of(order, circuit, switches))
            for need, leg in routes[-1]:
                check.add(order, need, leg, workload.capacity(cards[leg.wavelength], leg.direction))
        place = "the kept slot plan"
        capacities = {wavelength: load.capacity for wavelength, load in check.loads.items()}
        ClientPorts([order for order, _ in live], routes).assign(capacities)
    except PlanError as error:
        raise InputError(f"{place}: {error}") from None
