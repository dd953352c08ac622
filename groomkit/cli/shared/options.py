"""The options that commands share, in groups, and the flags that plugins contribute."""

import logging
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import click

from groomkit.contracts.base import Plugin
from groomkit.contracts.features import SERVICES
from groomkit.contracts.options import OptionSpec, option_specs
from groomkit.contracts.problem import BLOCKING_SENSES
from groomkit.contracts.read_settings import ReadSettings
from groomkit.contracts.traffic import TrafficClass
from groomkit.hookspecs import PROJECT
from groomkit.registry.entries import Entry
from groomkit.registry.registry import Registry

logger = logging.getLogger(__name__)
PLUGIN_FLAG_PREFIX = "plugin_option_"
GROUP_KINDS = {
    "reading": {"reader"},
    "problem": {"traffic", "architecture"},
    "run": {"strategy", "checker", "bound"},
}


SECTIONS = {
    "planning": "Planning a list of services",
    "refused": "If a table is refused or misread (`groomkit inspect` shows how it is read)",
    "own": "Options",
    "upgrade": "Upgrading a live ring",
    "ring": "The ring",
    "traffic": "Traffic",
    "architecture": "Architecture and equipment",
    "run": "The search",
    "reader": "Reading files",
    "spellings": "Other spellings of --column",
    "plugins": "Plugins",
}
"""The headings of `--help`, in order. A plugin's flags go under the name of its kind."""
FOR_PLANNERS = {
    "planning": ("--cards", "--nodes", "--reserve", "--keep", "--output", "--time-limit"),
    "refused": ("--column", "--where", "--same-site", "--sheet", "--decimal"),
}
"""The flags that the help of `design` opens with, by section."""
_COLUMN_ROLES = ("source", "target", "value", "time", "service", "quantity", "date")

# The group of commands that take it, its section, its flags, its value, and its help.
_SHARED = [
    ("reading", "ring", "--nodes", "N|A,B,C", "A count, or names in ring order."),
    ("reading", "ring", "-g --granularity", "N", "How many circuits a wavelength holds."),
    ("reading", "ring", "--circuit", "SIGNAL", "The signal of a circuit, such as OC-3."),
    ("reading", "ring", "--line", "SIGNAL", "The signal of a wavelength, such as OC-48."),
    ("reading", "ring", "--cards", "FILE", "A price list: find the cheapest design."),
    ("problem", "traffic", "--traffic", "NAME", "A traffic class from `groomkit plugins`."),
    (
        "problem",
        "traffic",
        "--blocking",
        None,
        "Whether live circuits may move. Default: they may.",
    ),
    (
        "problem",
        "traffic",
        "--reserve",
        "SERVICE[=N]",
        "Keep room for any further orders of this kind, N at each site: 10GE=2.",
    ),
    ("problem", "architecture", "--architecture", "NAME", "Default: upsr, the plain ring."),
    ("design", "upgrade", "--keep", "DESIGN", "Keep this equipment and its live services."),
    ("design", "upgrade", "--new-orders", None, "The list holds only additions."),
    ("design", "upgrade", "--cease-missing", None, "Live services that it leaves out have ended."),
    ("design", "upgrade", "--rearrange", None, "Move live services, where that saves money."),
    ("design", "upgrade", "--as-of", "DATE", "Keep only what is due by this date."),
    ("design", "architecture", "--wavelengths", "N", "Design on exactly this many."),
    ("problem", "architecture", "--max-wavelengths", "N", "Use any count up to this."),
    ("problem", "architecture", "--max-nodes-per-wavelength", "N", "The most ADMs on each."),
    ("run", "run", "--time-limit", "SECONDS", "Work this long. Start-up is not counted."),
    ("run", "run", "--seed", "N", "One seed gives one result. Default: 0."),
    ("run", "run", "--jobs", "N", "Cores to use. Default: all."),
    ("always", "own", "--json as_json", None, "Print one JSON document."),
    ("always", "plugins", "--param", "KEY=VALUE", "Any plugin's option."),
    ("always", "plugins", "--plugin", "FILE.py", "Load a plugin file."),
    ("always", "plugins", "--disable", "NAME", "Switch a plugin off."),
]
_SWITCHES = ("--json as_json", "--new-orders", "--cease-missing", "--rearrange")
_SETTINGS: dict[str, dict[str, Any]] = {
    "--blocking": {"type": click.Choice(BLOCKING_SENSES)},
    "--time-limit": {"type": float},
    "--seed": {"type": int, "default": 0},
    "--jobs": {"type": int},
    **{flag: {"is_flag": True} for flag in _SWITCHES},
    **{flag: {"multiple": True} for flag in ("--param", "--plugin", "--disable", "--reserve")},
}


