"""The way in for traffic: sources, through readers, to one series."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import attrs

from groomkit.contracts.demands import Demands
from groomkit.contracts.file_reading import FileReading, refuse_idle_choices
from groomkit.contracts.options import refuse_unknown
from groomkit.contracts.read_settings import ReadSettings
from groomkit.contracts.source import Source
from groomkit.contracts.traffic import joined_options
from groomkit.errors import InputError, at_place
from groomkit.files.archives import Unpacker, few_named_files, files_under
from groomkit.files.circuits import round_up
from groomkit.files.merger import Merger, with_topology_names, with_twin_warnings
from groomkit.files.reading import Reading, reading_option_keys, with_file_name
from groomkit.files.services import as_services, count_a_kind_each
from groomkit.files.settings import Settings
from groomkit.files.sizes import Sizes
from groomkit.model.dates import dates_of
from groomkit.model.ring import node_names
from groomkit.model.series import Series
from groomkit.model.service_kinds import service_kind
from groomkit.model.signals import find_signal, line_name
from groomkit.registry.registry import Registry
from groomkit.text import listed

logger = logging.getLogger(__name__)


def read_traffic(
    *sources: Any,
    nodes: int | str | Iterable[str] | None = None,
    circuit: str | None = None,
    line: str | Iterable[str] = (),
    registry: Registry | None = None,
    progress: Callable[[int, int], None] | None = None,
    whole_services: bool = False,
    remembered: Mapping[str, Any] | None = None,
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
    line
        The line, or all the lines, that may carry the circuits. On OTN it decides how many
        circuits a service takes. Default: as on an OTU4.
    registry
        The plugins to use. Default: all that are installed.
    progress
        Called with the number of files read so far and the number in all.
    whole_services
        Read every demand as whole services, into `Series.services`. A rate must then be nominal.
    remembered
        The `Series.options` of an earlier list. Each applies to the files that it fits, unless
        `options` says otherwise.
    **options
        Reading options, such as ``unit``, ``scale`` and ``sheet``. They override those that a
        workbook from `write_template` states.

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
    registry = registry or Registry.discover()
    refuse_unknown(options, reading_option_keys(registry))
    given = {key: value for key, value in options.items() if value is not None}
    stated = Settings.of(sources, registry, {"nodes": str}, refuses_others=False)
    stated = stated.among({"nodes", *reading_option_keys(registry)})
    stated = stated.under({**given, "nodes": nodes})
    joined = stated.joined({**given, "nodes": nodes})
    nodes = joined.pop("nodes")
    with stated.blamed():
        reading = Reading(registry, joined, remembered or {})
        series = series_of(sources, reading, nodes, circuit, line, whole_services, progress)
    refuse_idle_choices(given, [FileReading.of(series)])
    return with_twin_warnings(series) if nodes is None else series


def series_of(
    sources: Sequence[Any],
    reading: Reading,
    nodes: int | str | Iterable[str] | None,
    circuit: str | None,
    line: str | Iterable[str],
    whole_services: bool,
    progress: Callable[[int, int], None] | None,
) -> Series:
    """As `read_traffic`, where an option may also be meant for another table."""
    if not sources:
        raise InputError("no traffic files were given")
    settings = reading.settings
    named = [line] if isinstance(line, str) else line
    lines = tuple(find_signal(line_name(name, [circuit or ""])) for name in named)
    sizes = Sizes(find_signal(circuit), lines) if circuit else None
    given = None if nodes is None else node_names(nodes)
    stated = []
    for source in _opened(sources, progress):
        source = attrs.evolve(source, nodes=given, keeps_services=whole_services)
        with at_place(source.name):
            _refuse_other_sizes(source.value, sizes)
            source, found = reading.read(source)
        stated += [(attrs.evolve(source, data=b"", value=None), demands) for demands in found]
    stated = with_topology_names(stated)
    stacked = reading.given.get("stacked") or reading.used.get("stacked")
    if stacked is None and count_a_kind_each([demands for _, demands in stated]):
        stated[0][0].note("each file counts another kind; --stacked separate keeps them apart")
        stacked = "add"
    if whole_services and stacked is None:
        _warn_of_alternatives(stated)
    merger = Merger(given, are_added=stacked == "add")
    for source, demands in stated:
        with at_place(source.name):
            if whole_services:
                demands = as_services(demands, source)
                source = attrs.evolve(source, settings=attrs.evolve(settings, scale=Fraction(1)))
            merger.add(round_up(demands, source, None if whole_services else sizes), source)
            merger.add_services(demands, source)
    series = merger.series(settings)
    if whole_services:
        dates_of(series.services)  # this refuses dates whose order is in doubt
    for service in series.services if circuit is None else ():
        service.require_known_protection()
    kinds = {service_kind(service.kind) or service.kind for service in series.services}
    series = attrs.evolve(
        series,
        counts_services=whole_services or (circuit is None and len(kinds) > 1),
        options=reading.used,
        headers=tuple({header: None for source, _ in stated for header in source.headers}),
        defaults=_agreed_defaults(stated),
        traffic_options=joined_options(demands.traffic_options for _, demands in stated),
        is_in_ring_order=stated[0][1].is_in_ring_order,
        readings=tuple(
            line
            for source in {id(source.readings): source for source, _ in stated}.values()
            for line in with_file_name(source)
        ),
    )
    if series.loads is None or series.counts_services:  # the first are too large to keep twice
        return series
    parts = [(source.name, demands) for source, demands in stated]
    return attrs.evolve(series, read_again=_Stated(parts, settings, sizes, given, merger.are_added))


def _warn_of_alternatives(stated: list[tuple[Source, Demands]]) -> None:
    labels = [repr(demands.label) for _, demands in stated if demands.values]
    if len(labels) > 1:
        logger.warning(
            "the lists %s are taken as alternatives, so the cards carry only one at a time; "
            "--stacked add adds them, and --stacked separate says that this is meant",
            listed([*labels[:4], "others"] if labels[5:] else labels),
        )


def _agreed_defaults(stated: list[tuple[Source, Demands]]) -> dict[str, int]:
    """Where files differ, the value that suits them all: the lowest."""
    pairs = sorted(
        (item for _, demands in stated for item in demands.defaults.items()), reverse=True
    )
    return dict(pairs)


@attrs.frozen(eq=False)
class _Stated:
    """The values as the files state them, so that a growth factor rounds as `--scale` does."""

    parts: list[tuple[str, Demands]]
    settings: ReadSettings
    sizes: Sizes | None
    nodes: tuple[str, ...] | None
    are_added: bool

    def __call__(self, factor: Fraction) -> Series:
        merger = Merger(self.nodes, self.are_added)
        for name, demands in self.parts:
            source = Source(name, settings=self.settings)
            merger.add(round_up(demands, source, self.sizes, factor), source)
        return merger.series(self.settings)


def _refuse_other_sizes(value: object, sizes: Sizes | None) -> None:
    """A series that was read earlier has its services in circuits already, perhaps too few."""
    stated = value.read_again if isinstance(value, Series) else None
    if not (isinstance(stated, _Stated) and stated.sizes and sizes and sizes.lines):
        return
    if stated.sizes.circuit.family == "OTN" and stated.sizes.lines != sizes.lines:
        here = attrs.evolve(stated, sizes=Sizes(stated.sizes.circuit, sizes.lines))
        if here(Fraction(1)) != stated(Fraction(1)):
            raise InputError("its services are sized for another line; give read_traffic the line")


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
    named = list(map(str, few_named_files(sources)))
    for number, item in enumerate(items, 1):
        if isinstance(item, Path):
            for name, data in unpacker.contents(item):
                is_member = name.startswith(f"{item}/")
                is_alone = len(items) == 1 and not is_member
                yield Source(name, data, is_alone=is_alone, may_state_options=name in named)
        elif isinstance(item, Source):
            yield item
        else:
            yield Source(f"{type(item).__name__} {number}", value=item)
        if progress is not None:
            progress(number, len(items))
