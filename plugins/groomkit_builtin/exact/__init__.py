"""Exact optimisation."""

from groomkit import Strategy, hookimpl
from groomkit_builtin.exact.milp import Milp


@hookimpl
def groomkit_strategies() -> list[type[Strategy]]:
    return [Milp]
