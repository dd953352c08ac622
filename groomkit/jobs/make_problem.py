"""Stating a problem from Python."""

import logging
from collections.abc import Iterable
from typing import Any, get_type_hints

import attrs

from groomkit.contracts.architecture import Architecture
from groomkit.contracts.problem import Blocking, Equipment, Problem
from groomkit.contracts.traffic import TrafficClass
from groomkit.files.settings import Settings
from groomkit.jobs.installed import Installed
from groomkit.jobs.request import Request
from groomkit.jobs.reserves import Reserves
from groomkit.jobs.signals import PriceList
from groomkit.jobs.upgrade import Upgrade
from groomkit.registry.registry import Registry
from groomkit.text import listed

logger = logging.getLogger(__name__)
_RUN_OPTIONS = {
    "strategy": str,
    "time_limit": float,
    "seed": int,
    "jobs": int,
    "output": str,
    "json": bool,
    "disable": tuple[str, ...],
}
"""The options of `groomkit design` that are no part of the problem."""


def make_problem(
    *sources: Any,
    nodes: int | str | Iterable[str] | None = None,
    granularity: int | None = None,
    circuit: str | None = None,
    line: str | None = None,
    traffic: str | TrafficClass | None = None,
    architecture: str | Architecture | None = None,
    wavelengths: int | None = None,
    max_wavelengths: int | None = None,
    max_nodes_per_wavelength: int | None = None,
    keep: Installed | None = None,
    new_orders: bool = False,
    cease_missing: bool = False,
    rearrange: bool = False,
    as_of: str | None = None,
    cards: PriceList | None = None,
    blocking: Blocking | None = None,
    reserve: Reserves = (),
    registry: Registry | None = None,
    **options: Any,
) -> Problem:
    """State a problem, with the command line's options as keywords.

    Parameters
    ----------
    *sources
        Traffic: whatever `read_traffic` takes, which includes a list of `Service` objects. A
        workbook from `write_template` also gives every keyword that is not given here.
    nodes
        A count, or names in ring order. With files it is optional.
    granularity
        How many circuits a wavelength holds. `circuit` with `line` says the same.
    circuit
        The signal of one circuit, such as ``"OC-3"``. Rates are rounded up to it.
    line
        The signal of one wavelength, such as ``"OC-48"``.
    traffic
        A traffic class, by name or as an instance. Default: the one that the rest implies.
    architecture
        A name or an instance. Default: ``upsr``, the plain ring.
    wavelengths
        Design on exactly this many.
    max_wavelengths
        Use any count up to this.
    max_nodes_per_wavelength
        The most ADMs on one wavelength.
    keep
        Installed ADMs that must stay: a design file, a spreadsheet, a `DesignFile` or a `Result`.
        If it holds a slot plan, its services are live: they keep their places, and stay even if
        the list leaves them out.
    new_orders
        The list holds only additions to the kept plan.
    cease_missing
        The live services that the list leaves out have ended.
    rearrange
        Live services may move, where that saves money.
    as_of
        A date. Only the cards and services of the kept plan that are due by then are installed.
    cards
        A price list: a file, or `Card` and `Item` objects. The aim is then the least cost. Without
        `circuit`, the traffic is whole services.
    blocking
        ``"rearrangeable"`` (the default), ``"wide-sense"`` or ``"strict"``.
    reserve
        With a list: the kinds of further orders that the plan must have room for, such as
        ``"10GE"``. `traffic` and its options say which batches are allowed, and ``"10GE=2"`` is
        short for ``limit=2``.
    registry
        The plugins to use. Default: all that are installed.
    **options
        Options of the traffic class, the architecture or the reading, such as ``limit=10``,
        ``hub="A"`` or ``unit="Mbit/s"``.

    Returns
    -------
    Problem
        Ready for `design`, `check` and the other jobs.

    Raises
    ------
    InputError
        If a file cannot be read, or an option is unknown or cannot take effect.

    Examples
    --------
    >>> problem = groomkit.make_problem(nodes="A,B,C", circuit="OC-3", line="OC-48", limit=10)
    >>> problem.ring.granularity, problem.traffic.name
    (16, 't-allowable')
    """
    request = Request(
        sources=sources,
        nodes=nodes,
        granularity=granularity,
        circuit=circuit,
        line=line,
        traffic=traffic,
        architecture=architecture,
        equipment=Equipment(
            wavelengths=wavelengths,
            max_wavelengths=max_wavelengths,
            max_nodes_per_wavelength=max_nodes_per_wavelength,
        ),
        keep=keep,
        upgrade=Upgrade(
            new_orders=new_orders,
            cease_missing=cease_missing,
            rearrange=rearrange,
            as_of=None if as_of is None else str(as_of),
        ),
        cards=cards,
        blocking=blocking,
        reserve=reserve,
        options=options,
    )
    registry = registry or Registry.discover()
    request, settings = _with_settings(request, registry)
    with settings.blamed():
        return request.build(registry)


def core_options() -> dict[str, Any]:
    """The type of each of the core's own options, by its name. A file may state any of them."""
    keywords = get_type_hints(make_problem)
    for name in ("sources", "registry", "options", "return"):
        del keywords[name]
    return keywords | _RUN_OPTIONS | {"reserve": tuple[str, ...]}


def _with_settings(request: Request, registry: Registry) -> tuple[Request, Settings]:
    """The request with what its files state, and those of their settings that it took."""
    core = core_options()
    settings = Settings.of(request.sources, registry, core)
    if not settings.rows:
        return request, settings
    keys = (core.keys() - _RUN_OPTIONS.keys()) | Request.option_keys(registry)
    if others := [row.option.name for row in settings.rows if row.option.key not in keys]:
        logger.warning("no part of a problem, so give them to the job: %s", listed(others))
    given = dict(request.options)
    for part in (request, request.equipment, request.upgrade):
        fields = attrs.asdict(part, recurse=False)
        given |= {
            key: own
            for key, own in fields.items()
            if key in core and own is not False and own != ()
        }
    settings = settings.among(keys).under(given)
    values = settings.joined(given)

    def filled(part: Any) -> Any:
        names = attrs.fields_dict(type(part)).keys() & core.keys() & values.keys()
        return attrs.evolve(part, **{name: values[name] for name in names})

    request = attrs.evolve(
        filled(request),
        equipment=filled(request.equipment),
        upgrade=filled(request.upgrade),
        options={key: value for key, value in values.items() if key not in core},
    )
    return request, settings
