"""Leaving out the wavelengths that have no ADM."""

from collections.abc import Collection, Sequence

from groomkit import Design, Problem


def drop_dark(wavelengths: Sequence[Collection[int]], installed: int) -> list[int]:
    """The wavelengths to keep: those with an ADM, and the installed ones, in their places."""
    return [index for index, members in enumerate(wavelengths) if members or index < installed]


def lit_design(wavelengths: Sequence[Collection[int]], problem: Problem) -> Design:
    lit = drop_dark(wavelengths, len(problem.installed.wavelengths))
    return Design(wavelengths[index] for index in lit)
