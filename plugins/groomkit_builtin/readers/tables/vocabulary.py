"""The words by which people label the parts of a table."""

import re
from collections.abc import Collection

from groomkit import unit_in
from groomkit_builtin.readers.tables.table import Cell, plain, text_of, words_of


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


PLACES = _set(
    "node nodes site sites name id city router end station pop location point endpoint knoten"
)
RARE_PLACES = _set(
    "side termination terminal facility premises code clli standort ort seite ende endpunkt "
    "endstelle extremite noeud ville cote sitio sede nodo extremo punta ubicacion emplazamiento "
    "sito estremo lato localita locatie zijde kant knooppunt local localidade ponta lado estacao"
)
SOURCES = _set(
    "source src from origin orig ingress sender von quelle origine origen de originating origem "
    "desde van bron depart partenza"
)
TARGETS = _set(
    "target tgt dst dest destination to sink egress receiver nach ziel destino vers terminating "
    "destinazione hasta naar bestemming arrivee arrivo para"
)
RARE_SOURCES = _set("a near head local start da startort startknoten")
RARE_TARGETS = _set("z b a far tail remote end ende bis zielort zielknoten")
SOURCE_LETTERS, TARGET_LETTERS = _set("a 1 u i"), _set("b z 2 v j")
HUBS = _set("hub dc core pop gateway gw datacentre datacenter headend exchange")

ALTERNATIVES = _set(
    "time timestamp datetime hour minute period interval epoch scenario matrix snapshot case zeit "
    "szenario heure hora season"
)
CALENDAR = _set("date day week month year quarter phase datum fecha jahr monat annee")
NUMBERING = _set("no nr number num name id index utc of stamp")
IN_SERVICE = _set("rfs order ordered install installation due delivery start ready required live")

UNITS = _set("unit units einheit unite unidad uom")
COUNTS = _set(
    "count quantity qty circuits channels connections services anzahl menge quantite cantidad "
    "copies multiplier times pcs quantita quantidade aantal qte qta qtd qtde cant stuckzahl"
)
RATES = _set(
    "bandwidth bw rate throughput speed traffic capacity debit bandbreite datenrate "
    "geschwindigkeit banda velocidad velocita velocidade bandbreedte snelheid cir"
)
VALUES = (
    (COUNTS - {"services"})
    | (RATES - {"capacity"})
    | _set(
        "value values demand demands circuit volume load amount weight wert verkehr bedarf valeur "
        "trafic valor"
    )
)
COMMITTED = _set("cir cdr commit committed contracted guaranteed")
PORTS = _set("port interface handoff access schnittstelle interfaz interfaccia")
SERVICES = _set(
    "service services interface signal client port type dienst schnittstelle typ servicio interfaz "
    "tipo servizio interfaccia servico"
)
PROTECTION = _set(
    "protection protected prot resilience schutz geschutzt schutzart protege proteccion protegido "
    "protezione protetto bescherming beschermd protectie protecao proteccao resiliency "
    "unprotected protekcja skydd beskyttelse suojaus ochrana"
)
TOTALS = _set("total totals sum cumulative gesamt summe totale totaal")
ADDITIONS = _set("new add adds added additional additions extra incremental growth neu zubau")
RINGS = _set("ring rings anneau boucle anillo anello anel ringname")
NETWORKS = _set("network subnetwork system domain region area metro cluster netz reseau red rete")
PARENTS = _set(
    "parent bearer underlying host server carrying rides carried runs trager porteur padre pai"
)
PATHS = _set("path leg role route protection")
LAMBDAS = _set("wavelength lambda λ wellenlange golflengte")
CHANNELS = _set("ch channel kanal canal canale kanaal")
FREQUENCIES = _set("frequency freq frequenz frequence frecuencia")
WAVELENGTHS = LAMBDAS | CHANNELS | FREQUENCIES

LINKS = _set(
    "distance distances length lengths km miles cost costs latency delay metric fiber fibre "
    "attenuation loss price prices"
)
IDS = _set("id no nr ref reference item index idx row uid cid")
CIRCUITS = _set("circuit service cid leitung verbindung liaison circuito verbinding")
ORDERS = _set("order po ticket project ref reference auftrag commande pedido ordine")
EQUIPMENT = _set("shelf slot port rack subrack chassis card bay panel odf room floor vlan")
OWNERS = EQUIPMENT | _set(
    "customer tenant account provider vendor contract term site a b z mrc nrc sla zip postcode"
)
REMARKS = _set(
    "comment comments note notes remark remarks bemerkung kommentar remarque commentaire "
    "observaciones"
)
DESCRIPTIONS = (
    IDS
    | REMARKS
    | _set(
        "name service customer client description type "
        "status owner priority product provider tenant kunde cliente klant"
    )
)
STATISTICS = _set(
    "peak max maximum min minimum average avg mean median share percent growth ports population "
    "lat lon latitude longitude region"
)
OTHER_TABLES = LINKS | _set(
    "sites nodes links spans topology assumptions parameters settings cards equipment eqpt legend "
    "readme locations coordinates"
)


