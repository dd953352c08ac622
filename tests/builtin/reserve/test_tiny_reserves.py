"""Plans with reserves on tiny rings, held against every allowed batch."""

import random
from functools import cache

import attrs
import pytest

import groomkit
from tests.builtin.reserve.draws import (
    QUICK,
    drawn_case,
    equipment_of,
    lit_rings,
    options_for,
    registry,
    rows_for,
)
from tests.builtin.services.routes.draws import seeds, service_of
from tests.support import reserve_oracle


@cache
def planned(seed, blocking):
    case, reserves = drawn_case(random.Random(f"{seed} {blocking}"))
    problem = case.problem(registry(), blocking=blocking, **options_for(reserves))
    return case, reserves, groomkit.design(problem, registry=registry(), **QUICK)


def upgraded(kept, case, rows, draw, is_whole=False, **options):
    """The new rows hold in each scenario. They come alone, or in the whole list."""
    labels = sorted({row.scenario for row in case.rows})
    new = [row._replace(scenario=label) for label in labels for row in rows]
    case = attrs.evolve(case, rows=(*case.rows, *new))
    is_whole = is_whole or draw.random() < 0.4
    listed = draw.sample(case.rows, len(case.rows)) if is_whole else new
    problem = groomkit.make_problem(
        list(map(service_of, listed)),
        keep=kept,
        new_orders=not is_whole,
        registry=registry(),
        **options,
    )
    result = groomkit.design(problem, registry=registry(), **QUICK)
    assert result.verdict.feasible
    lit_rings(result, case)
    return case, result


def drawn_orders(draw, case, reserves):
    """A full batch of each kind, in any order. Some orders are unprotected."""
    rows = []
    for own in reserves:
        rows += rows_for(case, own.kind, draw.choice(reserve_oracle.full_batches(own)), "N")
    rows = [row._replace(protected=row.protected and draw.random() < 0.8) for row in rows]
    return draw.sample(rows, len(rows))


def saved(result, folder):
    result.save(folder / "plan.json")
    return folder / "plan.json"


@pytest.mark.parametrize("seed", seeds(5))
def test_every_allowed_batch_fits_a_feasible_plan(seed):
    case, reserves, result = planned(seed, "rearrangeable")
    assert result.verdict.feasible
    assert all(ring.takes_all(reserves) for ring in lit_rings(result, case))


@pytest.mark.parametrize("seed", seeds(5))
def test_a_batch_of_new_orders_adds_no_card(seed, tmp_path):
    case, reserves, result = planned(seed, "rearrangeable")
    draw = random.Random(seed)
    options = {"as_of": 2027} if case.rows[0].date and draw.random() < 0.7 else {}
    orders = drawn_orders(draw, case, reserves)
    _, after = upgraded(saved(result, tmp_path), case, orders, draw, **options)
    assert equipment_of(after)[:2] == equipment_of(result)[:2]
    assert options or equipment_of(after) == equipment_of(result)
    assert after.design.details["pools"] == result.design.details["pools"]


@pytest.mark.parametrize("seed", seeds(2))
def test_with_moves_the_orders_may_come_one_by_one(seed):
    case, reserves, result = planned(seed, "rearrangeable")
    draw = random.Random(seed)
    after = result
    for row in drawn_orders(draw, case, reserves):
        case, after = upgraded(after, case, [row], draw, rearrange=True)
        pairs = zip(after.problem.workload.orders, after.plan.circuits, strict=True)
        assert all(own.service.id[0] == "N" for own, circuit in pairs if own.has_moved(circuit))
    assert equipment_of(after) == equipment_of(result)


@pytest.mark.parametrize("seed", seeds(2))
def test_in_the_strict_sense_no_state_blocks_and_nothing_moves(seed):
    case, reserves, result = planned(seed, "strict")
    assert result.verdict.feasible
    assert all(ring.takes_all(reserves) for ring in lit_rings(result, case))
    pools = result.design.details["pools"]
    for allowed in reserves:
        for label in {pool["scenario"] for pool in pools}:
            own = [p for p in pools if (p["service"], p["scenario"]) == (allowed.kind, label)]
            assert reserve_oracle.never_blocks(allowed, own, result.problem.ring.nodes.index)
    draw = random.Random(seed)
    after = result
    for row in drawn_orders(draw, case, reserves):
        case, after = upgraded(after, case, [row], draw)
    assert equipment_of(after) == equipment_of(result)


@pytest.mark.parametrize("seed", seeds(2))
def test_a_renewed_reserve_takes_every_batch_again(seed):
    case, reserves, result = planned(seed, "rearrangeable")
    draw = random.Random(seed)
    options = options_for(reserves) | {"max_wavelengths": 40}
    _, same = upgraded(result, case, [], draw, is_whole=True, **options)
    assert same.cost == result.cost
    case, after = upgraded(result, case, drawn_orders(draw, case, reserves), draw, **options)
    assert all(ring.takes_all(reserves) for ring in lit_rings(after, case))
