"""The baseline of a priced problem: the cheapest way to give each pair wavelengths of its own."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import islice

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit import (
    Capacity,
    Card,
    Context,
    Design,
    InfeasibleError,
    Need,
    NotApplicableError,
    PlanError,
    Problem,
    Service,
    Shelving,
    Strategy,
    UndecidedError,
    service_kind,
)
from groomkit_builtin.services.packing_proofs import pack_by_program
from groomkit_builtin.services.pools import Pool, PoolProgram, require_shelves
from groomkit_builtin.services.prices import fixed_cost, price_step
from groomkit_builtin.support.features import WITH_HUBS
from groomkit_builtin.support.solver import Program

MOST_ROUNDS, MOST_NODES = 40, 2000
ENDS = (0, 1)
NOT_IN_TIME = "the cheapest wavelengths for each pair alone were not found in time"

Pair = tuple[int, int]
Option = list[Capacity]
"""The card of each wavelength of one pair."""
Demand = frozenset[tuple[Need, int]]
"""One pair's services with their counts, as if it were the pair `ENDS`."""


@attrs.frozen
class PairByPair(Strategy):
    """Wavelengths for each pair of sites alone, with the cheapest cards."""

    name = "no-grooming"
    architectures = ("*",)
    blocking = ("*",)
    handled_features = WITH_HUBS
    required_features = ("prices",)

    def baseline_cost(self, problem: Problem, context: Context) -> Decimal | None:
        installed: Decimal | int = 0
        if any(problem.installed.tunable_adms):  # they are on no wavelength of their own
            installed = problem.cost(problem.installed)
            context = context.derive(keep=None)
        design = pair_by_pair(context)
        return None if design is None else Decimal(problem.cost(design) + installed)

    def propose(self, problem: Problem, context: Context) -> Design | None:
        rows = problem.traffic.whole_services(problem.ring) or ()
        if problem.keep is not None or any(service.wavelength for service, _ in rows):
            raise NotApplicableError("it is for a new ring, with nothing installed or live")
        if problem.workload and any(need.via for need in problem.workload.counts):
            raise NotApplicableError("its services are direct, and some must go via a hub")
        if (design := pair_by_pair(context)) is None:
            raise NotApplicableError("the limits leave no room for wavelengths for each pair")
        return design


def pair_by_pair(context: Context) -> Design | None:
    """What is installed, and wavelengths for each pair's services that are not live.

    None if the limits rule that out. Raises `UndecidedError` unless it is proved the cheapest.
    """
    problem = context.problem
    installed = problem.installed
    lit = sum(map(bool, installed.wavelengths))
    demands = _demands(problem)
    limit = (problem.most_wavelengths or 0) - lit
    if demands is None or len(demands) > limit or problem.most_nodes_per_wavelength < 2:
        return None
    kinds = {need.kind for demand in demands.values() for need, _ in demand}
    capacities = [own for own in Capacity.all_of(problem, kinds) if own.card.orderable]
    shelving = problem.workload.shelving if problem.workload else None
    divisors = shelving.divisors if shelving else ()
    searches = {
        demand: _options(capacities, demand, limit, divisors, context)
        for demand in dict.fromkeys(demands.values())
    }
    options = {demand: list(islice(search, 1)) for demand, search in searches.items()}
    if not all(options.values()):
        return None
    chosen: dict[Pair, Option] | None = {pair: options[own][0] for pair, own in demands.items()}
    assert chosen is not None
    least = Decimal(0)
    if shelving or sum(map(len, chosen.values())) > limit:
        for demand, search in searches.items():
            options[demand] += search
        choice = {pair: options[demand] for pair, demand in demands.items()}
        chosen, least = _cheapest_choice(choice, limit, shelving, context)
    if chosen is None:
        return None
    design = _design_with(problem, chosen)
    if shelving and problem.cost(design) - fixed_cost(problem) > least:
        raise UndecidedError("the cards of each pair alone do not fill the shelves evenly")
    return design


def _design_with(problem: Problem, chosen: Mapping[Pair, Option]) -> Design:
    installed = problem.installed
    kept = list(zip(installed.wavelengths, installed.cards, strict=False))
    new = [(frozenset(pair), own.card.name) for pair, option in chosen.items() for own in option]
    lit = [own if own[0] or not new else new.pop(0) for own in kept] + new
    design = Design([sites for sites, _ in lit], cards=[name for _, name in lit])
    try:
        return problem.workload.fitted(design) if problem.workload else design
    except PlanError as error:
        raise UndecidedError(str(error)) from None


def _cheapest_choice(
    options: Mapping[Pair, list[Option]], limit: int, shelving: Shelving | None, context: Context
) -> tuple[dict[Pair, Option] | None, Decimal]:
    """One option for each pair, within the wavelengths and with shelves; and its added cost."""
    step = price_step(context.problem)
    program = Program()
    taken = {}
    cards_at: dict[int, list[tuple[int, Card]]] = defaultdict(list)
    for pair, own in options.items():
        for option in own:
            variable = program.variable(1, cost=int(sum(c.card.cost(2) for c in option) / step))
            taken[variable] = pair, option
            for site in pair:
                cards_at[site] += [(variable, capacity.card) for capacity in option]
        program.require_sum(list(taken)[-len(own) :], 1, 1)
    program.require([(v, len(option)) for v, (_, option) in taken.items()], most=limit)
    require_shelves(program, shelving, cards_at, step)
    if (values := _proved_cheapest(program, context)) is None:
        return None, Decimal(0)
    return dict(own for v, own in taken.items() if values[v]), step * program.cost_of(values)


