"""The reading options of a request: those that a plan remembers, and those that would be idle."""

import shlex
from collections.abc import Collection, Mapping
from typing import Any

from groomkit.contracts.choices import FORMS, Choice
from groomkit.contracts.features import SERVICES
from groomkit.contracts.file_reading import values_of
from groomkit.contracts.options import option_key, option_specs
from groomkit.contracts.traffic import TrafficClass, joined_options, own_options
from groomkit.errors import InputError
from groomkit.jobs.load import DesignFile
from groomkit.jobs.option_use import specs_of
from groomkit.model.series import Series
from groomkit.registry.registry import Registry
from groomkit.text import name_key


def _name(key: str) -> str:
    return option_key(key).rpartition(".")[2]


def remembered_reading(plan: DesignFile | None, given: Mapping[str, Any]) -> dict[str, Any]:
    """How a plan's list was read, where the user does not say otherwise now.

    A format is recognised by its content, so that a list may be saved in another next year.
    """
    if plan is None:
        return {}
    reading = plan.reading
    if plan.problem and SERVICES in plan.problem.features:
        reading = plan.problem.reading or {}
    settled = {"reader", "scale", *map(_name, given)}
    remembered = {key: value for key, value in reading.items() if _name(key) not in settled}
    for option in FORMS.keys() & reading.keys() & given.keys():
        # A choice for one column leaves those for the others standing.
        names = {name_key(Choice.parse(option, text).name) for text in values_of(given, option)}
        texts = values_of(reading, option)
        if own := [t for t in texts if name_key(Choice.parse(option, t).name) not in names]:
            remembered[option] = own
    return remembered


def with_remembered_kinds(
    values: Mapping[str, Any],
    traffic: type[TrafficClass],
    plan: DesignFile | None,
    series: Series | None,
) -> dict[str, Any]:
    """The options for a list of services, after the plan's own and those that its files state."""
    layers = [plan.traffic_options if plan else {}, series.traffic_options if series else {}]
    if plan and plan.problem and type(plan.problem.traffic) is traffic:
        layers[0] = own_options(plan.problem.traffic)
    names = joined_options(layers).keys() & {spec.name for spec in option_specs(traffic)}
    own = [{name: layer[name] for name in names & layer.keys()} for layer in [*layers, values]]
    return {**values, **joined_options(own)}


def spelt(options: Mapping[str, Any], registry: Registry) -> str:
    """Options as the command line gives them."""
    words = []
    for key, value in options.items():
        specs = specs_of(key, registry)
        for item in value if isinstance(value, list | tuple) else [value]:
            if not (specs and specs[0].flags):
                words.append(f"--param {key}={item}")
            elif item is True:
                words.append(specs[0].spelling)
            elif item is not False:
                words.append(f"{specs[0].spelling} {shlex.quote(str(item))}")
    return " ".join(words)


def refuse_idle_reading(
    given: Collection[str], used: Collection[str], registry: Registry, why: str
) -> None:
    """`why` follows the name of the first given option that is not used."""
    used = [*used, "reading.scale" if "reading.scale" in given else "scale"]  # acts on any traffic
    for key in given:
        if key not in used:
            if overriding := [other for other in used if other.endswith(f".{key}")]:
                raise InputError(f"option {key!r} is given twice: {overriding[0]!r} overrides it")
            raise InputError(f"{specs_of(key, registry)[0].spelling} {why}")
