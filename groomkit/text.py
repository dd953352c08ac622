"""Small helpers for text that people read."""

import unicodedata
from collections.abc import Iterable

_DIRECTION_CONTROLS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def printable(text: str) -> str:
    """`text` with control characters spelt out, so that it can't steer a terminal."""
    return "".join(
        character.encode("unicode_escape").decode()
        if unicodedata.category(character) in {"Cc", "Cs", "Zl", "Zp"}
        or character in _DIRECTION_CONTROLS
        else character
        for character in text
    )


def name_key(name: str) -> str:
    """What two spellings of one node's name share: case and outer spaces don't count."""
    return unicodedata.normalize("NFKC", name).strip("\0\ufeff\u200b").strip().casefold()


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """'1 wavelength', '2 wavelengths'."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def listed(items: Iterable[object]) -> str:
    """'1', '1 and 2', '1, 2 and 3'."""
    *rest, last = [str(item) for item in items] or ["none"]
    return f"{', '.join(rest)} and {last}" if rest else last
