"""Price lists and lists of equipment, through the readers of tables."""

import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from groomkit.contracts.file_reading import FileReading, refuse_idle_choices, values_of
from groomkit.contracts.read_settings import ReadSettings
from groomkit.contracts.reader import NO_PRICE_LIST, Reader
from groomkit.contracts.source import Source
from groomkit.errors import InputError, at_place
from groomkit.files.archives import Unpacker
from groomkit.files.reading import (
    add_used_values,
    created_readers,
    is_utf8,
    reader_of,
    with_file_name,
)
from groomkit.model.card import Card
from groomkit.model.item import Item
from groomkit.model.price_list import require_one_list
from groomkit.registry.entries import Entry
from groomkit.registry.registry import Registry

logger = logging.getLogger(__name__)
TABLE_OPTIONS = ("column", "where", "same_site", "sheet", "encoding", "decimal")
"""The reading options that bear on price lists and equipment too."""


def read_cards(
    path: str | os.PathLike[str], *, registry: Registry | None = None, **options: Any
) -> tuple[Card | Item, ...]:
    """Read a price list.

    Parameters
    ----------
    path
        A table with the columns card, line and price, and optionally ports, kind, currency and
        the others that the manual lists under "The price list".
    registry
        The plugins to use. Default: all that are installed.
    **options
        ``column``, ``where``, ``sheet``, ``encoding`` and ``decimal``, as for traffic.

    Returns
    -------
    tuple of Card and Item
        In the table's order. Shelves, optics and cross-connects are items.

    Raises
    ------
    InputError
        With the row and the cause.

    Examples
    --------
    >>> import pathlib
    >>> _ = pathlib.Path("cards.csv").write_text("card,line,price\\nADM-10,OTU2,9.50")
    >>> groomkit.read_cards("cards.csv")[0].price
    Decimal('9.5')
    """
    entries, reading = price_list_in(path, registry or Registry.discover(), options)
    refuse_idle_choices(options, [reading])
    for name in set(values_of(options, "sheet")) - set(reading.options.get("sheet", ())):
        raise InputError(f"{path}: no sheet of prices is named {name!r}")
    return entries


def price_list_in(
    path: str | os.PathLike[str], registry: Registry, options: Mapping[str, Any]
) -> tuple[tuple[Card | Item, ...], FileReading]:
    """As `read_cards`, where an option may also be meant for another table."""
    (name, data), *others = Unpacker().contents(Path(path))
    source, found = _with_reader(name, data, registry, options)
    with at_place(name):
        if found is None or others:
            raise InputError(f"{NO_PRICE_LIST} in one file, with the columns card, line and price")
        with found[0].blamed():
            read = found[1].read_cards(source)
    reading = _told("prices", source, options)
    entries = [attrs.evolve(own, place=f"{name}: {own.place}".removesuffix(": ")) for own in read]
    cards = [entry for entry in entries if isinstance(entry, Card)]
    require_one_list(cards, [entry for entry in entries if isinstance(entry, Item)])
    return tuple(entries), reading


def equipment_in(
    name: str, data: bytes, registry: Registry, options: Mapping[str, Any]
) -> tuple[Mapping[str, Any], FileReading] | None:
    """The fields of a design file, if the data is a table of equipment."""
    if Source(name, data).head.lstrip().startswith(("{", "[")):
        return None
    source, found = _with_reader(name, data, registry, options)
    if found is None:
        return None
    with found[0].blamed():
        document = found[1].read_equipment(source)
    if document is None:
        return None
    reading = _told("equipment", source, options)
    return document, attrs.evolve(reading, sites=list(map(str, document.get("nodes", ()))))


def _with_reader(
    name: str, data: bytes, registry: Registry, options: Mapping[str, Any]
) -> tuple[Source, tuple[Entry[Reader], Reader] | None]:
    own = {key: options.get(key) for key in TABLE_OPTIONS}
    if own["encoding"] and is_utf8(data):  # then the option is meant for another file
        own["encoding"] = None
    source = Source(name, data, settings=ReadSettings.of(own))
    return source, reader_of(source, list(created_readers(registry.all(Reader), own)))


def _told(kind: str, source: Source, options: Mapping[str, Any]) -> FileReading:
    file = Path(source.name).name
    for note in dict.fromkeys(source.notes):
        logger.info("%s: %s", file, note)
    for warning in dict.fromkeys(source.warnings):
        logger.warning("%s: %s", file, warning)
    used = {key: options[key] for key in ("encoding", "decimal") if options.get(key)}
    add_used_values(used, source)
    return FileReading(kind, used, with_file_name(source), source.headers)
