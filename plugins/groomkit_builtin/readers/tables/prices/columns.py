"""The columns of a price list."""

import re

from groomkit import InputError, line_name
from groomkit_builtin.readers.tables.asides import is_comment
from groomkit_builtin.readers.tables.currencies import split_currency
from groomkit_builtin.readers.tables.item_words import kind_in
from groomkit_builtin.readers.tables.numbers import is_number
from groomkit_builtin.readers.tables.prices.amounts import count_in
from groomkit_builtin.readers.tables.prices.pricing import (
    MONEY_ROLES,
    PRICE,
    PRICE_ROLES,
    QUANTITY,
    has_prices,
)
from groomkit_builtin.readers.tables.role_headers import Layout, Roles
from groomkit_builtin.readers.tables.role_tables import Record, RoleTable
from groomkit_builtin.readers.tables.roles import Role
from groomkit_builtin.readers.tables.table import plain
from groomkit_builtin.readers.tables.vocabulary import WAVELENGTHS, any_of, is_description

WAVELENGTH_WORD = any_of(WAVELENGTHS | {"wave", "longueur d onde", "longitud de onda"})
_CLIENT_PORTS = r"((client|trib\w*|max|no of|number of|anzahl|nb de|nombre de|numero de|n de) )*"
_LABELS = re.compile(
    r"part|sku|code|power|watt|weight|height|depth|^card type$|date|valid|lead|delivery|warranty"
    r"|release|version|stock|reach|\b(pos|position|line|vat|tax|gst|mwst|ust|tva|ttc|iva|ean|n|kg)\b"
    r"|gewicht|leistung|liefer|gultig|datum|poids|delai|peso|plazo|fecha|mtbf|cent(re|er)"
)


def _is_name(text: str) -> bool:
    """A column "Item" may only number the rows."""
    return any(map(str.isalpha, text))


def _is_line(text: str) -> bool:
    try:
        return bool(line_name(text))
    except InputError:
        return False


def has_line(record: Record) -> bool:
    return _is_line(record.text("line")) and not is_comment(record.text_in(0))


NAMING_ROLES = {
    "part": Role(
        r"((vendor|mfr|manufacturer) )?(part|p ?n|sku|mpn)( (no|nr|num|number|code|id))?"
        r"|(item|product|order|ordering|article|material|model) (no|nr|number|code|id)"
        r"|(artikel|art|bestell|sach|teile|material) ?(nr|nummer)|code (article|produit)|codigo.*",
        r"ref|reference|referencia|code|codice",
        _is_name,
    ),
    "description": Role(
        r"((item|part|product|short) )?(description|desc)|(artikel)?(bezeichnung|beschreibung)"
        r"|designation|libelle|descripcion|concepto|denominacion|descrizione|omschrijving"
        r"|descricao"
    ),
    "name": Role(
        r"cards?|(card|item|product|model|part|board) name|name|model|karte|baugruppe|modell"
        r"|carte|modele|tarjeta|modelo",
        r"(item|product|equipment|module|board|hardware|article|artikel|produkt|produit|nom"
        r"|articulo|producto|equipo|nombre|material)s?",
        _is_name,
    ),
}
KIND = Role(
    r"(item )?kind",
    r"(card |item |equipment |product )?(type|category|class|family|group)|typ|art|kategorie"
    r"|categorie|famille|tipo|categoria",
    kind_in,
    lambda texts: sum(map(bool, map(kind_in, texts))) > len(texts) / 2,
)
VENDOR = Role(
    r"(vendor|supplier|manufacturer|maker?|brand|bidder|oem)( name)?|hersteller|anbieter|lieferant"
    r"|fournisseur|fabricant|constructeur|marque|proveedor|fabricante|marca"
)
SITE = Role(
    r"(site|node|station|location|pop|ne|network element)s?( (name|id|code))?|standort\w*|knoten"
    r"|n(oe|œ)ud|emplacement|nom du site|sitio|nodo|sede|ubicacion|emplazamiento"
)
_ROLES = {
    "wavelength_price": Role(
        rf"(?=.*\b{WAVELENGTH_WORD}(s|n|n?preis)?\b)(?=.*({PRICE}\b|preis)).*"
    ),
    **NAMING_ROLES,
    "line": Role(
        r"(line|trunk|uplink|network)( side)? (rate|signal|speed|interface|type|capacity)( .*)?"
        r"|(leitungs|linien)\w+|(debit|signal|tasa|velocidad)( de)? (ligne|linea)",
        r"line|signal|rate|speed|capacity|linie|leitung|datenrate|ligne|debit|linea|velocidad",
        _is_name,
        lambda texts: all(_is_line(text) and re.match("(?i)otu", text) for text in texts),
    ),
    "min_quantity": Role(
        r"(min\w*|from)( order)? (qty|quantity)|moq|(qty|quantity|volume|price) (from|break|tier"
        r"|band|range)s?|tier|staffel\w*|ab (menge|stuck)|mindestmenge"
        r"|(qte|quantite|cantidad) min\w*"
    ),
    "quantity": QUANTITY,
    "line_ports": Role(r"(no of |number of )?line ports|ports (de )?ligne|puertos de linea"),
    "ports": Role(
        rf"{_CLIENT_PORTS}(ports|port count|\w+ports|anschlusse|puertos)( (de )?client\w*)?"
        r"|total ports|(\d+ ?g\w*|ge|fe|q?sfp\w*|xfp|stm \d+|oc \d+) (client )?ports",
        is_content=lambda texts: all(re.match(r"\d+ ?[x×] ?\w", text) for text in texts),
    ),
    **MONEY_ROLES,
    "max_nodes": Role(r"max\w* (nodes|sites|knoten|standorte|nodos|sitios)|(sites|nodos) max\w*"),
    "kind": KIND,
    "width": Role(
        r"(slot )?width( (in )?slots)?|(shelf )?slots( (used|required))?|breite|steckplatze"
        r"|largeur|emplacements|ancho|ranuras"
    ),
    "withdrawn": Role(
        r"(end of (sale|life)|eos|eol|last order)( date)?|discontinued|obsolete|abgekundigt"
    ),
    "orderable": Role(
        r"orderable|((product|sales|life ?cycle) )?status|life ?cycle|bestellbar|lieferbar|statut"
        r"|etat|estado|active|available|for sale|disponible"
    ),
    "clients": Role(
        r"(supported )?(clients|client (type|signal|interface|service|rate|protocol)s?)"
        r"|supported (services|protocols)|client ?(typen|signale)|(types?|tipos?) de client\w*"
    ),
    "vendor": VENDOR,
    "site": SITE,
    "card_type": Role(r"card type|item"),
}
NAMES = ("name", "card_type", "description", "part")
"""The first of these that tells a table's rows apart names them."""


