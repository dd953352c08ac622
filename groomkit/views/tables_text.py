"""A price list and an offer as they were read, in a form that makes a wrong reading obvious."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from groomkit.files.plan_json import entry_to_json
from groomkit.model.card import Card
from groomkit.model.item import Item
from groomkit.text import counted, money
from groomkit.views.report_sheets import price_list_rows
from groomkit.views.text_table import text_table

if TYPE_CHECKING:
    from groomkit.jobs.inputs import Inputs
    from groomkit.jobs.load import DesignFile

MOST_TABLES = 4


def describe_readings(readings: Sequence[tuple[str, str]]) -> list[str]:
    """For each table, its header, the role of each column, and what was left out."""
    tables: list[list[tuple[str, str]]] = []
    for role, cells in readings:
        if role == "table" or not tables:
            tables.append([])
        tables[-1].append((role.capitalize(), cells))
    parts = [text_table(table) for table in tables[:MOST_TABLES]]
    if len(tables) > MOST_TABLES:
        parts.append(f"({counted(len(tables) - MOST_TABLES, 'more table')})")
    return parts


def describe_tables(inputs: Inputs) -> list[str]:
    parts = []
    if reading := inputs.signals.reading:
        entries: list[Card | Item] = [*inputs.signals.cards, *inputs.signals.items]
        parts += [*describe_readings(reading.readings), _price_list(entries)]
    for file in (inputs.keep, inputs.saved):
        if file and file.table_reading:
            parts += [*describe_readings(file.table_reading.readings), _equipment(file)]
    return parts


def tables_json(inputs: Inputs) -> dict[str, object]:
    document: dict[str, object] = {}
    if inputs.signals.reading:
        entries: list[Card | Item] = [*inputs.signals.cards, *inputs.signals.items]
        document["price_list"] = [entry_to_json(entry) for entry in entries]
        document["currency"] = entries[0].currency
    if inputs.installed and inputs.installed.is_table:
        document["equipment"] = _equipment_rows(inputs.installed)
    return document


def _price_list(entries: Sequence[Card | Item]) -> str:
    header, *rows = price_list_rows(entries)
    titles = [str(name).replace("_", " ").capitalize() for name in header]
    return text_table([titles, *([_shown(cell) for cell in row] for row in rows)])


def _shown(cell: object) -> object:
    if isinstance(cell, Decimal):
        return money(cell)
    return "" if cell is None else cell


def _equipment_rows(file: DesignFile) -> list[dict[str, object]]:
    """Each item at each site. A card that the table only marks has no name."""
    design = file.design
    counts = Counter[tuple[int, str | None]]()
    wavelengths: dict[tuple[int, str | None], list[str]] = {}
    for index, sites in enumerate(design.wavelengths):
        card = design.cards[index] if design.cards else None
        names = design.wavelength_names
        for site in sites:
            counts[site, card] += 1
            name = names[index] if index < len(names) else str(index + 1)
            wavelengths.setdefault((site, card), []).append(name)
    for fitting in (*design.fittings, *(file.stock or ())):
        counts[fitting.site, fitting.item] += fitting.quantity
    return [
        {
            "site": file.ring.nodes[site],
            "item": item,
            "quantity": counts[site, item],
            "wavelengths": wavelengths.get((site, item), []),
        }
        for site, item in sorted(counts, key=lambda key: key[0])
    ]


def _equipment(file: DesignFile) -> str:
    rows: list[list[object]] = [["Site", "Item", "Quantity", "Wavelengths"]]
    for row in _equipment_rows(file):
        site, item, quantity, names = row.values()
        assert isinstance(names, list)
        rows.append([site, item or "ADM", quantity, ", ".join(names)])
    size = counted(file.ring.size, "site")
    if file.stock is not None:
        return f"{size}; no wavelengths are given\n\n{text_table([r[:3] for r in rows], '<<>')}"
    lit = counted(sum(map(bool, file.design.wavelengths)), "wavelength")
    return f"{size}, {lit}\n\n{text_table(rows, '<<><')}"
