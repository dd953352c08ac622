"""What all plugins share."""

from typing import TYPE_CHECKING, ClassVar

from groomkit.contracts.features import ANY, FIRST_FEATURES

if TYPE_CHECKING:
    from groomkit.contracts.problem import Problem


PLAIN_RING = "upsr"
"""The name of the unidirectional ring with fixed lasers and no switching."""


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
    """Names of architectures. Empty means the plain ring; `("*",)` means any."""
    blocking: ClassVar[tuple[str, ...]] = ("rearrangeable",)
    """Senses of nonblocking; `("*",)` means any."""
    handled_features: ClassVar[tuple[str, ...]] = FIRST_FEATURES
    """It is skipped on a problem with any other of `Problem.features`; `("*",)` means any."""

    required_features: ClassVar[tuple[str, ...]] = ()
    """It is only for problems with all of these, and there it overrides others of its name."""

    def skip_reason(self, problem: "Problem") -> str | None:
        """Why this does not apply to the problem, or None when it does."""
        return None


def is_for_architecture(method: type[Method], problem: "Problem") -> bool:
    return bool({problem.architecture.name, ANY} & set(method.architectures or [PLAIN_RING]))


def provides(plugin: Plugin, method: str) -> bool:
    """Say whether a plugin overrides one of its contract's optional methods.

    Parameters
    ----------
    plugin
        An instance.
    method
        The method's name.

    Returns
    -------
    bool
        False if it only inherits the default.

    Examples
    --------
    >>> problem = groomkit.make_problem(nodes=5, granularity=2, limit=2)
    >>> groomkit.provides(problem.traffic, "counterexample")
    False
    """
    return sum(method in vars(base) for base in type(plugin).__mro__) > 1
