import numpy as np
import pytest

import groomkit
import groomkit.testing
from groomkit import Card, Item, PortGroup, Service
from groomkit_cpsat import CpSat, ServicesCpSat


class TestCpSat(groomkit.testing.StrategySuite):
    plugin = CpSat


class TestServicesCpSat(groomkit.testing.StrategySuite):
    plugin = ServicesCpSat


def test_it_finds_the_cheapest_cards_for_services():
    services = [groomkit.Service("A", "B", "10GE"), groomkit.Service("B", "C", "1GE", 2)]
    cards = [groomkit.Card("small", "OTU2", 7), groomkit.Card("large", "OTU4", "9.25")]
    result = groomkit.design(groomkit.make_problem(services, cards=cards), "cp-sat")
    assert (float(result.cost), result.design.cards) == (27.75, ("large",))


def planned(services, cards, **options):
    result = groomkit.design(groomkit.make_problem(services, cards=cards, **options), "cp-sat")
    assert result.verdict.feasible
    return result


def test_typed_ports_take_only_their_own_services():
    groups = [PortGroup(2, "10GE"), PortGroup(1, "1GE/10GE")]
    cards = [Card("typed", "OTU4", 10, port_groups=groups)]
    assert planned([Service("A", "B", "10GE", 3)], cards).cost == 20
    assert planned([Service("A", "B", "1GE", 2)], cards).cost == 40


def test_a_card_with_one_line_port_faces_one_way_and_takes_nothing_protected():
    cards = [Card("one", "OTU2", 4, line_ports=1), Card("two", "OTU2", 9)]
    ways = [Service("A", "B", "1GE", protection="none", path=way) for way in ("cw", "ccw")]
    assert planned(ways, cards).design.cards == ("one", "one")
    assert planned(ways[1:], cards).cost == 8
    assert planned([Service("A", "B", "1GE")], cards).cost == 18


def test_shelves_change_the_choice_and_optics_are_in_the_cost():
    cards = [Card("wide", "OTU2", 5, width=3), Card("slim", "OTU2", 6)]
    cards += [Item("Shelf", "shelf", 4, width=4), Item("SFP+", "optic", 1, services="10GE")]
    result = planned([Service("A", "B", "10GE", 4)], cards)
    assert result.cost == 2 * (4 * 6 + 4 + 4)


def test_a_card_that_is_not_sold_is_used_where_it_is_installed_and_nothing_moves():
    cards = [Card("old", "OTU2", 1), Card("new", "OTU2", 10), Item("Shelf", "shelf", 3, width=2)]
    first = planned([Service("A", "B", "1GE", wavelength="2")], cards)
    cards[0] = Card("old", "OTU2", 1, orderable=False)
    orders = [Service("A", "B", "1GE", 7), Service("A", "C", "1GE")]
    second = planned(orders, cards, keep=first, new_orders=True)
    assert (second.added_cost, second.design.cards[1]) == (2 * 10 + 3, "old")
    assert second.plan.circuits[0].legs == first.plan.circuits[0].legs


def test_live_e1s_share_their_slot_with_new_ones():
    cards = [Card("ADM", "STM-0", 1)]
    first = planned([Service("A", "B", "E1", 5)], cards)
    assert planned([Service("A", "B", "E1", 21)], cards, keep=first).added_cost == 0
    with pytest.raises(groomkit.NotApplicableError, match="--rearrange"):
        planned([Service("A", "B", "E1", 21)], cards, keep=first, rearrange=True)


@pytest.mark.parametrize("architecture", ["upsr", "blsr", "chain"])
def test_diverse_services_get_cards_of_their_own_and_dual_homed_ones_share(architecture):
    settings = {"architecture": architecture, "nodes": [*"ABC"]}
    cards = [Card("ADM", "OTU2", 1)]
    uplinks = [Service("B", home, "1GE", diverse="uplinks") for home in "AC"]
    assert planned(uplinks, cards, **settings).cost == 4
    assert planned([Service("B", "A", "1GE", second_target="C")], cards, **settings).cost == 3


def test_diverse_services_between_two_sites_go_opposite_ways():
    rows = [Service("A", "B", "1GE", 2, diverse="pair")]
    rows.append(Service("A", "B", "10GE", 2, protection="none", path="clockwise"))
    result = planned(rows, [Card("ADM", "OTU2", 1)])
    assert result.cost == 6
    assert len({circuit.legs[0].direction for circuit in result.plan.circuits[:2]}) == 2


def test_a_chain_has_one_way():
    rows = [Service("A", "B", "10GE", 2, protection="none")]
    cards = [Card("ADM", "OTU2", 1)]
    assert [planned(rows, cards, architecture=name).cost for name in ("blsr", "chain")] == [2, 4]


def test_with_hubs_it_plans_direct_services_and_claims_no_optimum():
    rows = [Service(*pair, "1GE") for pair in ("AB", "AC", "AD", "BC", "BD", "CD")]
    cards = [Card("pair", "OTU2", 1, max_nodes=2)]
    result = planned(rows, cards, hub="A")
    assert result.cost == 12
    assert result.bound.cost <= 6  # three wavelengths to the hub would do
    with pytest.raises(groomkit.NotApplicableError, match="knows nothing of legs"):
        planned([Service("B", "C", "1GE", via="A"), *rows], cards, hub="A")


def test_the_plain_rings_bound_for_matrices_is_not_claimed_on_a_chain():
    neighbours = np.eye(4, k=1, dtype=int) + np.eye(4, k=-1, dtype=int)
    problem = groomkit.make_problem(neighbours, granularity=1, architecture="chain")
    with pytest.raises(groomkit.NotApplicableError, match="not for the architecture chain"):
        groomkit.design(problem, "cp-sat")
    assert groomkit.design(problem, CpSat()).lower_bound == 4


def stars():
    """The paper's Example 2."""
    matrices = np.zeros((2, 5, 5), int)
    for centre, matrix in enumerate(matrices):
        matrix[centre] = matrix[:, centre] = 2
        matrix[centre, centre] = 0
    return matrices


@pytest.mark.parametrize("model", ["strong", "plain"])
def test_both_models_prove_the_optimum_of_example_2(model):
    result = groomkit.design(groomkit.make_problem(stars(), granularity=4), "cp-sat", model=model)
    assert (result.adms, result.optimal, result.bound.source) == (7, True, "cp-sat")


def test_it_proves_that_no_design_exists():
    problem = groomkit.make_problem(
        stars(), granularity=4, max_wavelengths=2, max_nodes_per_wavelength=3
    )
    with pytest.raises(groomkit.InfeasibleError):
        groomkit.design(problem, "cp-sat")


def test_it_says_why_it_skips_limits():
    with pytest.raises(groomkit.NotApplicableError, match="sets of matrices"):
        groomkit.design(groomkit.make_problem(nodes=5, granularity=2, limit=2), "cp-sat")
