"""The plain unidirectional ring."""

from groomkit import Architecture, hookimpl
from groomkit_builtin.architectures.upsr.architecture import Upsr


@hookimpl
def groomkit_architectures() -> list[type[Architecture]]:
    return [Upsr]
