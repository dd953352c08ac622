"""The roles of a list's columns, with the headers and the cells that show each."""

import re
from collections.abc import Callable

from groomkit import InputError, Service
from groomkit_builtin.readers.tables import vocabulary as words
from groomkit_builtin.readers.tables.lists.headers import ENDS
from groomkit_builtin.readers.tables.lists.pin_columns import PIN_ROLES
from groomkit_builtin.readers.tables.lists.route_columns import ROUTE_ROLES
from groomkit_builtin.readers.tables.numbers import is_none
from groomkit_builtin.readers.tables.roles import Role
from groomkit_builtin.readers.tables.statuses import STATUS
from groomkit_builtin.readers.tables.table import plain


def _says(pattern: str) -> Callable[[str], bool]:
    matches = re.compile(pattern).fullmatch
    return lambda text: bool(matches(plain(text)))


adds = _says(
    r"add(ed|ition)?|new( (install|provide|order|service|circuit))?|install|provide|provision"
    r"|connect|activate|create|order|keep|retain|renew(al)?|existing|no change|unchanged|none|"
    r"|neu|zugang|neuschaltung|ajout(er)?|creation|alta|nuev[oa]|nuov[oa]|attivazione|nieuw|nov[oa]"
)
takes_away = _says(
    r"disc(o|onnect(ion)?)?|cease|cessation|remov(e|al)|del(ete)?|decommission|terminate"
    r"|cancel|deactivate|de ?install|abbau|abgang|kundigung|suppression|resiliation|baja"
    r"|cessazione|opzegging|opheffen|remover|cancelamento"
)
is_working_path = _says(r"(work(ing)?|main|primary|w|erstweg|principale?)( path| route| leg)?")
is_spare_path = _says(
    r"(protect(ion|ing)?|back ?up|standby|secondary|spare|p|(zweit|ersatz)weg|secours|respaldo"
    r"|riserva|reserva)( path| route| leg)?"
)
names_ring = _says(r"(\w+ )?(ring|anneau|anillo|anello|anel)( \w+)?")


def is_protection(text: str) -> bool:
    try:
        Service("", "", "", protection=text).require_known_protection()
    except InputError:
        return False
    return True


def spells_protection(text: str) -> bool:
    """Yes, no and none may answer any question, and "dedicated" may describe anything."""
    is_plain = re.search(r"(?i)prot|sch[uü]|bescherm|1 ?\+ ?[01]|snc|upsr", text)
    return bool(is_plain) and is_protection(text)


def _few(
    is_evidence: Callable[[str], bool], is_usual: Callable[[str], bool]
) -> Callable[[list[str]], bool]:
    """A test of a column: it has few words, one is evidence, and most of the others fit."""

    def is_content(texts: list[str]) -> bool:
        own = set(texts)
        if len(own) > 20 or not any(map(is_evidence, own)):
            return False
        others = [text for text in own if not (is_none(text) or is_evidence(text))]
        return sum(map(is_usual, others)) >= len(others) / 2

    return is_content


def _are_paths(texts: list[str]) -> bool:
    return _few(is_spare_path, is_working_path)(texts) and any(map(is_working_path, set(texts)))


def _with(*groups: str) -> str:
    """A header that has a word of each group, among any others."""
    return "".join(rf"(?=.*\b({group})\b)" for group in groups) + ".*"


_DAY = words.any_of(words.CALENDAR | {"data"})
_CEASE = (
    r"cease[ds]?|cessation|disco(nnect(ion|ed)?)?|decom(m|mission(ed|ing)?)?|terminat(e[ds]|ion)"
    r"|expir(y|es|ation)|cancell?(ed|ation)?|removal|end|until|kundigung|fin|fine|fim|resiliation"
    r"|baja|cessazione|cancelamento"
)
_CEASE_DATE = (
    rf"{_with(_CEASE, _DAY + '|on')}|(valid|active|service|contract) (to|until|end)|gultig bis"
    r"|(kundigungs|end|abbau|eind|opzeg)datum|vertragsende"
)
_READY = r"in ?service|rfs|ready for service|go live|inbetriebnahme|(mise|puesta) en servi\w+"
_START_DATE = (
    rf"{_with(words.any_of(words.IN_SERVICE), _DAY)}|{_with(_READY)}"
    r"|(start|liefer|lever|ingangs)datum"
)
_PARENT = (
    r"(parent|(bearer|underlying|host|server|carrying) (circuit|service|trail))"
    r"( (circuit|service|trail|trunk|link|cid|id|ref|no))*|(rides|carried|runs) (on|in|over|by)"
    r"|(circuit|service|circuito|servicio) (parent|porteur|padre|pai)|tragerleitung"
)
_OF_PROTECTION = {"type", "scheme", "mode", "level", "required", "is", "de", "di", "tipo"}

FOUND_ROLES = {
    **ROUTE_ROLES,
    "action": Role(
        r"(order )?(action|aktion|accion|azione|actie|acao)",
        _with("action|activity|change|order|request|operation|status|auftragsart"),
        takes_away,
        _few(takes_away, adds),
    ),
    "status": STATUS,
    "cease": Role(_CEASE_DATE, _CEASE, re.compile(r"\d\d[-/.]\d|^20\d\d$").search),
    "date": Role(_START_DATE),
    "time": Role(words.only(words.ALTERNATIVES | words.CALENDAR)),
    "unit": Role(words.only(words.UNITS, words.VALUES | {"of"})),
    "ring": Role(
        words.only(words.RINGS), is_content=lambda texts: all(map(names_ring, set(texts)))
    ),
    "parent": Role(_PARENT),
    "leg": Role(None, _with(words.any_of(words.PATHS)), _says("working"), _are_paths),
    "protection": Role(
        words.only(words.PROTECTION, _OF_PROTECTION),
        _with(
            words.any_of(words.PROTECTION | {"redundancy", "redundanz", "redundant", "resilient"})
        ),
        lambda text: not is_none(text) and is_protection(text),
        _few(spells_protection, is_protection),
    ),
    **PIN_ROLES,
}
"""The roles that a column's own header and cells show. The first that fits has it."""

LIST_ROLES = {
    **ENDS,
    **FOUND_ROLES,
    **dict.fromkeys(("id", "service", "product", "value", "cumulative", "additions"), Role()),
    "quantity": Role("qty|count"),
}
"""With the roles that depend on the other columns."""

SHARED_ROLES = ("status", "cease", "time", "protection", "value", "cumulative", "additions")
"""The roles that several columns may have."""
FACTS = ("id", "protection", "date", *PIN_ROLES, *ROUTE_ROLES)
"""The roles that are kept with a service, each named as the field of `Service`."""
