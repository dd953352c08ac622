"""Expected failures. Each is one line for the user and carries the command's exit status."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import ClassVar


class GroomkitError(Exception):
    """Base of every expected failure."""

    exit_status: ClassVar[int] = 2


class InputError(GroomkitError):
    """A file, option or argument is wrong."""


class NotApplicableError(InputError):
    """A plugin was asked for a problem that it does not handle."""


class InfeasibleError(GroomkitError):
    """It is proved that no design, or no routing, exists."""

    exit_status = 1


class UndecidedError(GroomkitError):
    """Nothing was found, and nothing was proved impossible."""

    exit_status = 3


class PluginError(UndecidedError):
    """A plugin raised, or returned something that its contract rules out."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """Make the end of a message about an unknown name.

    Parameters
    ----------
    word
        The unknown name.
    known
        The names that exist.

    Returns
    -------
    str
        The nearest known name, or the first few of them.

    Examples
    --------
    >>> groomkit.suggestion("serch", ["search", "paper"])
    "; did you mean 'search'?"
    """
    names = sorted(set(known))
    if close := get_close_matches(word, names, n=1):
        return f"; did you mean {close[0]!r}?"
    if not names:
        return ""
    return f"; choose from {', '.join(names[:12])}{', ...' if len(names) > 12 else ''}"


def one_line(error: BaseException) -> str:
    """An unexpected exception as its type and message, on one line."""
    message = " ".join(str(error).split())
    return f"{type(error).__name__}: {message}" if message else type(error).__name__


@contextmanager
def at_place(place: str) -> Iterator[None]:
    """Put a place before the message of any `InputError` that is raised inside.

    Parameters
    ----------
    place
        Such as a file or a line.

    Examples
    --------
    >>> with groomkit.at_place("line 3"):
    ...     raise groomkit.InputError("no value")
    Traceback (most recent call last):
    groomkit.errors.InputError: line 3: no value
    """
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
