"""The rows of a price list or an offer that are no items: headings, remarks and totals."""

import re
from collections.abc import Sequence

from groomkit_builtin.readers.tables.currencies import split_currency
from groomkit_builtin.readers.tables.item_words import is_alternative
from groomkit_builtin.readers.tables.numbers import is_number
from groomkit_builtin.readers.tables.table import (
    Cell,
    filled,
    plain,
    text_of,
)
from groomkit_builtin.readers.tables.vocabulary import is_total

ERROR = re.compile(r"#(N/A|NV|[A-ZÄÖÜ¡¿/0_]+[!?]|ERROR)|Err:\d+|\(a formula never calculated\)")
_TERM = re.compile(
    r"(valid\w*|payment|delivery|currency|date|contact|incoterms?|terms|notes?|warranty|gultig\w*"
    r"|zahlung\w*|liefer\w*|wahrung|datum|paiement|livraison|devise|pago|entrega|moneda|fecha)\b"
)
_FOOTER = re.compile(
    r"(\w+ ){0,3}((sub ?)?total|\w*summe|gesamt\w*|(end|netto|brutto)betrag)"
    r"|((grand|sub|sous|net) ?)?(total|summe|gesamt\w*|montant|importe) .*"
    r"|(\w+ ){0,3}(vat|tax|gst|mw ?st|ust|mehrwertsteuer|tva|iva)( \w+){0,3}|base imponible"
    r"|shipping.*|freight.*|versand\w*|fracht\w*|frais de port|portes"
)
DISCOUNT = (
    r"discount\w*|disc|rebate|\w*rabatt\w*|\w*nachlass|skonto|remises?|rabais|descuentos?|dto"
    r"|less|abzgl|abzuglich|reduction|sconto|korting|descontos?"
)


def is_comment(text: str) -> bool:
    """Whether a row that starts with it is commented out. "#1" numbers a row."""
    return bool(re.match(r"#(?!\d)|```", text)) and not ERROR.fullmatch(text)


def why_aside(cells: Sequence[Cell]) -> str | None:
    """Why a row is no part of the body, if it is not."""
    texts = [text_of(cells[column]) for column in filled(cells)]
    rests = [text_of(split_currency(text)[0]).strip(" %()-") for text in texts]
    labels = [plain(rest) for rest in rests if rest and not is_number(rest)]
    if is_comment(texts[0]):
        return "as remarks"
    if any(map(is_total, texts[:2])) or (len(labels) == 1 and _FOOTER.fullmatch(labels[0])):
        return "as totals"
    if labels and len(labels) < 3 and re.search(rf"\b({DISCOUNT})\b", labels[0]):
        return "as remarks"
    if len(texts) == 2 and _TERM.match(plain(texts[0])):
        return "as remarks"
    if len(texts) == 1:
        is_sentence = len(texts[0].split()) > 5 or texts[0].endswith(".")
        return "as remarks" if is_sentence else "as headings"
    if not texts[0].endswith(":"):
        return None
    is_site = re.match(r"(?i)site|node|location|standort|sitio", texts[0])
    return "as headings" if is_site or is_alternative(texts[0]) else "as remarks"
