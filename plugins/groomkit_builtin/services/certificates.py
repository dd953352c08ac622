"""A list of services and its slot plan, as a certificate states them."""

from collections.abc import Sequence
from typing import Any

from groomkit_builtin.services.plans import Place
from groomkit_builtin.services.workload import Workload

PRICE_DIVISOR = 10_000  # so that prices are whole


def proof_of(workload: Workload, plan: Sequence[Place]) -> dict[str, Any]:
    problem = workload.problem
    cards = {
        card.name: {
            "slots": card.slots,
            "ports": card.ports,
            "most_services": card.most_services,
            "max_nodes": card.max_nodes,
            "price": int(card.price * PRICE_DIVISOR),
            "wavelength_price": int(card.wavelength_price * PRICE_DIVISOR),
        }
        for card in problem.cards
    }
    kinds = {
        kind.name: {
            "slots": {card.name: card.size_of(kind) for card in problem.cards},
            "run": workload.piece(kind),
            "sharing": workload.sharing(kind),
        }
        for kind in dict.fromkeys(need.kind for need in workload.needs)
    }
    services = [
        [
            *need.ends,
            need.kind.name,
            service.is_protected,
            workload.scenarios[need.scenario],
            need.wavelength,
            list(need.slots),
        ]
        for service, need in zip(workload.services, workload.needs, strict=True)
    ]
    traffic = {
        "services": services,
        "kinds": kinds,
        "cards": cards,
        "price_divisor": PRICE_DIVISOR,
        "installed_cards": list(problem.installed.cards),
    }
    return {"traffic": traffic, "plan": [[p.wavelength, p.way, *p.slots] for p in plan]}
