"""The baseline of a priced problem: the cheapest way to give each pair wavelengths of its own."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice

import attrs

from groomkit import (
    Card,
    Context,
    Design,
    NotApplicableError,
    Problem,
    ServiceKind,
    Strategy,
    service_kind,
)
from groomkit_builtin.services.traffic import FEATURES
from groomkit_builtin.services.workload import Workload, workload_of
from groomkit_builtin.support.solver import Program

MOST_PATTERNS = 20_000
Kind = tuple[ServiceKind, bool]
"""With whether it takes one arc."""
Demand = tuple[tuple[Kind, ...], frozenset[tuple[int, ...]]]
"""One pair's kinds, and their counts in each scenario."""


@attrs.frozen
class PairByPair(Strategy):
    """Wavelengths for each pair of sites alone, with the cheapest cards."""

    name = "no-grooming"
    architectures = ("*",)
    blocking = ("*",)
    handled_features = FEATURES
    required_features = ("prices",)

    def baseline_cost(self, problem: Problem, context: Context) -> Decimal | None:
        design = pair_by_pair(context)
        return None if design is None else Decimal(problem.cost(design))

    def propose(self, problem: Problem, context: Context) -> Design | None:
        rows = problem.traffic.whole_services(problem.ring) or ()
        if problem.keep is not None or any(service.wavelength for service, _ in rows):
            raise NotApplicableError("it is for a new ring, with nothing installed or live")
        if (design := pair_by_pair(context)) is None:
            raise NotApplicableError("the limits leave no room for wavelengths for each pair")
        return design


def _demands(context: Context) -> dict[tuple[int, int], Demand] | None:
    problem, ring = context.problem, context.problem.ring
    if "services" not in problem.features:
        limits, series = problem.node_limits(), problem.listed_matrices()
        peaks = (
            limits.envelope if limits else None if series is None else series.circuits.max(axis=0)
        )
        if peaks is None or (kind := service_kind(ring.circuit or "")) is None:
            return None
        on_arc = problem.architecture.name.startswith("blsr")
        return {
            p: (((kind, on_arc),), frozenset([(int(peaks[p]),)])) for p in ring.pairs if peaks[p]
        }
    counts: dict[tuple[int, int], dict[int, Counter[Kind]]] = {}
    for need in _unpinned(context).needs:
        counts.setdefault(need.ends, {}).setdefault(need.scenario, Counter())[
            need.kind, need.on_arc
        ] += 1
    demands = {}
    for pair, scenarios in counts.items():
        kinds = tuple(
            sorted(
                {k for own in scenarios.values() for k in own},
                key=lambda k: (-k[0].megabits, k[0].name, k[1]),
            )
        )
        demands[pair] = kinds, frozenset(tuple(own[k] for k in kinds) for own in scenarios.values())
    return demands


def _unpinned(context: Context) -> Workload:
    problem = context.problem
    names = [
        service.wavelength for service, _ in problem.traffic.whole_services(problem.ring) or ()
    ]
    workload = workload_of(context, list(dict.fromkeys(filter(None, names))))
    assert workload is not None
    return workload


def pair_by_pair(context: Context) -> Design | None:
    problem, demands = context.problem, _demands(context)
    limit = problem.most_wavelengths or 0
    if demands is None or len(demands) > limit or problem.most_nodes_per_wavelength < 2:
        return None
    sizes = Workload(problem, [], [], [])
    options = {
        demand: [_cheapest(sizes, demand, limit, context)] for demand in set(demands.values())
    }
    if not all(own[0] for own in options.values()):
        return None
    if sum(len(options[demand][0]) for demand in demands.values()) > limit:
        for demand, own in options.items():  # dearer ways, on fewer wavelengths
            while fewer := _cheapest(sizes, demand, len(own[-1]) - 1, context):
                own.append(fewer)
    best: dict[int, tuple[Decimal, list[tuple[tuple[int, int], Card]]]] = {0: (Decimal(0), [])}
    for pair, demand in demands.items():
        steps = [
            (
                count + len(cards),
                (
                    cost + sum(card.cost(2) for card in cards),
                    [*lit, *((pair, card) for card in cards)],
                ),
            )
            for count, (cost, lit) in best.items()
            for cards in options[demand]
            if count + len(cards) <= limit
        ]
        best = dict(sorted(steps, key=lambda step: -step[1][0]))
    if not best:
        return None
    _, lit = min(best.values(), key=lambda choice: choice[0])
    return Design([pair for pair, _ in lit], cards=[card.name for _, card in lit])


def _fits(sizes: Workload, card: Card, kinds: tuple[Kind, ...], counts: tuple[int, ...]) -> bool:
    if sum(counts) > min(card.ports or 10**18, card.most_services or 10**18):
        return False
    room, on_arcs, sums = sizes.slots(card), 0, 1
    for (kind, on_arc), count in zip(kinds, counts, strict=False):
        size, units = sizes.size(kind, card), -(-count // sizes.sharing(kind))
        if units and (size is None or units * size > 2 * room):
            return False
        for _ in range(units * on_arc):
            sums |= sums << (size or 0)  # as bits: what one arc may take
        on_arcs += units * on_arc * (size or 0)
        room -= units * (not on_arc) * (size or 0)
    return room >= 0 and any(sums >> one & 1 for one in range(max(on_arcs - room, 0), room + 1))


def _patterns(
    sizes: Workload,
    card: Card,
    kinds: tuple[Kind, ...],
    most: tuple[int, ...],
    start: tuple[int, ...] = (),
) -> Iterator[tuple[int, ...]]:
    """The loads of one wavelength, each with as many of the last kind as fit."""
    count = 0
    while count < most[len(start)] and _fits(sizes, card, kinds, (*start, count + 1)):
        count += 1
    if len(start) + 1 == len(kinds):
        yield (*start, count)
        return
    for fewer in range(count, -1, -1):
        yield from _patterns(sizes, card, kinds, most, (*start, fewer))


def _cheapest(sizes: Workload, demand: Demand, limit: int, context: Context) -> list[Card]:
    """The card of each wavelength for one pair; nothing if that many are too few."""
    (kinds, scenarios), cards = demand, sorted(sizes.problem.cards, key=lambda card: card.cost(2))
    alone = next(
        (c for c in cards if all(_fits(sizes, c, kinds, counts) for counts in scenarios)), None
    )
    if limit < 1 or (alone and (limit == 1 or alone.cost(2) <= 2 * cards[0].cost(2))):
        return [alone] if alone and limit else []
    program, most = Program(), tuple(map(max, zip(*scenarios, strict=True)))
    lit = {
        card: program.variable(limit, cost=float(card.cost(2) / (cards[-1].cost(2) or 1)) * 1e4)
        for card in cards
    }
    patterns = {
        card: list(islice(_patterns(sizes, card, kinds, most), MOST_PATTERNS)) for card in cards
    }
    program.require_sum(lit.values(), most=limit)
    for counts in sorted(scenarios):
        used = {card: {p: program.variable(limit) for p in patterns[card]} for card in cards}
        for card, own in used.items():
            program.require(
                [(lit[card], -1), *((variable, 1) for variable in own.values())], most=0
            )
        for place, count in enumerate(counts):
            program.require(
                [(v, p[place]) for own in used.values() for p, v in own.items()], least=count
            )
    answer = program.minimise(context, nodes=2000)
    if answer.values is None:
        return []
    return [card for card, variable in lit.items() for _ in range(answer.values[variable])]
