"""Headroom, verdicts and bounds of reserves, on cases that can be worked out by hand."""

import attrs
import pytest

import groomkit
from groomkit import Card, Design, Service

CARDS = [Card("ADM", "OTU2", 10)]
ROWS = [Service("A", "B", "STM-16")]


def problem_for(rows=ROWS, nodes="A,B,C,D", cards=CARDS, **options):
    return groomkit.make_problem(rows, nodes=nodes, cards=cards, **options)


def design_of(*wavelengths):
    return Design(wavelengths, cards=["ADM"] * len(wavelengths))


def with_plan(design, rows=ROWS, **options):
    return groomkit.check(problem_for(rows, **options), design).design


def figures(problem, design, **options):
    return {own.service: own for own in groomkit.sellable(problem, design, **options)}


@pytest.mark.parametrize("quick", [False, True])
def test_six_free_slots_take_three_orders_at_each_of_four_sites(quick):
    found = figures(problem_for(), design_of([0, 1, 2, 3]), quick=quick)
    assert {name: (own.limit, own.exact) for name, own in found.items()} == {
        "1GE": (3, True),
        "STM-16": (1, True),
        "10GE": (0, True),
    }
    assert found["1GE"].pairs.tolist() == [[6 * (i != j) for i in range(4)] for j in range(4)]


def test_a_hub_joins_sites_that_share_no_wavelength():
    star = design_of([0, 1], [0, 2], [0, 3])
    assert figures(problem_for(), star)["1GE"].limit == 0
    found = figures(problem_for(hub="A"), star)["1GE"]
    assert (found.limit, found.exact, found.pairs[2, 3], found.pairs[1, 3]) == (6, True, 8, 6)
    verdict = groomkit.check(problem_for(hub="A", reserve="1GE=6"), star)
    assert verdict.feasible
    assert {pool["hub"] for pool in verdict.design.details["pools"]} == {"A"}


def test_a_pair_has_both_arcs_of_a_bidirectional_ring():
    found = figures(problem_for(architecture="blsr"), design_of([0, 1, 2, 3]))["1GE"]
    assert (found.pairs[0, 1], found.are_pairs_exact) == (14, True)


def test_e1s_fill_the_slot_of_a_live_one():
    problem = problem_for([Service("A", "B", "E1")], "A,B", [Card("ADM", "STM-1", 10)])
    found = figures(problem, design_of([0, 1]))["E1"]
    assert (found.limit, found.exact) == (62, True)


def test_two_kinds_get_slots_of_their_own():
    design = with_plan(design_of([0, 1, 2, 3]))
    assert groomkit.check(problem_for(reserve=["1GE=1", "STM-16=1"]), design).feasible
    assert not groomkit.check(problem_for(reserve=["1GE=2", "STM-16=1"]), design).feasible


def test_a_list_without_a_slot_plan_may_move_out_of_the_way():
    rows = [Service("A", "B", "10GE")]
    design = design_of([0, 1, 2], [0, 1])
    pinned = with_plan(design, [attrs.evolve(rows[0], wavelength="1")], nodes="A,B,C")
    problem = problem_for(rows, "A,B,C", reserve="1GE=1")
    assert groomkit.check(problem, pinned).status == "infeasible"
    assert groomkit.check(problem, design).status != "infeasible"
    verdict = groomkit.check(problem, design_of([0, 1, 2]))
    assert (verdict.status, verdict.details["reserve"]) == ("infeasible", "1GE")
    assert "however the list is placed" in verdict.reason


def test_the_strict_sense_is_refuted_by_a_state_that_blocks():
    rows = [Service("A", "B", "10GE")]
    design = with_plan(design_of([0, 1, 2, 3], [0, 1], [0, 1]), [Service("A", "B", "10GE", 1)])
    design = attrs.evolve(design, details={**design.details, "plan": [[3, 0, *range(1, 9)]]})
    assert groomkit.check(problem_for(rows, reserve="10GE=1"), design).status == "infeasible"
    design = attrs.evolve(design, wavelengths=[[0, 1, 2, 3], [0, 1, 2], [0, 1]])
    assert groomkit.check(problem_for(rows, reserve="10GE=1"), design).feasible
    verdict = groomkit.check(problem_for(rows, reserve="10GE=1", blocking="strict"), design)
    assert (verdict.status, verdict.counterexample) == ("infeasible", None)
    (live,) = verdict.blocking_state.circuits
    assert live.legs[0].wavelength == 0
    assert {live.source, live.target, *verdict.blocked_pair} == {0, 1, 2, 3}


def test_an_offer_of_counts_has_headroom_and_refuses_a_reserve():
    stock = (groomkit.Fitting(0, "ADM", 1), groomkit.Fitting(1, "ADM", 1))
    offer = attrs.evolve(problem_for(nodes="A,B"), stock=stock)
    assert figures(offer, Design([]))["1GE"].limit == 6
    offer = attrs.evolve(problem_for(nodes="A,B", reserve="1GE=1"), stock=stock)
    with pytest.raises(groomkit.NotApplicableError, match="only counts of items"):
        groomkit.check(offer, Design([]))


def test_the_command_prints_what_can_be_sold(cli, tmp_path):
    path = tmp_path / "plan.json"
    groomkit.design(problem_for(nodes="A,B"), effort=0.02).save(path)
    text = cli("check", path, "--headroom").out
    assert "7 x A-B" in text
    assert "No pair has room for another 10GE." in text
    first = cli("check", path, "--headroom", "--json").json["sellable"][0]
    assert (first["service"], first["limit"], first["pairs"]) == ("1GE", 6, [[0, 6], [6, 0]])


def test_a_batch_raises_the_bound():
    problem = problem_for(reserve="10GE=1", hub="A")
    bound = groomkit.Context.create(problem).lower_bound(96, thorough=True)
    assert bound.source == "hard-batches"
    assert bound.value >= 60


def test_an_empty_list_has_the_bound_of_the_papers_problem():
    plain = groomkit.make_problem(nodes=5, granularity=4, limit=3)
    expected = groomkit.Context.create(plain).lower_bound(2, thorough=True).adms
    cards = [Card("ADM", "STM-4", 10)]
    problem = problem_for([], 5, cards, reserve="STM-1=3", max_wavelengths=2)
    assert groomkit.Context.create(problem).lower_bound(2, thorough=True).value == 10 * expected
