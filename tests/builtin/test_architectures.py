from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest

import groomkit
from groomkit_builtin.architectures.tunable import guarantees
from tests.support import oracle
from tests.support.cases import design_of, matrix_of, random_design, random_matrices
from tests.support.shared import shared_path


def designed(registry, *sources, effort=0.2, proof_effort=1, **problem):
    return groomkit.design(
        groomkit.make_problem(*sources, registry=registry, **problem),
        registry=registry,
        effort=effort,
        proof_effort=proof_effort,
    )


def assert_routes(result, matrices, registry):
    series = groomkit.Series(result.problem.ring.nodes, matrices)
    routes = groomkit.route(result.problem, result.design, series, registry=registry).to_json()[
        "routes"
    ]
    for step, matrix in zip(routes, matrices, strict=True):
        oracle.assert_valid_routes(
            result.to_json(), step, matrix, hub=result.design.details.get("hub")
        )
        assert step["moved"] == len(step["moves"])


@pytest.mark.parametrize(("architecture", "adms"), [("upsr", 12), ("hub", 9), ("tunable", 7)])
def test_the_papers_seven_nodes(registry, architecture, adms):
    result = designed(registry, nodes=7, granularity=2, limit=1, architecture=architecture)
    assert (result.adms, result.verdict.status) == (adms, "feasible")


@pytest.mark.parametrize(("limit", "adms"), [(10, 28), (2, 15)])
def test_a_hub_on_the_papers_ring(registry, limit, adms):
    result = designed(registry, nodes=15, granularity=16, limit=limit, hub="3")
    assert (result.adms, result.verdict.status, result.design.details["hub"]) == (
        adms,
        "feasible",
        "3",
    )


def test_equation_13_overloads_a_wavelength(registry):
    problem = groomkit.make_problem(nodes=15, granularity=16, limit=10, hub="1")
    two_each = design_of(*([1, node, node + 1] for node in range(2, 16, 2)))
    assert groomkit.check(problem, two_each, registry=registry).status == "infeasible"


def test_a_hub_design_that_must_mix_direct_and_switched_circuits(registry):
    problem = groomkit.make_problem(nodes=6, granularity=2, limit=1, hub="1")
    assert groomkit.check(
        problem, design_of([1, 2, 3, 4], [1, 2, 3, 5, 6]), registry=registry
    ).feasible


@pytest.mark.parametrize("architecture", ["upsr", "hot-spot", "hub", "tunable"])
def test_random_allowed_matrices_are_routed(registry, architecture):
    random = np.random.default_rng(len(architecture))
    for _ in range(10):
        size = int(random.integers(4, 9))
        ring = {
            "nodes": size,
            "granularity": int(random.integers(1, 7)),
            "limit": random.integers(1, 5, size).tolist(),
        }
        hot = {"hot_spot": ["1", "2"], "hot_pair_limit": 1} if architecture == "hot-spot" else {}
        result = designed(
            registry, **ring, architecture=architecture, **hot, effort=0.02, proof_effort=0
        )
        assert result.verdict.feasible
        traffic = groomkit.Context.create(result.problem, registry=registry).problem.traffic
        assert_routes(
            result, [traffic.sample(result.problem.ring, random) for _ in range(8)], registry
        )


