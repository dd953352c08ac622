"""The chain: matrices against brute force, and plans that are kept on it."""

import random
from collections import Counter
from itertools import combinations

import numpy as np
import pytest

import groomkit
from groomkit import Card, Service
from groomkit.testing import routing_fault
from groomkit_builtin.architectures.blsr import router
from groomkit_builtin.architectures.blsr.routes import along_chain
from tests.builtin.test_tiny_rings import (
    drawn_sets,
    hold_design,
    hold_verdict_and_headroom,
    problem_of,
)
from tests.support.brute_force import TinyRing

CARDS = [Card("mux", "OTU2", 10)]


def drawn_chain(draw):
    size = draw.choice([2, 3, 4, 4, 4])
    pairs = size * (size - 1) // 2
    matrices = [
        tuple(draw.choice([0, 0, 1, 1, 2]) for _ in range(pairs)) for _ in range(draw.randint(1, 2))
    ]
    return TinyRing(
        size=size,
        granularity=draw.choice([1, 2, 2, 3]),
        architecture="chain",
        listed=tuple(matrices),
        keep=drawn_sets(draw, size, draw.choice([0, 0, 0, 1, 2])),
        most_nodes=draw.choice([None, None, None, 2, 3]),
    )


def test_verdicts_bounds_and_optima_agree_with_brute_force(registry):
    tally = Counter()
    for seed in range(40):
        draw = random.Random(seed)
        chain = drawn_chain(draw)
        hold_verdict_and_headroom(chain, draw, registry)
        tally[hold_design(chain, draw, registry)] += 1
    assert tally["missed"] == tally["undecided"] == 0
    assert min(tally["optimum"], tally["no design"]) > 5


def test_the_exact_router_alone_agrees_with_brute_force(registry, monkeypatch):
    monkeypatch.setattr(router, "MOST_CIRCUITS", 0)
    monkeypatch.setattr(router.Router, "holds_in_bulk", lambda *_: False)
    verdicts = Counter()
    for seed in range(30):
        draw = random.Random(seed)
        chain = TinyRing(
            size=4,
            granularity=2,
            architecture="chain",
            listed=(tuple(draw.choice([0, 1, 1, 2]) for _ in range(6)),),
        )
        design = groomkit.Design(drawn_sets(draw, 4, 3, share=0.85))
        verdict = groomkit.check(problem_of(chain, registry), design, registry=registry)
        assert verdict.status != "unknown"
        assert verdict.feasible == chain.is_feasible(design.wavelengths)
        verdicts[verdict.status] += 1
    assert min(verdicts["feasible"], verdicts["infeasible"]) > 5


def test_circuits_along_a_chain_need_no_more_slots_than_the_busiest_span():
    draw = random.Random(0)
    for _ in range(100):
        circuits = [(*sorted(draw.sample(range(7), 2)), draw.randrange(2)) for _ in range(14)]
        routes = along_chain(circuits)
        assert sorted(route[:3] for route in routes) == sorted(circuits)
        loads = Counter((w, span) for i, j, w in circuits for span in range(i, j))
        cells = {(w, span, slot) for i, j, w, slot, _ in routes for span in range(i, j)}
        assert len(cells) == loads.total()
        for route in routes:
            assert route.slot < max(n for (w, _), n in loads.items() if w == route.wavelength)


def between_the_ends(circuits):
    matrix = np.zeros((4, 4), int)
    matrix[0, 3] = matrix[3, 0] = circuits
    return matrix


def test_the_routes_of_a_ring_are_no_proof_on_a_chain(registry):
    settings = {"granularity": 2, "registry": registry}
    ring = groomkit.make_problem(between_the_ends(4), architecture="blsr", **settings)
    chain = groomkit.make_problem(between_the_ends(4), architecture="chain", **settings)
    on_ring = groomkit.design(ring, registry=registry)
    on_chain = groomkit.design(chain, registry=registry)
    assert (on_ring.adms, on_chain.adms, on_chain.optimal) == (2, 4, True)
    assert groomkit.check(chain, on_ring.design, registry=registry).status == "infeasible"
    assert groomkit.check(ring, on_chain.design, registry=registry).feasible


@pytest.mark.parametrize("strategy", ["auto", "envelope", "merge", "no-grooming"])
def test_no_route_crosses_the_missing_span(registry, strategy):
    upper = np.triu(np.random.default_rng(0).integers(0, 3, (3, 6, 6)), 1)
    series = groomkit.Series(6, upper + upper.transpose(0, 2, 1))
    problem = groomkit.make_problem(series, granularity=4, architecture="chain", registry=registry)
    options = {"effort": 0.05} if strategy in ("auto", "envelope") else {}
    design = groomkit.design(problem, strategy, registry=registry, **options).design
    steps = groomkit.route(problem, design, registry=registry).steps
    for matrix, step in zip(series, steps, strict=True):
        assert routing_fault(problem.ring, design, matrix, step.routing) is None
        assert all(5 not in circuit.legs[0].spans(6) for circuit in step.routing.circuits)


