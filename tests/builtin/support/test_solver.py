"""The solver's word counts only where it is a proof."""

import pytest
from scipy import optimize

import groomkit
from groomkit_builtin.support.solver import Program


@pytest.fixture
def context(registry):
    problem = groomkit.make_problem(nodes=2, granularity=1, limit=1, registry=registry)
    return groomkit.Context.create(problem, registry=registry)


def program_with(weight, least):
    program = Program()
    program.require([(program.variable(1), weight), (program.variable(1, cost=1), 1)], least=least)
    return program


def test_small_numbers_give_proofs(context):
    answer = program_with(5, 6).minimise(context)
    assert (answer.status, answer.values.tolist()) == ("solved", [1, 1])
    assert 0.99 < answer.bound <= 1
    assert program_with(5, 7).solution(context) is None


@pytest.mark.parametrize("weight", [10**6, 10**15, 10**400])
def test_numbers_that_are_far_apart_prove_nothing(context, weight):
    assert program_with(weight, weight + 2).minimise(context).status == "unknown"
    with pytest.raises(groomkit.UndecidedError, match="too large or too far apart"):
        program_with(weight, weight + 2).solution(context)


@pytest.mark.parametrize(
    ("status", "message", "values", "words"),
    [
        (2, "The problem is infeasible. (HiGHS Status 2: Model error)", None, "solver failed"),
        (1, "Time limit reached.", None, "in time"),
        (0, "Optimization terminated successfully.", [1.0, 0.0], "exact arithmetic"),
    ],
)
def test_errors_and_time_outs_are_unknown(context, monkeypatch, status, message, values, words):
    outcome = optimize.OptimizeResult(status=status, message=message, x=values, fun=None)
    monkeypatch.setattr(optimize, "milp", lambda *_, **__: outcome)
    answer = program_with(5, 6).minimise(context)
    assert answer.status == "unknown"
    assert words in answer.reason
