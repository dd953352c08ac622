"""Headroom, verdicts and bounds on tiny rings, held against every allowed batch."""

import random
from functools import cache
from itertools import combinations

import attrs
import pytest

import groomkit
from tests.builtin.reserve.draws import (
    QUICK,
    drawn_allowed,
    drawn_case,
    lit_rings,
    options_for,
    registry,
)
from tests.builtin.services.routes.draws import seeds
from tests.support.reserve_oracle import Allowed, allows, batch_of, never_blocks

MOST_ORDERS = 5  # that brute force is asked to place


@cache
def planned(seed):
    """Most plans have room, since they were made for some reserve."""
    draw = random.Random(f"free {seed}")
    case, reserves = drawn_case(draw)
    options = options_for(reserves) if draw.random() < 0.8 else {}
    result = groomkit.design(case.problem(registry(), **options), registry=registry(), **QUICK)
    return case, reserves, result, lit_rings(result, case)


def take(rings, kind, batch):
    return all(ring.takes([(kind, pair) for pair in batch]) for ring in rings)


def without(design, *keys):
    return attrs.evolve(design, details={k: v for k, v in design.details.items() if k not in keys})


@pytest.mark.parametrize("quick", [False, True])
@pytest.mark.parametrize("seed", seeds(8))
def test_headroom_is_never_contradicted(seed, quick):
    case, _, result, rings = planned(seed)
    found = groomkit.sellable(result.problem, result.design, quick=quick, registry=registry())
    names = {*(row.kind for row in case.rows), *(own.service for own in result.problem.reserves)}
    assert names <= {own.service for own in found}
    size = case.tiny.size
    for own in (own for own in found if own.service in names):
        limit = min(own.limit, 2)
        assert all(ring.takes_all([Allowed(own.service, (limit,) * size)]) for ring in rings)
        assert own.exact == (own.counterexample is not None)
        if own.exact and len(batch := batch_of(own.counterexample)) <= MOST_ORDERS:
            assert allows(Allowed(own.service, (own.limit + 1,) * size), batch)
            assert not take(rings, own.service, batch)
        for pair in combinations(range(size), 2):
            count = int(own.pairs[pair])
            assert take(rings, own.service, [pair] * min(count, MOST_ORDERS))
            if own.are_pairs_exact and count < MOST_ORDERS:
                assert not take(rings, own.service, [pair] * (count + 1))


@pytest.mark.parametrize("blocking", ["rearrangeable", "strict"])
@pytest.mark.parametrize("seed", seeds(8))
def test_a_verdict_on_another_reserve_is_never_contradicted(seed, blocking):
    case, reserves, result, rings = planned(seed)
    draw = random.Random(seed)
    if draw.random() < 0.6:
        reserves = [drawn_allowed(draw, reserves[0].kind, case.tiny.size), *reserves[1:]]
    problem = case.problem(registry(), blocking=blocking, **options_for(reserves))
    verdict = groomkit.check(problem, without(result.design, "pools"), registry=registry())
    if verdict.feasible:
        assert all(ring.takes_all(reserves) for ring in rings)
        pools = verdict.design.details["pools"]
        for allowed in reserves if blocking == "strict" else ():
            for label in {pool["scenario"] for pool in pools}:
                own = [p for p in pools if (p["service"], p["scenario"]) == (allowed.kind, label)]
                assert never_blocks(allowed, own, problem.ring.nodes.index)
    elif verdict.status == "infeasible":
        (allowed,) = [own for own in reserves if own.kind == verdict.details["reserve"]]
        if verdict.counterexample is None:
            live = [(own.source, own.target) for own in verdict.blocking_state.circuits]
            assert allows(allowed, [*live, verdict.blocked_pair])
            assert any(take([ring], allowed.kind, live) for ring in rings)
        else:
            assert allows(allowed, batch_of(verdict.counterexample))
            assert not take(rings, allowed.kind, batch_of(verdict.counterexample))


@pytest.mark.parametrize("seed", seeds(8))
def test_without_its_slot_plan_a_good_design_is_never_refuted(seed):
    *_, result, _ = planned(seed)
    bare = without(result.design, "pools", "plan", "ports")
    assert groomkit.check(result.problem, bare, registry=registry()).status != "infeasible"


@pytest.mark.parametrize("seed", seeds(4))
def test_no_bound_passes_the_cost_of_a_plan(seed):
    *_, result, _ = planned(seed)
    context = groomkit.Context.create(result.problem, registry=registry(), jobs=1)
    assert context.lower_bound(96, thorough=True).value <= result.bill.cost