def _is_header(roles: Roles) -> bool:
    return has_prices(roles) and any(role in roles for role in NAMES)


PRICE_LIST = Layout(_ROLES, _is_header)
UNPRICED = Layout(_ROLES, lambda roles: "line" in roles and any(role in roles for role in NAMES))
"""A price list whose column of prices has an unknown header."""
MAY_REPEAT = (*NAMES, *PRICE_ROLES, "discount", "orderable", "withdrawn")


def port_types(table: RoleTable) -> dict[int, str]:
    """The service or cage of each column such as "10GE ports", unless some column names none."""
    columns = table.roles.get("ports", ())
    types = {c: re.sub(r"(?i)\W*(client )?ports$", "", table.headers[c]) for c in columns}
    is_typed = all(re.match(r"(?i)\d|[gf]e$|q?sfp|xfp|stm|oc", own) for own in types.values())
    return types if is_typed else {}


def name_column(table: RoleTable) -> int:
    columns = [column for role in NAMES for column in table.roles.get(role, ())]
    if "name" in table.stated:
        return columns[0]
    parts = table.texts(table.column("part"))

    def rank(column: int) -> tuple[bool, bool, bool]:
        texts = table.texts(column)
        is_numbering = all(map(is_number, texts)) and column not in table.roles.get("part", ())
        is_short = len(texts) < len(table.records) or len(set(texts)) < len(set(parts))
        is_named = column in table.roles.get("name", ())
        return is_numbering, is_short and not is_named, plain(table.headers[column]) != "card"

    return min(columns, key=rank)


def refuse_unknown_columns(table: RoleTable) -> None:
    """Numbers under an unknown header may be ports, or a part of the price."""
    for column in table.free_columns:
        header = table.headers[column]
        texts = table.texts(column)
        amounts = [split_currency(text.strip("%"))[0] for text in texts]
        is_numbering = list(map(count_in, texts)) == list(range(1, len(texts) + 1)) and not column
        if any(map(is_number, amounts)) and not (is_numbering or _is_label(table, header)):
            paid = next(role for role in PRICE_ROLES if role in table.roles)
            parts = " ".join(table.option(own, paid) for own in [*table.roles[paid], column])
            raise InputError(
                f"{table.place}: the column {header or table.table.column_name(column)!r} is "
                f"unknown; to pass it over, give {table.option(column, 'ignore')}; to add it to "
                f"the price, give {parts}; other roles are discount, ports, width and max-nodes"
            )


def _is_label(table: RoleTable, header: str) -> bool:
    words = plain(header)
    if table.table.is_filtered_by(header):
        return True
    for role in table.stated:  # the user has chosen another column for its role
        if re.fullmatch(getattr(_ROLES.get(role), "headers", None) or "-", words):
            return True
    if _LABELS.search(words):
        return not re.search(r"licen|optic|support|port", words)
    return is_description(header) and not re.search(r"pric|cost|port|max|service", words)
