from collections import Counter

import numpy as np
import pytest

import groomkit
from groomkit_builtin.blocking.game import ring_can_win
from groomkit_builtin.blocking.wide_sense import most_absent
from tests.support import oracle
from tests.support.cases import EXAMPLES, design_of, matrix_of, random_design, random_matrices


def tiny_cases(registry, kind, count):
    """A problem, a design, and the ring as the oracle takes it."""
    random = np.random.default_rng(len(kind))
    for _ in range(count):
        size, granularity = int(random.integers(3, 6)), int(random.integers(1, 4))
        limits, ring = (
            random.integers(1, 3, size),
            {"nodes": size, "granularity": granularity, "registry": registry},
        )
        if kind == "matrices":
            matrices = (
                random_matrices(random, size, 2, most=1)
                * (np.arange(size) < 4)[:, None]
                * (np.arange(size) < 4)
            )
            problem = groomkit.make_problem(matrices, **ring)

            def is_allowed(matrix, matrices=matrices):
                return (matrix <= matrices).all(axis=(1, 2)).any()
        else:
            hot = {"limits": [], "hot": ["1"], "two hot": ["1", "2"]}[kind]
            limits = np.ones(size, int) if hot else limits
            problem = groomkit.make_problem(
                **ring,
                limit=limits.tolist(),
                **({"hot_spot": hot, "hot_pair_limit": 1} if hot else {}),
            )

            def is_allowed(matrix, limits=limits, hot=hot):
                return (np.sum(matrix, axis=1) <= limits)[len(hot) :].all() and (
                    len(hot) < 2 or matrix[0][1] <= 1
                )

        context = groomkit.Context.create(problem, registry=registry)
        design = random_design(
            random,
            size,
            min(context.min_wavelengths + int(random.integers(2)), 3),
            random.uniform(0, 0.25),
        )
        yield context, design, (design.wavelengths, granularity, size, is_allowed)


@pytest.mark.parametrize("kind", ["limits", "matrices", "hot", "two hot"])
def test_strict_agrees_with_enumerating_every_state(registry, kind):
    seen = Counter()
    for context, design, ring in tiny_cases(registry, kind, 70):
        verdict = context.derive(blocking="strict").check(design)
        assert verdict.status == ("feasible" if oracle.is_strict(*ring) else "infeasible")
        seen[verdict.status] += 1
        if not verdict.feasible:
            state = tuple(
                sorted(
                    (c.source, c.target, c.legs[0].wavelength)
                    for c in verdict.blocking_state.circuits
                )
            )
            assert state in oracle.states(*ring)
            assert dict(oracle.arrivals(state, *ring))[verdict.blocked_pair] == []
    assert min(seen["feasible"], seen["infeasible"]) >= 12


@pytest.mark.parametrize("kind", ["limits", "matrices"])
def test_wide_sense_agrees_with_the_plain_game(registry, kind):
    beyond_strict = 0
    for context, design, ring in tiny_cases(registry, kind, 90):
        wins = oracle.is_wide_sense(*ring)
        assert context.derive(blocking="wide-sense").check(design).status == (
            "feasible" if wins else "infeasible"
        )
        assert ring_can_win(context.problem, design, context) == wins
        beyond_strict += wins and not oracle.is_strict(*ring)
    assert beyond_strict


def test_theorem_2(registry):
    for nodes in range(3, 14):
        for granularity in range(1, 6):
            problem = groomkit.make_problem(
                nodes=nodes, granularity=granularity, limit=1, blocking="strict", registry=registry
            )
            context = groomkit.Context.create(problem, registry=registry)
            full = groomkit.Design.full(nodes, context.min_wavelengths)
            assert context.check(full).feasible
            assert context.check(full.without(0, nodes // 2)).status == "infeasible"


def test_lemma_7_allows_five_removals_in_example_4(registry):
    assert 5 * most_absent(15, 16, 10, 5) == 5
    problem = groomkit.make_problem(nodes=15, granularity=16, limit=10, blocking="wide-sense")
    one_each = groomkit.Design(set(range(15)) - {index} for index in range(5))
    assert groomkit.check(problem, one_each, registry=registry).status == "unknown"
    verdict = groomkit.check(problem, one_each.without(0, 9), registry=registry)
    assert verdict.status == "infeasible"
    assert "Lemma 7" in verdict.reason


def test_a_design_for_r_star_is_nonblocking_only_in_the_wide_sense(registry):
    design = design_of([1, 2], [1, 2, 3])
    strict, wide = (
        groomkit.check(
            groomkit.make_problem(EXAMPLES / "triangle.csv", granularity=2, blocking=sense),
            design,
            registry=registry,
        )
        for sense in ("strict", "wide-sense")
    )
    assert (strict.status, strict.counterexample, wide.status) == ("infeasible", None, "feasible")


@pytest.mark.parametrize("sense", ["strict", "wide-sense"])
def test_designs_for_a_stricter_sense_pass_its_check(registry, sense):
    problem = groomkit.make_problem(EXAMPLES / "example1.csv", granularity=4, blocking=sense)
    result = groomkit.design(problem, registry=registry)
    matrices = problem.traffic.series.circuits
    ring = (
        result.design.wavelengths,
        4,
        5,
        lambda matrix: (matrix <= matrices).all(axis=(1, 2)).any(),
    )
    assert result.verdict.feasible
    assert result.adms < result.no_grooming
    assert {"strict": oracle.is_strict, "wide-sense": oracle.is_wide_sense}[sense](*ring)


def test_fixed_slots_never_move(registry):
    series = groomkit.Series(
        3,
        [
            matrix_of(3, circuits)
            for circuits in ({(1, 2): 2, (2, 3): 1}, {(1, 3): 1, (2, 3): 1}, {(1, 2): 2, (1, 3): 1})
        ],
    )
    problem = groomkit.make_problem(series, granularity=2)
    routes = groomkit.route(
        problem, design_of([1, 2, 3], [1, 2]), fixed_slots=True, registry=registry
    )
    assert [step.moved for step in routes.steps] == [0, 0, 0]
    assert len({circuit for step in routes.steps for circuit in step.routing.circuits}) == 4
