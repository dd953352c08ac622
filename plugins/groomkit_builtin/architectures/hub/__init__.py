"""A ring with one node that can switch circuits between wavelengths."""

from groomkit import Architecture, Checker, Strategy, hookimpl
from groomkit_builtin.architectures.hub.architecture import Hub
from groomkit_builtin.architectures.hub.checker import HubChecker
from groomkit_builtin.architectures.hub.search import HubSearch


@hookimpl
def groomkit_architectures() -> list[type[Architecture]]:
    return [Hub]


@hookimpl
def groomkit_checkers() -> list[type[Checker]]:
    return [HubChecker]


@hookimpl
def groomkit_strategies() -> list[type[Strategy]]:
    return [HubSearch]
