"""Equipment as a grid of sites and wavelengths, or of sites and items, either way round."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import attrs

from groomkit import InputError, at_place, name_key
from groomkit_builtin.readers.tables import vocabulary
from groomkit_builtin.readers.tables.equipment.inventory import Equipment, is_no_card
from groomkit_builtin.readers.tables.equipment.lists import (
    ITEM,
    ROW_ROLES,
    WAVELENGTH,
    WAVELENGTH_NAME,
    is_name,
)
from groomkit_builtin.readers.tables.prices.amounts import count_in
from groomkit_builtin.readers.tables.prices.columns import NAMING_ROLES, PRICE_LIST, SITE
from groomkit_builtin.readers.tables.prices.pricing import MONEY_ROLES, PRICE, QUANTITY
from groomkit_builtin.readers.tables.role_headers import Layout
from groomkit_builtin.readers.tables.role_tables import Record, RoleTable
from groomkit_builtin.readers.tables.roles import Role
from groomkit_builtin.readers.tables.table import Table, filled, plain, row_text

_MOST_ROWS = 600
_ITEMS = ("name", "part", "description")
_ROLES = {
    "site": SITE,
    "wavelength": Role(WAVELENGTH.headers),
    **NAMING_ROLES,
    "sum": Role(rf"{QUANTITY.headers}|((total|grand) )?(total|adms|cards)|summe|gesamt"),
    **{name: Role(role.headers) for name, role in MONEY_ROLES.items() if name != "per"},
    **ROW_ROLES,
    "across": Role(None, ".+", lambda _: True),
}
GRID = Layout(_ROLES, lambda roles: len(roles) > 1 or "across" in roles, least_columns=1)
_ASIDES = vocabulary.DESCRIPTIONS | vocabulary.STATISTICS | {"pos"}


@attrs.frozen
class Grid:
    table: RoleTable
    side: int
    """The column that names the rows."""
    columns: list[int]
    is_turned: bool = False
    """Whether the sites are across the top."""
    has_counts: bool = False

    @property
    def across(self) -> list[str]:
        return [self.table.headers[column].removeprefix("'") for column in self.columns]

    @property
    def rows(self) -> list[Record]:
        """Without those that name each column's card, count its ADMs or price it."""
        labels = rf"cards?|adms|(\w+ )?{PRICE}( .*)?"
        return [own for own in self.table.records if not re.fullmatch(labels, self.label(own))]

    @property
    def down(self) -> list[str]:
        return [record.text_in(self.side).removeprefix("'") for record in self.rows]

    @property
    def explained(self) -> RoleTable:
        """The table with the roles that its columns turned out to have."""
        other = "item" if self.has_counts else "wavelength"
        down, across = (other, "site") if self.is_turned else ("site", other)
        roles = {name: own for name, own in self.table.roles.items() if self.side not in own}
        roles.pop("across", None)
        return attrs.evolve(self.table, roles={down: [self.side], across: self.columns} | roles)

    def label(self, record: Record) -> str:
        return plain(record.text_in(self.side))

    def cells(self) -> Iterator[tuple[Record, str, int, str]]:
        """Each with its row, its site, and the number of its wavelength or item."""
        across = self.across
        for row, (record, name) in enumerate(zip(self.rows, self.down, strict=True)):
            for place, column in enumerate(self.columns):
                site, other = (across[place], row) if self.is_turned else (name, place)
                yield record, site, other, record.text_in(column)


def grid_on(sheet: Table) -> Grid | None:
    """Only its cells tell a grid from any other table, so each row near the top is tried."""
    is_price_list = any("line" in roles for *_, roles in PRICE_LIST.headers_in(sheet))
    if is_price_list or sheet.first_rows[_MOST_ROWS:]:
        return None
    last = sheet.head[:10][-1][0] if sheet.head else 0
    for table in RoleTable.candidates(sheet, GRID, _is_entry):
        if table.start > last:
            break
        if table.records and (grid := _of_counts(own := _shape(table)) or _of_wavelengths(own)):
            return grid
        for number, _ in table.asides:  # under another header they may be rows of the grid
            sheet.left_out.pop(number, None)
    return None


def _is_entry(record: Record) -> bool:
    return len(filled(record.cells)) == 1 and is_name(row_text(record.cells))


def _shape(table: RoleTable) -> Grid:
    named = [c for role in ("site", "wavelength", *_ITEMS) for c in table.roles.get(role, ())]
    side = next(iter(named), min(filled(record.cells)[0] for record in table.records))
    columns = sorted([*table.roles.get("across", ()), *filter(table.texts, table.free_columns)])
    columns = [column for column in columns if column != side and not _is_aside(table, column)]
    if "site" in table.roles and not columns:  # one card at each site
        columns = list(table.roles.get("name", ()))
    return Grid(table, side, columns)


