import numpy as np
import pytest

import groomkit
import groomkit.testing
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
