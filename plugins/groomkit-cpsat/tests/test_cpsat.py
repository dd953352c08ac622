import numpy as np
import pytest

import groomkit
import groomkit.testing
from groomkit_cpsat import CpSat


class TestCpSat(groomkit.testing.StrategySuite):
    plugin = CpSat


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