def test_priced_circuits_take_one_way_and_so_does_their_baseline(registry):
    cards = [Card("small", "OC-12", 3), Card("large", "OC-48", 10)]
    found = {}
    for architecture in ("blsr", "chain"):
        problem = groomkit.make_problem(
            between_the_ends(20), circuit="OC-3", cards=cards, architecture=architecture
        )
        result = groomkit.design(problem, registry=registry, effort=0.1)
        assert result.verdict.feasible
        assert result.bound.cost <= result.cost
        found[architecture] = result.cost, result.baseline_cost
    assert found == {"blsr": (18, 18), "chain": (26, 26)}


def cheapest_by_brute_force(circuits, cards):
    """Every way to deal the circuits out to wavelengths, each with its cheapest card."""

    def cost(load):
        sites = {end for pair in load for end in pair}
        busiest = max(Counter(span for pair in load for span in range(*pair)).values())
        fitting = [card for card in cards if card.granularity("OC-3") >= busiest]
        prices = (card.wavelength_price + card.price * len(sites) for card in fitting)
        return min(prices, default=10**6)

    def cheapest(loads, waiting):
        if not waiting:
            return sum(map(cost, loads))
        first, *rest = waiting
        joined = [[*loads[:w], [*load, first], *loads[w + 1 :]] for w, load in enumerate(loads)]
        return min(cheapest(own, rest) for own in [*joined, [*loads, [first]]])

    return cheapest([], circuits)


@pytest.mark.parametrize("seed", range(6))
def test_priced_optima_and_bounds_agree_with_brute_force(registry, seed):
    draw = random.Random(seed)
    cards = [Card("small", "OC-3", 3, wavelength_price=draw.randint(0, 2))]
    cards += [Card("large", "OC-12", draw.randint(4, 9))][: seed % 3]
    circuits = [sorted(draw.sample(range(4), 2)) for _ in range(7)]
    matrix = np.zeros((4, 4), int)
    for pair in circuits:
        matrix[*pair] += 1
    problem = groomkit.make_problem(
        matrix + matrix.T, circuit="OC-3", cards=cards, architecture="chain", registry=registry
    )
    result = groomkit.design(problem, registry=registry, effort=0.1, jobs=1)
    assert result.bound.cost <= result.cost == cheapest_by_brute_force(circuits, cards)
    assert groomkit.certify(result, registry=registry).claims[0][1]


def planned(services, architecture, nodes, **settings):
    problem = groomkit.make_problem(
        services, cards=CARDS, architecture=architecture, nodes=list(nodes), **settings
    )
    return groomkit.design(problem, effort=0.05, jobs=1)


def unprotected(*pairs, **cells):
    return [Service(*pair, "1GE", protection="none", **cells) for pair in pairs]


@pytest.fixture(scope="module")
def chain():
    return planned(unprotected("AB", "BC"), "chain", "ABC")


def test_a_kept_chain_gets_new_sites_at_its_ends_and_between(chain):
    result = planned(unprotected("XZ"), None, "XAYBCZ", keep=chain, new_orders=True)
    assert result.problem.architecture.name == "chain"
    assert [circuit.legs[0].spans(6) for circuit in result.plan.circuits] == [
        [1, 2],
        [3],
        [0, 1, 2, 3, 4],
    ]


@pytest.mark.parametrize("nodes", ["BCA", "CAB", "CBA"])
def test_a_kept_chain_is_neither_rotated_nor_turned_round(chain, nodes):
    with pytest.raises(groomkit.InputError, match="the chain A, B, C; --nodes may add sites"):
        planned(unprotected("AC"), "chain", nodes, keep=chain, new_orders=True)


@pytest.mark.parametrize("architecture", ["upsr", "blsr"])
def test_a_kept_chain_may_be_closed_and_its_services_stay(architecture):
    rows = [Service(*pair, "1GE") for pair in combinations("ABC", 2)]
    first = planned(rows, "chain", "ABC")
    closed = planned([Service("A", "C", "1GE")], architecture, "ABC", keep=first, new_orders=True)
    assert closed.verdict.feasible
    assert [own.legs for own in closed.plan.circuits[:3]] == [c.legs for c in first.plan.circuits]


def test_a_kept_ring_is_opened_only_where_nothing_is_live():
    ring = planned(unprotected("CA", path="clockwise"), "blsr", "ABC")
    rows = unprotected("CA", "BC")
    opened = planned(rows, "chain", "BCA", keep=ring)
    assert [circuit.legs[0].spans(3) for circuit in opened.plan.circuits] == [[1], [0]]
    with pytest.raises(groomkit.InputError, match=r"the 1GE C-A is live .* missing span"):
        planned(rows, "chain", "ABC", keep=ring)
    moved = planned(rows, "chain", "ABC", keep=ring, rearrange=True)
    assert moved.plan.circuits[0].legs[0].spans(3) == [0, 1]


def test_a_ring_with_protected_services_is_not_kept_as_a_chain():
    ring = planned([Service("A", "B", "1GE")], "upsr", "ABC")
    with pytest.raises(groomkit.InputError, match="protected 1GE A-B, and a chain protects"):
        planned([Service("A", "B", "1GE")], "chain", "ABC", keep=ring)
    afresh = planned([Service("A", "B", "1GE")], "chain", "ABC", keep=ring, cease_missing=True)
    assert [circuit.legs[0].direction for circuit in afresh.plan.circuits] == ["clockwise"]
    assert afresh.added_cost == 0
