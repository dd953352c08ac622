"""Laying the settings of a command's files under its command line."""

from collections.abc import Collection
from typing import Any

import click
from click.core import ParameterSource

from groomkit.cli.shared.invocation import Invocation
from groomkit.cli.shared.options import PLUGIN_FLAG_PREFIX, plugin_keys
from groomkit.files.settings import Settings
from groomkit.jobs.make_problem import core_options

_ONLY_FOR_DESIGN = ("output",)
"""Other commands would write something else over the design."""


def settings_for(ctx: click.Context, groups: Collection[str]) -> Settings:
    """Those that the command has a use for, and that the command line leaves standing."""
    registry = ctx.obj
    settings = Settings.of(ctx.params.get("files", ()), registry, core_options())
    if not settings.rows:
        return settings
    parameters = _core_parameters(ctx)
    typed = Invocation.parse(registry, ctx.params)
    given = {**typed.problem_options, **typed.method_options}
    for key, parameter in parameters.items():
        name = str(parameter.name)
        if key != "disable" and ctx.get_parameter_source(name) == ParameterSource.COMMANDLINE:
            given[key] = ctx.params[name]
    return settings.among({*parameters, *plugin_keys(registry, groups)}).under(given)


def with_settings(ctx: click.Context, settings: Settings) -> dict[str, Any]:
    """The command's parameters, as if those settings had been typed."""
    values = dict(ctx.params)
    parameters = _core_parameters(ctx)
    for row in settings.rows:
        if not row.option.is_core:
            values["param"] += (f"{row.option.key}={row.value}",)
        elif (parameter := parameters[row.option.key]).multiple:
            values[str(parameter.name)] += (row.value,)
        else:
            values[str(parameter.name)] = row.value
    return values


def _core_parameters(ctx: click.Context) -> dict[str, click.Parameter]:
    """By the names of their long flags."""
    found = {
        flag[2:].replace("-", "_"): parameter
        for parameter in ctx.command.params
        for flag in parameter.opts
        if flag.startswith("--") and not str(parameter.name).startswith(PLUGIN_FLAG_PREFIX)
    }
    unused = () if ctx.command.name == "design" else _ONLY_FOR_DESIGN
    return {key: parameter for key, parameter in found.items() if key not in unused}
