"""Live rings whose services have legs: tiny upgrades, against brute force."""

import random
from collections import Counter, defaultdict
from itertools import combinations

import attrs
import pytest

import groomkit
from tests.builtin.services.routes.draws import (
    QUICK,
    AnyRoute,
    assert_sound,
    has_cards_for_all,
    larger_case,
    seeds,
    tiny_case,
    traits_of,
)
from tests.builtin.services.test_tiny_upgrades import with_installed
from tests.support.route_oracle import circuits_of, halves_of
from tests.support.service_oracle import WAYS, PlainService, legs_in


def places_in(routes):
    """By scenario and id, where each service runs."""
    places = defaultdict(Counter)
    for step in routes["routes"]:
        label = step["label"] if routes["routes"][1:] else None
        for circuit in step["circuits"]:
            places[label, circuit["id"]][repr(circuit)] += 1
    return places


def count_moves(before, now):
    return sum(
        min(own.total(), now[name].total()) - (own & now[name]).total()
        for name, own in before.items()
    )


def held_legs(row, circuit):
    legs = []
    for leg in legs_in(circuit):
        ends = sorted((int(leg[end]) - 1, leg[f"{end}_port"]) for end in ("source", "target"))
        way = leg.get("direction")
        if way and leg["source"] > leg["target"]:
            way = WAYS[1 - WAYS.index(way)]
        held = PlainService(
            *(site for site, _ in ends),
            row.kind,
            row.protected,
            row.scenario,
            pin=leg["wavelength"] - 1,
            slots=tuple(slot - 1 for slot in leg["slots"]),
            way=way,
            ports=tuple(port and port - 1 for _, port in ends),
            switched=tuple(site for site, port in ends if port is None),
        )
        legs.append(held)
    return tuple(legs)


def fewest_moves(case, live, cost):
    for count in range(len(live) + 1):
        for moved in combinations(live, count):
            rows = [row._replace(live=None) if row in moved else row for row in case.rows]
            least = attrs.evolve(case, rows=rows).least_cost()
            if least is not None and least <= cost:
                return count
    raise AssertionError("no plan is so cheap")


def upgraded(seed, registry):
    draw = random.Random(seed)
    case = tiny_case(draw)
    case = attrs.evolve(case, rows=[row._replace(scenario="a", pin=None) for row in case.rows])
    old = case.rows[: draw.randint(2, 3)]
    hubs = [h for h in case.hubs if draw.random() < 0.8 or any(h in (r.via or ()) for r in old)]
    first_case = attrs.evolve(case, rows=old, hubs=hubs)
    try:
        problem = first_case.problem(registry)
        first = groomkit.design(problem, AnyRoute(), seed=seed, registry=registry, **QUICK)
    except (groomkit.InputError, groomkit.InfeasibleError, groomkit.UndecidedError):
        return
    routes = assert_sound(first, first_case, registry)
    (step,) = routes["routes"]
    halves = [half for row in old for half in halves_of(row)]
    live = [row._replace(live=held_legs(row, *circuits_of(row, step))) for row in halves]
    case = attrs.evolve(case, tiny=with_installed(case.tiny, first.design))
    held = attrs.evolve(case, rows=[*live, *case.rows[len(old) :]])
    for rearrange in (False, True):
        least = (case if rearrange else held).least_cost()
        try:
            problem = case.problem(registry, keep=first, rearrange=rearrange)
            result = groomkit.design(problem, registry=registry, jobs=1, effort=0.3)
        except groomkit.UndecidedError:
            yield "no plan" if least is None else "missed"
            continue
        except (groomkit.InputError, groomkit.InfeasibleError):
            assert least is None, held
            continue
        moves = count_moves(places_in(routes), places_in(assert_sound(result, case, registry)))
        assert result.cost_lower_bound <= least <= result.cost == first.cost + result.added_cost
        assert len(result.to_json()["moves"]) == moves
        assert rearrange or not moves
        yield from traits_of(first)
        if result.cost > least:
            yield "missed"
        elif moves > fewest_moves(held, live, least):
            yield "more moves"
        else:
            yield "moved" if moves else "stayed"


