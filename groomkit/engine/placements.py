"""Working out each service's place as it is handed on, and what each cut takes down."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from groomkit.contracts.fittings import stock_of
from groomkit.contracts.problem import Problem
from groomkit.contracts.workload import Workload
from groomkit.engine.bill import Routings
from groomkit.model.design import Design
from groomkit.model.order import Order
from groomkit.model.placement import Cut, Placement, Status, legs_as_typed
from groomkit.model.routing import Circuit
from groomkit.model.service_kinds import ServiceKind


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
    rows = accumulate(int(order.number[0] == 1) for order in workload.orders)
    placed = [
        (order, row, next(circuits[workload.scenarios[order.need.scenario]]))
        for order, row in zip(workload.orders, rows, strict=True)
    ]
    optics = _Optics(workload, design)
    found = {}
    for order, row, circuit in sorted(placed, key=lambda each: each[0].live is None):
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
        )
    return [found[order.index] for order in workload.orders]


def _status(order: Order, circuit: Circuit) -> Status:
    if order.live is None:
        return "new"
    return "moved" if order.has_moved(circuit) else "live"


def cuts_of(problem: Problem, placements: Sequence[Placement]) -> Iterator[Cut]:
    """For each scenario, one for each span in ring order."""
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
        for span, down in enumerate(lost):
            bare = [site for site, count in _ends(down).items() if count == served[site]]
            yield Cut(
                span=(nodes[span], nodes[(span + 1) % len(nodes)]),
                scenario=scenario,
                lost=tuple(down),
                isolated=tuple(nodes[site] for site in sorted(bare)),
            )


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
