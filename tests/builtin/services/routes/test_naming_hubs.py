"""What naming a hub does to a plan: it is the paper's hub, and it never costs more."""

import random
from collections import Counter
from itertools import combinations

import attrs

import groomkit
from tests.builtin.services.routes.draws import (
    QUICK,
    AnyRoute,
    has_cards_for_all,
    larger_case,
    seeds,
)
from tests.support.cases import matrix_of

SIZES = [("1GE", "OTU1", 2), ("DS3", "STM-1", 3), ("STM-1", "STM-4", 4)]


def compared_with_the_paper(seed, registry):
    draw = random.Random(seed)
    size = draw.randint(3, 5)
    kind, line, granularity = draw.choice(SIZES)
    pairs = list(combinations(range(1, size + 1), 2))
    counts = Counter(draw.choices(pairs, k=draw.randint(3, 8)))
    ring = {"nodes": size, "hub": str(draw.randint(1, size)), "max_wavelengths": 8}
    of_circuits = groomkit.make_problem(
        matrix_of(size, counts),
        granularity=granularity,
        architecture="hub",
        registry=registry,
        **ring,
    )
    rows = [groomkit.Service(str(a), str(b), kind, count) for (a, b), count in counts.items()]
    of_services = groomkit.make_problem(rows, line=line, registry=registry, **ring)
    paper = groomkit.design(of_circuits, registry=registry, jobs=1)
    plan = groomkit.design(of_services, registry=registry, jobs=1, effort=0.3)
    assert paper.adms == plan.adms == plan.cost
    cards = groomkit.Design(paper.design.wavelengths, cards=[line] * len(paper.design.wavelengths))
    assert groomkit.check(of_services, cards, registry=registry).feasible
    bare = groomkit.Design(plan.design.wavelengths)
    assert groomkit.check(of_circuits, bare, registry=registry).feasible
    return ["switched" if any(own.stops for own in plan.plan.circuits) else "direct"]


def test_with_one_size_and_one_card_it_is_the_hub_of_the_paper(registry):
    tally = Counter(own for seed in seeds(4, 29) for own in compared_with_the_paper(seed, registry))
    assert tally["switched"] > 0


def compared_with_none(seed, registry):
    """The effort is low, so that a search that merely started afresh would often do worse."""
    draw = random.Random(seed)
    case = larger_case(draw)
    rows = [row._replace(via=None, count=min(row.count, 3)) for row in case.rows]
    case = attrs.evolve(case, rows=rows)
    if not (case.hubs and has_cards_for_all(case)):
        return []
    options = {}
    if draw.random() < 0.6:
        first = attrs.evolve(case.without_hubs(), rows=[r._replace(count=1) for r in rows])
        kept = groomkit.design(first.problem(registry), AnyRoute(), registry=registry, **QUICK)
        options = {"keep": kept, "rearrange": draw.random() < 0.5}
    run = {"seed": seed, "jobs": 1, "effort": 0.002, "registry": registry}
    strategy = draw.choice([None, "search"])
    plain, with_hubs = (
        groomkit.design(own.problem(registry, **options), strategy, **run).cost
        for own in (case.without_hubs(), case)
    )
    assert with_hubs <= plain, (strategy, options.keys())
    return ["cheaper" if with_hubs < plain else "the same"]


def test_naming_a_hub_never_gives_a_dearer_plan(registry):
    tally = Counter(own for seed in seeds(2, 6, 10) for own in compared_with_none(seed, registry))
    assert tally["cheaper"] > 0
