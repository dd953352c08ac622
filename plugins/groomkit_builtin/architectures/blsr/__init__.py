"""The bidirectional ring."""

from groomkit import Architecture, Checker, LowerBound, Strategy, hookimpl
from groomkit_builtin.architectures.blsr.architecture import Blsr, BothWays, TwoFibreBlsr
from groomkit_builtin.architectures.blsr.checker import BlsrChecker
from groomkit_builtin.architectures.blsr.search import AllBlsrDesigns, BlsrSearch


@hookimpl
def groomkit_architectures() -> list[type[Architecture]]:
    return [Blsr, TwoFibreBlsr]


@hookimpl
def groomkit_checkers() -> list[type[Checker]]:
    return [BlsrChecker]


@hookimpl
def groomkit_bounds() -> list[type[LowerBound]]:
    return [BothWays]


@hookimpl
def groomkit_strategies() -> list[type[Strategy]]:
    return [BlsrSearch, AllBlsrDesigns]
