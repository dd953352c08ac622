"""From stated values to whole circuits, in exact arithmetic where it matters."""

import math
from fractions import Fraction

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit.contracts.demands import Demands
from groomkit.contracts.source import Source
from groomkit.errors import InputError
from groomkit.limits import MAX_CIRCUITS, MAX_NODES
from groomkit.model.round_up import is_near_whole, rounded_up
from groomkit.model.units import parse_unit


@attrs.frozen(eq=False)
class Rounded:
    """Directed demands as circuits, one entry for each matrix and direction that has any."""

    nodes: list[str]
    labels: list[str]
    matrix: NDArray[np.int64]
    source: NDArray[np.int64]
    target: NDArray[np.int64]
    circuits: NDArray[np.int64]
    loads: NDArray[np.float64]


def round_up(
    demands: Demands, source: Source, circuit: str | None, growth: Fraction = Fraction(1)
) -> Rounded:
    settings = source.settings
    _refuse_fractional_circuits(demands, settings.unit)
    for spelling, name in demands.respelt.items():
        source.note(f"{spelling!r} is taken to be the node {name!r}")
    unit_of = np.frombuffer(demands.unit_of, np.uint16)
    factors = [
        growth * _factor(unit, source, circuit) if (unit_of == index).any() else Fraction(0)
        for index, unit in enumerate(demands.units)
    ]
    matrix, first, second = _split(np.frombuffer(demands.cells, np.int64))
    rows = np.flatnonzero(first != second)
    if len(rows) < len(first):
        source.note("traffic from a node to itself is dropped")
    if settings.add_directions:
        first, second = np.minimum(first, second), np.maximum(first, second)
    keys = ((matrix * MAX_NODES + first) * MAX_NODES + second)[rows]
    rows = rows[np.argsort(keys, kind="stable")]
    cells, starts = np.unique(np.sort(keys), return_index=True)
    if len(cells) < len(rows):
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
        list(demands.labels) or [demands.label],
        matrix,
        first,
        second,
        circuits,
        loads,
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
    return cells // MAX_NODES**2, cells // MAX_NODES % MAX_NODES, cells % MAX_NODES


def _factor(stated: str | None, source: Source, circuit: str | None) -> Fraction:
    """Circuits for each unit of a value, with the scale."""
    settings = source.settings
    unit = parse_unit(stated or settings.unit or "circuits")
    given = parse_unit(settings.unit) if settings.unit else unit
    if (given.count, given.megabits) != (unit.count, unit.megabits):
        source.note(f"the file's own unit, {unit.name}, is used, not --unit {given.name}")
    factor = unit.circuits(circuit)
    if unit.megabits is not None and circuit is not None:
        source.note(f"values in {unit.name} are rounded up to {circuit} circuits")
    elif stated is None and settings.unit is None and circuit is not None:
        source.note(f"the values have no unit, so they count {circuit} circuits")
    if settings.scale != 1:
        source.note(f"the values are scaled by {float(settings.scale):g}")
    return factor * settings.scale
