import numpy as np
import pytest

import groomkit
from tests.support import oracle
from tests.support.cases import random_design


@pytest.fixture(scope="module")
def example_4(registry):
    return groomkit.design(
        groomkit.make_problem(nodes=15, granularity=16, limit=10), registry=registry
    )


def calls_of(circuits):
    return [(c.source, c.target, c.legs[0].wavelength) for c in circuits]


def test_route_moves_as_few_as_brute_force(registry):
    random, moved = np.random.default_rng(0), 0
    problem = groomkit.make_problem(nodes=5, granularity=2, limit=2)
    for _ in range(60):
        design = random_design(random, 5, 3, 0.2)
        matrices = [problem.traffic.sample(problem.ring, random) for _ in range(12)]
        matrices = [matrix for matrix in matrices if oracle.carries(design.wavelengths, 2, matrix)]
        if matrices:
            steps = groomkit.route(
                problem, design, groomkit.Series(5, matrices), registry=registry
            ).steps
            for before, step, matrix in zip(steps, steps[1:], matrices[1:], strict=False):
                assert step.moved == oracle.fewest_moves(
                    design.wavelengths, 2, calls_of(before.routing.circuits), matrix
                )
                moved += step.moved
    assert moved >= 15


def test_a_live_ring_moves_as_few_as_brute_force(registry):
    random, longest = np.random.default_rng(1), 0
    problem = groomkit.make_problem(nodes=5, granularity=2, limit=2)
    for _ in range(40):
        design = random_design(random, 5, 3, 0.3)
        ring = groomkit.LiveRing(problem, design, rule="random", registry=registry)
        for _ in range(40):
            if ring.calls and random.random() < 0.3:
                ring.disconnect(int(random.choice(list(ring.calls))))
            pair, before = sorted(random.choice(5, 2, replace=False).tolist()), ring.calls
            matrix = np.zeros((5, 5), int)
            for i, j, *_ in [*calls_of(before.values()), pair]:
                matrix[i, j] += 1
            if not oracle.carries(design.wavelengths, 2, matrix):
                with pytest.raises(groomkit.BlockedError):
                    ring.connect(*pair)
                assert ring.calls == before
                continue
            connection = ring.connect(*pair)
            assert len(connection.moves) == oracle.fewest_moves(
                design.wavelengths, 2, calls_of(before.values()), matrix
            )
            assert ring.calls == before | {move.call: move.after for move in connection.moves} | {
                connection.call: connection.circuit
            }
            assert len(
                {(c.legs[0].wavelength, c.legs[0].slot) for c in ring.calls.values()}
            ) == len(ring.calls)
            longest = max(longest, len(connection.moves))
    assert longest >= 2


def test_calls_take_names_and_wrong_ones_are_refused(example_4):
    ring = groomkit.LiveRing(example_4.problem, example_4.design)
    call = ring.connect("15", "2")
    assert (call.circuit.source, call.circuit.target, call.moves) == (1, 14, ())
    ring.disconnect(call)
    for mistake in (
        lambda: ring.disconnect(call),
        lambda: ring.connect("1", "1"),
        lambda: ring.connect("1", "16"),
    ):
        with pytest.raises(groomkit.InputError):
            mistake()


@pytest.mark.parametrize(
    "rule", ["first-fit", "least-loaded", "most-loaded", "fewest-nodes", "random"]
)
def test_with_rearranging_a_proved_design_never_blocks(example_4, registry, rule):
    outcome = groomkit.simulate(
        example_4.problem, example_4.design, calls=3000, rule=rule, load=400, registry=registry
    )
    assert (outcome.calls, outcome.blocked) == (3000, 0)
    assert outcome.moves > 0


def test_without_rearranging_it_blocks_and_a_seed_repeats(example_4, registry):
    first, again, other = (
        groomkit.simulate(
            example_4.problem,
            example_4.design,
            calls=4000,
            rearrange=False,
            seed=seed,
            registry=registry,
        )
        for seed in (1, 1, 2)
    )
    assert first == again != other
    assert first.moves == 0
    assert 0 < first.blocking.low < first.blocked / 4000 < first.blocking.high


def test_blocking_agrees_with_erlangs_formula(registry):
    """Three slots offered two Erlangs lose 4/19 of the calls."""
    problem = groomkit.make_problem(nodes=2, granularity=3, limit=100)
    outcome = groomkit.simulate(
        problem, groomkit.Design.full(2, 1), calls=20_000, load=2, registry=registry
    )
    assert outcome.blocking.low < 4 / 19 < outcome.blocking.high


@pytest.mark.parametrize("architecture", ["hub", "tunable"])
def test_other_architectures_are_simulated_through_their_routers(registry, architecture):
    problem = groomkit.make_problem(nodes=7, granularity=2, limit=1, architecture=architecture)
    design = groomkit.design(problem, registry=registry).design
    assert groomkit.simulate(problem, design, calls=200, registry=registry).blocked == 0
