"""With one size of circuit and one kind of card, a priced problem is the paper's own."""

from contextlib import suppress

import attrs
import numpy as np

from groomkit import (
    Card,
    Circuit,
    Context,
    Design,
    GroomkitError,
    InputError,
    Leg,
    Plan,
    Problem,
    Series,
    Strategy,
    Workload,
)
from groomkit_builtin.matrices.traffic import Matrices
from groomkit_builtin.routing.router import place_legs
from groomkit_builtin.support.related import related_design


def on_card(card: Card, workload: Workload | None, context: Context) -> Context | None:
    """A context for carrying the traffic with that card alone, unpriced, if that is the same."""
    problem: Problem | None = context.problem
    if workload is not None and "services" in context.problem.features:
        problem = _as_circuits(card, workload)
    elif problem is not None:
        problem = problem.on_card(card)
    if problem is None:
        return None
    fields = ("ring", "traffic", "equipment", "keep", "cards")
    try:
        return context.derive(**{name: getattr(problem, name) for name in fields})
    except InputError:  # such as tunable lasers on a muxponder
        return None


def _as_circuits(card: Card, workload: Workload) -> Problem | None:
    """Protected services of one size are circuits, if no row for a site can run out first."""
    problem = workload.problem
    capacity = workload.capacity(card.name)
    needs = workload.counts
    if problem.features & {"real-equipment", "live-services", "hubs"}:
        return None
    if any(need.is_on_arc or need.wavelength is not None or need.sharing > 1 for need in needs):
        return None
    shapes = {(n.run, *(row.weights.get(n.kind) for row in capacity.rows)) for n in needs}
    need = next(iter(needs), None)
    if need is None or len(shapes) > 1 or not capacity.size(need):
        return None
    if {*problem.installed.cards} - {None, card.name}:
        return None
    nodes = problem.ring.size
    circuits = np.zeros((len(workload.scenarios), nodes, nodes), np.int32)
    for own, count in needs.items():
        circuits[own.scenario, *own.ends] += count
    circuits += circuits.transpose(0, 2, 1)
    rows = [row for row in capacity.rows if row.scope != "site"]
    granularity = min(row.limit // row.weights[need.kind] for row in rows)
    if capacity.most(need) < min(granularity, circuits.sum(axis=2).max()):
        return None
    return attrs.evolve(
        problem,
        ring=attrs.evolve(problem.ring, granularity=granularity),
        traffic=Matrices(Series(problem.ring.nodes, circuits)),
        equipment=attrs.evolve(
            problem.equipment,
            max_wavelengths=problem.most_wavelengths,
            max_nodes_per_wavelength=capacity.most_sites,
        ),
        keep=problem.keep and attrs.evolve(problem.keep, cards=()),
        cards=(),
    )


def offer_single_card_designs(workload: Workload | None, context: Context, effort: float) -> None:
    cards = context.problem.cards
    for place, card in enumerate(cards):
        plain = on_card(card, workload, context.share(1 / (len(cards) - place)))
        if plain is None or context.is_solved:
            continue
        plain = attrs.evolve(plain, options={"effort": effort, **plain.options})
        design = related_design(plain, context.registry.find(Strategy).name)
        if design is None:
            continue
        design = design.with_card(card.name)
        if workload is not None and workload.orders and plain.problem.is_on_plain_ring:
            design = _with_plan(workload, plain.problem, design, card)
        context.offer(design)
        if len(cards) == 1:
            with suppress(GroomkitError):
                _report_bound(plain, card, context)


def _report_bound(plain: Context, card: Card, context: Context) -> None:
    """What the unpriced search proved holds here too, if it was for as many wavelengths."""
    most = context.wavelengths[-1]
    if plain.wavelengths[-1] >= most:
        bound = plain.lower_bound(most, thorough=True)
        cost = bound.adms * card.price
        if plain.problem.keep is None and not plain.problem.equipment.wavelengths:
            cost += plain.wavelengths[0] * card.wavelength_price
        context.report_bound(attrs.evolve(bound, cost=cost))


def _with_plan(workload: Workload, plain: Problem, design: Design, card: Card) -> Design:
    """The plain ring's router gives each circuit a slot, which stands for a service's slots."""
    series = plain.listed_matrices()
    assert series is not None
    size = workload.capacity(card.name).size(workload.orders[0].need)
    labels = series.labels if len(series) > len(workload.scenarios) else workload.scenarios
    places: dict[tuple[str, int, int], list[Leg]] = {}
    for label, matrix in zip(labels, series, strict=True):
        for leg in place_legs(plain.ring, design, matrix, ()) or ():
            slots = tuple(range(leg.slot * size, (leg.slot + 1) * size))
            places.setdefault((label, leg.source, leg.target), []).append(
                attrs.evolve(leg, slots=slots)
            )
    if sum(map(len, places.values())) != len(workload.orders):
        return design
    needs = [order.need for order in workload.orders]
    legs = [places[workload.scenarios[need.scenario], *need.ends].pop() for need in needs]
    return workload.design_of(Plan([Circuit((leg,)) for leg in legs], design.cards), design)
