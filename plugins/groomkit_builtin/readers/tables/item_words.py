"""The words by which vendors name kinds of item, and say whether they are sold."""

import re

from groomkit import service_kind
from groomkit_builtin.readers.tables.table import plain

TWO_SITES = "muxponder"
ITEM_KINDS = ("shelf", "optic", "cross-connect")
_KINDS = {
    "card": r"((line|adm|otn|service|traffic) )?card|adm|switchponder|(linien)?karten?|baugruppen?"
    r"|carte|tarjeta",
    TWO_SITES: r"((mux|trans)pond(er|eur|edor|edore)|mxp|txp)( card)?",
    "shelf": r"shelf|shelve|chassis|sub ?rack|baugruppentrager|gehause|chasis|(sub)?bastidor(es)?",
    "optic": r"(client )?(pluggable )?(optic|pluggable|transceiver|optik(en)?|optique|optica"
    r"|transceptor(es)?|q?sfp(28|56| dd)?|xfp|cfp[24]?)( module)?",
    "cross-connect": r"cross ?connect|xc|(switch )?fabric|koppelfeld|brasseur",
}
_CAGE = re.compile(r"(?i)\b(QSFP-?DD|Q?SFP(28|56|\+)?|XFP|CFP[24]?)(?!\w)")
_NEVER_AN_ITEM = re.compile(
    r"\b(licen[cs]\w*|lizenz|software|support|kit|cable|cover|blank|filler|fan|power supply|psu"
    r"|controller|installation)\b"
)
_SLOTS = re.compile(r"\b(\d{1,3}) ?(service )?(slot|steckpl|emplacement|ranura)")
_WITHDRAWN = re.compile(
    r"\b(end of (sale|life|support)s?|eos|eol|discontinued|obsolet[eoa]|withdrawn|retired"
    r"|superseded|phased? out|unavailable|inactive|no longer \w+|not (for sale|sold|orderable"
    r"|available)|abgekundigt|ausgelaufen|nicht (mehr )?(lieferbar|bestellbar|verfugbar)"
    r"|fin de (vie|vente|commercialisation|vida|venta)|arretee?|descatalogad[oa]"
    r"|no disponible|non disponible|indisponible)\b"
)
_SOLD = re.compile(
    r"orderable|activ[eoa]|available|current|new|ga|generally available|general availability"
    r"|released|shipping|in stock|(in )?production|(on|for) sale|sold|standard|preferred|ok"
    r"|approved|quoted|offered|aktiv|aktuell|neu|lieferbar|bestellbar|verfugbar|acti(f|ve)"
    r"|disponible|commercialisee?|en (vente|venta|stock)|vigente"
)
_YES = ("y", "yes", "true", "1", "x", "ja", "j", "wahr", "oui", "vrai", "si", "verdadero")
_NO = ("n", "no", "false", "0", "nein", "falsch", "non", "faux", "falso")
_GROUP = re.compile(
    r"\b(\d+ ?g(be?)?|otu\w+|stm|oc|otn|sdh|commons?|hardware|equipment|modules?|accessories"
    r"|zubehor|materiel|equipos?|" + "|".join(f"({form})s?" for form in _KINDS.values()) + r")\b"
)
_ALTERNATIVE = re.compile(
    r"\b(option|alternativ[ea]|variante?|scenario|vendor|supplier|anbieter|fournisseur|proveedor"
    r"|opcion|phase|20\d\d)\b"
)


def kind_in(text: str) -> str | None:
    """The kind that a word such as "Pluggables" names."""
    words = plain(text)
    return next((kind for kind, form in _KINDS.items() if re.fullmatch(f"({form})s?", words)), None)


def kind_described(text: str) -> str | None:
    """The kind that a description such as "7-slot chassis" names first."""
    words = re.split(r"\b(?:for|with|incl|fur|mit|pour|avec|para|con)\b", plain(text))[0]
    found = [(m.start(), k) for k, f in _KINDS.items() if (m := re.search(rf"\b({f})s?\b", words))]
    kinds = [kind for _, kind in sorted(found)]
    if not kinds or _NEVER_AN_ITEM.search(words):
        return None
    if "card" in kinds or TWO_SITES in kinds:  # its ports may be named by their optics
        is_adm = re.search(r"\badm\b", words)
        return TWO_SITES if TWO_SITES in kinds and not is_adm else "card"
    return kinds[0]


def slots_described(text: str) -> int | None:
    match = _SLOTS.search(plain(text))
    return int(match[1]) if match else None


def services_described(text: str) -> list[str]:
    """Those that an optic's description names, or else its cage."""
    words = re.findall(r"[\w.-]+", re.sub(r"(?i)\b1000BASE\S*", "1GE", text))
    kinds = [service_kind(word) for word in words if not re.fullmatch(r"(?i)[\d.]+[GM]?", word)]
    cage = _CAGE.search(text)
    named = list(dict.fromkeys(kind.name for kind in kinds if kind))
    return named or ([cage[0].upper()] if cage else [])


def is_withdrawn(text: str) -> bool:
    return bool(_WITHDRAWN.search(plain(text)))


def is_yes(text: str) -> bool | None:
    """None if it is neither yes nor no."""
    return plain(text) in _YES if plain(text) in _YES + _NO else None


def is_orderable(text: str) -> bool | None:
    """None if the words do not say."""
    if is_withdrawn(text):
        return False
    return True if _SOLD.fullmatch(plain(text)) else is_yes(text)


def is_alternative(heading: str) -> bool:
    return bool(_ALTERNATIVE.search(plain(heading)))


def is_group(heading: str) -> bool:
    """Whether a heading only sorts items, as "100G cards" does and "Option B" does not."""
    is_sorting = _GROUP.search(plain(heading)) or is_withdrawn(heading)
    return bool(is_sorting) and not is_alternative(heading)
