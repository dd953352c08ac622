"""Writing the workbook that a planner fills in."""

import os
from pathlib import Path
from typing import Any

from groomkit.contracts.architecture import Architecture
from groomkit.contracts.features import PRICES, SERVICES, unhandled
from groomkit.contracts.methods import Strategy
from groomkit.errors import InputError
from groomkit.files.output import write_atomically
from groomkit.files.sheets import output_kind
from groomkit.files.stated import known_options
from groomkit.jobs.make_problem import core_options
from groomkit.model.service_kinds import KIND_NAMES
from groomkit.registry.entries import Entry
from groomkit.registry.registry import Registry
from groomkit.views.template_workbook import template_workbook

_LINES = "OTU1 OTU2 OTU3 OTU4 OTUC2 OTUC4 STM-4 STM-16 STM-64 OC-12 OC-48 OC-192"


def write_template(
    path: str | os.PathLike[str], *, overwrite: bool = False, registry: Registry | None = None
) -> None:
    """Write a workbook to fill in, with sheets for the sites, services, prices and settings.

    It holds a small example. `make_problem` needs nothing but this file.

    Parameters
    ----------
    path
        The file, whose name ends in ``.xlsx``.
    overwrite
        Replace a file of that name.
    registry
        The plugins whose names and options its drop-down lists offer. Default: all installed.

    Raises
    ------
    InputError
        If the file exists, has another ending, or cannot be written.

    Examples
    --------
    >>> groomkit.write_template("ring.xlsx")
    >>> groomkit.make_problem("ring.xlsx").ring.nodes[:3]
    ('Centre', 'Harbour', 'Airport')
    """
    output_kind(path, [".xlsx"])
    if os.path.lexists(path) and not overwrite:
        raise InputError(f"{path}: the file exists; give another name, or --overwrite to lose it")
    choices = _choices(registry or Registry.discover())
    write_atomically(path, template_workbook(Path(path).name, choices))


def _choices(registry: Registry) -> dict[str, list[str]]:
    options = known_options(registry, core_options()).values()
    return {
        "services": KIND_NAMES,
        "protection": ["1+1", "none"],
        "kinds": ["card", "muxponder", "transponder", "shelf", "optic", "cross-connect"],
        "lines": _LINES.split(),
        "yes or no": ["yes", "no"],
        "architectures": _for_services(registry, Architecture),
        "strategies": _for_services(registry, Strategy),
        "settings": sorted({own.name for own in options if "." not in own.key}),
    }


def _for_services(registry: Registry, contract: type[Architecture] | type[Strategy]) -> list[str]:
    """The names of the plugins of one kind that can plan a priced list."""
    entries: list[Entry[Any]] = registry.all(contract)
    fitting = [e for e in entries if not unhandled([PRICES, SERVICES], e.plugin.handled_features)]
    return list(dict.fromkeys(entry.name for entry in fitting))
