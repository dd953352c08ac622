"""The way in for traffic: sources, through readers, to one series."""

import logging
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from groomkit.contracts.demands import Demands
from groomkit.contracts.file_kinds import what_it_is
from groomkit.contracts.options import option_keys, refuse_unknown
from groomkit.contracts.read_settings import ReadSettings
from groomkit.contracts.reader import Reader
from groomkit.contracts.source import Source
from groomkit.errors import InputError, PluginError, at_place, suggestion
from groomkit.files.archives import Unpacker, files_under
from groomkit.files.circuits import Rounded, round_up
from groomkit.limits import MAX_MATRICES, MAX_NODES
from groomkit.model.ring import node_names
from groomkit.model.series import Series
from groomkit.model.signals import find_signal
from groomkit.registry.entries import Entry
from groomkit.registry.registry import Registry
from groomkit.text import counted, listed, name_key

logger = logging.getLogger(__name__)
_MOST_CELLS_WITH_LOADS = 20_000_000


def reading_option_keys(registry: Registry) -> set[str]:
    readers = [(entry.name, entry.plugin) for entry in registry.all(Reader)]
    return option_keys([("reading", ReadSettings), *readers])


def read_traffic(
    *sources: Any,
    nodes: int | str | Iterable[str] | None = None,
    circuit: str | None = None,
    registry: Registry | None = None,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> Series:
    """Read traffic as one series of matrices of whole circuits.

    Parameters
    ----------
    *sources
        Files, folders, ``"-"`` for standard input, numpy arrays, networkx graphs or series.
    nodes
        A count, or names in ring order. With files it is optional.
    circuit
        The signal of one circuit, such as ``"OC-3"``. Rates are rounded up to it.
    registry
        The plugins to use. Default: all that are installed.
    progress
        Called with the number of files read so far and the number in all.
    **options
        Reading options, such as ``unit``, ``scale`` and ``sheet``.

    Returns
    -------
    Series
        Its `notes` say what was assumed.

    Raises
    ------
    InputError
        With the file, the place and the cause, if a source is bad or ambiguous.

    Examples
    --------
    >>> rates = [[0, 449.28], [100, 0]]
    >>> groomkit.read_traffic(rates, unit="Mbit/s", circuit="OC-3").circuits.tolist()
    [[[0, 3], [3, 0]]]
    """
    if not sources:
        raise InputError("no traffic files were given")
    registry = registry or Registry.discover()
    refuse_unknown(options, reading_option_keys(registry))
    settings = ReadSettings.of(options)
    entries = [registry.find(Reader, settings.reader)] if settings.reader else registry.all(Reader)
    readers = list(_created(entries, options))
    circuit = circuit and find_signal(circuit).name
    merger = _Merger(None if nodes is None else node_names(nodes))
    stated = []
    for source in _opened(sources, progress):
        source = attrs.evolve(source, settings=settings, nodes=merger.given)
        with at_place(source.name):
            for demands in _read(source, readers):
                merger.add(round_up(demands, source, circuit), source)
                stated.append((source.name, demands))
        merger.take_notes(source)
    series = merger.series(settings)
    if series.loads is None:  # too large to keep twice
        return series
    return attrs.evolve(series, read_again=_Stated(stated, settings, circuit, merger.given))


@attrs.frozen(eq=False)
class _Stated:
    """The values as the files state them, so that a growth factor rounds as `--scale` does."""

    parts: list[tuple[str, Demands]]
    settings: ReadSettings
    circuit: str | None
    nodes: tuple[str, ...] | None

    def __call__(self, factor: Fraction) -> Series:
        merger = _Merger(self.nodes)
        for name, demands in self.parts:
            source = Source(name, settings=self.settings)
            merger.add(round_up(demands, source, self.circuit, factor), source)
        return merger.series(self.settings)


def _created(
    entries: list[Entry[Reader]], options: dict[str, Any]
) -> Iterator[tuple[Entry[Reader], Reader]]:
    for entry in entries:
        try:
            yield entry, entry.create(options)
        except PluginError as error:
            logger.warning("%s", error)


def _opened(
    sources: Sequence[Any], progress: Callable[[int, int], None] | None
) -> Iterator[Source]:
    items = [
        item
        for source in sources
        for item in (
            files_under(Path(source)) if isinstance(source, str | os.PathLike) else [source]
        )
    ]
    unpacker = Unpacker()
    for number, item in enumerate(items, 1):
        if isinstance(item, Path):
            for name, data in unpacker.contents(item):
                is_member = name.startswith(f"{item}/")
                yield Source(name, data, is_alone=len(items) == 1 and not is_member)
        elif isinstance(item, Source):
            yield item
        else:
            yield Source(f"{type(item).__name__} {number}", value=item)
        if progress is not None:
            progress(number, len(items))


def _read(source: Source, readers: list[tuple[Entry[Reader], Reader]]) -> list[Demands]:
    for entry, reader in readers:
        try:
            with entry.blamed():
                if not source.settings.reader and not reader.recognises(source):
                    continue
        except PluginError as error:
            logger.warning("%s", error)
            continue
        with entry.blamed():
            found = list(reader.read(source))
        if not found or not all(isinstance(demands, Demands) for demands in found):
            raise PluginError(
                f"{entry} returned {found!r:.40} for {source.name}, not a list of Demands"
            )
        return found
    raise InputError(
        f"this is {what_it_is(source) or 'no known format'}; expected traffic: a list or grid as "
        "text or in a workbook, or a file of a planning tool (see `groomkit plugins`)"
    )


@attrs.define
class _Merger:
    """Matches nodes by name across sources."""

    given: tuple[str, ...] | None
    _names: dict[str, str] = attrs.Factory(dict)
    _parts: list[tuple[Rounded, str]] = attrs.Factory(list)
    _notes: dict[str, list[str]] = attrs.Factory(dict)
    _matrices: int = 0

    def __attrs_post_init__(self) -> None:
        self._names = {name_key(name): name for name in self.given or ()}

    def add(self, part: Rounded, source: Source) -> None:
        for name in part.nodes:
            if self.given is not None and name_key(name) not in self._names:
                raise InputError(f"unknown node {name!r}{suggestion(name, self.given)}")
            if (known := self._names.setdefault(name_key(name), name)) != name:
                source.note(f"{name!r} is taken to be the node {known!r}")
        self._matrices += len(part.labels)
        if len(self._names) > MAX_NODES:
            raise InputError(f"with the files before it, past the limit of {MAX_NODES} nodes")
        if self._matrices > MAX_MATRICES:
            raise InputError(
                f"with the files before it, past the limit of {MAX_MATRICES:,} matrices"
            )
        self._parts.append((part, source.name))

    def take_notes(self, source: Source) -> None:
        for note in dict.fromkeys(source.notes):
            self._notes.setdefault(note, []).append(source.name)

    def series(self, settings: ReadSettings) -> Series:
        if len(self._names) < 2:
            raise InputError(f"{self._parts[0][1]}: no traffic between two nodes")
        place = {key: index for index, key in enumerate(self._names)}
        shape = self._matrices, len(place), len(place)
        circuits = np.zeros(shape, np.int32)
        loads = np.zeros(shape) if circuits.size <= _MOST_CELLS_WITH_LOADS else None
        first, differ = 0, False
        for part, _ in self._parts:
            order = np.array([place[name_key(name)] for name in part.nodes], np.intp)
            there = first + part.matrix, order[part.source], order[part.target]
            back = there[0], there[2], there[1]
            for table, values in ((circuits, part.circuits), (loads, part.loads)):
                if table is not None:
                    table[there] = values
                    differ |= table is circuits and bool(
                        ((table[back] != values) & (table[back] > 0)).any()
                    )
                    table[back] = np.maximum(table[back], values)
            first += len(part.labels)
        notes = [f"{_files(names)}: {note}" for note, names in self._notes.items()]
        notes += _lookalikes(self._names.values())
        if differ and not settings.add_directions:
            notes.append("circuits are duplex, so each pair gets the larger of its two directions")
        circuits.flags.writeable = False
        return Series(self._names.values(), circuits, self._labels(), notes=notes, loads=loads)

    def _labels(self) -> list[str]:
        uses = Counter(label for part, _ in self._parts for label in part.labels)
        return [
            label if uses[label] == 1 else f"{name}: {label}"
            for part, name in self._parts
            for label in part.labels
        ]


def _lookalikes(names: Iterable[str]) -> list[str]:
    """Names that differ only in accents, spaces or punctuation are often one node, mistyped."""
    alike: dict[str, list[str]] = {}
    for name in names:
        letters = re.findall(r"\d+|[^\W\d_]", unicodedata.normalize("NFKD", name_key(name)))
        alike.setdefault(" ".join(letters) or name, []).append(repr(name))
    return [f"{listed(group)} are kept as different nodes" for group in alike.values() if group[1:]]


def _files(names: list[str]) -> str:
    first = Path(names[0]).name
    return first if len(names) == 1 else f"{first} and {counted(len(names) - 1, 'other file')}"
