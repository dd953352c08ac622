"""A list of services and its slot plan, as a certificate states them.

The verifier gets the price list as it is stated, and works its rules out itself. What has its
default is left out, so a list without real equipment is stated as it always was.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from groomkit import (
    Card,
    Design,
    Fitting,
    Item,
    Leg,
    Need,
    Order,
    Plan,
    PortGroup,
    Problem,
    Workload,
)
from groomkit_builtin.services.prices import PRICE_SCALE

SIGNS = {None: 0, "clockwise": 1, "counterclockwise": -1}
_SWITCHED = -1  # in place of the port of a leg that ends at a cross-connect


def proof_of(workload: Workload, design: Design, plan: Plan) -> dict[str, Any]:
    problem = workload.problem
    design = problem.completed(design)
    optics = [
        [workload.scenarios[scenario], site, kind.name, name, count]
        for (site, scenario, kind, name), count in workload.optics_in_use(design).items()
    ]
    singles, halves = _by_homes(workload)
    proof = {
        "traffic": _traffic(workload, design, singles, halves),
        "legs": [list(map(_leg, plan.circuits[order.index].legs)) for order in singles + halves],
    }
    return proof | _given(fittings=_fittings(design.fittings, problem), optics=optics)


def _given(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value}


def _by_homes(workload: Workload) -> tuple[list[Order], list[Order]]:
    """The services that stand alone; and the halves of dual-homed ones, two by two."""
    index = workload.problem.ring.index
    waiting: dict[object, list[Order]] = defaultdict(list)
    halves = []
    for order in workload.orders:
        service = order.service
        if service.other_home:
            row = order.need.scenario, order.need.kind, index(service.source)
            home = index(service.target)
            other_home = index(service.other_home)
            if partners := waiting[row, other_home, home]:
                halves += [partners.pop(0), order]
            else:
                waiting[row, home, other_home].append(order)
    paired = {order.index for order in halves}
    return [order for order in workload.orders if order.index not in paired], halves


def _services(workload: Workload, singles: list[Order], halves: list[Order]) -> dict[str, Any]:
    """The list, and what its rows and the live ring hold each service to."""
    problem = workload.problem
    services = []
    held = []
    via = []
    paths = []
    diverse: dict[int, tuple[str, list[int]]] = {}
    for number, order in enumerate(singles + halves):
        need = order.need
        row = order.service
        is_half = number >= len(singles)
        is_live = order.live is not None and not problem.rearrange
        pins = [need.wavelength, list(need.slots)]
        if is_live or need.ports != (None, None) or (is_half and need.wavelength is not None):
            held.append([number, list(_held_legs(need))])
            pins = [None, []]
        if need.group is not None:
            diverse.setdefault(need.group, (str(row.diverse), []))[1].append(number)
        if is_half:
            continue
        scenario = workload.scenarios[need.scenario]
        services.append([*need.ends, need.kind.name, row.is_protected, scenario, *pins])
        if row.via or row.other_home:
            via.append([number, list(need.via)])
        if row.path and need.is_on_arc:
            paths.append([number, SIGNS[need.ways[0]]])
    return {"services": services} | _given(
        dual_homed=[_dual_homed(first, workload) for first in halves[::2]],
        hubs=problem.ring.names(problem.hub_sites),
        held=held,
        via=via,
        paths=paths,
        diverse=list(map(list, diverse.values())),
    )


def _dual_homed(first_half: Order, workload: Workload) -> list[Any]:
    row = first_half.service
    need = first_half.need
    sites = map(workload.problem.ring.index, (row.source, row.target, str(row.other_home)))
    return [*sites, need.kind.name, workload.scenarios[need.scenario]]


def _traffic(
    workload: Workload, design: Design, singles: list[Order], halves: list[Order]
) -> dict[str, Any]:
    problem = workload.problem
    added = problem.unsold(design)
    needs = {need.kind: need for need in (*workload.reserve_needs, *workload.counts)}.values()
    traffic = {
        **_services(workload, singles, halves),
        "kinds": {need.kind.name: _kind(need, problem) for need in needs},
        "cards": {card.name: _card(card) | _sale(card, added) for card in problem.cards},
        "price_divisor": PRICE_SCALE,
        "installed_cards": list(problem.installed.cards),
    }
    return traffic | _given(
        items={item.name: _item(item) | _sale(item, added) for item in problem.items},
        currency=problem.currency,
        installed_fittings=_fittings(problem.installed.fittings, problem),
    )


def _kind(need: Need, problem: Problem) -> dict[str, Any]:
    names = {name for card in problem.cards for own in card.port_groups for name in own.services}
    names |= {name for item in problem.items for name in item.services}
    kind = {
        "slots": {card.name: card.size_of(need.kind) for card in problem.cards},
        "run": need.run,
        "sharing": need.sharing,
    }
    return kind | _given(names=[n for n in sorted(names) if PortGroup(1, (n,)).takes(need.kind)])


def _card(card: Card) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "slots": card.slots,
        "ports": card.ports,
        "most_services": card.most_services,
        "max_nodes": card.max_nodes,
        "price": int(card.price * PRICE_SCALE),
        "wavelength_price": int(card.wavelength_price * PRICE_SCALE),
    }
    if card.port_groups:
        fields["port_groups"] = [[group.count, list(group.services)] for group in card.port_groups]
    if card.line_ports != 2:
        fields["line_ports"] = card.line_ports
    if card.width != 1:
        fields["width"] = card.width
    return fields


def _item(item: Item) -> dict[str, Any]:
    price = int(item.price * PRICE_SCALE)
    return {"kind": item.kind, "price": price, "width": item.width, "services": list(item.services)}


def _sale(entry: Card | Item, added: list[str]) -> dict[str, bool]:
    """A design that is only checked may have what is not sold, and then that is no condition."""
    return {} if entry.orderable or entry.name in added else {"orderable": False}


def _fittings(fittings: Iterable[Fitting], problem: Problem) -> list[list[Any]]:
    nodes = problem.ring.nodes
    return [[nodes[own.site], own.item, own.quantity, [*map(list, own.slots)]] for own in fittings]


def _leg(leg: Leg) -> list[Any]:
    way = SIGNS[leg.direction]
    ports = [_SWITCHED if port is None else port for port in leg.ports]
    return [leg.source, leg.target, leg.wavelength, way, list(leg.slots), *ports]


def _held_legs(service: Need) -> Iterator[list[Any]]:
    """Each seen from the service's lower node on, as the legs of a plan are."""
    starts = [service.ends[0], *service.via]
    for start, need in zip(starts, service.legs or [service], strict=True):
        step = 1 if start == need.ends[0] else -1
        way = step * SIGNS[need.ways[0]] if len(need.ways) == 1 else None
        ports = [_SWITCHED if need.switched[end] else need.ports[end] for end in (0, 1)]
        yield [*need.ends[::step], need.wavelength, way, list(need.slots), *ports[::step]]
