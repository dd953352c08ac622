"""The options that commands share, in groups, and the flags that plugins contribute."""

import logging
from collections.abc import Collection, Iterator

import click

from groomkit.contracts.options import OptionSpec, option_specs
from groomkit.contracts.problem import BLOCKING_SENSES
from groomkit.contracts.read_settings import ReadSettings
from groomkit.registry.registry import Registry

logger = logging.getLogger(__name__)
PLUGIN_FLAG_PREFIX = "plugin_option_"
GROUP_KINDS = {
    "reading": {"reader"},
    "problem": {"traffic", "architecture"},
    "run": {"strategy", "checker", "bound"},
}


def _option(*flags: str, metavar: str | None = None, help: str, **more: object) -> click.Option:
    return click.Option(flags, metavar=metavar, help=help, **more)  # type: ignore[arg-type]


def shared_options(group: str) -> list[click.Option]:
    """The core's own options of one group."""
    return {
        "reading": [
            _option("--nodes", metavar="N|A,B,C", help="A count, or names in ring order."),
            _option("-g", "--granularity", metavar="N", help="Circuits per wavelength."),
            _option("--circuit", metavar="SIGNAL", help="The signal of a circuit, such as OC-3."),
            _option("--line", metavar="SIGNAL", help="The signal of a wavelength, such as OC-48."),
        ],
        "problem": [
            _option("--traffic", metavar="NAME", help="A traffic class; see `groomkit plugins`."),
            _option("--architecture", metavar="NAME", help="An architecture; see the same."),
            _option("--blocking", type=click.Choice(BLOCKING_SENSES), help="Sense of nonblocking."),
            _option("--max-wavelengths", metavar="N", help="Use any count up to this."),
            _option("--max-nodes-per-wavelength", metavar="N", help="ADMs on each."),
        ],
        "design": [
            _option("--wavelengths", metavar="N", help="How many to design on."),
            _option("--keep", metavar="DESIGN", help="Keep these installed ADMs; add the fewest."),
        ],
        "run": [
            _option("--time-limit", type=float, metavar="SECONDS", help="Start-up is not counted."),
            _option("--seed", type=int, default=0, metavar="N", help="Default: 0."),
            _option("--jobs", type=int, metavar="N", help="Cores to use. Default: all."),
        ],
        "always": [
            _option("--param", multiple=True, metavar="KEY=VALUE", help="Any plugin's option."),
            _option("--plugin", multiple=True, metavar="FILE.py", help="Load a plugin file."),
            _option("--disable", multiple=True, metavar="NAME", help="Switch a plugin off."),
            _option("--json", "as_json", is_flag=True, help="Print one JSON document."),
        ],
    }[group]


def _specs(registry: Registry, groups: Collection[str]) -> Iterator[tuple[str, OptionSpec]]:
    kinds = {kind for group in groups for kind in GROUP_KINDS.get(group, ())}
    owners: list[tuple[str, type]] = [
        (e.name, e.plugin) for e in registry.entries if e.kind in kinds
    ]
    if "reading" in groups:
        owners.append(("reading", ReadSettings))
    for name, owner in owners:
        yield from ((name, spec) for spec in option_specs(owner) if not spec.from_files)


def plugin_flags(
    registry: Registry, groups: Collection[str], taken: set[str]
) -> list[click.Option]:
    """Plugins with an option of the same name share its flag."""
    flags: dict[str, click.Option] = {}
    for owner, spec in _specs(registry, groups):
        if not spec.flags or spec.name in flags:
            continue
        if bad := [f for f in spec.flags if f in taken or not f.startswith("-")]:
            logger.warning("%s can't have the flag %s; use --param %s=", owner, bad[0], spec.name)
            continue
        taken.update(spec.flags)
        flags[spec.name] = click.Option(
            [*spec.flags, PLUGIN_FLAG_PREFIX + spec.name],
            help=spec.help,
            metavar=None if spec.type is bool else spec.metavar or "VALUE",
            is_flag=spec.type is bool or None,
            multiple=spec.repeats,
        )
    return list(flags.values())


def param_help(registry: Registry, groups: Collection[str]) -> list[tuple[str, str]]:
    """The options that have no flag, for the help of `--param`."""
    rows = {f"{name}.{s.name}": s.describe() for name, s in _specs(registry, groups) if not s.flags}
    return list(rows.items())
