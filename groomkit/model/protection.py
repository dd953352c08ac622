"""The words by which planners say whether a service is protected."""

import re
import unicodedata
from functools import lru_cache

from groomkit.errors import suggestion

_YES = "y|yes|true|1|x|j|ja|wahr|oui|vrai|si|sim|verdadero|vero|verdadeiro|waar|✓|✔"
_NO = "n|no|false|0|nein|falsch|non|faux|nao|falso|nee|onwaar"
_PROTECTED = (
    r"protected|protection|geschu(e)?tzt|schutz|protegee?|protegid[oa]|prote(cc?ion|c?cao)"
    r"|protett[oa]|protezione|beschermd|bescherming|resilient|redundant|securisee?"
)
# Each of these keeps a second path ready for the one service, and so fills the ring's other arc.
_SCHEMES = (
    rf"{_PROTECTED}|1\+1|1:1|(o|odu[0-4k]?)?sncp?[nis]?|o?upsr|olp|och?p|o?msp|aps|psm|dedicated"
)
_DETAILS = (
    r"odu[0-4k]?|otn|och|oms|optical|line|path|route|ring|network|fully?|(non)?revertive"
    r"|(uni|bi)directional|yes|with|con|com|avec|mit|met"
)
_IS_PROTECTED = re.compile(rf"{_YES}|({_DETAILS})*({_SCHEMES})({_SCHEMES}|{_DETAILS}){{0,4}}")
_IS_UNPROTECTED = re.compile(
    rf"{_NO}||none|keiner?|ohne|aucune?|sans|ningun[oa]|nessun[oa]|geen|nenhuma?|1[+:]0|0[+:]1"
    r"|unprot|single(path|route)|linear"
    rf"|(un|on|des|no[nt]?|without|nicht|kein|ohne|sans|sin|senza|sem|nao|niet|geen)({_PROTECTED})"
)
_SECOND_CARD = re.compile("y(cable|kabel|splitter)|cab(le|o)(en)?y|cavoa?y|(client|card|equipment)")


def _key(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text[:60].casefold())
    return re.sub(r"[\s(),./_\u0300-\u036f–—-]", "", letters)


@lru_cache(maxsize=256)
def is_protected(text: str | None) -> bool | None:
    """None if the words are unknown. A blank is protected, and a dash is not."""
    if not (text or "").strip() or _IS_PROTECTED.fullmatch(key := _key(text or "")):
        return True
    return False if _IS_UNPROTECTED.fullmatch(key) else None


def why_unknown(text: str) -> str:
    if _SECOND_CARD.search(_key(text)):
        return (
            f"the protection {text!r:.40}: a Y-cable, or any protection of the client's side, "
            "needs two cards at each end, which is not modelled"
        )
    known = suggestion(text, ["1+1", "SNCP", "UPSR", "none", "unprotected"])
    return f"unknown kind of protection {text!r:.40}{known}"
