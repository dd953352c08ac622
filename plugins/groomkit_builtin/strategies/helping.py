"""Solving a related problem on the way to one's own. Its failures prove nothing about that."""

from contextlib import suppress
from typing import Any

from groomkit import Context, Design, InfeasibleError, InputError, Strategy
from groomkit_builtin.strategies.search import Search


def related_design(related: Context, strategy: Strategy | str) -> Design | None:
    """The best design that a strategy finds and the checkers don't refute."""
    with suppress(InfeasibleError, InputError):  # it may need more equipment than there is
        if related.wavelengths and related.min_wavelengths == 0:
            return related.problem.keep or Design([])
        related.run(strategy)
    return related.best


def plain_design(context: Context, effort: float, **changes: Any) -> Design | None:
    """The search's design for the plain ring, rearrangeably nonblocking."""
    plain = context.derive(architecture=None, blocking="rearrangeable", **changes)
    related_design(plain, "all-to-one")  # optimal at once, where it applies
    return related_design(plain, Search(effort))


def plain_floor(context: Context) -> float:
    """No design for the plain ring has fewer ADMs."""
    plain = context.derive(architecture=None, blocking="rearrangeable")
    try:
        return plain.lower_bound(plain.wavelengths[-1]).adms
    except (InfeasibleError, InputError):
        return float("inf")
