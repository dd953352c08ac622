"""What all plugins share."""

from typing import TYPE_CHECKING, ClassVar

from groomkit.contracts.features import ANY, FIRST_FEATURES

if TYPE_CHECKING:
    from groomkit.contracts.problem import Problem


class Plugin:
    """A named class. Its attrs fields are its options; its docstring's first line is its help."""

    name: ClassVar[str]
    kind: ClassVar[str]
    priority: ClassVar[int] = 0
    """Higher goes first where several apply."""
    default: ClassVar[bool] = False
    """Whether it is used when the user names none of its kind."""


class Method(Plugin):
    """A plugin that works on some problems and not on others.

    Two methods may share a name when they differ in `architectures` or `blocking`:
    that is how an architecture brings its own `search`.
    """

    architectures: ClassVar[tuple[str, ...]] = ()
    """Names of architectures. Empty means the default one; `("*",)` means any."""
    blocking: ClassVar[tuple[str, ...]] = ("rearrangeable",)
    """Senses of nonblocking; `("*",)` means any."""
    handled_features: ClassVar[tuple[str, ...]] = FIRST_FEATURES
    """It is skipped on a problem with any other of `Problem.features`; `("*",)` means any."""

    def skip_reason(self, problem: "Problem") -> str | None:
        """Why this does not apply to the problem, or None when it does."""
        return None


def is_for_architecture(method: type[Method], problem: "Problem") -> bool:
    if not method.architectures:
        return problem.architecture.default
    return bool({problem.architecture.name, ANY} & set(method.architectures))


def provides(plugin: Plugin, method: str) -> bool:
    """Whether a plugin overrides one of its contract's optional methods."""
    return sum(method in vars(base) for base in type(plugin).__mro__) > 1
