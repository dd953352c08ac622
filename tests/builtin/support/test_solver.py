"""The solver's word counts only where it is a proof."""

import threading

import numpy as np
import pytest
from scipy import optimize

import groomkit
from groomkit_builtin.support.solver import Program, relaxation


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


def test_a_solver_that_overruns_the_time_limit_is_left_behind(registry, monkeypatch):
    problem = groomkit.make_problem(nodes=2, granularity=1, limit=1, registry=registry)
    context = groomkit.Context.create(problem, registry=registry, time_limit=0.01)
    released = threading.Event()
    monkeypatch.setattr("groomkit_builtin.support.solver.GRACE_SECONDS", 0)
    for name in ("milp", "linprog"):
        monkeypatch.setattr(optimize, name, lambda *_, **__: released.wait(60))
    try:
        answer = program_with(5, 6).minimise(context)
        assert (answer.status, answer.reason) == ("unknown", "no answer was found in time")
        assert relaxation([1], np.ones((1, 1)), [1], context) is None
    finally:
        released.set()


@pytest.mark.parametrize(("columns", "is_presolved"), [(100, True), (5000, False)])
def test_a_wide_program_is_not_presolved(context, monkeypatch, columns, is_presolved):
    milp, seen, program = optimize.milp, {}, Program()

    def watched(*costs, options, **arguments):
        seen.update(options)
        return milp(*costs, options=options, **arguments)

    monkeypatch.setattr(optimize, "milp", watched)
    program.require_sum([program.variable(1, cost=1 + n) for n in range(columns)], least=2)
    assert program.minimise(context).values.nonzero()[0].tolist() == [0, 1]
    assert seen["presolve"] is is_presolved
