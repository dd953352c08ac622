"""A kept plan's reserve takes the orders that come."""

import logging

import attrs
import pytest

import groomkit
from groomkit import Card, Plan, ReservePool, Service
from tests.builtin.reserve.draws import QUICK, registry

MUX = Card("MUX", "OTU2", 10, ports=4)
TXP = Card("TXP", "OTU2", 10, ports=1)


def designed(rows, strategy=None, **options):
    problem = groomkit.make_problem(rows, registry=registry(), **options)
    return groomkit.design(problem, strategy, registry=registry(), **QUICK)


def with_orders(kept, *pairs, kind="10GE", **options):
    rows = [Service(*pair, kind) for pair in pairs]
    return designed(rows, keep=kept, new_orders=True, **options)


def by_hand(pools, reserve, **options):
    """A proved plan for an empty list, with these pools."""

    @attrs.frozen
    class Given(groomkit.PlanStrategy):
        name = "given"

        def propose(self, problem, context):
            return Plan([], [problem.cards[0].name] * len(pools), pools=pools)

    problem = groomkit.make_problem([], reserve=reserve, registry=registry(), **options)
    result = groomkit.design(problem, Given(), registry=registry(), proof_effort=0)
    assert result.verdict.feasible
    return result


@pytest.fixture(scope="module")
def rearrangeable():
    """One order at each site fits, but C-E is blocked while A-B is on the second wavelength."""
    sites = [[0, 1, 2, 3], [0, 1, 2, 3, 4]]
    pools = [ReservePool("10GE", w, 1, dict.fromkeys(own, 1)) for w, own in enumerate(sites)]
    return by_hand(pools, "10GE=1", nodes="A,B,C,D,E", cards=[TXP])


def wavelengths_of(result):
    return [circuit.legs[0].wavelength for circuit in result.plan.circuits]


def test_the_places_with_the_most_sites_are_kept_for_later(rearrangeable):
    first = with_orders(rearrangeable, "AB")
    second = with_orders(first, "CE")
    assert wavelengths_of(second) == [0, 1]
    assert second.cost == rearrangeable.cost


def test_an_earlier_order_moves_only_if_that_is_allowed(rearrangeable, caplog):
    row = Service("A", "B", "10GE", wavelength="2")
    first = designed([row], keep=rearrangeable, new_orders=True)
    with caplog.at_level(logging.INFO, "groomkit"):
        assert with_orders(first, "CE").cost > rearrangeable.cost
    assert "--rearrange allows that" in caplog.text
    moved = with_orders(first, "CE", rearrange=True)
    assert wavelengths_of(moved) == [0, 1]
    assert moved.cost == rearrangeable.cost
    assert wavelengths_of(with_orders(first, "CD", rearrange=True)) == [1, 0]


def test_orders_beyond_the_reserve_are_left_to_the_search(rearrangeable):
    rows = [Service("A", "B", "10GE", 3)]
    assert designed(rows, keep=rearrangeable, new_orders=True).cost == rearrangeable.cost + 20
    problem = groomkit.make_problem(rows, keep=rearrangeable, new_orders=True)
    with pytest.raises(groomkit.NotApplicableError, match="exceed what is left of the reserve"):
        groomkit.design(problem, "from-reserve")


def test_a_kind_may_be_spelt_in_another_way(rearrangeable):
    problem = groomkit.make_problem([Service("A", "B", "10 GbE")], keep=rearrangeable)
    assert groomkit.design(problem, "from-reserve").cost == rearrangeable.cost


def spare_legs(direction, **options):
    pools = [
        ReservePool("1GE", w, 2, {site: 2, 1: 2}, hub=1, direction=direction)
        for w, site in enumerate([0, 2, 3])
    ]
    return by_hand(pools, "1GE=2", nodes="A,B,C,D", cards=[MUX], hub="B", **options)


@pytest.mark.parametrize(
    ("architecture", "direction"), [("upsr", None), ("blsr", "clockwise"), ("chain", "clockwise")]
)
def test_orders_come_one_by_one_on_spare_legs(architecture, direction):
    result = first = spare_legs(direction, architecture=architecture)
    for pair in ["AC", "DC", "BA", "DB"]:
        result = with_orders(result, pair, kind="1GE")
    assert result.design.wavelengths == first.design.wavelengths
    assert [circuit.patches for circuit in result.plan.circuits] == [(1,), (1,), (), ()]


@pytest.mark.parametrize("nodes", ["A,B,New,C,D", "C,D,New,A,B"])
def test_pools_hold_on_a_ring_that_has_grown(nodes, tmp_path):
    first = spare_legs("clockwise", architecture="blsr")
    first.save(tmp_path / "plan.json")
    result = with_orders(tmp_path / "plan.json", "AC", kind="1GE", nodes=nodes)
    assert result.cost == first.cost
    names = result.problem.ring.nodes
    legs = result.plan.circuits[0].legs
    starts = {names[span] for leg in legs for span in leg.spans(5)}
    assert starts == {"A", "B"} | ({"New"} if names[0] == "A" else set())


def test_services_that_are_not_due_yet_keep_their_places():
    rows = [Service("A", "B", "1GE", date="2027"), Service("A", "C", "1GE", 2, date="2029")]
    first = designed(rows, cards=[MUX], reserve="1GE=1")
    result = with_orders(first, "BC", kind="1GE", as_of="2028")
    assert result.problem.installed.adms < first.adms == result.adms
    assert [own.legs for own in result.plan.circuits[:3]] == [c.legs for c in first.plan.circuits]


@pytest.mark.parametrize("most", [None, 1])
@pytest.mark.parametrize("blocking", ["rearrangeable", "strict"])
def test_a_renewed_reserve_uses_the_free_room_of_installed_cards(most, blocking):
    rows = [Service("A", "B", "1GE"), Service("C", "D", "1GE")]
    first = designed(rows, cards=[MUX], reserve="1GE=1", max_wavelengths=most)
    assert first.adms == 4
    options = {"reserve": "1GE=1", "max_wavelengths": most, "blocking": blocking}
    renewed = with_orders(first, "AC", "BD", kind="1GE", **options)
    assert renewed.verdict.feasible
    assert renewed.design.wavelengths == first.design.wavelengths


def test_a_reserve_is_renewed_across_the_last_wavelengths():
    cards = [Card("ADM", "OTU1", 10)]
    rows = [Service("A", "B", "1GE"), Service("C", "D", "1GE")]
    pinned = [attrs.evolve(row, wavelength=str(w)) for w, row in enumerate(rows, 1)]
    first = designed(pinned, cards=cards)
    renewed = designed(rows, keep=first, reserve="1GE=1", max_wavelengths=2)
    assert renewed.verdict.feasible
    assert renewed.adms == 7
