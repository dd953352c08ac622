"""Giving each source to its reader, with the options that bear on it."""

import logging
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs

from groomkit.contracts.choices import FORMS
from groomkit.contracts.demands import Demands
from groomkit.contracts.file_kinds import what_it_is
from groomkit.contracts.file_reading import values_of
from groomkit.contracts.option_values import option_values
from groomkit.contracts.options import keys_taken, option_keys
from groomkit.contracts.read_settings import ReadSettings
from groomkit.contracts.reader import Reader
from groomkit.contracts.source import Source
from groomkit.errors import InputError, PluginError
from groomkit.registry.entries import Entry
from groomkit.registry.registry import Registry

logger = logging.getLogger(__name__)
Readers = list[tuple[Entry[Reader], Reader]]


def reading_option_keys(registry: Registry) -> set[str]:
    readers = [(entry.name, entry.plugin) for entry in registry.all(Reader)]
    return option_keys([("reading", ReadSettings), *readers])


@attrs.define
class Reading:
    """One reading of some sources. It notes which options have acted on them."""

    registry: Registry
    given: Mapping[str, Any]
    remembered: Mapping[str, Any]
    """Options that an earlier list was read with. Each is used for the sources that it fits."""
    may_be_empty: bool = False
    used: dict[str, Any] = attrs.field(factory=dict, init=False)
    """The options that have acted on some source, with their values as JSON."""
    _prepared: dict[frozenset[str], tuple[ReadSettings, Readers]] = attrs.Factory(dict)

    @property
    def settings(self) -> ReadSettings:
        return self._prepare(frozenset())[0]

    def read(self, source: Source) -> tuple[Source, list[Demands]]:
        """What a source holds, and the source with its settings and the reader's notes."""
        if self.may_be_empty:
            source = attrs.evolve(source, may_be_empty=True)
        unfit = frozenset[str]()
        if "encoding" in self.remembered and is_utf8(source.data):
            unfit = frozenset(["encoding"])
        while True:
            settings, readers = self._prepare(unfit)
            tried = attrs.evolve(source.draft(), settings=settings, idle_options=set())
            tried.adopt(source)
            try:
                reader, found = _read(tried, readers)
                break
            except InputError as error:
                absent = {key for key in self.remembered if self._is_absent(key, error)} - unfit
                if not absent:
                    raise
                unfit |= absent
        if not (tried.head or settings.reader):  # it is no text
            tried.idle_options.add("encoding")
        if settings.same_site:
            found = [demands.with_names([*map(tried.site, demands.nodes)]) for demands in found]
        for plugin in (settings, reader):
            self.used |= values_taken(plugin, self._options(unfit), {*tried.idle_options, *FORMS})
        add_used_values(self.used, tried)
        return tried, found

    def _is_absent(self, key: str, error: InputError) -> bool:
        """Whether the error is that the source has no column or sheet of the remembered name."""
        if key in FORMS:
            return False
        value = self.remembered[key]
        names = value if isinstance(value, list | tuple) else [value]
        signs = ("is named {!r}", "sheet {!r}: no table of traffic")
        return any(sign.format(name) in str(error) for name in names for sign in signs)

    def _options(self, unfit: frozenset[str]) -> dict[str, Any]:
        fitting = {key: value for key, value in self.remembered.items() if key not in unfit}
        joined = {
            key: [*values_of(fitting, key), *values_of(self.given, key)]
            for key in FORMS.keys() & fitting.keys()
        }
        return {**fitting, **self.given, **joined}

    def _prepare(self, unfit: frozenset[str]) -> tuple[ReadSettings, Readers]:
        if unfit not in self._prepared:
            options = self._options(unfit)
            settings = ReadSettings.of(options)
            entries = self.registry.all(Reader)
            if settings.reader:
                entries = [self.registry.find(Reader, settings.reader)]
            self._prepared[unfit] = settings, list(created_readers(entries, options))
        return self._prepared[unfit]


def add_used_values(options: dict[str, Any], source: Source) -> None:
    for key, value in source.used:
        if value not in options.setdefault(key, []):
            options[key].append(value)


def with_file_name(source: Source) -> list[tuple[str, str]]:
    """How its tables were read, each after the file's name."""
    file = Path(source.name).name
    return [(role, file + cells if role == "table" else cells) for role, cells in source.readings]


def values_taken(
    plugin: Reader | ReadSettings, options: Mapping[str, Any], idle: Collection[str] = ()
) -> dict[str, Any]:
    """Those of `options` that it was made with, as JSON, so that two spellings are equal."""
    keys = keys_taken(getattr(plugin, "name", "reading"), type(plugin), options) if options else {}
    values = option_values(plugin) if keys else {}
    return {key: values[name] for key, name in keys.items() if name not in idle}


def is_utf8(data: bytes) -> bool:
    try:
        return "\0" not in data.decode()
    except UnicodeError:
        return False


def created_readers(
    entries: list[Entry[Reader]], options: Mapping[str, Any]
) -> Iterator[tuple[Entry[Reader], Reader]]:
    for entry in entries:
        try:
            yield entry, entry.create(options)
        except PluginError as error:
            logger.warning("%s", error)


def reader_of(source: Source, readers: Readers) -> tuple[Entry[Reader], Reader] | None:
    for entry, reader in readers:
        try:
            with entry.blamed():
                if source.settings.reader or reader.recognises(source):
                    return entry, reader
        except PluginError as error:
            logger.warning("%s", error)
    return None


def _read(source: Source, readers: Readers) -> tuple[Reader, list[Demands]]:
    if (chosen := reader_of(source, readers)) is None:
        raise InputError(
            f"this is {what_it_is(source) or 'no known format'}; expected traffic: a list or grid "
            "as text or in a workbook, or a file of a planning tool (see `groomkit plugins`)"
        )
    entry, reader = chosen
    with entry.blamed():
        found = list(reader.read(source))
    if not found or not all(isinstance(demands, Demands) for demands in found):
        raise PluginError(
            f"{entry} returned {found!r:.40} for {source.name}, not a list of Demands"
        )
    return reader, found
