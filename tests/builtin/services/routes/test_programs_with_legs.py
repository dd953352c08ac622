"""The integer programs and the bounds with hubs, each alone.

In a whole run the search would hide them, and the core drops a bound that a design beats.
"""

import random
from collections import Counter
from functools import cache

import attrs
import pytest

import groomkit
from groomkit import Card, Design, Fitting, Item, Service
from groomkit_builtin.services import checker
from tests.builtin.services.routes.draws import assert_sound, seeds, tiny_case
from tests.builtin.services.routes.test_tiny_routes import checked

BOUNDS = {"site-cards", "site-sets", "loaded-wavelengths"}
TRIANGLE = [Service(*ends, "1GE") for ends in ("AB", "BC", "AC")]
STAR = Design([{0, 1}, {1, 2}], cards=["MXP", "MXP"])
SWITCH = Item("Switch", "cross-connect", 3)
OPTIC = Item("Gig", "optic", 1, services=["1GE"])


@cache
def with_only(bound):
    return groomkit.Registry.discover(disabled=BOUNDS - {bound})


def bound_of(problem, name):
    context = groomkit.Context.create(problem, registry=with_only(name))
    return context.lower_bound(96, thorough=True).value


def problem_of(rows, *items, ports=4, **settings):
    cards = [Card("MXP", "OTU2", 10, ports=ports, max_nodes=2), *items]
    settings = {"hub": "B", "registry": with_only("site-sets")} | settings
    return groomkit.make_problem(rows, cards=cards, **settings)


def test_no_bound_is_above_the_least_cost_and_that_of_site_sets_meets_it(registry):
    tally = Counter()
    for seed in seeds(30):
        case = tiny_case(random.Random(seed))
        if (least := case.least_cost()) is not None:
            bounds = {name: bound_of(case.problem(registry), name) for name in BOUNDS}
            assert max(bounds.values()) <= least, (case, bounds)
            tally.update(name for name in BOUNDS if bounds[name] == least)
            tally["all"] += 1
    assert tally["site-sets"] > 0.9 * tally["all"]
    assert tally["loaded-wavelengths"] > 2


def test_the_programs_decide_a_design_without_the_search(registry, monkeypatch):
    monkeypatch.setattr(checker, "MOST_PACKING_WORK", 0)
    tally = Counter(outcome for seed in seeds(6) for outcome in checked(seed, registry))
    assert tally.keys() == {"feasible", "infeasible"}


def offer_of(problem, stock):
    fittings = (Fitting(site, name, count) for (site, name), count in sorted(stock.items()))
    return attrs.evolve(problem, stock=tuple(fittings))


def test_the_cheapest_plan_is_an_offer_of_counts_that_needs_every_item(registry):
    tried = 0
    for seed in seeds(12):
        case = tiny_case(draw := random.Random(seed))
        if not case.hubs or (least := case.least_cost()) is None:
            continue
        problem = case.problem(registry)
        result = groomkit.design(problem, "site-sets", registry=registry, jobs=1)
        assert_sound(result, case, registry)
        assert (result.cost, result.optimal) == (least, True), case
        lit = zip(result.design.wavelengths, result.design.cards, strict=True)
        stock = Counter((site, name) for sites, name in lit for site in sites)
        for fitting in result.design.fittings:
            stock[fitting.site, fitting.item] += fitting.quantity
        fewer = stock - Counter([draw.choice(sorted(stock))])
        for own, status in [(stock, "feasible"), (fewer, "infeasible")]:
            verdict = groomkit.check(offer_of(problem, own), Design([]), registry=registry, jobs=1)
            assert verdict.status == status, (case, own)
        tried += 1
    assert tried > 3


@pytest.mark.parametrize(
    ("switches", "optics", "status"), [(0, 4, "feasible"), (0, 3, "infeasible"), (1, 2, "feasible")]
)
def test_an_offer_of_counts_joins_legs_with_its_own_items(registry, switches, optics, status):
    stock = Counter({(0, "MXP"): 1, (1, "MXP"): 2, (2, "MXP"): 1, (0, "Gig"): 2, (2, "Gig"): 2})
    stock += Counter({(1, "Switch"): switches, (1, "Gig"): optics})
    offer = offer_of(problem_of(TRIANGLE, SWITCH, OPTIC), stock)
    assert groomkit.check(offer, Design([]), registry=registry, jobs=1).status == status


@pytest.mark.parametrize(
    ("rows", "ports", "optics", "words"),
    [
        (TRIANGLE, 1, 0, "the ports run out, wherever each goes, direct or through the hubs"),
        (TRIANGLE, 4, 3, "must be patched at a hub, and there are too few optics"),
        ([Service("A", "D", "1GE")], 4, 0, "share no wavelength, and no route through the hubs"),
        ([Service("A", "D", "1GE", via="B")], 4, 0, "go via B, and B and D share no wavelength"),
        ([Service("A", "C", "1GE", 9)], 9, 0, "A-B and B-C need 18 slots"),
    ],
)
def test_a_refusal_says_what_the_legs_lack(registry, rows, ports, optics, words):
    problem = problem_of(rows, OPTIC, ports=ports, nodes=list("ABCD"))
    fittings = [Fitting(site, "Gig", optics) for site in range(3 if optics else 0)]
    verdict = groomkit.check(problem, attrs.evolve(STAR, fittings=fittings), registry=registry)
    assert verdict.status == "infeasible"
    assert words in verdict.reason


def test_scenarios_share_the_optics_of_their_patches():
    rows = [attrs.evolve(row, scenario=name) for row in TRIANGLE for name in "ab"]
    assert bound_of(problem_of(rows, OPTIC), "site-sets") == 4 * 10 + 8


@pytest.mark.parametrize("bound", sorted(BOUNDS))
def test_the_e1s_of_two_pairs_share_a_slot_on_a_leg(registry, bound):
    rows = [Service("A", "B", "E1", 11), Service("A", "C", "E1", 10)]
    cards = [Card("MXP", "STM-0", 10, max_nodes=2)]
    problem = groomkit.make_problem(rows, cards=cards, hub="B", max_wavelengths=2)
    assert 30 <= bound_of(problem, bound) <= 40
    assert groomkit.check(problem, STAR, registry=registry).feasible


def test_the_linear_bound_lets_a_card_with_one_line_port_face_each_home():
    rows = [
        Service("B", "A", "10GE", second_target="C"),
        Service("A", "C", "10GE", path="ccw", protection="none"),
    ]
    cards = [Card("TXP", "OTU2", 10, line_ports=1)]
    problem = groomkit.make_problem(rows, cards=cards, nodes=list("ABC"))
    assert bound_of(problem, "loaded-wavelengths") == 60


def test_too_many_routes_give_no_bound_and_no_proof(registry):
    rows = [Service("1", str(site), "1GE") for site in range(2, 31)]
    problem = problem_of(rows, hub="all", nodes=30)
    assert bound_of(problem, "loaded-wavelengths") == bound_of(problem, "site-sets") == 0
    with pytest.raises(groomkit.NotApplicableError, match="routes through the hubs"):
        groomkit.design(problem, "site-sets", registry=registry)


def test_the_baseline_is_direct_even_where_a_row_names_a_hub(registry):
    problem = problem_of([*TRIANGLE[:2], Service("A", "C", "1GE", via="B")])
    result = groomkit.design(problem, "site-sets", registry=registry)
    assert (result.cost, result.baseline_cost) == (40, 60)
    with pytest.raises(groomkit.NotApplicableError, match="must go via a hub"):
        groomkit.design(problem, "no-grooming", registry=registry)