class SharedOption(click.Option):
    def __init__(self, flags: list[str], section: str, **settings: Any) -> None:
        super().__init__(flags, **settings)
        self.section = section if section in SECTIONS else "plugins"


def sections_of(
    options: Sequence[click.Option], first: Mapping[str, Sequence[str]]
) -> dict[str, list[click.Option]]:
    """The options under each heading of the help. `first` takes some out of their own sections."""
    sections: dict[str, list[click.Option]] = {key: [] for key in SECTIONS}
    moved = {**first, "spellings": [f"--{role}-column" for role in _COLUMN_ROLES]}
    for key, flags in moved.items():
        sections[key] = [option for flag in flags for option in options if flag in option.opts]
    for option in options:
        if not any(option in sections[key] for key in moved):
            sections[getattr(option, "section", "own")].append(option)
    return {SECTIONS[key]: own for key, own in sections.items()}


def shared_options(groups: Collection[str]) -> list[click.Option]:
    """The core's own options for a command that takes those groups."""
    return [
        SharedOption(flags.split(), section, metavar=value, help=text, **_SETTINGS.get(flags, {}))
        for group, section, flags, value, text in _SHARED
        if group in groups or group == "always"
    ]


def is_for_services(entry: Entry[Plugin]) -> bool:
    """The options of such a traffic class say what the names in a list mean."""
    return issubclass(entry.plugin, TrafficClass) and SERVICES in entry.plugin.added_features


def _specs(registry: Registry, groups: Collection[str]) -> Iterator[tuple[str, str, OptionSpec]]:
    """Each option of the plugins that those groups use, after its plugin's kind and name."""
    kinds = {kind for group in groups for kind in GROUP_KINDS.get(group, ())}
    entries = sorted(registry.entries, key=lambda e: (e.package != PROJECT, -e.plugin.priority))

    def is_used(entry: Entry[Plugin]) -> bool:
        return entry.kind in kinds or ("reading" in groups and is_for_services(entry))

    owners: list[tuple[str, str, type]] = []
    if "reading" in groups:
        owners.append(("reader", "reading", ReadSettings))
    owners += [(entry.kind, entry.name, entry.plugin) for entry in entries if is_used(entry)]
    for kind, name, owner in owners:
        yield from ((kind, name, spec) for spec in option_specs(owner) if not spec.from_files)


def plugin_keys(registry: Registry, groups: Collection[str]) -> set[str]:
    """The keys, bare and prefixed, of the plugins that those groups use."""
    specs = _specs(registry, groups)
    return {key for _, owner, spec in specs for key in (spec.name, f"{owner}.{spec.name}")}


def plugin_flags(
    registry: Registry, groups: Collection[str], taken: set[str]
) -> list[click.Option]:
    """Plugins with an option of the same name share its flag."""
    flags: dict[str, click.Option] = {}
    for kind, owner, spec in _specs(registry, groups):
        if not spec.flags or spec.name in flags:
            continue
        if bad := [f for f in spec.flags if f in taken or not f.startswith("-")]:
            logger.warning("%s can't have the flag %s; use --param %s=", owner, bad[0], spec.name)
            continue
        taken.update(spec.flags)
        flags[spec.name] = SharedOption(
            [*spec.flags, PLUGIN_FLAG_PREFIX + spec.name],
            kind,
            help=spec.help,
            metavar=None if spec.type is bool else spec.metavar or "VALUE",
            is_flag=spec.type is bool or None,
            multiple=spec.repeats,
        )
    return list(flags.values())


def param_help(registry: Registry, groups: Collection[str]) -> list[tuple[str, str]]:
    """The options that have no flag, for the help of `--param`."""
    rows = {f"{n}.{s.name}": s.describe() for _, n, s in _specs(registry, groups) if not s.flags}
    return list(rows.items())