def _is_aside(table: RoleTable, column: int) -> bool:
    """Whether a column is a remark. A site may well be called Service Centre."""
    header = table.headers[column]
    if not header:  # it may number the rows
        return column < min(table.roles.get("site", [0]))
    if set(plain(header).split()) <= _ASIDES or vocabulary.is_total(header):
        return True
    is_figure = vocabulary.has(header, vocabulary.LINKS | vocabulary.STATISTICS | vocabulary.IDS)
    has_words = any(count_in(text) is None for text in table.texts(column))
    is_described = vocabulary.is_description(header) and (is_figure or has_words)
    return "site" in table.roles and is_described and not ITEM.search(header)


def _is_wavelength(text: str) -> bool:
    return bool(WAVELENGTH_NAME.fullmatch(text) or re.fullmatch(r"[\d.,]+", text))


def _are_items(names: Sequence[str]) -> bool:
    return any(map(ITEM.search, names))


def _of_counts(grid: Grid) -> Grid | None:
    roles = grid.table.roles
    values = [text for *_, text in grid.cells() if text.strip("-–—")]
    counts = [count for text in values if (count := count_in(text)) is not None]
    if "wavelength" in roles or len(counts) <= len(values) / 2 or set(grid.across) & set(grid.down):
        return None
    has_items = "site" not in roles and any(role in roles for role in _ITEMS)
    is_bare = not (has_items or "site" in roles)
    if is_bare and grid.table.headers[grid.side]:
        return None
    is_turned = has_items or (is_bare and _are_items(grid.down) and not _are_items(grid.across))
    items = grid.down if is_turned else grid.across
    # Marks of 1 under names such as Red and Blue are wavelengths.
    is_evident = _are_items(items) or has_items or ("site" in roles and max(counts) > 1)
    if any(map(_is_wavelength, items)) or not is_evident:
        return None
    return attrs.evolve(grid, is_turned=is_turned, has_counts=True)


def _of_wavelengths(grid: Grid) -> Grid | None:
    roles = grid.table.roles
    are_down = all(map(WAVELENGTH_NAME.fullmatch, grid.down))
    is_turned = "wavelength" in roles and "site" not in roles
    is_turned = is_turned or (are_down and not any(map(WAVELENGTH_NAME.fullmatch, grid.across)))
    cards = [{t for t in grid.table.texts(column) if not is_no_card(t)} for column in grid.columns]
    # A list of sites with their addresses has no column of one card.
    is_across = "site" in roles and any(len(own) < 2 or _are_items([*own]) for own in cards)
    is_across = is_across or any(map(_is_wavelength, grid.across))
    is_matrix = any(name in grid.across and not _is_wavelength(name) for name in grid.down)
    if is_matrix or not (grid.rows and grid.columns and (is_turned or is_across)):
        return None
    return attrs.evolve(grid, is_turned=is_turned)


def read_grid(grid: Grid, found: Equipment) -> None:
    grid.table.require_shape(may_repeat=list(_ROLES))
    names = grid.down if grid.is_turned else grid.across
    if grid.has_counts:
        found.stock = Counter()
    else:
        _name_wavelengths(grid, names, found)
    for record, name, place, text in grid.cells():
        with at_place(record.place):
            site = found.site(name, record)
            if grid.has_counts:
                found.count(site, names[place], text, record)
            elif is_no_card(text) or count_in(text) == 0:
                continue
            elif re.fullmatch(r"[\d.,]+", text) and count_in(text) != 1:
                raise InputError(f"{text!r} under {names[place]!r} is no mark and no card")
            else:
                found.add(site, place, "x" if count_in(text) else text, record)


def _name_wavelengths(grid: Grid, names: Sequence[str], found: Equipment) -> None:
    """With their cards, if a row or a column of its own names them."""
    found.members = [[] for _ in names]
    numbers = [name_key(name).removeprefix("wavelength ").lstrip("λ") for name in names]
    if numbers != [str(w + 1) for w in range(len(names))]:
        found.names = {w: name or str(w + 1) for w, name in enumerate(names)}
    cards = [record.text("name") for record in grid.rows] if grid.is_turned else []
    for record in grid.table.records:
        if grid.label(record) in ("card", "cards") and not grid.is_turned:
            cards = [record.text_in(column) for column in grid.columns]
    found.cards = {w: card for w, card in enumerate(cards) if card}
