"""Ranges on the command line: 1..30, 1..10:0.5 and 4,8,16."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import product
from math import prod
from typing import Any

import attrs

from groomkit.cli.shared.invocation import Invocation
from groomkit.errors import InputError
from groomkit.jobs.option_use import specs_of
from groomkit.jobs.sweep import RESERVE_KEY

MOST_POINTS = 10_000
SIGNALS = ("circuit", "line")
_NUMBER = r"\s*\d{1,12}(?:\.\d{1,12})?\s*"
_CORE_KEYS = ("nodes", "granularity", "wavelengths", "max_wavelengths", "max_nodes_per_wavelength")


def values_in(text: object, *, lists: bool = True) -> list[str] | None:
    """The values of a range; None for any other text."""
    if not isinstance(text, str):
        return None
    if match := re.fullmatch(rf"({_NUMBER})\.\.({_NUMBER})(?::({_NUMBER}))?", text):
        first, last, step = (Decimal(part.strip()) for part in match.groups("1"))
        if last < first or not step:
            raise InputError(
                f"the range {text} is empty: write FIRST..LAST or FIRST..LAST:STEP, rising"
            )
        if (count := int((last - first) / step) + 1) > MOST_POINTS:
            raise InputError(f"the range {text} is past the limit of {MOST_POINTS:,} points")
        return [f"{(first + index * step).normalize():f}" for index in range(count)]
    is_list = lists and re.fullmatch(rf"{_NUMBER}(,{_NUMBER})+", text)
    return [part.strip() for part in text.split(",")] if is_list else None


def points(invocation: Invocation) -> Iterator[tuple[dict[str, Any], Invocation]]:
    """For each combination of the ranges given: its values, and the command line with them."""
    ranges: dict[str, list[str]] = {}
    options = {
        key: value if isinstance(value, list) else [value]
        for key, value in invocation.problem_options.items()
    }
    for key, items in options.items():  # `-t 1..30 -t A=32` sweeps the first
        found_here = [values for values in map(values_in, items) if values]
        if len(found_here) > 1:
            raise InputError(f"{key} has two ranges; give one")
        ranges.update(zip([key], found_here, strict=False))
    for key in _CORE_KEYS:  # --nodes 1,2,3 are names
        if found := values_in(invocation.values.get(key), lists=key != "nodes"):
            ranges[key] = found
    for key in SIGNALS:
        if "," in (names := invocation.values.get(key) or ""):
            ranges[key] = [name.strip() for name in names.split(",")]
    reserves = [own.partition("=") for own in invocation.values.get("reserve") or ()]
    for kind, _, limit in reserves:
        if found := values_in(limit):
            ranges[RESERVE_KEY + kind.strip()] = found
    if prod(map(len, ranges.values())) > MOST_POINTS:
        raise InputError(f"the ranges are past the limit of {MOST_POINTS:,} points")
    for combination in product(*ranges.values()):
        point = dict(zip(ranges, combination, strict=True))
        filled = {
            key: [point[key] if values_in(item) else item for item in items]
            for key, items in options.items()
        }
        core: dict[str, Any] = {key: point[key] for key in (*_CORE_KEYS, *SIGNALS) if key in point}
        core["reserve"] = tuple(
            kind + sign + point.get(RESERVE_KEY + kind.strip(), limit)
            for kind, sign, limit in reserves
        )
        single = {key: items[0] if len(items) == 1 else items for key, items in filled.items()}
        yield (
            {key: value if key in SIGNALS else _number(value) for key, value in point.items()},
            attrs.evolve(invocation.with_values(**core), problem_options=single),
        )


def varied_options(invocation: Invocation) -> dict[str, list[float]]:
    """The ranges among the options of strategies, checkers and bounds."""
    varied = {}
    for key, text in invocation.method_options.items():
        specs = specs_of(key, invocation.registry)
        takes_commas = any(spec.repeats or spec.type is str for spec in specs)
        values = values_in(text, lists=not takes_commas)
        if values and key not in invocation.problem_options:
            varied[key] = list(map(_number, values))
    return varied


def _number(text: str) -> float:
    return float(text) if "." in text else int(text)