def has(cell: Cell, words: frozenset[str]) -> bool:
    return not words.isdisjoint(words_of(cell))


def any_of(words: Collection[str]) -> str:
    """A pattern for one of those words."""
    return f"({'|'.join(sorted(words))})"


def only(own: Collection[str], besides: Collection[str] = NUMBERING) -> str:
    """A pattern for a header that has some of its own words, and perhaps some of those besides."""
    return rf"({any_of(besides)} )*{any_of(own)}( {any_of({*own, *besides})})*"


def is_count(header: Cell) -> bool:
    """Whether it is "Qty", "No. of services" or the like."""
    text = plain(header)
    is_number_of = re.search(r"\b(no|nr|nb|num|number) of\b|^(nb|num|n) [a-z]+s$|^number$", text)
    is_hash = text_of(header).startswith("#") and text.endswith("s")
    return bool(is_number_of or is_hash) or (has(header, COUNTS) and not has(header, IDS))


def is_amount_header(header: str) -> bool:
    return is_count(header) or bool(unit_in(header) and not has(header, PARENTS))


_PRODUCT = re.compile(
    r"\b(ethernet|wave(length)?s?|lambda|otn|sdh|sonet|[dc]?wdm|ev?pl|e line|(leased|private) line"
    r"|fib(re|er) channel|fc|ficon|optical|transport|wellenlange)\b"
)


def is_product(cell: Cell) -> bool:
    """Whether it names a family of services, such as Ethernet, and no size."""
    text = plain(cell)
    return len(text) < 30 and bool(_PRODUCT.search(text)) and not re.search(r"\d", text)


def is_description(header: Cell) -> bool:
    is_known = has(header, DESCRIPTIONS | LINKS | STATISTICS) or text_of(header) == "#"
    return is_known and not is_count(header)


def names_other_table(caption: str) -> bool:
    """Whether a sheet's name or a title says that the table is not traffic."""
    plain = re.sub(r"(?i)\d+\s*(km|miles|sites|nodes|links|spans)", "", caption)
    return has(plain, OTHER_TABLES) and not has(plain, VALUES | {"services", "forecast"})


_TOTAL = re.compile(
    r"((grand|sub|row|column|col) ?)?"
    r"(totals?|totale|totaux|sums?|summe|somme|suma|gesamt|(zwischen|gesamt)summe|sous total"
    r"|totaal|σ|итого|合计|合計)"
    r"( (in|out|general|sent|received|traffic))?"
)


def is_total(cell: Cell) -> bool:
    return text_of(cell) == "∑" or bool(_TOTAL.fullmatch(plain(cell)))


def is_subtotal(cell: Cell) -> bool:
    """Such as "Alder Total" or "Subtotal North". A site may have such a name too."""
    own = words_of(cell)
    return any(map(is_total, [cell, *own[:1], *own[-1:], " ".join(own[:2])]))


_NO_SITE = re.compile(
    r"(.* )?(t ?b ?[cd]|to be (advised|agreed|announced|confirmed|decided|defined|determined))"
    r"( .*)?|t ?b ?a( \d+)?|none|null|blank|empty|not yet( .*)?|ditt?o|idem|(same )?as above"
    r"|noch (offen|unklar)"
    r"|nan|n a|unknown|undefined|unassigned|not (known|set|applicable)|pending|various|multiple"
    r"|any|all|all sites|xx+|offen|unbekannt|keiner?|alle|n n|k a|inconnu|aucun|tous|todos|tutti"
    r"|(a|por|da) definire?|pendiente|desconocido|sconosciuto|onbekend|n t b|n v t|desconhecido"
)


def is_no_site(name: str) -> bool:
    if not words_of(name):
        return not name.strip('-–—−?*_./ "〃')
    if name == "Nan":  # a town, unlike NaN and nan
        return False
    return bool(_NO_SITE.fullmatch(plain(name))) and not re.fullmatch(r"\w-\w", name)
