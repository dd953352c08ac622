"""Equipment as a list: a row for each card with its wavelength, or for a count of some item."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import attrs

from groomkit import InputError, at_place, name_key, wavelength_key
from groomkit_builtin.readers.tables import item_words as words
from groomkit_builtin.readers.tables.asides import is_comment
from groomkit_builtin.readers.tables.equipment.fittings import whole
from groomkit_builtin.readers.tables.equipment.inventory import Equipment, is_no_card
from groomkit_builtin.readers.tables.numbers import is_number
from groomkit_builtin.readers.tables.prices.amounts import count_in
from groomkit_builtin.readers.tables.prices.columns import (
    KIND,
    NAMING_ROLES,
    SITE,
    VENDOR,
    WAVELENGTH_WORD,
)
from groomkit_builtin.readers.tables.prices.pricing import MONEY_ROLES, QUANTITY
from groomkit_builtin.readers.tables.role_headers import Layout, Roles
from groomkit_builtin.readers.tables.role_tables import Record, RoleTable
from groomkit_builtin.readers.tables.roles import Role
from groomkit_builtin.readers.tables.statuses import STATUS
from groomkit_builtin.readers.tables.table import cell_at, filled, text_of, where_option
from groomkit_builtin.readers.tables.vocabulary import CHANNELS, FREQUENCIES, LAMBDAS, any_of, has

WAVELENGTH_NAME = re.compile(
    rf"(?i)([lwch]|wl|itu|wave|{any_of(LAMBDAS | CHANNELS)})[\s_#.-]*[\d.,]+"
    r"|[\d.,]+ ?(nm|[tg]hz)"
)
ITEM = re.compile(
    r"(?i)adm|card|karte|carte|tarjeta|pond|mxp|txp|shelf|chassis|optic|sfp|otu|stm|\d ?g(b?e)?\b"
)
_COUNTED = re.compile(r"(\d+) ?[x×] (?!Q?SFP|[GF]b?E\b|STM|OC|ODU)([^\W\d].*)")
"""Such as "2 x ADM 10G". In "10 x 10GE muxponder" the number is of ports."""
WAVELENGTH = Role(
    rf"((itu|dwdm|line|tx|optical) )?{WAVELENGTH_WORD}s?"
    r"( (no|nr|number|id|nm|thz|ghz|itu))?",
    is_content=lambda texts: all(re.fullmatch(r"(?i)1[\d.,]+ ?(nm|thz)|λ\d+", t) for t in texts),
)
ROW_ROLES = {
    "status": attrs.evolve(STATUS, headers=f"{STATUS.headers}|action|aktion|accion"),
    "removed": Role(
        r"(date )?(remov|decommission|deinstall|retire|ceas|abgebaut|abbau)\w*( \w+)?|optional"
    ),
    "alternative": Role(r"(ring|option|alternative|variante?|scenario|anneau|anillo)( (name|id))?"),
    "vendor": VENDOR,
}
"""Those that say whether a row counts."""
_ITEMS = ("name", "card_type", "part", "description", "kind")
_ROLES = {
    "site": SITE,
    "wavelength_name": Role("wavelength name"),
    "wavelength": WAVELENGTH,
    **NAMING_ROLES,
    "quantity": QUANTITY,
    **MONEY_ROLES,
    "kind": attrs.evolve(KIND, is_content=None),
    "card_type": Role(
        r"(card|item|board|module|equipment) type|kartentyp|item", "type?|tipo", ITEM.search
    ),
    **{name: Role(name.replace("_", " ")) for name in ("shelf", "slot", "period", "tunable_adms")},
    **ROW_ROLES,
}


def _is_header(roles: Roles) -> bool:
    has_items = any(role in roles for role in _ITEMS[:-1])
    if "site" in roles:
        return has_items or "wavelength" in roles
    return has_items and "quantity" in roles  # the headings between the rows may be the sites


LIST = Layout(_ROLES, _is_header)


def is_entry(record: Record) -> bool:
    """A site that stands alone has no cards, or heads its rows."""
    if record.owner.is_own:  # there, even a site named Total is one
        return bool(record.text("period")) or _is_site_alone(record)
    return _is_site_alone(record) and is_name(record.text("site"))


def _is_site_alone(record: Record) -> bool:
    return filled(record.cells) == [record.owner.column("site")]


def is_name(text: str) -> bool:
    """Whether a cell that stands alone in its row may be a site."""
    is_remark = len(text.split()) > 3 or is_comment(text)
    is_heading = words.kind_in(text) or words.is_alternative(text)
    return not (is_remark or is_heading or re.search(r"(?i)\b(sub)?total\b|\d ?%", text))


def is_list(table: RoleTable) -> bool:
    if "site" not in table.roles:
        sections = {record.section for record in table.records}
        return (
            len(sections) > 1
            and "" not in sections
            and not any(map(words.is_alternative, sections))
        )
    sites = table.texts(table.column("site"))
    # One card at each site is a grid of one wavelength.
    is_grid = len(set(sites)) == len(table.records) and "quantity" not in table.roles
    has_counts = any(map(_COUNTED.fullmatch, table.texts(table.column("name"))))
    return "wavelength" in table.roles or has_counts or not is_grid


def item_columns(table: RoleTable) -> list[int]:
    """Those that may name an item, the likeliest first. One called "Item" may only count rows."""
    found = []
    for role in _ITEMS:
        for column in table.roles.get(role, ()):
            texts = table.texts(column)
            is_numbering = role not in ("name", "part") and all(map(is_number, texts))
            is_remark = role == "description" and "wavelength" in table.roles
            if not is_numbering and (not is_remark or any(map(ITEM.search, texts))):
                found.append(column)
    return found


def _sites(table: RoleTable, found: Equipment) -> list[str]:
    """Of each row. A list that is grouped by site may name each site only once."""
    if "site" not in table.roles:
        return [re.sub(r"^\w+ ?: *", "", record.section) for record in table.records]
    column = min(
        table.roles["site"], key=lambda c: bool(re.search(r"(?i)id$|code", table.headers[c]))
    )
    names = [_unguarded(record, column) for record in table.records]
    spread = list(names)
    for place in range(1, len(names)):
        spread[place] = names[place] or spread[place - 1]
    heads = {site for site, name in zip(spread, names, strict=True) if not name}
    is_grouped = len(heads) > 1 and max(Counter(filter(None, names)).values()) == 1
    if table.is_own or not is_grouped:
        return names
    found.source.note("a row without a site belongs to the site above it")
    return spread


def _unguarded(record: Record, column: int | None) -> str:
    """In our CSV files an apostrophe keeps a spreadsheet from running a name as a formula."""
    text = record.text_in(column)
    return text[1:] if record.owner.table.delimiter and re.match(r"'[-=+@]", text) else text


def read_lists(tables: Sequence[RoleTable], found: Equipment) -> None:
    indices = _wavelength_indices(tables, found)
    if not any("wavelength" in table.roles for table in tables):
        found.stock = Counter()
    for table in tables:
        table.require_shape(may_repeat=[role for role in table.roles if role != "quantity"])
        columns = item_columns(table)
        for record, name in zip(table.records, _sites(table, found), strict=True):
            column = next((own for own in columns if record.text_in(own)), None)
            with at_place(record.place):
                if found.stock is None:
                    _add_row(found, record, name, column, indices)
                else:
                    _count_row(found, record, name, _unguarded(record, column))


def _count_row(found: Equipment, record: Record, name: str, item: str) -> None:
    quantity = record.text_in(record.owner.column("quantity"))
    if "quantity" not in record.owner.roles:
        quantity = "1" if item else ""
        if counted := _COUNTED.fullmatch(item):
            quantity, item = counted.groups()
    if item and not quantity:
        raise InputError(f"the quantity of {item} is missing")
    if not item and quantity.strip("0-"):
        raise InputError("the item is missing")
    found.count(found.site(name, record), item, quantity, record)


def _wavelength_column(table: RoleTable) -> int | None:
    """A list may give each wavelength in several notations."""
    columns = table.roles.get("wavelength", ())
    return min(columns, key=lambda c: name_key(table.headers[c]) != "wavelength", default=None)


def _wavelength_indices(tables: Sequence[RoleTable], found: Equipment) -> dict[str, int]:
    labels = []
    for record in (record for table in tables for record in table.records):
        with at_place(record.place):
            labels += _labels(record)
    named = list(dict.fromkeys(label for label in labels if label != "tunable"))
    headers = [own.headers[c] for own in tables if (c := _wavelength_column(own)) is not None]
    are_channels = has(" ".join(headers), CHANNELS | FREQUENCIES)
    if not are_channels and all(re.fullmatch(r"λ?\d{1,3}", label) for label in named):
        return {label: int(label.lstrip("λ")) - 1 for label in named}
    keys = list(dict.fromkeys(map(wavelength_key, named)))
    indices = {label: keys.index(wavelength_key(label)) for label in named}
    found.names = dict(sorted({indices[label]: label for label in reversed(named)}.items()))
    return indices


def _labels(record: Record) -> list[str]:
    text = record.text_in(_wavelength_column(record.owner))
    # Some programs save 1 as 1.0 in a column with blanks.
    text = re.sub(r"^(\d{1,2})\.0+$", r"\1", text)
    if record.owner.is_own:
        text = re.sub(r"(?<=\d)[.,]0+$", "", text)
        if not re.fullmatch(r"(λ?[0-9]{1,3}|tunable)?", text):
            raise InputError(
                f"the wavelength {text!r:.30} is no number; a name goes in a column "
                "'wavelength name'"
            )
    has_decimal_comma = re.fullmatch(r"1\d{2,3},\d+", text) and wavelength_key(text) != text
    if re.fullmatch(r"[λ\d\s,;]+", text) and not has_decimal_comma:
        return re.findall(r"λ?\d+", text)
    return [] if is_no_card(text) else [text]


def _add_row(
    found: Equipment, record: Record, name: str, column: int | None, indices: Mapping[str, int]
) -> None:
    item = _unguarded(record, column)
    labels = _labels(record)
    wavelengths = [indices[label] for label in labels if label in indices]
    if alias := _unguarded(record, record.owner.column("wavelength_name")):
        found.names |= dict.fromkeys(wavelengths, alias)
        if not name and not item:  # a dark wavelength
            return
    site = found.site(name, record)
    quantity = record.text("quantity") or "1"
    is_earlier = name_key(record.text("period")) == "installed"
    kind = words.kind_in(record.text("kind"))
    if not (kind or labels):
        kind = words.kind_described(record.text("description")) or words.kind_described(item)
    if count_in(quantity) == 0 or (item and not record.owner.is_own and is_no_card(item)):
        return
    if kind in words.ITEM_KINDS:
        count = whole(quantity, "quantity")
        found.fittings.add(site, kind, item, count, record, is_earlier=is_earlier)
        found.units[record] = Counter({item: count})
    elif labels == ["tunable"] or count_in(record.text("tunable_adms")):
        raise InputError(
            "tunable ADMs need the design file, which says how many wavelengths there are"
        )
    elif column is not None and not wavelengths:
        raise InputError(f"the card {item} has no wavelength{_without(record, column)}")
    elif count_in(quantity) not in (1, len(wavelengths)):
        raise InputError("a site has one card on a wavelength, so the quantity must be 1")
    for wavelength in wavelengths if kind not in words.ITEM_KINDS else ():
        found.add(site, wavelength, item or "x", record)
        found.fittings.mount(site, record, wavelength, is_earlier=is_earlier)
        if is_earlier:
            found.earlier.add((wavelength, site))


def _without(record: Record, column: int) -> str:
    """The advice for an item without a wavelength: it may be a spare, or no card at all."""
    table = record.owner
    lit = {own.text_in(column) for own in table.records if _labels(own)}
    dark = [own for own in table.records if not _labels(own) and own.text_in(column)]
    names = [own.text_in(column) for own in dark if not words.kind_in(own.text("kind"))]
    names = [own for own in names if words.kind_described(own) not in words.ITEM_KINDS]
    options = [where_option(f"{table.headers[column]}!", own) for own in dict.fromkeys(names)]
    if lit.intersection(names):
        lights = _wavelength_column(table)
        header = text_of(cell_at(table.headers, lights))
        options = [table.table.where(f"{header}!", record.text_in(lights))]
    return f"; to leave such rows out, give {' '.join(options)}" if options else ""
