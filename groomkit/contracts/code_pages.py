"""Guessing the legacy code page of a text file from the names in it."""

import re

_CODE_PAGES = [
    "cp1252",
    "cp1250",
    "iso8859-2",
    "cp1251",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp932",
    "gbk",
    "cp949",
    "big5",
]
# The letters beyond ASCII of each language, by the code pages that it is written in.
_WESTERN = "äöüßé àâçéèêëîïôùûœ áéíóúñü ãõáâàçéêíóôú àèéìòù æøåé åäöéšž áðéíóúýþæö".split()  # noqa: SIM905
_CENTRAL = "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ äöüß".split()  # noqa: SIM905
_ALPHABETS = {"cp1252": _WESTERN, "cp1250": _CENTRAL, "iso8859-2": _CENTRAL}
# Western letters in places where those languages hardly have them, but Central ones do.
_UNLIKELY = re.compile(r"è[aeiouí]|\bè\w|[ìòù]\w|õ(?!e)|ñ(?![aeiouáéíó])|ø[íì]|[aeio]æ\b|\wiæ")
# A euro, a pound, a yen or a fixed space stands beside a number, and says nothing of the language.
_PRICE_SIGN = re.compile(rb"\xa0?(k?[\x80\xa3\xa5]|[A-Z]{3})?\xa0?")


def guessed_code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    def decodes(page: str) -> bool:
        try:
            data.decode(page)
        except UnicodeError:
            return False
        return True

    possible = [page for page in _CODE_PAGES if decodes(page)]
    runs = re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", data[:2_000_000])
    words = [run for run in dict.fromkeys(runs) if not _PRICE_SIGN.fullmatch(run)]
    sample = b" ".join(words)
    # Statistics fail on a few words of Latin letters, so there the alphabets decide.
    is_latin = len(re.findall(rb"[\x80-\xff]", sample)) <= len(re.findall(rb"[A-Za-z]", sample))
    if not is_latin and possible and (best := from_bytes(sample, cp_isolation=possible).best()):
        return best.encoding
    scores = {page: _fitting_words(words[:500], page) for page in _ALPHABETS if page in possible}
    if not scores or ("cp1252" not in scores and max(scores.values()) < len(words[:500]) / 2):
        return "mac-roman"
    return max(scores, key=scores.__getitem__)


def _fitting_words(words: list[bytes], page: str) -> int:
    """How many of the words could be written in some one language of that code page."""
    texts = [word.decode(page).lower() for word in words]
    return sum(
        any({c for c in text if not c.isascii()} <= set(letters) for letters in _ALPHABETS[page])
        and not (page == "cp1252" and _UNLIKELY.search(text))
        for text in texts
    )
