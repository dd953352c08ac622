"""How a traffic class describes itself, which decides the checker that it gets."""

from typing import Literal

from groomkit import LimitedTraffic, Problem, provides

Description = Literal["limits", "matrices", "counterexample", "inequalities", "sample"]


def description_of(problem: Problem) -> Description | None:
    """The most useful of the descriptions that the class provides."""
    traffic = problem.traffic
    if isinstance(traffic, LimitedTraffic):
        return "limits"
    if traffic.matrices(problem.ring) is not None:
        return "matrices"
    methods: tuple[Description, ...] = ("counterexample", "inequalities", "sample")
    return next((method for method in methods if provides(traffic, method)), None)


def unless_described_by(problem: Problem, description: Description) -> str | None:
    """A reason to skip, for a method that needs that description."""
    if description_of(problem) == description:
        return None
    return {
        "limits": "it is for per-node limits",
        "matrices": "it is for sets of matrices",
    }.get(description, f"it is for traffic classes that provide `{description}`")
