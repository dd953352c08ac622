"""`groomkit inspect`."""

import logging

import attrs
import click

from groomkit.cli.shared.command import plugin_command
from groomkit.cli.shared.invocation import Invocation
from groomkit.cli.shared.options import is_for_services
from groomkit.cli.shared.output import print_json, print_text
from groomkit.cli.shared.progress import reading_bar
from groomkit.contracts.options import option_keys, refuse_unknown
from groomkit.contracts.problem import Problem
from groomkit.errors import InputError
from groomkit.files.reading import reading_option_keys
from groomkit.jobs.inputs import tell_notes
from groomkit.jobs.inspection import read_as_found
from groomkit.jobs.request import Request
from groomkit.model.series import Series
from groomkit.views.series_text import describe_series
from groomkit.views.tables_text import describe_tables, tables_json

logger = logging.getLogger(__name__)
USUAL_LINE = "OTU4"


@plugin_command("inspect", "reading")
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option("--keep", metavar="DESIGN", help="Read the files as for an upgrade of this design.")
def command(invocation: Invocation, files: tuple[str, ...], keep: str | None) -> int:
    """Show how files are read: traffic, a list of services, a price list or an offer.

    For each table it gives the role of each column and the rows that are left out. With a
    granularity, a line or a price list, it also shows what a wavelength holds.

    \b
    Examples:
      groomkit inspect traffic.xlsx --circuit OC-3
      groomkit inspect week/ --unit Mbit/s --circuit STS-1
      groomkit inspect services.csv --line OTU4 --service FC8=ODU2
      groomkit inspect quotation.xlsx --column 'Net price=price'
    """
    registry = invocation.registry
    invocation.refuse_idle_methods()
    for_kinds = option_keys((e.name, e.plugin) for e in registry.entries if is_for_services(e))
    refuse_unknown(invocation.problem_options, reading_option_keys(registry) | for_kinds)
    defines_kinds = not for_kinds.isdisjoint(invocation.problem_options)
    request = invocation.with_values(keep=keep).request(files)
    if not (files or request.cards or keep):
        raise InputError("give a file to inspect")
    if defines_kinds and not (_has_ring(request) or request.circuit):
        request = attrs.evolve(request, line=USUAL_LINE)
    with reading_bar() as progress:
        request, inputs = read_as_found(attrs.evolve(request, progress=progress), registry)
    series = inputs.series
    problem = None
    slots: dict[str, dict[str, int | None]] = {}
    try:
        if series is not None:
            tell_notes(series.notes, series)
            if _has_ring(request) or defines_kinds:
                problem = attrs.evolve(request, progress=None).build(registry, inputs.saved)
                slots = _slots(problem)
    except InputError as error:
        if defines_kinds:
            raise
        # To see how a file is read is the way to find out why it is refused.
        logger.warning("`groomkit design` would stop here: %s", error)
    if invocation.as_json:
        traffic = {} if series is None else _to_json(series, problem, slots)
        print_json(traffic | tables_json(inputs))
    else:
        parts = [] if series is None else [describe_series(series, problem, slots)]
        print_text("\n\n".join([*parts, *describe_tables(inputs)]))
    return 0


def _has_ring(request: Request) -> bool:
    return request.granularity is not None or any([request.line, request.cards, request.keep])


def _slots(problem: Problem) -> dict[str, dict[str, int | None]]:
    """What each kind of service takes on each line; None where it does not fit."""
    kinds = {row.kind: kind for row, kind in problem.traffic.whole_services(problem.ring) or ()}
    return {
        name: {card.line: card.size_of(kind) for card in problem.cards}
        for name, kind in kinds.items()
    }


def _to_json(series: Series, problem: Problem | None, slots: object) -> dict[str, object]:
    labelled = zip(series.labels, series, strict=True)
    document: dict[str, object] = {
        "nodes": list(series.nodes),
        "matrices": [{"label": label, "circuits": matrix.tolist()} for label, matrix in labelled],
    }
    if series.services:
        document["services"] = list(map(attrs.asdict, series.services))
    if problem is not None:
        document["granularity"] = problem.ring.granularity
    if slots:
        document["slots"] = slots
    return document