def test_a_live_service_whose_legs_no_longer_fit_together_may_take_other_hubs(registry):
    assert "missed" not in upgraded(208, registry)


def test_the_added_cost_is_the_least_and_so_are_the_moves(registry):
    tally = Counter(outcome for seed in seeds(10) for outcome in upgraded(seed, registry))
    assert tally["stayed"] > tally["moved"] > 0
    assert tally["missed"] + tally["more moves"] <= tally["stayed"] / 30
    assert tally["patch"] > 0


def planned_again(seed, registry):
    draw = random.Random(seed)
    case = larger_case(draw)
    case = attrs.evolve(
        case, rows=[row._replace(id=None, count=min(row.count, 3)) for row in case.rows]
    )
    if not has_cards_for_all(case):
        return []
    first = groomkit.design(
        case.problem(registry), AnyRoute(), seed=seed, registry=registry, **QUICK
    )
    again = attrs.evolve(case, rows=draw.sample(case.rows, len(case.rows)))
    result = groomkit.design(again.problem(registry, keep=first), registry=registry, **QUICK)
    assert (result.added_cost, result.changes.added, result.changes.moved) == (0, (), ())
    return traits_of(result)


def test_rows_without_ids_find_their_own_live_services_in_any_order(registry):
    tally = Counter(trait for seed in seeds(6) for trait in planned_again(seed, registry))
    assert tally.keys() >= {"patch", "diverse", "dual-homed"}


@pytest.mark.parametrize("rearrange", [False, True])
@pytest.mark.parametrize("hub", ["none", "C"])
def test_the_search_keeps_a_diverse_e1_in_the_slot_that_it_shares(registry, hub, rearrange):
    pin = {"protection": "none", "path": "clockwise", "wavelength": "1", "slots": "1"}
    rows = [
        groomkit.Service("A", "B", "E1", diverse="uplinks", **pin),
        groomkit.Service("A", "B", "E1", diverse="uplinks"),
        groomkit.Service("A", "B", "E1", 3, **pin),
    ]
    ring = {"nodes": "A,B,C", "line": "STM-1", "hub": hub, "registry": registry}
    run = {"effort": 0.02, "registry": registry, **QUICK}
    first = groomkit.design(groomkit.make_problem(rows, **ring), "search", **run)
    for stated in (rows, [row.unpinned() for row in rows]):
        orders = [*stated, groomkit.Service("A", "B", "E1", 30, protection="none")]
        problem = groomkit.make_problem(orders, keep=first, rearrange=rearrange, **ring)
        result = groomkit.design(problem, "search", **run)
        assert (result.cost, result.changes.moved) == (4, ())


def test_a_cross_connect_is_bought_beside_a_live_patch_whose_slots_are_shared(registry):
    """The ports of B are all in use, so a second patch would need more cards."""
    card = groomkit.Card("ADM", "STM-4", 10, ports=2, max_nodes=3)
    rows = [groomkit.Service(*ends, "E1", wavelength=w) for ends, w in (("AB", "1"), ("BC", "2"))]
    rows.append(groomkit.Service("A", "C", "E1", via="B"))
    ring = {"nodes": "A,B,C,D,E", "hub": "B", "max_wavelengths": 2, "registry": registry}
    run = {"effort": 0.1, "registry": registry, **QUICK}
    first = groomkit.design(groomkit.make_problem(rows, cards=[card], **ring), "search", **run)
    assert {leg.slots for own in first.plan.circuits for leg in own.legs} == {(0,)}
    rows.append(groomkit.Service("D", "E", "E1"))
    prices = [card, groomkit.Item("Switch", "cross-connect", 1)]
    problem = groomkit.make_problem(rows, cards=prices, keep=first, **ring)
    result = groomkit.design(problem, "search", **run)
    assert (result.added_cost, result.changes.moved) == (21, ())
    assert [own.patches for own in result.plan.circuits if own.stops] == [(1,), ()]
