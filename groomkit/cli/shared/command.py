"""A command that loads plugins before it parses, and hands its function an `Invocation`."""

import logging
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs
import click

from groomkit.cli.shared.invocation import Invocation
from groomkit.cli.shared.options import param_help, plugin_flags, sections_of, shared_options
from groomkit.cli.shared.output import plugins_kept_off_standard_output, print_json
from groomkit.cli.shared.repeats import refuse_repeated_flags
from groomkit.cli.shared.settings import settings_for, with_settings
from groomkit.errors import InfeasibleError, InputError, UndecidedError, suggestion
from groomkit.registry.registry import Registry

logger = logging.getLogger(__name__)
_LOADING = ("plugin", "disable")


class PluginCommand(click.Command):
    """`groups` names the shared options that it takes: reading, problem, design, run.

    `first` has the flags that its help opens with, by section.
    """

    def __init__(
        self, *args: Any, groups: Sequence[str], first: Mapping[str, Sequence[str]], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self._groups = groups
        self._first = first
        self._own = list(self.params)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with plugins_kept_off_standard_output():
            registry = ctx.obj = _registry(ctx, args)
        if self.name != "plugins":
            for broken in registry.broken:
                logger.warning(
                    "plugin %s (%s) is off: %s", broken.name, broken.package, broken.error
                )
        own = {flag for parameter in self._own for flag in parameter.opts}
        # A command may redefine a shared option.
        shared = [option for option in shared_options(self._groups) if own.isdisjoint(option.opts)]
        taken = own | {flag for option in shared for flag in option.opts} | {"-h", "--help"}
        self.params = [*self._own, *plugin_flags(registry, self._groups, taken), *shared]
        refuse_repeated_flags(self, ctx, args)
        return super().parse_args(ctx, args)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = [p for p in self.get_params(ctx) if isinstance(p, click.Option)]
        sections = {
            title: [p.get_help_record(ctx) for p in own]
            for title, own in sections_of(options, self._first).items()
        }
        keys = param_help(ctx.obj or Registry.discover(), self._groups)
        sections["Keys for --param (the prefix is optional)"] = [*keys]
        for title, rows in sections.items():
            if rows:
                with formatter.section(title):
                    formatter.write_dl([row for row in rows if row])

    def invoke(self, ctx: click.Context) -> Any:
        with plugins_kept_off_standard_output():
            settings = settings_for(ctx, self._groups)
            with settings.blamed():
                values = with_settings(ctx, settings)
                if values["disable"] != ctx.params["disable"]:
                    words = [f"--{key}={own}" for key in _LOADING for own in values[key]]
                    ctx.obj = _registry(ctx, words)
                return self._run(ctx.obj, values, {row.option.key for row in settings.rows})

    def _run(self, registry: Registry, values: Mapping[str, Any], from_files: set[str]) -> Any:
        assert self.callback is not None
        own = {parameter.name for parameter in self._own}
        shared = {name: value for name, value in values.items() if name not in own}
        arguments = {name: value for name, value in values.items() if name in own}
        invocation = Invocation.parse(registry, shared)
        if self.name != "design":  # the settings of a file are written for that command
            invocation = attrs.evolve(invocation, may_be_idle=from_files)
        try:
            return self.callback(invocation, **arguments)
        except (InfeasibleError, UndecidedError) as error:
            if invocation.as_json:
                verdict = "infeasible" if isinstance(error, InfeasibleError) else "unknown"
                print_json({"verdict": verdict, "reason": str(error)})
            raise


def plugin_command(
    name: str, *groups: str, first: Mapping[str, Sequence[str]] | None = None
) -> Callable[[Callable[..., int]], click.Command]:
    """Make a command of a function that takes an `Invocation` and returns the exit status."""
    return click.command(name, cls=PluginCommand, groups=groups, first=first or {})


def _registry(ctx: click.Context, args: list[str]) -> Registry:
    def values(name: str) -> list[str]:
        words = args[: args.index("--")] if "--" in args else args
        found = list(ctx.parent.params.get(name, ())) if ctx.parent else []
        for word, following in zip(words, [*words[1:], None], strict=False):
            if word == f"--{name}" and following is not None:
                found.append(following)
            elif word.startswith(f"--{name}="):
                found.append(word.partition("=")[2])
        return found

    registry = Registry.discover(disabled=values("disable"))
    for path in values("plugin"):
        registry.load_file(path)
    for name in set(values("disable")) - registry.switched_off:
        known = [word for entry in registry.entries for word in (entry.name, entry.package)]
        raise InputError(f"--disable: no plugin is named {name!r}{suggestion(name, known)}")
    return registry
