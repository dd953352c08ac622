from itertools import islice

import numpy as np
import pytest
from hypothesis import example, given, settings, strategies as st

import groomkit
from groomkit_builtin.paper import maximal_matrices, maximal_matrix
from tests.support import oracle
from tests.support.cases import EXAMPLES, design_of, matrix_of
from tests.support.shared import targets

CONSTRUCTIONS = ["two-wavelength", "disjoint", "overlap", "cyclic", "decompose"]


def constructed(registry, names=CONSTRUCTIONS, **ring):
    problem, results = groomkit.make_problem(registry=registry, **ring), {}
    for name in names:
        try:
            results[name] = groomkit.design(problem, name, registry=registry, proof_effort=0)
        except groomkit.NotApplicableError:
            continue
    return results


def from_file(registry, name, strategy, **more):
    problem = groomkit.make_problem(EXAMPLES / name, nodes=5, granularity=4, registry=registry)
    return groomkit.design(problem, strategy, registry=registry, **more)


def test_the_first_example(registry):
    result = from_file(registry, "all-to-one.csv", "all-to-one")
    assert (result.no_grooming, result.adms, result.optimal) == (10, 6, True)


def test_example_1(registry):
    assert from_file(registry, "example1.csv", "envelope").adms == 6


def test_example_2(registry):
    adms = {
        name: from_file(registry, "example2.csv", name).adms
        for name in ("no-grooming", "envelope", "merge")
    }
    assert adms == {"no-grooming": 10, "envelope": 11, "merge": 7}
    for name in ("milp", "auto"):
        result = from_file(registry, "example2.csv", name)
        assert (result.adms, result.optimal) == (7, True)


def test_equally_good_designs_merge_to_7_or_8(registry):
    assert {
        from_file(registry, "example2.csv", "merge", tries=1, seed=seed).adms for seed in range(12)
    } == {7, 8}


def test_example_3_meets_lemma_2_with_equality(registry):
    result = groomkit.design(
        groomkit.make_problem(nodes=5, granularity=2, limit=2), registry=registry
    )
    assert (result.adms, result.optimal) == (11, True)
    assert min(map(len, result.design.wavelengths)) == 5 - (3 - 1) * 2 // 2


def test_example_4(registry):
    results = constructed(
        registry, ["no-grooming", *CONSTRUCTIONS], nodes=15, granularity=16, limit=10
    )
    assert {name: r.adms for name, r in results.items()} == {
        "no-grooming": 75,
        "disjoint": 60,
        "overlap": 55,
        "cyclic": 55,
    }
    assert results["cyclic"].lower_bound == 53
    absent = [set(range(15)) - members for members in results["cyclic"].design.wavelengths]
    assert absent == [{(3 * index + step) % 15 for step in range(4)} for index in range(5)]


def test_example_5(registry):
    assert constructed(registry, nodes=5, granularity=2, limit=6)["decompose"].adms == 32


@pytest.mark.parametrize("table", ["figure8", "rings"])
def test_the_papers_column_and_its_bound(registry, table):
    for row in targets(table):
        ring = {key: int(row[key]) for key in ("nodes", "granularity", "limit")}
        results = constructed(registry, [*CONSTRUCTIONS, "paper"], **ring)
        assert all(result.verdict.feasible for result in results.values())
        best = results.pop("paper")
        assert best.adms == min(result.adms for result in results.values()) == int(row["paper"])
        assert (best.no_grooming, best.lower_bound) == (
            int(row["no_grooming"]),
            int(row["lower_bound"]),
        )


@settings(max_examples=300)
@given(st.integers(2, 24), st.integers(1, 24), st.integers(1, 30), st.integers(0, 2), st.booleans())
@example(15, 16, 7, 0, False)
@example(15, 16, 8, 0, False)
@example(5, 2, 5, 0, False)
def test_every_construction_is_feasible(registry, nodes, granularity, limit, spare, has_hot_spot):
    circuits = (nodes - 1) * limit if has_hot_spot else nodes * limit // 2
    wavelengths = -(-circuits // granularity) + spare
    if wavelengths <= 40:
        ring = {
            "nodes": nodes,
            "granularity": granularity,
            "limit": limit,
            "wavelengths": wavelengths,
        }
        results = constructed(registry, **ring, **({"hot_spot": "1"} if has_hot_spot else {}))
        assert {result.verdict.status for result in results.values()} == {"feasible"}


@pytest.mark.parametrize("limit", [7, 8])
def test_program_p_as_printed_is_infeasible(registry, limit):
    problem = groomkit.make_problem(nodes=15, granularity=16, limit=limit)
    printed = groomkit.design(problem, "cyclic", as_printed=True, registry=registry)
    assert (printed.adms, printed.verdict.status, printed.design.common(3, 9)) == (
        44,
        "infeasible",
        [],
    )
    assert groomkit.design(problem, "cyclic", registry=registry).adms == 48


def test_equation_3_rounds_up(registry):
    problem = groomkit.make_problem(nodes=15, granularity=16, limit=10)
    assert groomkit.Context.create(problem, registry=registry).min_wavelengths == 5
    assert not groomkit.check(
        problem, groomkit.Design.full(15, 75 // 16), registry=registry
    ).feasible


def test_odd_limits_do_not_decompose(registry):
    """One slot carries any 1-allowable traffic on three nodes; two don't carry the 2-allowable."""
    one, two = (groomkit.make_problem(nodes=3, granularity=1, limit=limit) for limit in (1, 2))
    assert groomkit.check(one, design_of([1, 2, 3]), registry=registry).feasible
    verdict = groomkit.check(two, design_of([1, 2, 3], [1, 2, 3]), registry=registry)
    assert verdict.counterexample.tolist() == [[0, 1, 1], [1, 0, 1], [1, 1, 0]]


@given(st.integers(2, 12), st.integers(0, 9))
def test_maximal_matrices_are_allowed_and_largest(nodes, limit):
    for matrix in [
        *islice(maximal_matrices(nodes, limit), 3),
        *islice(maximal_matrices(nodes, limit, seed=1), 3),
    ]:
        assert matrix.sum(axis=1).max() <= limit
        assert matrix.sum() // 2 == nodes * limit // 2


def test_the_papers_own_maximal_matrix():
    assert (
        maximal_matrix(range(5), 3)
        == matrix_of(5, {(1, 2): 2, (3, 4): 2, (2, 3): 1, (4, 5): 1, (5, 1): 1})
    ).all()


@pytest.mark.parametrize(
    ("granularity", "circuits"), [(4, 1), (4, 3), (5, 3), (5, 2), (3, 4), (4, 4)]
)
def test_all_to_one_is_optimal_for_equal_demands(registry, granularity, circuits):
    problem = groomkit.make_problem(
        nodes=4, granularity=granularity, traffic="all-to-one", circuits=circuits
    )
    result = groomkit.design(problem, "all-to-one", registry=registry)
    matrices = problem.traffic.matrices(problem.ring).circuits
    assert result.optimal
    assert result.adms == oracle.fewest_adms(4, 4, granularity, matrices)


def test_all_to_all_by_name(registry):
    problem = groomkit.make_problem(nodes=9, granularity=4, traffic="all-to-all")
    assert (problem.traffic.matrices(problem.ring).circuits[0] == 1 - np.eye(9)).all()
    result = groomkit.design(problem, registry=registry)
    assert (result.adms, result.optimal) == (36, True)
