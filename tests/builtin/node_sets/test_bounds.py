"""The node-set bound and the exact search, against brute force and on public data."""

import random
from collections import Counter

import attrs
import numpy as np
import pytest

import groomkit
from groomkit_builtin.node_sets import methods
from groomkit_builtin.node_sets.pricer import SetPricer
from groomkit_builtin.node_sets.rows import rows_of
from tests.builtin.test_tiny_rings import drawn_sets, problem_of
from tests.support.brute_force import TinyRing
from tests.support.cases import EXAMPLES
from tests.support.shared import csplib_problem, shared_path, targets


def drawn_ring(draw):
    size = draw.choice([3, 4, 4])
    matrices = [
        [draw.choice([0, 0, 1, 1, 2, 3]) for _ in range(size * (size - 1) // 2)] for _ in range(3)
    ]
    traffic = draw.choice(
        [
            {"listed": tuple(map(tuple, matrices[:1]))},
            {"listed": tuple(map(tuple, matrices))},
            {"limits": tuple(draw.randint(1, 3) for _ in range(size))},
            {"limits": (3,) * size, "pair_limit": 1},
        ]
    )
    return TinyRing(
        size=size,
        granularity=draw.randint(2, 5),
        keep=drawn_sets(draw, size, draw.choice([0, 0, 1, 2]), share=0.5),
        most_nodes=draw.choice([None, None, 2, 3]),
        **traffic,
    )


@pytest.mark.parametrize("few", [0, 4], ids=["whole sets", "few wavelengths"])
def test_no_bound_exceeds_the_optimum_and_the_exact_search_meets_it(monkeypatch, few):
    monkeypatch.setattr(methods, "FEW_WAVELENGTHS", few)
    registry, tally = groomkit.Registry.discover(disabled=["exhaustive", "density"]), Counter()
    for seed in range(60):
        draw = random.Random(seed)
        ring, count = drawn_ring(draw), draw.choice([2, 3, 3])
        context = groomkit.Context.create(problem_of(ring, registry), registry=registry)
        optimum = ring.fewest_adms(count)
        try:
            bound = context.lower_bound(count, thorough=True)
        except groomkit.InfeasibleError:
            bound = None
        assert optimum is None or bound.adms <= optimum, ring
        tally[bound and bound.source if optimum is None or bound.adms == optimum else "short"] += 1
    assert tally["exact-search" if few else "node-sets"] > 10 > 3 >= tally["short"], tally
    assert tally[None] > 0


def test_the_pruned_search_for_a_valuable_set_misses_none():
    draw, ring = np.random.default_rng(0), groomkit.Ring(14, 9)
    parts = draw.integers(0, 5, (12, 91)) * (draw.random((12, 91)) < draw.random((12, 1)))
    stars = [[2 * (node in pair) for pair in ring.pairs] for node in (0, 5, 13)]
    rows = [row for part in [*parts, *np.array(stars)] for row in rows_of(part, 9)]
    multipliers = draw.integers(1, 1000, len(rows)).tolist()
    sets = np.arange(1 << 14)
    inside = np.array([sets >> i & sets >> j & 1 for i, j in ring.pairs])
    values = sum(
        y * np.minimum(np.array(row.circuits) @ inside[list(row.pairs)], row.cap)
        for y, row in zip(multipliers, rows, strict=True)
    )
    pricer = SetPricer(rows, multipliers, ring)
    for installed, size in [(0, 2), (0, 4), (0, 7), (0b1001, 5), (0b110, 2)]:
        best = values[(np.bitwise_count(sets) == size) & (sets & installed == installed)].max()
        assert pricer.ceiling(installed, size, 0, 1e12)[0] == best
        assert pricer.ceiling(installed, size, 0, 100)[0] >= best


def test_the_tutorials_design_is_proved_optimal(registry):
    problem = groomkit.make_problem(EXAMPLES / "metro.csv", circuit="OC-3", line="OC-48")
    result = groomkit.design(problem, registry=registry)
    assert (result.adms, result.optimal) == (16, True)


def test_auto_takes_the_design_that_the_exact_search_finds(registry):
    problem = groomkit.make_problem(EXAMPLES / "metro.csv", circuit="OC-3", line="OC-48")
    unaided = groomkit.Registry.discover(disabled=["search"])
    limited = attrs.evolve(problem, equipment=groomkit.Equipment(max_wavelengths=3))
    assert groomkit.design(limited, registry=unaided).adms == 16


@pytest.mark.parametrize("instance", ["s1ring11", "s2ring11", "s3ring13"])
def test_csplib_optima_are_proved(registry, instance):
    optimum = next(r["optimum"] for r in targets("csplib-sonet") if r["instance"] == instance)
    result = groomkit.design(csplib_problem(instance, registry), registry=registry)
    assert (result.adms, result.optimal) == (int(optimum), True)


def test_abilenes_day_is_bounded_within_two_adms(registry):
    day = shared_path("data/abilene/day.csv")
    context = groomkit.Context.create(groomkit.make_problem(day, circuit="STS-1", line="OC-12"))
    assert 39 <= context.lower_bound(9, thorough=True).adms <= 41
