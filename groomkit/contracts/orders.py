"""From a problem's traffic to single services with their needs."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import attrs
import numpy as np

from groomkit.contracts.features import SERVICES
from groomkit.contracts.pins import pinned_needs
from groomkit.contracts.reserve import kind_of
from groomkit.contracts.routes import as_services, with_route
from groomkit.errors import InputError, NotApplicableError, at_place
from groomkit.input_limits import MAX_SCENARIOS, MAX_SERVICES
from groomkit.model.card import Card
from groomkit.model.item import Item
from groomkit.model.order import Need, Order
from groomkit.model.ports import rates_of
from groomkit.model.price_list import at_row_of
from groomkit.model.service import Service
from groomkit.model.service_kinds import ServiceKind, service_key, service_kind
from groomkit.text import listed, name_key

if TYPE_CHECKING:
    from groomkit.contracts.problem import Problem
    from groomkit.contracts.workload import Workload

Rows = Sequence[tuple[Service, ServiceKind]]


def rows_of(problem: "Problem") -> Rows | None:
    """Its whole services, or its circuits as such if they are few enough. Else None."""
    ring = problem.ring
    if (rows := problem.traffic.whole_services(ring)) is not None:
        return [(own, kind) for row, kind in rows for own in as_services(row, problem)]
    series = problem.listed_matrices()
    kind = service_kind(ring.circuit or "")
    if series is None or kind is None or problem.blocking != "rearrangeable":
        return None
    if SERVICES not in problem.architecture.handled_features:
        return None
    is_modest = series.circuits.sum() <= 2 * MAX_SERVICES and len(series) <= MAX_SCENARIOS
    if not is_modest or len(set(series.labels)) < len(series):
        return None
    name = str(ring.circuit)
    services = [
        Service(ring.nodes[i], ring.nodes[j], name, int(matrix[i, j]), scenario=label)
        for label, matrix in zip(series.labels, series, strict=True)
        for i, j in np.argwhere(np.triu(matrix)).tolist()
    ]
    return [(own, kind) for row in services for own in as_services(row, problem)]


def pins_in(rows: Rows) -> list[str]:
    """The different cells that hold rows to wavelengths."""
    return list(dict.fromkeys(row.wavelength for row, _ in rows if row.wavelength))


def require_carriable(problem: "Problem") -> None:
    """Refuse a problem of whole services that no design could mend."""
    if problem.blocking != "rearrangeable" and not problem.reserves:
        raise NotApplicableError(
            f"{problem.blocking} nonblocking is about calls that come and go; "
            "whole services are all placed at once, by a slot plan, unless --reserve adds orders"
            " that come later"
        )
    if problem.blocking == "wide-sense":
        raise NotApplicableError(
            "wide-sense nonblocking needs a rule for placing each order, and a plan keeps none "
            "for its reserve; with --blocking strict the orders may come one by one"
        )
    if problem.reserves and problem.stock is not None:
        raise NotApplicableError(
            "a reserve is proved on given wavelengths, and this offer has only counts of items; "
            "check it with --headroom instead, or give each card's wavelength"
        )
    if (workload := problem.workload) is None:
        raise InputError("whole services need cards: give --cards or --line")
    _require_known_services(workload)
    if any(row.diverse for row, _ in workload.rows):
        _ = workload.orders  # this refuses a group that no routing separates
    installed = {name for name in problem.installed.cards if name}
    usable = [
        own for own in workload.capacities if own.card.orderable or own.card.name in installed
    ]
    if problem.stock is not None or problem.keep is None:
        usable = list(workload.capacities)  # a design that is being checked may have any
    for reserve, need in zip(problem.reserves, workload.reserve_needs, strict=True):
        if not any(capacity.size(need) for capacity in usable):
            cause = _why_no_card(Order(0, reserve.row(problem, 0, 1), need), workload)
            raise InputError(f"no card takes the reserve: {cause}")
    tried = set()
    for order in orders_of(workload, with_pins=False):
        need = order.need
        if (key := (need.kind, need.ways, need.is_protected)) not in tried:
            tried.add(key)
            if not any(capacity.size(need) for capacity in usable):
                raise InputError(f"{order.service.origin}: {_why_no_card(order, workload)}")


def _require_known_services(workload: "Workload") -> None:
    own = {service_key(kind.name) for _, kind in workload.rows}
    own |= {service_key(kind.name) for kind in workload.problem.traffic.defined_services()}
    named: list[tuple[Card | Item, tuple[str, ...]]] = []
    named += [(item, item.services) for item in workload.problem.items]
    named += [(c, group.services) for c in workload.problem.cards for group in c.port_groups]
    for entry, names in named:
        for name in names:
            if not (rates_of(name) or service_kind(name) or service_key(name) in own):
                with at_row_of(entry):
                    raise InputError(f"{entry.name} names an {ServiceKind.unknown(name)}")


def _why_no_card(order: Order, workload: "Workload") -> str:
    kind = order.need.kind
    name = order.service.kind
    capacities = workload.capacities
    if any(capacity.size(order.need) for capacity in capacities):
        return f"{name} fits only cards that are not sold"
    if any(kind in own.rows[0].weights and own.has_ports_for(order.need) for own in capacities):
        return f"a protected {name} needs two line ports, and the cards that take it have one"
    if any(0 < (own.card.size_of(kind) or 0) <= own.slots for own in capacities):
        return f"no client port of a card with room for {name} takes it"
    lines = listed(dict.fromkeys(capacity.card.line for capacity in capacities))
    if any(capacity.slots < capacity.card.slots for capacity in capacities):
        lines += ", of which half is kept for protection"
    return f"{name} fits no card; the lines are {lines}"


def orders_of(workload: "Workload", *, with_pins: bool = True) -> Iterator[Order]:
    problem = workload.problem
    nodes = {name_key(name): index for index, name in enumerate(problem.ring.nodes)}
    scenarios = {label: index for index, label in enumerate(workload.scenarios)}
    groups: dict[tuple[int, str], int] = {}
    index = 0
    for row, kind in workload.rows:
        source, target = (nodes[name_key(name)] for name in (row.source, row.target))
        run, sharing = _slot_rules(kind, problem)
        need = Need(
            scenarios[row.scenario or ""],
            (min(source, target), max(source, target)),
            kind,
            problem.architecture.ways(row),
            run=run,
            sharing=sharing,
            is_protected=row.is_protected,
        )
        needs = [need] * row.quantity
        if row.wavelength or row.has_route or problem.hubs:
            if with_pins and row.diverse:
                group = groups.setdefault((need.scenario, name_key(row.diverse)), len(groups))
                needs = [attrs.evolve(need, group=group)] * row.quantity
            with at_place(row.origin):
                if with_pins and (row.wavelength or row.path):
                    needs = pinned_needs(row, needs[0], source > target, workload)
                routed = {own: with_route(own, row, problem) for own in set(needs)}
            needs = [routed[own] for own in needs]
        service = row
        if with_pins:
            service = attrs.evolve(row, quantity=1, scenario=None)
        for number, own in enumerate(needs, 1):
            yield Order(index, service, own, number=(number, row.quantity))
            index += 1


def reserve_needs_of(problem: "Problem") -> Iterator[Need]:
    kinds = [kind_of(reserve, problem) for reserve in problem.reserves]
    for reserve, kind in zip(problem.reserves, kinds, strict=True):
        if kinds.count(kind) > 1:
            raise InputError(f"--reserve names {kind.name} twice")
        is_protected = reserve.row(problem, 0, 1).is_protected
        run, _ = _slot_rules(kind, problem)
        yield Need(0, (0, 1), kind, (None,), run=run, is_protected=is_protected)


def _slot_rules(kind: ServiceKind, problem: "Problem") -> tuple[int, int]:
    """The length of a run of slots, and how many services share a slot. OTN has neither."""
    if problem.cards[0].family == "OTN" or not kind.sts1:
        return 1, 1
    if kind.sts1 < 1:
        return 1, int(1 / kind.sts1)
    return int(kind.sts1) // kind.pieces, 1
