"""An option that is given twice is never dropped: it takes both values, or it is refused."""

from collections.abc import Sequence
from copy import copy
from typing import Any

import click

from groomkit.errors import InputError
from groomkit.jobs.option_use import specs_of
from groomkit.model.per_node import PerNode
from groomkit.registry.registry import Registry
from groomkit.text import listed, name_key


def _only(option: str, values: Sequence[Any]) -> Any:
    if len(distinct := dict.fromkeys(values)) > 1:
        raise InputError(f"{option} takes one value, and is given {listed(map(repr, distinct))}")
    return values[0]


def refuse_repeated_flags(command: click.Command, ctx: click.Context, args: list[str]) -> None:
    """click keeps only the last value of a flag, so parse once with flags that keep them all."""
    collecting = [copy(parameter) for parameter in command.get_params(ctx)]
    for parameter in collecting:
        parameter.multiple = isinstance(parameter, click.Option)
    parser = click.Command(None, params=collecting, add_help_option=False).make_parser(ctx)
    found, _, _ = parser.parse_args(list(args))
    for option in command.params:
        if isinstance(option, click.Option) and not option.multiple and option.name in found:
            flag = max(option.opts, key=len)
            if option.secondary_opts and len(set(found[option.name])) > 1:
                raise InputError(f"{flag} and {option.secondary_opts[0]} are both given")
            _only(flag, found[option.name])


def plugin_value(key: str, values: Sequence[Any], registry: Registry) -> Any:
    """What a plugin's option gets, from all that its flag and --param gave."""
    specs = specs_of(key, registry)
    option = specs[0].spelling if specs else f"--param {key}"
    if not any(spec.repeats for spec in specs):
        return _only(option, values)
    is_by_name = any(spec.type is PerNode or "=" in (spec.metavar or "") for spec in specs)
    if is_by_name and key != "where":  # a filter may let several values of one column count
        by_name: dict[str, list[str]] = {}
        for text in values:
            name, _, value = text.rpartition("=")
            by_name.setdefault(name_key(name), []).append(value.strip())
            _only(f"{option} {name}".strip(), by_name[name_key(name)])
    return values[0] if len(values) == 1 else list(values)
