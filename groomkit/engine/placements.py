"""Working out each service's place as it is handed on, and what each failure takes down."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from groomkit.contracts.fittings import stock_of
from groomkit.contracts.problem import Problem
from groomkit.contracts.workload import Workload
from groomkit.engine.bill import Routings
from groomkit.model.design import Design
from groomkit.model.item import CROSS_CONNECT
from groomkit.model.order import Order
from groomkit.model.placement import Cut, Hub, Placement, Status, legs_as_typed
from groomkit.model.routing import Circuit
from groomkit.model.service_kinds import ServiceKind
from groomkit.text import name_key


class _Optics:
    """Hands out the design's optics. Installed ones go first, so live services must ask first."""

    def __init__(self, workload: Workload, design: Design) -> None:
        problem = workload.problem
        installed = stock_of(problem.installed.fittings)
        in_use = workload.optics_in_use(design)
        self._left: dict[tuple[int, int, ServiceKind], list[str]] = defaultdict(list)
        for site, scenario, kind, name in sorted(in_use, key=lambda k: (k[0], k[3]) in installed):
            count = in_use[site, scenario, kind, name]
            self._left[site, scenario, kind] += [name for _ in range(count)]

    def take(self, order: Order, site: int, port: int | None) -> str | None:
        left = self._left.get((site, order.need.scenario, order.need.kind))
        return left.pop() if left and port is not None else None


def placements_of(problem: Problem, design: Design, plan: Routings) -> list[Placement]:
    """In the order of the list."""
    if problem.workload is None or not plan:
        return []
    workload = problem.workload.for_design(design)
    circuits = {label: iter(routing.circuits) for label, routing in plan.items()}
    rows = _listed_rows(workload)
    groups = _groups(workload.orders)
    placed = [
        (order, row, next(circuits[workload.scenarios[order.need.scenario]]))
        for order, row in zip(workload.orders, rows, strict=True)
    ]
    optics = _Optics(workload, design)
    found = {}
    for order, (row, home), circuit in sorted(placed, key=lambda each: each[0].live is None):
        legs = legs_as_typed(circuit, problem.ring)
        found[order.index] = Placement(
            service=order.service,
            scenario=workload.scenarios[order.need.scenario],
            row=row,
            number=order.number,
            legs=legs,
            optics=tuple(
                (
                    optics.take(order, leg.source, leg.source_port),
                    optics.take(order, leg.target, leg.target_port),
                )
                for leg in legs
            ),
            status=_status(order, circuit) if problem.live else None,
            home=home,
            group=groups.get(order.index),
        )
    return [found[order.index] for order in workload.orders]


def _listed_rows(workload: Workload) -> Iterator[tuple[int, int | None]]:
    """For each order: its row of the list, and which half it is if that row is dual-homed."""
    problem = workload.problem
    rows = problem.traffic.whole_services(problem.ring) or workload.rows
    for number, (row, _) in enumerate(rows, 1):
        homes = (1, 2) if row.second_target else (None,)
        for home in homes:
            for _ in range(row.quantity):
                yield number, home


def _groups(orders: Sequence[Order]) -> dict[int, int]:
    """By order. Halves are paired in turn, since an upgrade may list each on a row of its own."""
    numbers: dict[object, int] = {}
    turns = Counter[object]()
    groups = {}
    for order in orders:
        service = order.service
        key: object = order.need.group
        if key is None and service.other_home:
            homes = frozenset(map(name_key, (service.target, service.other_home)))
            site = name_key(service.source)
            pair = order.need.scenario, order.need.kind, service.id, site, homes
            turns[pair, order.need.ends] += 1
            key = pair, turns[pair, order.need.ends]
        if key is not None:
            groups[order.index] = numbers.setdefault(key, len(numbers))
    return groups


def _status(order: Order, circuit: Circuit) -> Status:
    if order.live is None:
        return "new"
    return "moved" if order.has_moved(circuit) else "live"


def cuts_of(problem: Problem, placements: Sequence[Placement]) -> Iterator[Cut]:
    """For each scenario, one for each span in ring order. A chain has no closing span."""
    nodes = problem.ring.nodes
    by_scenario = defaultdict(list)
    for placement in placements:
        by_scenario[placement.scenario].append(placement)
    for scenario, own in by_scenario.items():
        lost: list[list[Placement]] = [[] for _ in nodes]
        for placement in own:
            for span in _fatal_spans(problem, placement):
                lost[span].append(placement)
        served = _ends(own)
        sizes = Counter(placement.group for placement in own)
        del sizes[None]
        if problem.architecture.is_open:
            lost.pop()
        for span, down in enumerate(lost):
            standing = sizes - Counter(placement.group for placement in down)
            bare = [site for site, count in _ends(down).items() if count == served[site]]
            yield Cut(
                span=(nodes[span], nodes[(span + 1) % len(nodes)]),
                scenario=scenario,
                lost=tuple(placement for placement in down if placement.group not in standing),
                weakened=tuple(placement for placement in down if placement.group in standing),
                isolated=tuple(nodes[site] for site in sorted(bare)),
            )


def hubs_of(problem: Problem, design: Design, plan: Routings) -> list[Hub]:
    """In ring order. Empty without a plan."""
    services = Counter[int]()
    patches = Counter[int]()
    for routing in plan.values():
        services |= Counter(site for circuit in routing.circuits for site in circuit.stops)
        patches |= Counter(site for circuit in routing.circuits for site in circuit.patches)
    switches = {
        fitting.site: fitting.item
        for fitting in design.fittings
        if problem.item(fitting.item).kind == CROSS_CONNECT
    }
    return [
        Hub(
            site=problem.ring.nodes[site],
            cross_connect=switches.get(site),
            services=services[site],
            patches=patches[site],
        )
        for site in problem.hub_sites
        if plan
    ]


def _fatal_spans(problem: Problem, placement: Placement) -> set[int]:
    """A leg that runs both ways round survives any one cut."""
    if problem.architecture.restores_arcs and placement.service.is_protected:
        return set()
    arcs = [leg for leg in placement.legs if leg.direction is not None]
    return {span for leg in arcs for span in leg.spans(problem.ring.size)}


def _ends(placements: Sequence[Placement]) -> Counter[int]:
    ends = Counter(placement.legs[0].source for placement in placements)
    ends.update(placement.legs[-1].target for placement in placements)
    return ends