@pytest.mark.parametrize("architecture", ["hub", "tunable", "blsr"])
def test_series_are_routed_on_no_more_adms_than_the_plain_ring(registry, architecture):
    random = np.random.default_rng(len(architecture))
    for _ in range(6):
        matrices, granularity = (
            random_matrices(random, int(random.integers(4, 8)), 4),
            int(random.integers(2, 7)),
        )
        result = designed(registry, matrices, granularity=granularity, architecture=architecture)
        assert result.verdict.feasible
        assert (
            result.lower_bound
            <= result.adms
            <= designed(registry, matrices, granularity=granularity).adms
        )
        assert_routes(result, [*matrices, *(matrices // 2)], registry)


def fits(options_of_each, room):
    """Whether one option for each circuit uses no resource more than `room` times."""
    return any(
        max(Counter(r for option in chosen for r in option).values(), default=0) <= room
        for chosen in product(*options_of_each)
    )


def by_brute_force(architecture, design, granularity, matrix):
    size = len(matrix)
    circuits = [pair for pair in combinations(range(size), 2) for _ in range(matrix[pair])]
    if architecture == "hub":
        return fits(
            [
                [(w,) for w in design.common(i, j)]
                + [*product(design.common(i, 0), design.common(0, j))] * (i > 0)
                for i, j in circuits
            ],
            granularity,
        )
    if architecture == "blsr":
        ways = {(i, j): [range(i, j), [*range(j, size), *range(i)]] for i, j in circuits}
        return fits(
            [
                [
                    [(w, slot, span) for span in way]
                    for w in design.common(*c)
                    for slot in range(granularity)
                    for way in ways[c]
                ]
                for c in circuits
            ],
            1,
        )
    count = len(design.wavelengths)
    tunings = product(*(combinations(range(count), design.adms_at(node)) for node in range(size)))
    return any(
        oracle.carries(
            [{n for n, on in enumerate(t) if w in on} for w in range(count)], granularity, matrix
        )
        for t in tunings
    )


@pytest.mark.parametrize("architecture", ["hub", "tunable", "blsr"])
def test_checkers_agree_with_brute_force(registry, architecture):
    random, seen = np.random.default_rng(1), Counter()
    for _ in range(70):
        matrix = np.zeros((5, 5), int)
        for _ in range(random.integers(3, 6)):
            matrix[tuple(sorted(random.choice(5, 2, replace=False)))] += 1
        matrix, granularity = (
            matrix + matrix.T,
            int(random.integers(1, 3)) + (architecture != "blsr"),
        )
        problem = groomkit.make_problem(
            matrix,
            granularity=granularity,
            architecture=architecture,
            registry=registry,
            **({"hub": "1"} if architecture == "hub" else {}),
        )
        design = random_design(random, 5, 2, 0.25)
        verdict = groomkit.check(problem, design, registry=registry)
        assert verdict.status == (
            "feasible"
            if by_brute_force(architecture, design, granularity, matrix)
            else "infeasible"
        )
        seen[verdict.status] += 1
    assert min(seen.values()) >= 15


def test_tuning_saves_when_the_traffic_moves_round(registry):
    pairings = [
        matrix_of(6, dict.fromkeys(pairs, 4))
        for pairs in ([(1, 2), (3, 4), (5, 6)], [(2, 3), (4, 5), (6, 1)], [(1, 4), (2, 5), (3, 6)])
    ]
    fixed, tunable = (
        designed(registry, pairings, granularity=4, architecture=name)
        for name in ("upsr", "tunable")
    )
    assert (tunable.adms, tunable.optimal) == (6, True)
    assert fixed.adms > 6
    assert_routes(tunable, pairings, registry)


def test_the_euler_guarantee_holds():
    random = np.random.default_rng(0)
    for _ in range(100):
        matrix, granularity = (
            random_matrices(random, int(random.integers(3, 10)), 1, most=3)[0],
            int(random.integers(1, 6)),
        )
        adms, wavelengths = guarantees.own_wavelength_needs(
            matrix.sum(axis=1).tolist(), granularity
        )
        tuning = guarantees.on_own_wavelengths(matrix, granularity)
        assert oracle.carries(tuning.wavelengths, granularity, matrix)
        assert len(tuning.wavelengths) <= wavelengths
        assert all(tuning.adms_at(node) <= most for node, most in enumerate(adms))


def test_the_euler_guarantee_wins_on_a_large_ring(registry):
    result = designed(
        registry, nodes=40, granularity=4, limit=6, architecture="tunable", effort=0.01
    )
    assert (result.adms, len(result.design.wavelengths)) == (40 * 4, 40)
    random = np.random.default_rng(0)
    assert_routes(
        result,
        [result.problem.traffic.sample(result.problem.ring, random) for _ in range(3)],
        registry,
    )


def test_node_order_matters_on_the_bidirectional_ring(registry):
    square = groomkit.Series(
        "A,B,C,D", [matrix_of(4, {(1, 2): 1, (2, 3): 1, (3, 4): 1, (4, 1): 1})]
    )
    adms = [
        designed(registry, square, nodes=order, granularity=1, architecture="blsr").adms
        for order in ("A,B,C,D", "A,C,B,D")
    ]
    assert adms[0] == 4 < adms[1]


def test_false_routes_in_a_file_are_not_trusted(registry):
    problem = groomkit.make_problem(
        matrix_of(4, {(1, 3): 1, (2, 4): 1}), granularity=1, architecture="blsr"
    )
    for routes in (
        [[1, 3, 1, 1, 1], [2, 4, 1, 1, 1]],
        [[1, 3, 1, 1, 1], [2, 4, 1, 2, 1]],
        [[1, 3, 1, 1, 1]],
        "x",
    ):
        design = groomkit.Design([range(4)], details={"routes": [routes]})
        assert groomkit.check(problem, design, registry=registry).status == "infeasible"


@pytest.mark.parametrize("strategy", ["envelope", "merge", "search"])
def test_the_bidirectional_ring_on_abilene(registry, strategy):
    problem = groomkit.make_problem(
        shared_path("data/abilene/day.csv"), circuit="STS-1", line="OC-48", architecture="blsr"
    )
    result = groomkit.design(problem, strategy, registry=registry)
    assert result.verdict.feasible
    assert result.adms <= 21
    assert_routes(result, problem.traffic.series.circuits, registry)


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        ({"architecture": "blsr"}, "needs a set of matrices"),
        ({"architecture": "hub", "blocking": "strict"}, "no test for strict"),
        ({"architecture": "tunable", "max_nodes_per_wavelength": 3}, "takes no --max-nodes"),
    ],
)
def test_unsupported_combinations_are_refused(registry, problem, reason):
    with pytest.raises(groomkit.NotApplicableError, match=reason):
        designed(registry, nodes=5, granularity=2, limit=2, **problem)


def test_a_two_fibre_ring_keeps_half_of_each_span_free(registry):
    matrices = random_matrices(np.random.default_rng(3), 6, 2)
    series = groomkit.Series(6, matrices)
    result = designed(registry, series, granularity=7, architecture="blsr-2f")
    assert_routes(result, matrices, registry)
    steps = groomkit.route(result.problem, result.design, registry=registry).steps
    assert {leg.slot for s in steps for c in s.routing.circuits for leg in c.legs} == {0, 1, 2}
    assert result.adms > designed(registry, series, granularity=7, architecture="blsr").adms


def test_a_two_fibre_ring_has_at_most_16_adms_on_a_wavelength(registry):
    problem = groomkit.make_problem(
        nodes=17, granularity=96, traffic="all-to-one", architecture="blsr-2f"
    )
    verdict = groomkit.check(problem, groomkit.Design.full(17, 1), registry=registry)
    assert (verdict.status, "the limit is 16" in verdict.reason) == ("infeasible", True)
