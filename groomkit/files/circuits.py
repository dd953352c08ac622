"""From stated values to whole circuits, in exact arithmetic where it matters."""

import logging
import math
from fractions import Fraction

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit.contracts.demands import Demands
from groomkit.contracts.source import Source
from groomkit.errors import InputError, at_place
from groomkit.files.sizes import KEEP_WHOLE, Sizes
from groomkit.input_limits import MAX_CIRCUITS, MAX_NODES
from groomkit.model.round_up import is_near_whole, rounded_up
from groomkit.model.service_kinds import BY_RATE, ServiceKind, service_kind
from groomkit.model.signals import Signal
from groomkit.model.units import parse_unit
from groomkit.text import listed

logger = logging.getLogger(__name__)


@attrs.frozen(eq=False)
class Rounded:
    """Directed demands as circuits, one entry for each matrix and direction that has any."""

    nodes: list[str]
    label: str
    """That of a matrix which the source does not name."""
    labels: list[str]
    matrix: NDArray[np.int64]
    source: NDArray[np.int64]
    target: NDArray[np.int64]
    circuits: NDArray[np.int64]
    loads: NDArray[np.float64]


def round_up(
    demands: Demands, source: Source, sizes: Sizes | None, growth: Fraction = Fraction(1)
) -> Rounded:
    """Without `sizes` no circuit is named, and the values are counts."""
    settings = source.settings
    demands = demands.with_second_homes()
    _refuse_fractional_circuits(demands, settings.unit)
    for spelling, name in demands.respelt.items():
        source.note(f"{spelling!r} is taken to be the node {name!r}")
    unit_of = np.frombuffer(demands.unit_of, np.uint16)
    counts = _service_counts(demands, source, sizes)
    if counts:  # each kind of service is a unit of its own, after the others
        index_of = {kind: index for index, kind in enumerate(counts, len(demands.units))}
        unit_of = unit_of.astype(np.int32)
        unit_of[list(demands.services)] = [index_of[s.kind] for s in demands.services.values()]
    if sizes:
        _note_nominal_rates(demands, source, sizes.circuit)
    factors = [
        growth * _factor(unit, source, sizes) if (unit_of == index).any() else Fraction(0)
        for index, unit in enumerate(demands.units)
    ]
    factors += [growth * settings.scale * count for count in counts.values()]
    matrix, first, second = _split(np.frombuffer(demands.cells, np.int64))
    rows = np.flatnonzero(first != second)
    if len(rows) < len(first):
        source.note("traffic from a node to itself is dropped")
    if settings.add_directions:
        first, second = np.sort([first, second], axis=0)
    keys = ((matrix * MAX_NODES + first) * MAX_NODES + second)[rows]
    order = np.argsort(keys, kind="stable")
    rows = rows[order]
    keys = keys[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    cells = keys[starts]
    del keys, order
    if len(cells) < len(rows) and not source.keeps_services:
        source.note(
            "demands for the same pair "
            + ("are added" if settings.add_directions else "and direction are added")
        )
    values = np.frombuffer(demands.values, np.float64)[rows]
    with np.errstate(over="ignore"):
        scaled = (
            values * np.array([float(min(f, Fraction(10**300))) for f in factors])[unit_of[rows]]
        )
        loads = np.add.reduceat(scaled, starts) if len(rows) else scaled
    matrix, first, second = _split(cells)
    if len(rows) and loads.max() > MAX_CIRCUITS:
        pair = "-".join(demands.nodes[end[loads.argmax()]] for end in (first, second))
        raise InputError(
            f"{pair} needs {loads.max():.3g} circuits, past the limit of {MAX_CIRCUITS:,}"
        )
    circuits = np.maximum(np.ceil(loads), int(growth > 0)).astype(np.int64)
    ends = np.append(starts[1:], len(rows))
    doubtful = is_near_whole(loads)
    if len(set(filter(None, factors))) == 1 and not demands.long_values:
        # A lone value is exact as it prints, and so is a sum of whole numbers.
        sums = np.add.reduceat(values, starts) if len(rows) else values
        is_exact = (ends - starts == 1) | (not (values % 1).any()) & (sums < 2**53)
        circuits[doubtful & is_exact] = rounded_up(sums[doubtful & is_exact], max(factors))
        doubtful &= ~is_exact
    for cell in np.flatnonzero(doubtful):
        circuits[cell] = math.ceil(
            sum(
                Fraction(demands.long_values.get(row) or repr(demands.values[row]))
                * factors[unit_of[row]]
                for row in rows[starts[cell] : ends[cell]].tolist()
            )
        )
    return Rounded(
        demands.nodes,
        demands.label,
        list(demands.labels) or [demands.label],
        matrix,
        first,
        second,
        circuits,
        loads,
    )


def _service_counts(demands: Demands, source: Source, sizes: Sizes | None) -> dict[str, Fraction]:
    """The circuits that each kind of service takes. With no circuit named, each takes one."""
    if sizes is None:
        return {service.kind: Fraction(1) for service in demands.services.values()}
    counts: dict[str, Fraction] = {}
    for service in demands.services.values():
        if service.kind not in counts:
            with at_place(service.place or f"{service.source}-{service.target}"):
                kind = service_kind(service.kind)
                if kind is None:
                    raise ServiceKind.unknown(service.kind)
                counts[service.kind] = sizes.of(kind, source)
    if larger := [name for name, count in counts.items() if count > 1]:
        logger.warning(
            "as %s circuits, a service of %s may be split between wavelengths; %s",
            sizes.circuit.name,
            listed(larger[:6]),
            KEEP_WHOLE,
        )
    if counts:
        source.note("each row is its own duplex service, so the rows of a pair are all added")
    return counts


def _note_nominal_rates(demands: Demands, source: Source, signal: Signal) -> None:
    """A rate such as 155 Mbit/s is just past the payload of the signal that it is named after."""
    values = np.frombuffer(demands.values, np.float64)[:1000]
    for stated, index in demands.units.items():
        unit = parse_unit(stated or source.settings.unit or "circuits")
        own = values[np.frombuffer(demands.unit_of, np.uint16)[:1000] == index].tolist()
        if unit.megabits is None or unit.kind or len(set(own)) > len(BY_RATE):
            continue
        for value in sorted(set(own)):
            rate = Fraction(repr(value)) * unit.megabits * unit.count
            kind = BY_RATE.get(rate)
            if kind and 1 <= kind.circuits(signal) < rate / signal.payload:
                source.note(
                    f"{value:g} {unit.name} is just past the payload of {kind.circuits(signal)} "
                    f"{signal.name}; if it means one {kind.name}, write that in the cell"
                )


def _refuse_fractional_circuits(demands: Demands, given: str | None) -> None:
    for stated, place in demands.fractions.items():
        are_counts = parse_unit(stated or given or "circuits").megabits is None
        if are_counts and (given is None or parse_unit(given).megabits is not None):
            advice = (
                "--unit circuits rounds it up"
                if stated
                else "if the values are rates, give their unit, such as --unit Mbit/s"
            )
            raise InputError(f"{place} is not a whole number of circuits; {advice}")


def _split(
    cells: NDArray[np.int64],
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
    return cells >> 12, cells >> 6 & 63, cells & 63  # a node takes six bits


def _factor(stated: str | None, source: Source, sizes: Sizes | None) -> Fraction:
    """Circuits for each unit of a value, with the scale."""
    settings = source.settings
    unit = parse_unit(stated or settings.unit or "circuits")
    given = parse_unit(settings.unit) if settings.unit else unit
    if (given.count, given.megabits) != (unit.count, unit.megabits):
        source.note(f"the file's own unit, {unit.name}, is used, not --unit {given.name}")
    circuit = sizes.circuit.name if sizes else None
    if sizes and unit.kind:
        factor = unit.count * sizes.of(unit.kind, source)
    else:
        factor = unit.circuits(circuit)
    if unit.megabits is not None and circuit is not None:
        source.note(f"values in {unit.name} are rounded up to {circuit} circuits")
    elif stated is None and settings.unit is None and circuit is not None:
        source.note(f"the values have no unit, so they count {circuit} circuits")
    if settings.scale != 1:
        source.note(f"the values are scaled by {float(settings.scale):g}")
    return factor * settings.scale
