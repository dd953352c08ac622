"""Names that are so alike that they may be one site, spelt in two ways."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from groomkit.text import name_key

_ROOMS = r"hall|room|floor|rack|suite|cage|building|bldg|raum|halle|salle|sala"
_PART_OF_SITE = re.compile(rf"\W+(({_ROOMS})\b.*|\d+\w* floor|pop|site|exchange)$|\s*\(\D*\)$")
_PATH = re.compile(r"\s*(?:→|->|>|/|\\)\s*")
_OTHER_SPELLINGS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})


def near_twins(names: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each name that is nearly an earlier one, with the first such."""
    for place, name in enumerate(names):
        if twin := next((other for other in names[:place] if _are_twins(name, other)), None):
            yield name, twin


def _words(name: str) -> list[str]:
    """Without accents and punctuation. The numbers 01 and 1 are the same."""
    letters = unicodedata.normalize("NFKD", name_key(name))
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return [word.lstrip("0") or "0" for word in re.findall(r"\d+|[^\W\d_]+", plain)]


def _are_twins(one: str, other: str) -> bool:
    if _spellings(one) & _spellings(other):
        return True
    first = _words(one)
    second = _words(other)
    if len(first) != len(second):
        return False
    differing = [pair for pair in zip(first, second, strict=True) if pair[0] != pair[1]]
    if len(differing) != 1 or any(word.isdigit() for word in differing[0]):
        return False
    short, long = sorted(differing[0], key=len)
    if _is_series(one, other) or re.fullmatch("[ivx]+", short + long):
        return False
    return _is_abbreviation(short, long, len(first) > 1) or (
        len(long) > 3 and len("".join(first)) > 4 and _is_one_slip(short, long)
    )


def _spellings(name: str) -> set[str]:
    """What a name shares with its other spellings, and with the halls of the same site."""
    key = name_key(name)
    site = _PART_OF_SITE.sub("", key)
    forms = [_words(key), _words(key.translate(_OTHER_SPELLINGS)), _words(site)]
    joined = {re.sub(r"(?<!\d) | (?!\d)", "", " ".join(words)) for words in forms}
    if all(word.isalpha() for word in forms[0]) and not _PATH.search(key):
        joined.add(" ".join(sorted(forms[0])))
    return joined - {""}


def _is_series(one: str, other: str) -> bool:
    """Such as NodeA and NodeB."""
    return one[:-1] == other[:-1] and one[-1].isupper() and other[-1].isupper()


def _is_abbreviation(short: str, long: str, has_other_words: bool) -> bool:
    if not has_other_words:
        return len(short) > 3 and len(long) > len(short) + 3 and long.startswith(short)
    letters = iter(long)
    return len(short) > 1 and short[0] == long[0] and all(letter in letters for letter in short)


def _is_one_slip(short: str, long: str) -> bool:
    """One letter is wrong or left out, or two are swapped."""
    start = next((at for at, letter in enumerate(short) if letter != long[at]), len(short))
    if len(short) < len(long):
        return short[start:] == long[start + 1 :]
    is_swap = short[start : start + 2] == long[start : start + 2][::-1]
    return short[start + 1 + is_swap :] == long[start + 1 + is_swap :]
