"""Putting the traffic of several sources into one series."""

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit.contracts.choices import spelt_option
from groomkit.contracts.demands import Demands
from groomkit.contracts.read_settings import ReadSettings
from groomkit.contracts.source import Source
from groomkit.errors import InputError, suggestion
from groomkit.files.circuits import Rounded
from groomkit.input_limits import MAX_CIRCUITS, MAX_MATRICES, MAX_NODES
from groomkit.model.series import Series
from groomkit.model.service import Service
from groomkit.model.site_names import near_twins
from groomkit.text import counted, name_key

_MOST_CELLS_WITH_LOADS = 20_000_000


@attrs.define
class Merger:
    """Matches nodes by name across sources."""

    given: tuple[str, ...] | None
    are_added: bool = False
    """Whether the sources coexist. Otherwise each has matrices of its own."""
    _names: dict[str, str] = attrs.Factory(dict)
    _parts: list[tuple[Rounded, str]] = attrs.Factory(list)
    _sources: list[Source] = attrs.Factory(list)
    _services: list[tuple[Service, int]] = attrs.Factory(list)
    """Each with the index of its matrix."""
    _matrices: int = 0

    def __attrs_post_init__(self) -> None:
        self._names = {name_key(name): name for name in self.given or ()}

    def add(self, part: Rounded, source: Source) -> None:
        for name in part.nodes:
            if self.given is not None and name_key(name) not in self._names:
                raise InputError(f"unknown node {name!r}{_meant(name, self.given)}")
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
        self._sources.append(source)

    def add_services(self, demands: Demands, source: Source) -> None:
        """Keep the rows of the part that was added last."""
        first = self._matrices - len(self._parts[-1][0].labels)
        for row, service in demands.services.items():
            named = service.renamed(lambda name: self._names[name_key(name)])
            named = attrs.evolve(named, place=f"{source.name}: {service.place}".removesuffix(": "))
            if named.source != named.target or named.second_target:
                self._services.append((named, first + demands.cells[row] // MAX_NODES**2))

    def series(self, settings: ReadSettings) -> Series:
        if len(self._names) < 2:
            raise InputError(f"{self._parts[0][1]}: no traffic between two nodes")
        place = {key: index for index, key in enumerate(self._names)}
        shape = self._matrices, len(place), len(place)
        circuits = np.zeros(shape, np.int32)
        loads = np.zeros(shape) if circuits.size <= _MOST_CELLS_WITH_LOADS else None
        first = 0
        differ = False
        for part, _ in self._parts:
            order = np.array([place[name_key(name)] for name in part.nodes], np.intp)
            there = first + part.matrix, order[part.source], order[part.target]
            back = there[0], there[2], there[1]
            circuits[there] = part.circuits
            other_way = circuits[back]
            differ |= bool(((other_way != part.circuits) & (other_way > 0)).any())
            circuits[back] = np.maximum(other_way, part.circuits)
            if loads is not None:
                loads[there] = part.loads
                loads[back] = np.maximum(loads[back], part.loads)
            first += len(part.labels)
        warnings = self._told(lambda source: source.warnings)
        notes = [*self._told(lambda source: source.notes), *warnings]
        if differ and not settings.add_directions:
            notes.append("circuits are duplex, so each pair gets the larger of its two directions")
        labels = self._labels()
        places = [[index] for index in range(len(labels))]
        if self.are_added and len(self._parts) > 1:
            notes.append(f"the {len(self._parts)} files coexist, so they are added")
            labels, places = self._shared_matrices()
            circuits = _summed(circuits, places, len(labels))
            loads = None if loads is None else _summed(loads, places, len(labels))
        circuits.flags.writeable = False
        services = tuple(
            attrs.evolve(service, scenario=labels[matrix])
            for service, index in self._services
            for matrix in places[index]
        )
        names = self._names.values()
        series = Series(names, circuits, labels, notes=notes, loads=loads, services=services)
        return attrs.evolve(series, warnings=tuple(warnings))

    def _told(self, texts_of: Callable[[Source], list[str]]) -> list[str]:
        """Each text once, after the files that it is about."""
        files: dict[str, dict[str, None]] = {}
        for source in self._sources:
            for text in texts_of(source):
                files.setdefault(text, {})[source.name] = None
        return [f"{_files(list(names))}: {text}" for text, names in files.items()]

    def _shared_matrices(self) -> tuple[list[str], list[list[int]]]:
        """The labels of the sum, and where each matrix goes. One with no name is part of all."""
        own = [
            None if label == part.label else label
            for part, _ in self._parts
            for label in part.labels
        ]
        labels = list(dict.fromkeys(filter(None, own))) or [self._parts[0][0].label]
        index = {label: place for place, label in enumerate(labels)}
        return labels, [[index[label]] if label else list(index.values()) for label in own]

    def _labels(self) -> list[str]:
        uses = Counter(label for part, _ in self._parts for label in part.labels)
        return [
            label if uses[label] == 1 else f"{name}: {label}"
            for part, name in self._parts
            for label in part.labels
        ]


def _summed(matrices: NDArray[Any], places: list[list[int]], count: int) -> NDArray[Any]:
    sums = np.zeros((count, *matrices.shape[1:]), matrices.dtype)
    for matrix, own in zip(matrices, places, strict=True):
        sums[own] += matrix
        if sums[own].max() > MAX_CIRCUITS:
            raise InputError(f"added up, a pair is past the limit of {MAX_CIRCUITS:,} circuits")
    return sums


def _meant(name: str, known: Sequence[str]) -> str:
    if twin := dict(near_twins([*known, name])).get(name):
        return f"; did you mean {twin!r}? Then give {spelt_option('same_site', f'{name}={twin}')}"
    return suggestion(name, known)


def with_twin_warnings(
    series: Series, installed: Sequence[str] = (), *, are_settled: bool = False
) -> Series:
    """The commoner spelling is taken for the right one, unless the installed ones are settled."""
    uses = Counter(end for row in series.services for end in row.sites)
    own = sorted(series.nodes, key=lambda name: -uses[name])
    settled = installed if are_settled else ()
    names = list({name_key(name): name for name in [*settled, *own, *installed]}.values())
    warnings = [
        f"{twin!r} and {name!r} are kept as different sites; if they are one, give "
        f"{spelt_option('same_site', f'{name}={twin}')}; if not, name all sites with --nodes"
        for name, twin in near_twins(names)
        if name not in settled
    ]
    return attrs.evolve(
        series, notes=(*series.notes, *warnings), warnings=(*series.warnings, *warnings)
    )


def _files(names: list[str]) -> str:
    first = Path(names[0]).name
    return first if len(names) == 1 else f"{first} and {counted(len(names) - 1, 'other file')}"


def with_topology_names(stated: list[tuple[Source, Demands]]) -> list[tuple[Source, Demands]]:
    """Traffic that only numbers its nodes takes their names from a topology that comes with it."""
    topologies = [pair for pair in stated if pair[1].has_names and not pair[1].labels]
    numbered = [pair for pair in stated if not pair[1].has_names]
    if not numbered or not topologies:
        return stated
    origin = topologies[0][0].name
    names = topologies[0][1].nodes
    for source, demands in numbered:
        if len(demands.nodes) != len(names) or any(t.nodes != names for _, t in topologies):
            raise InputError(
                f"{source.name}: it shares no node with {origin}, and its "
                f"{len(demands.nodes)} nodes cannot be matched to one topology by their order"
            )
        demands.nodes = list(names)
        source.note(f"the nodes have no names, so they are those of {Path(origin).name}, in order")
    return [pair for pair in stated if pair not in topologies]