def _demands(problem: Problem) -> dict[Pair, Demand] | None:
    if "services" not in problem.features:
        return _circuit_demands(problem)
    assert problem.workload is not None
    loads: dict[Pair, dict[int, Counter[Need]]] = defaultdict(lambda: defaultdict(Counter))
    for need, count in problem.workload.new_counts.items():
        loads[need.ends][need.scenario][attrs.evolve(need, scenario=0, ends=ENDS)] += count
    return {pair: _heaviest(list(scenarios.values())) for pair, scenarios in loads.items()}


def _heaviest(scenarios: list[Counter[Need]]) -> Demand:
    """Those of a pair's scenarios that no other contains, numbered afresh."""
    kept: list[Counter[Need]] = []
    for load in sorted(scenarios, key=lambda load: -load.total()):
        if not any(load <= other for other in kept):
            kept.append(load)
    return frozenset(
        (attrs.evolve(need, scenario=scenario), count)
        for scenario, load in enumerate(kept)
        for need, count in load.items()
    )


def _circuit_demands(problem: Problem) -> dict[Pair, Demand] | None:
    kind = service_kind(problem.ring.circuit or "")
    if limits := problem.node_limits():
        peaks = limits.envelope
    elif series := problem.listed_matrices():
        peaks = series.circuits.max(axis=0)
    else:
        return None
    if kind is None:
        return None
    need = Need(0, ENDS, kind, (None,))
    if "services" in problem.architecture.handled_features:
        circuit = Service(problem.ring.nodes[0], problem.ring.nodes[1], kind.name)
        need = attrs.evolve(need, ways=problem.architecture.ways(circuit))
    return {
        pair: frozenset([(need, int(peaks[pair]))]) for pair in problem.ring.pairs if peaks[pair]
    }


def _options(
    capacities: Sequence[Capacity],
    demand: Demand,
    limit: int,
    divisors: Sequence[int],
    context: Context,
) -> Iterator[Option]:
    """The cheapest cards for one pair, and then dearer ones that need fewer wavelengths or slots.

    The wavelengths of each card are pooled, which can only make them cheaper. If the services do
    not then fit them one by one, that choice and every smaller one are ruled out.
    """
    counts = dict(sorted(demand, key=lambda item: repr(item[0])))
    if any(
        n > limit * max((own.most(need) for own in capacities), default=0) for need, n in demand
    ):
        return
    step = price_step(context.problem)
    model = PoolProgram(counts)
    costs = {own: int(own.card.cost(2) / step) for own in capacities}
    if not all(costs.values()):  # any number of free wavelengths would tie, so prefer the fewest
        costs = {own: cost * (limit + 1) + 1 for own, cost in costs.items()}
    lit = {own: model.add(Pool(own, frozenset(ENDS)), limit, cost=costs[own]) for own in capacities}
    model.require_all()
    program = model.program
    program.require_sum(lit.values(), most=limit)
    measures = [dict.fromkeys(capacities, 1)]
    measures += [{own: own.card.width // divisor for own in capacities} for divisor in divisors]
    for _ in range(MOST_ROUNDS):
        if (values := _proved_cheapest(program, context)) is None:
            return
        chosen = [own for own, variable in lit.items() for _ in range(values[variable])]
        ways_out: list[tuple[dict[Capacity, int], int]] = []  # each as weights, and their most
        if len(chosen) == 1 or len(counts) == 1 or _fit_one_by_one(counts, chosen, context):
            yield chosen
            for weights in measures:
                if (used := sum(weights[own] for own in chosen)) > min(weights.values()):
                    ways_out.append((weights, used - 1))
        else:
            ways_out = [({own: -1}, -chosen.count(own) - 1) for own in capacities]
        if not ways_out:
            return
        is_taken = [program.variable(1) for _ in ways_out]
        program.require_sum(is_taken, least=1)
        for variable, (weights, most) in zip(is_taken, ways_out, strict=True):
            ceiling = limit * max(0, *weights.values())
            terms = [(lit[own], weight) for own, weight in weights.items()]
            program.require([*terms, (variable, ceiling - most)], most=ceiling)
    raise UndecidedError(NOT_IN_TIME)


def _proved_cheapest(program: Program, context: Context) -> NDArray[np.int64] | None:
    """None if the program has no solution."""
    answer = program.minimise(context, nodes=MOST_NODES)
    if answer.status == "infeasible":
        return None
    if answer.values is None or answer.bound <= program.cost_of(answer.values) * (1 - 1e-9) - 1:
        raise UndecidedError(NOT_IN_TIME)
    return answer.values


def _fit_one_by_one(counts: dict[Need, int], chosen: list[Capacity], context: Context) -> bool:
    """Between two sites, slots that add up on each span can always be aligned."""
    pools = [Pool(capacity, frozenset(ENDS)) for capacity in chosen]
    try:
        pack_by_program(counts, pools, context, with_slots=False)
    except InfeasibleError:
        return False
    return True
