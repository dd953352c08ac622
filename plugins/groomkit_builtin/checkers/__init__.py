"""The checkers of the plain ring. Exactly one applies to each traffic class."""

from groomkit import Checker, hookimpl
from groomkit_builtin.checkers.any_class import AskTheClass, Inequalities, Samples
from groomkit_builtin.checkers.limits import BranchAndBound
from groomkit_builtin.checkers.matrices import MaxFlow


@hookimpl
def groomkit_checkers() -> list[type[Checker]]:
    return [BranchAndBound, MaxFlow, AskTheClass, Inequalities, Samples]
