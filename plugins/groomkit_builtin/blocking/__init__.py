"""Strict-sense and wide-sense nonblocking on the plain ring."""

from groomkit import Checker, hookimpl
from groomkit_builtin.blocking.strict import Strict
from groomkit_builtin.blocking.wide_sense import WideSense


@hookimpl
def groomkit_checkers() -> list[type[Checker]]:
    return [Strict, WideSense]
