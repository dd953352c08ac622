"""The pluggy hooks. Each returns plugin classes, or instances with their options preset."""

from collections.abc import Iterable

import pluggy

from groomkit.contracts.architecture import Architecture
from groomkit.contracts.base import Plugin
from groomkit.contracts.methods import Checker, LowerBound, Strategy
from groomkit.contracts.reader import Reader
from groomkit.contracts.suite import Suite
from groomkit.contracts.traffic import TrafficClass

PROJECT = "groomkit"
hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)

CONTRACTS: dict[str, type[Plugin]] = {
    "groomkit_traffic_classes": TrafficClass,
    "groomkit_architectures": Architecture,
    "groomkit_strategies": Strategy,
    "groomkit_checkers": Checker,
    "groomkit_bounds": LowerBound,
    "groomkit_readers": Reader,
    "groomkit_suites": Suite,
}


@hookspec
def groomkit_traffic_classes() -> Iterable[type[TrafficClass] | TrafficClass]:
    """Sets of matrices that a design must carry."""
    return ()


@hookspec
def groomkit_architectures() -> Iterable[type[Architecture] | Architecture]:
    """Kinds of ring and equipment."""
    return ()


@hookspec
def groomkit_strategies() -> Iterable[type[Strategy] | Strategy]:
    """Ways to place ADMs."""
    return ()


@hookspec
def groomkit_checkers() -> Iterable[type[Checker] | Checker]:
    """Ways to prove or refute a design."""
    return ()


@hookspec
def groomkit_bounds() -> Iterable[type[LowerBound] | LowerBound]:
    """Lower bounds on the number of ADMs."""
    return ()


@hookspec
def groomkit_readers() -> Iterable[type[Reader] | Reader]:
    """Formats of traffic files."""
    return ()


@hookspec
def groomkit_suites() -> Iterable[type[Suite] | Suite]:
    """Named problems with their best known counts, for `bench`."""
    return ()
