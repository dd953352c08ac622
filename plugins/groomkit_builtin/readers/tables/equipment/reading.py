"""Reading installed or offered equipment: which tables of a file hold it, and which rows count."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from groomkit import InputError, Source, at_place, listed, name_key
from groomkit_builtin.readers.tables.accounts import is_chosen, sheet_options, value_options
from groomkit_builtin.readers.tables.equipment.grids import Grid, grid_on, read_grid
from groomkit_builtin.readers.tables.equipment.inventory import Equipment, Unit
from groomkit_builtin.readers.tables.equipment.lists import (
    LIST,
    is_entry,
    is_list,
    item_columns,
    read_lists,
)
from groomkit_builtin.readers.tables.item_words import is_yes
from groomkit_builtin.readers.tables.prices.amounts import Amounts
from groomkit_builtin.readers.tables.prices.pricing import (
    PRICE,
    PRICE_ROLES,
    Pricing,
    has_prices,
    money_cells,
)
from groomkit_builtin.readers.tables.prices.terms import Terms
from groomkit_builtin.readers.tables.role_tables import RoleTable
from groomkit_builtin.readers.tables.selection import SECTION
from groomkit_builtin.readers.tables.statuses import PLANNED, doubt_remarks
from groomkit_builtin.readers.tables.table import Table, TableReader, plain, where_option


def read_equipment(
    sheets: Iterable[Table], options: TableReader, source: Source
) -> dict[str, Any] | None:
    """The fields of a design file, and under "listing" what the table says besides."""
    if not (held := _chosen(sheets, source)):
        return None
    grid = held if isinstance(held, Grid) else None
    tables = [held.table] if isinstance(held, Grid) else held
    _refuse_alternatives(tables, grid, source)
    found = Equipment(source)
    if grid:
        read_grid(grid, found)
    else:
        read_lists(tables, found)
    if not found.sites:
        raise InputError("the list of equipment has no rows under its header")
    listing = _spellings(tables, grid)
    try:
        listing |= _own_prices(tables, grid, found, options, source)
    except InputError as error:  # it matters only where the prices are asked for
        listing["price_fault"] = str(error)
    for table in [grid.explained] if grid else tables:
        table.account(source, "equipment, as a grid" if grid else "a list of equipment")
    return found.to_json() | {"listing": listing}


def _chosen(sheets: Iterable[Table], source: Source) -> list[RoleTable] | Grid:
    """A sheet with wavelengths says more than one of counts, and a list more than a grid."""
    by_rank: dict[tuple[bool, bool, bool], dict[str, list[RoleTable] | Grid]] = {}
    siteless = []
    for sheet in sheets:
        held: list[RoleTable] | Grid | None
        tables = RoleTable.all_in([sheet], LIST, is_entry, source)
        siteless += [own for own in tables if "site" not in own.roles]
        if held := list(filter(is_list, tables)):
            has_counts = not any("wavelength" in own.roles for own in held)
        elif (held := grid_on(sheet)) and not any(own.start < held.table.start for own in tables):
            held.table.keep_chosen_sections(source)
            has_counts = held.has_counts
        else:
            continue
        rank = has_counts, isinstance(held, Grid), name_key(sheet.sheet) != "equipment"
        by_rank.setdefault(rank, {})[sheet.sheet] = held
        if sheet.delimiter is not None:  # the others are the same text with other delimiters
            break
    for table in () if by_rank else siteless:
        advice = " or ".join(
            table.option(c, "site") for c in filter(table.texts, table.free_columns)
        )
        raise InputError(
            f"{table.place}: not a design file, and no column gives the site of each item"
            + (f"; name it with {advice}" if advice else "")
        )
    if not by_rank:
        return []
    best = by_rank.pop(min(by_rank))
    first, *others = best.values()
    lists = [table for own in best.values() if not isinstance(own, Grid) for table in own]
    if others and not (lists and is_chosen("sheet", source)):
        raise InputError(
            f"the sheets {listed(map(repr, best))} each hold equipment; "
            + sheet_options(list(best), may_join=bool(lists))
        )
    passed = [name for own in by_rank.values() for name in own if name not in ("Grid", "Added")]
    if passed:
        source.warn(
            f"the equipment is that of {listed(map(repr, best))}, and not that of "
            f"{listed(map(repr, passed))}; " + sheet_options([*best, *passed], may_join=False)
        )
    return lists or first


def _refuse_alternatives(tables: Sequence[RoleTable], grid: Grid | None, source: Source) -> None:
    """Rows that may belong to another ring or offer, or may be gone, must not just be added."""
    sections: dict[str, str] = {}
    for table in tables:
        for role in ("alternative", "vendor", "removed", "status"):
            for column in table.roles.get(role, ()):
                if not table.table.is_filtered_by(table.headers[column]):
                    _refuse_doubtful_column(table, role, column, source)
        doubt_remarks(table.table, table.start, table.headers, range(len(table.headers)))
        side = grid.side if grid else table.column("site")
        for record in () if is_chosen(SECTION, source) else table.records:
            name = record.text_in(side)
            first = sections.setdefault(name_key(name), record.section)
            if name and first and record.section and first != record.section:
                both = where_option(SECTION, first), where_option(SECTION, record.section)
                raise InputError(
                    f"{record.place}: {name} is under both {first!r} and {record.section!r}; "
                    f"choose with {' or '.join(both)}; to add them up, give {' '.join(both)}"
                )


def _refuse_doubtful_column(table: RoleTable, role: str, column: int, source: Source) -> None:
    header = table.headers[column]
    values = list({name_key(text): text for text in table.texts(column)}.values())
    together = f"to count all rows, give {table.option(column, 'ignore')}"
    if role == "removed" and (gone := [own for own in values if is_yes(own) is not False]):
        options = " ".join(
            table.table.where(header, own) for own in ["", *values] if own not in gone
        )
        if len(table.texts(column)) == len(table.records):
            options = " ".join(table.table.where(f"{header}!", own) for own in gone)
        raise InputError(
            f"{table.place}: {header} is {gone[0]!r:.30} in some row, whose card may not count; to "
            f"leave such rows out, give {options}; {together}"
        )
    planned = [own for own in values if PLANNED.fullmatch(plain(own))]
    if role == "status" and planned and planned != values:
        options = " ".join(table.table.where(f"{header}!", own) for own in planned)
        source.warn(
            f"rows whose {header} is {listed(map(repr, planned))} count as if they were there; "
            f"to leave them out, give {options}"
        )
    if role in ("alternative", "vendor") and len(values) > 1:
        doubt = (
            f"the column {header!r} has {listed(values[:6])}, which may not belong together; "
            f"choose with {value_options(header, values)}; {together}"
        )
        if role == "alternative":
            raise InputError(f"{table.place}: {doubt}")
        source.warn(doubt)


def _spellings(tables: Sequence[RoleTable], grid: Grid | None) -> dict[str, Any]:
    """The price list may know an item by its part number, or by its description."""
    headers = {}
    spellings = {}
    for table in tables if not grid or (grid.is_turned and grid.has_counts) else ():
        columns = item_columns(table)
        for record in table.records:
            own = [column for column in columns if record.text_in(column)]
            for column in own[:1]:
                headers[record.text_in(column)] = table.headers[column]
                spellings[record.text_in(column)] = [record.text_in(other) for other in own[1:]]
    return {"headers": headers, "spellings": spellings}


def _own_prices(
    tables: Sequence[RoleTable],
    grid: Grid | None,
    found: Equipment,
    options: TableReader,
    source: Source,
) -> dict[str, Any]:
    """Their total, and what it pays for. A report's own list only repeats the price list."""
    amounts = Amounts(options.decimal, partial(money_cells, tables), source)
    terms = Terms(tables, source)
    total = Decimal(0)
    priced = Counter[Unit]()
    row_options = []
    for table in tables:
        if table.is_own or not has_prices(table.roles):
            continue
        pricing = Pricing(table, terms, amounts, source)
        for record in table.records:
            units = found.units.get(record, Counter())
            is_site = grid is not None and not grid.is_turned
            count = 1 if is_site else units.total()
            with at_place(record.place):
                if units and (price := pricing.price(record, count)) is not None:
                    total += price * count
                    priced += units
    if grid and not (priced or grid.is_turned):
        held = sum(found.units.values(), Counter[Unit]())
        rows = [own for own in grid.table.records if re.search(rf"\b{PRICE}\b", grid.label(own))]
        for record in rows:
            header = grid.table.headers[grid.side]
            row_options.append(where_option(f"{header}!", record.text_in(grid.side)))
            with at_place(record.place):
                if rows[1:]:
                    raise InputError("several rows give prices; keep the one with the net prices")
                for place, column in enumerate(grid.columns):
                    unit = grid.across[place] if grid.has_counts else place
                    if (price := amounts.read(record, column, terms)) is not None:
                        total += price * held[unit] * terms.share(grid.table, [], is_net=False)
                        priced[unit] = held[unit]
    if not priced:
        return {}
    ignored = [
        own.option(c, "ignore") for own in tables for r in PRICE_ROLES for c in own.roles.get(r, ())
    ]
    return {
        "total": round(total, 2),
        "priced": priced,
        "currencies": amounts.currency.meanings,
        "without_prices": " ".join(dict.fromkeys(ignored or row_options)),
    }
