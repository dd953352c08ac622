"""Random tiny upgrades of a scrappy plan, against brute force."""

import random
from collections import Counter
from itertools import combinations

import attrs

import groomkit
from tests.builtin.services import test_tiny_equipment as equipment, test_tiny_lists as lists
from tests.support.cases import AnyPlace
from tests.support.service_oracle import NO_PORTS, PlainCard, PlainService, TinyList

MOST = 3


def crowded_list(draw):
    """Small services first and large ones last, on one kind of card, so that moves often pay."""
    size = draw.randint(2, 4)
    groups = draw.choice([(), ((1, ()), (2, ("1GE", "STM-16")), (1, ("FC", "10GE")))])
    card = PlainCard("card", "OTU2", 5, None, None, draw.choice([0, 2]), groups)
    kinds = draw.choices(["1GE", "STM-16", "FC"], k=3) + draw.choices(["FC", "FC", "10GE"], k=2)
    rows = [
        PlainService(*sorted(draw.sample(range(size), 2)), kind, draw.random() < 0.5, "a", None)
        for kind in kinds
    ]
    items = equipment.drawn_items(draw, sorted(set(kinds)))
    return TinyList(
        size=size, architecture="upsr", cards=(card,), services=tuple(rows), items=items
    )


def drawn_list(draw):
    """Five single services, none of them pinned."""
    if draw.random() < 0.6:
        return crowded_list(draw)
    tiny = equipment.drawn_list(draw) if draw.random() < 0.7 else lists.drawn_list(draw)
    rows = [s._replace(pin=None, slots=(), ports=NO_PORTS, count=1) for s in tiny.services]
    rows += draw.choices(rows, k=5 - len(rows))
    return attrs.evolve(tiny, services=tuple(rows), installed=(), racks=(), optics=())


def problem_of(tiny, numbers, has_ids, **options):
    rows = [
        attrs.evolve(lists.row_of(tiny.services[n]), id=f"S{n}" if has_ids else None)
        for n in numbers
    ]
    return groomkit.make_problem(
        rows,
        nodes=tiny.size,
        architecture=tiny.architecture,
        service=["FC=3"],
        cards=lists.price_list_of(tiny),
        max_wavelengths=MOST,
        **options,
    )


def with_installed(tiny, design):
    known = {own.name: own for own in (*tiny.cards, *tiny.items)}
    fittings = [(own.site, known[own.item], own.slots, own.quantity) for own in design.fittings]
    return attrs.evolve(
        tiny,
        installed=tuple(zip(map(known.get, design.cards), design.wavelengths, strict=True)),
        racks=tuple(own[:3] for own in fittings if own[1].kind == "shelf"),
        optics=tuple(own[:2] for own in fittings if own[1].kind == "optic" for _ in range(own[3])),
        switches=tuple(own[:2] for own in fittings if own[1].kind == "cross-connect"),
    )


def held_at(service, leg):
    return service._replace(pin=leg.wavelength, slots=leg.slots, way=leg.direction, ports=leg.ports)


def least_with(tiny, numbers, legs):
    """The least cost for those rows, of which the ones in `legs` stay where they are."""
    rows = [held_at(tiny.services[n], legs[n]) if n in legs else tiny.services[n] for n in numbers]
    return attrs.evolve(tiny, services=tuple(rows)).least_cost(MOST)


def fewest_moves(tiny, numbers, legs, cost):
    for count in range(len(legs) + 1):
        for moved in combinations(legs, count):
            least = least_with(tiny, numbers, {n: legs[n] for n in legs if n not in moved})
            if least is not None and least <= cost:
                return count
    raise AssertionError("no plan is so cheap")


def tried(seed, registry):
    draw = random.Random(seed)
    tiny = drawn_list(draw)
    old = range(draw.randint(2, 4))
    labels = {tiny.services[n].scenario for n in old}
    if len(labels) == 1:  # the services of such a plan are live in any scenario
        rows = tuple(s._replace(scenario=min(labels)) for s in tiny.services)
        tiny = attrs.evolve(tiny, services=rows)
    ceased = draw.sample(old, draw.choice([0, 0, 1]))
    numbers = [n for n in range(5) if n not in ceased]
    has_ids = bool(ceased) or draw.random() < 0.5
    try:
        problem = problem_of(tiny, old, has_ids, registry=registry)
        first = groomkit.design(problem, AnyPlace(), seed=seed, registry=registry, proof_effort=0)
    except groomkit.GroomkitError:
        return ["no first plan"]
    legs = {n: own.legs[0] for n, own in enumerate(first.plan.circuits) if n not in ceased}
    tiny = with_installed(tiny, first.design)
    options = {"keep": first, "cease_missing": bool(ceased), "registry": registry}
    outcomes = []
    for rearrange in (False, True):
        least = least_with(tiny, numbers, {} if rearrange else legs)
        try:
            problem = problem_of(tiny, numbers, has_ids, rearrange=rearrange, **options)
            result = groomkit.design(problem, registry=registry, jobs=1, effort=0.3)
        except (groomkit.InputError, groomkit.InfeasibleError, groomkit.UndecidedError) as error:
            result = error
        if isinstance(result, groomkit.GroomkitError):
            assert least is None or isinstance(result, groomkit.UndecidedError), (tiny, result)
            outcomes.append("no plan" if least is None else "missed")
            continue
        assert result.cost_lower_bound <= least <= result.cost, tiny
        assert result.cost == first.cost + result.added_cost
        services = attrs.evolve(tiny, services=tuple(tiny.services[n] for n in numbers))
        lists.assert_valid_and_certified(result, lists.wanted(services), registry)
        moves = moves_in(result, tiny, numbers, legs, has_ids)
        assert len(result.to_json()["moves"]) == moves, tiny
        assert rearrange or not moves
        if result.cost > least:
            outcomes.append("missed")
        elif moves > fewest_moves(tiny, numbers, legs, least):
            outcomes.append("more moves")
        else:
            outcomes.append("moved" if moves else "stayed")
    return outcomes


def moves_in(result, tiny, numbers, legs, has_ids):
    """Without ids, services that are alike cannot be told apart."""

    def place(number, leg):
        return number if has_ids else None, held_at(tiny.services[number], leg)

    now = [own.legs[0] for own in result.plan.circuits]
    before = Counter(place(*own) for own in legs.items())
    return (before - Counter(map(place, numbers, now))).total()


def test_the_added_cost_is_the_least_and_so_are_the_moves(registry):
    tally = Counter(outcome for seed in range(24) for outcome in tried(seed, registry))
    assert tally["stayed"] > tally["moved"] > 0
    assert tally["missed"] == tally["more moves"] == 0
