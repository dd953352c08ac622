"""Diverse groups and chains in the integer programs and the bounds, on cases with known answers."""

import pytest

import groomkit
from groomkit import Design, Service

UPLINKS = [Service("A", "C", "1GE", 2, diverse="uplinks")]


def problem_of(rows, registry, **settings):
    cards = [groomkit.Card("ADM", "OTU2", 10)]
    return groomkit.make_problem(
        rows, nodes=list("ABCD"), cards=cards, registry=registry, **settings
    )


def status(rows, wavelengths, registry):
    design = Design(wavelengths, cards=["ADM"] * len(wavelengths))
    return groomkit.check(problem_of(rows, registry), design, registry=registry).status


def test_a_group_needs_a_wavelength_for_each_member(registry):
    result = groomkit.design(problem_of(UPLINKS, registry), "site-sets", registry=registry)
    assert (result.cost, result.optimal, result.baseline_cost) == (40, True, 40)
    assert status(UPLINKS, [{0, 2}], registry) == "infeasible"
    assert status(UPLINKS, [{0, 2}, {0, 2}], registry) == "feasible"


def test_two_with_the_same_ends_take_different_ways(registry):
    full = Service("A", "C", "10GE", 2, protection="none", path="clockwise")
    assert status([*UPLINKS, full], [{0, 2}] * 2, registry) == "infeasible"
    assert status([*UPLINKS, full], [{0, 2}] * 3, registry) == "feasible"


@pytest.mark.parametrize("bound", ["site-sets", "loaded-wavelengths"])
def test_bounds_know_that_a_chain_has_one_way(bound):
    others = {"site-sets", "loaded-wavelengths"} - {bound}
    registry = groomkit.Registry.discover(disabled=others)
    problem = problem_of([Service("A", "C", "10GE", 2)], registry, architecture="chain")
    least = groomkit.Context.create(problem, registry=registry).lower_bound(96, thorough=True)
    assert (least.value, least.source) == (40, bound)
