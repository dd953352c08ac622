"""Verdicts, headroom and bounds on tiny rings, held against every allowed batch."""

import random
from functools import cache
from itertools import combinations, combinations_with_replacement

import attrs
import pytest

import groomkit
from tests.builtin.reserve.draws import drawn_case, lit_rings, options_for, registry
from tests.builtin.services.routes.draws import AnyRoute, seeds
from tests.support.reserve_oracle import Allowed, LitRing, allows, batch_of
from tests.support.route_oracle import DARK, halves_of, routes_of

MOST_ORDERS = 4  # at one site; more would take brute force too long


@cache
def hasty_plan(seed):
    """One that was made without a reserve, and has room only by chance."""
    draw = random.Random(f"hasty {seed}")
    while True:
        case, reserves = drawn_case(draw, sizes=(3, 3, 4), most_rows=7)
        try:
            problem = case.problem(registry())
            result = groomkit.design(problem, AnyRoute(), registry=registry(), proof_effort=0)
        except groomkit.UndecidedError:  # its first choices may leave a later row no place
            continue
        return case, reserves, result


def all_take(rings, kind, batch):
    return all(ring.takes([(kind, pair) for pair in batch]) for ring in rings)


@pytest.mark.parametrize("blocking", ["rearrangeable", "strict"])
@pytest.mark.parametrize("seed", seeds(4))
def test_a_verdict_on_any_plan_stands(seed, blocking):
    case, reserves, result = hasty_plan(seed)
    problem = case.problem(registry(), blocking=blocking, **options_for(reserves))
    verdict = groomkit.Context.create(problem, registry=registry(), jobs=1).check(result.design)
    rings = lit_rings(result, case)
    takes_all = all(ring.takes_all(reserves) for ring in rings)
    assert takes_all or not verdict.feasible
    if verdict.status == "infeasible" and blocking == "rearrangeable":
        assert not takes_all
        if verdict.counterexample is not None:
            batch = batch_of(verdict.counterexample)
            kinds = [own.kind for own in reserves if allows(own, batch)]
            assert not all(all_take(rings, kind, batch) for kind in kinds)


@pytest.mark.parametrize("seed", seeds(4))
def test_what_can_be_sold_fits_and_what_cannot_fails(seed):
    case, _, result = hasty_plan(seed)
    rings = lit_rings(result, case)
    size = case.tiny.size
    found = groomkit.sellable(result.problem, result.design, jobs=1, registry=registry())
    kinds = {row.kind for row in case.rows}
    assert kinds <= {own.service for own in found}
    for own in (own for own in found if own.service in kinds):
        allowed = Allowed(own.service, (min(own.limit, MOST_ORDERS),) * size)
        assert all(ring.takes_all([allowed]) for ring in rings)
        assert own.exact == (own.counterexample is not None)
        if own.exact and own.limit < MOST_ORDERS:
            batch = batch_of(own.counterexample)
            assert allows(Allowed(own.service, (own.limit + 1,) * size), batch)
            assert not all_take(rings, own.service, batch)
        for pair in combinations(range(size), 2):
            count = int(own.pairs[pair])
            assert all_take(rings, own.service, [pair] * min(count, MOST_ORDERS))
            if own.are_pairs_exact and count < MOST_ORDERS:
                assert not all_take(rings, own.service, [pair] * (count + 1))


def carries(case, design, reserves):
    """Whether some wavelengths for the list's legs leave room for every batch."""
    empty = LitRing(case.tiny, case.hubs, design, ((),) * len(design))
    rows = [half for row in case.rows for half in halves_of(row)]

    def carries_scenario(label):
        # A lit ring has one scenario, which its orders call "a".
        own = [row._replace(scenario="a") for row in rows if row.scenario == label]
        options = [list(routes_of(row, case.tiny, case.hubs)) for row in own]
        return any(ring.takes_all(reserves) for ring in empty.loaded(options))

    return all(map(carries_scenario, {row.scenario for row in rows}))


@pytest.mark.parametrize("seed", seeds(3))
def test_no_design_below_the_bound_takes_every_batch(seed):
    case, reserves = drawn_case(random.Random(f"bound {seed}"), sizes=(3,), most_rows=3)
    tiny = attrs.evolve(case.tiny, items=tuple(i for i in case.tiny.items if i.kind == "shelf"))
    case = attrs.evolve(case, tiny=tiny)
    problem = case.problem(registry(), **options_for(reserves))
    context = groomkit.Context.create(problem, registry=registry(), jobs=1)
    bound = context.lower_bound(case.wavelengths, thorough=True).cost
    assert bound > 0
    lit = [
        (card, frozenset(sites))
        for card in tiny.cards
        for count in range(2, min(card.most_sites or 3, 3) + 1)
        for sites in combinations(range(3), count)
    ]
    for design in combinations_with_replacement([DARK, *lit], 4):
        if (cost := tiny.cost(design)) is not None and cost < bound:
            assert not carries(case, design, reserves), design
