"""Reading the tables of cards, other items and their prices in one file."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial

import attrs

from groomkit import (
    Card,
    InputError,
    Item,
    PortGroup,
    Source,
    at_place,
    listed,
    name_key,
    spelt_option,
)
from groomkit_builtin.readers.tables.accounts import is_chosen, sheet_options, value_options
from groomkit_builtin.readers.tables.asides import DISCOUNT
from groomkit_builtin.readers.tables.item_words import ITEM_KINDS
from groomkit_builtin.readers.tables.prices.amounts import Amounts, count_in
from groomkit_builtin.readers.tables.prices.columns import (
    MAY_REPEAT,
    PRICE_LIST,
    UNPRICED,
    has_line,
    port_types,
    refuse_unknown_columns,
)
from groomkit_builtin.readers.tables.prices.pricing import Pricing, money_cells
from groomkit_builtin.readers.tables.prices.rows import IncompleteRowError, PriceRows, kind_of
from groomkit_builtin.readers.tables.prices.terms import Terms
from groomkit_builtin.readers.tables.role_tables import Record, RoleTable
from groomkit_builtin.readers.tables.roles import IGNORE
from groomkit_builtin.readers.tables.selection import SECTION
from groomkit_builtin.readers.tables.table import (
    NoPriceListError,
    Table,
    TableReader,
    plain,
    row_text,
    where_option,
)

Entries = dict[Record, Card | Item]
_MOST_NAMED = 8


def read_price_list(
    sheets: Iterable[Table], options: TableReader, source: Source
) -> list[Card | Item]:
    sheets = list(sheets)
    found = RoleTable.all_in(sheets, PRICE_LIST, has_line, source)
    for table in () if found else RoleTable.all_in(sheets, UNPRICED, has_line, source):
        raise _without_column(table, "price", "each card's price")
    tables = _price_tables(found, source)
    _warn_of_other_sheets(sheets, found, tables, source)
    amounts = Amounts(options.decimal, partial(money_cells, tables), source)
    entries = _without_repeats(_entries(tables, amounts, source))
    if not entries:
        raise InputError("the price list has no cards")
    _warn_of_alternatives([row for row, own in entries.items() if isinstance(own, Card)], source)
    _note_cages(list(entries.values()), source)
    for table in tables:
        refuse_unknown_columns(table)
        table.account(source, "a price list")
    currency = amounts.currency.settled(source)
    return [attrs.evolve(entry, currency=currency) for entry in entries.values()]


def _price_tables(found: Sequence[RoleTable], source: Source) -> list[RoleTable]:
    """The tables of cards, all that share a sheet with them, and those of other items."""
    with_cards = list(dict.fromkeys(own.table.sheet for own in found if "line" in own.roles))
    if len(with_cards) > 1 and not is_chosen("sheet", source):
        raise InputError(
            f"the sheets {listed(map(repr, with_cards))} each hold a price list; "
            + sheet_options(with_cards, [own.table.sheet for own in found if _has_items(own)])
        )
    tables = [own for own in found if own.table.sheet in with_cards or _has_items(own)]
    if with_cards or (tables and tables[0].table.sheet):
        return tables
    if found and not found[0].records:
        raise NoPriceListError("the price list has no rows under its header")
    if found:
        raise _without_column(found[0], "line", "each card's line, such as OTU2 or 100G")
    raise NoPriceListError("expected a table of cards, with the columns card, line and price")


def _without_column(table: RoleTable, role: str, what: str) -> NoPriceListError:
    columns = [c for c in table.free_columns if re.search(r"\d", "".join(table.texts(c)))]
    rivals = columns if role == "price" else []
    options = " or ".join(
        " ".join([table.option(own, role), *(table.option(c, IGNORE) for c in rivals if c != own)])
        for own in columns[:4]
    )
    advice = f"name it with {options}" if options else f"add a column {role!r}"
    if rivals[1:]:
        advice += f"; to add them up, give {' '.join(table.option(own, role) for own in rivals)}"
    return NoPriceListError(f"{table.place}: no column gives {what}; {advice}")


def _has_items(table: RoleTable) -> bool:
    is_other = "site" in table.roles or "line" in table.roles
    return not is_other and any(kind_of(record) in ITEM_KINDS for record in table.records)


def _warn_of_other_sheets(
    sheets: Sequence[Table], found: Sequence[RoleTable], read: Sequence[RoleTable], source: Source
) -> None:
    names = list(dict.fromkeys(own.table.sheet for own in read))
    priced = {own.table.sheet for own in found if "site" not in own.roles}
    for sheet in sheets:
        text = " ".join(plain(row_text(cells)) for _, cells in sheet.head)
        has_discount = re.search(rf"\b({DISCOUNT})\b", f"{plain(sheet.sheet)} {text}")
        if sheet.sheet not in names and (has_discount or sheet.sheet in priced):
            options = " ".join(spelt_option("sheet", name) for name in names)
            source.warn(
                f"the sheet {sheet.sheet!r} has {'a discount' if has_discount else 'prices'}, but "
                f"only {listed(map(repr, names))} is read; if that is right, give {options}"
            )


def _entries(tables: Sequence[RoleTable], amounts: Amounts, source: Source) -> Entries:
    lines = {text for table in tables for text in table.texts(table.column("line"))}
    entries: Entries = {}
    faults = []
    options = []
    for table in tables:
        table.require_shape([*MAY_REPEAT, "ports"] if port_types(table) else MAY_REPEAT)
        terms = Terms([own for own in tables if own.table.sheet == table.table.sheet], source)
        rows = PriceRows(table, Pricing(table, terms, amounts, source), lines, source)
        for record in table.records:
            with at_place(record.place):
                try:
                    entries[record] = rows.entry(record)
                except IncompleteRowError as error:
                    faults.append(f"{record.place}: {error}")
                    header = table.headers[rows.name_column]
                    options.append(where_option(f"{header}!", record.text_in(rows.name_column)))
    if faults:
        more = [f"and so on in {len(faults) - _MOST_NAMED} more"] if faults[_MOST_NAMED:] else []
        raise InputError(
            f"{'; '.join(faults[:_MOST_NAMED] + more)}; to leave "
            f"{'these rows' if faults[1:] else 'the row'} out, give "
            + " ".join(list(dict.fromkeys(options))[:40])
        )
    return entries


def _without_repeats(entries: Entries) -> Entries:
    """A quotation may list one card many times, but it has one price."""
    by_name = defaultdict[str, list[Record]](list)
    for record, entry in entries.items():
        by_name[name_key(entry.name)].append(record)
    for first, *others in by_name.values():
        for record in others:
            if entries[record] != entries[first]:
                _refuse_second_price(first, record, entries)
            record.owner.leave_out(record, "as repeats")
    for record in entries:
        table = record.owner
        least = record.text("min_quantity")
        is_settled = table.table.is_filtered_by(table.header("min_quantity"))
        if re.match(r"\D*([2-9]|1\d)", least) and not is_settled and record in table.records:
            raise InputError(
                f"{record.place}: this price holds from {least:.20} pieces, and prices by quantity "
                f"are not modelled; to take it for any number, give "
                + table.option(table.roles["min_quantity"][0], "ignore")
            )
    return {records[0]: entries[records[0]] for records in by_name.values()}


def _refuse_second_price(first: Record, second: Record, entries: Entries) -> None:
    """If some column tells the two rows apart, a filter on it settles the doubt."""
    table = second.owner
    twice = f"{second.place}: {entries[second].name!r} is named twice"
    if first.section != second.section:
        options = value_options(SECTION, [first.section, second.section])
        raise InputError(f"{twice}, in two sections; choose with {options}")
    counts = [*table.roles.get("min_quantity", ()), *table.roles.get("quantity", ())]
    others = [
        c for role in ("vendor", "per", "orderable", "site") for c in table.roles.get(role, ())
    ]
    for column in [*counts, *others, *table.free_columns] if first.owner is table else ():
        values = [first.text_in(column), second.text_in(column)]
        header = table.headers[column]
        if values[0] == values[1] or not header or (column == 0 and count_in(values[0])):
            continue
        if column in counts:
            # Each item keeps its first price.
            kept = {entries[own].name: own.text_in(column) for own in reversed(table.records)}
            where = table.table.where if column in table.roles.get("quantity", ()) else where_option
            options = " ".join(where(header, own) for own in sorted(set(kept.values())))
            raise InputError(
                f"{twice}, and prices by quantity are not modelled; keep one price of each item, "
                f"as with {options}"
            )
        options = " or ".join(table.table.where(header, value) for value in values)
        raise InputError(f"{twice}, with another {header!r}; choose with {options}")
    raise InputError(f"{twice}, and differs from {first.place}")


def _warn_of_alternatives(cards: Sequence[Record], source: Source) -> None:
    """One plan mixes all cards, which those of two vendors may not allow."""
    vendors = {name_key(own.text("vendor")): own for own in reversed(cards) if own.text("vendor")}
    if len(vendors) > 1:
        records = sorted(vendors.values(), key=cards.index)
        header = records[0].owner.header("vendor")
        names = [record.text("vendor") for record in records]
        if not records[0].owner.table.is_filtered_by(header):
            source.warn(
                f"the column {header!r} has {listed(names)}, whose cards are mixed in one plan; "
                f"choose with {value_options(header, names)}"
            )
    sections = list(dict.fromkeys(own.section for own in cards if own.section))
    if len(sections) > 1 and not is_chosen(SECTION, source):
        source.warn(
            f"the cards under {listed(map(repr, sections))} are mixed in one plan; choose with "
            + value_options(SECTION, sections)
        )


def _note_cages(entries: Sequence[Card | Item], source: Source) -> None:
    groups = [group for card in entries if isinstance(card, Card) for group in card.port_groups]
    groups += [PortGroup(1, item.services) for item in entries if isinstance(item, Item)]
    for group in groups:
        for cage, services in group.cages.items():
            source.note(f"{cage} is taken to mean {services}; to say otherwise, name the services")
