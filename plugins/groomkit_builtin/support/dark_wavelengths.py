"""Counts of wavelengths."""

from collections.abc import Collection, Sequence


def drop_dark(wavelengths: Sequence[Collection[int]], installed: int) -> list[int]:
    """The wavelengths to keep: those with an ADM, and the installed ones, in their places."""
    return [index for index, members in enumerate(wavelengths) if members or index < installed]
