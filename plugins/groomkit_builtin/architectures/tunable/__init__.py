"""A ring whose ADMs have tunable lasers, so that their wavelengths change with the traffic."""

from groomkit import Architecture, Checker, Strategy, hookimpl
from groomkit_builtin.architectures.tunable.architecture import Tunable
from groomkit_builtin.architectures.tunable.checker import TunableChecker
from groomkit_builtin.architectures.tunable.search import AllTunableDesigns, TunableSearch


@hookimpl
def groomkit_architectures() -> list[type[Architecture]]:
    return [Tunable]


@hookimpl
def groomkit_checkers() -> list[type[Checker]]:
    return [TunableChecker]


@hookimpl
def groomkit_strategies() -> list[type[Strategy]]:
    return [TunableSearch, AllTunableDesigns]
