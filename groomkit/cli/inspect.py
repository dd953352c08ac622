"""`groomkit inspect`."""

import logging

import attrs
import click

from groomkit.cli.shared.command import plugin_command
from groomkit.cli.shared.invocation import Invocation
from groomkit.cli.shared.output import print_json, print_text
from groomkit.cli.shared.progress import reading_bar
from groomkit.contracts.options import refuse_unknown
from groomkit.files.traffic import reading_option_keys
from groomkit.views.series_text import describe_series

logger = logging.getLogger(__name__)


@plugin_command("inspect", "reading")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
def command(invocation: Invocation, files: tuple[str, ...]) -> int:
    """Show how traffic files are read: the nodes, the matrices, and what was assumed.

    \b
    Examples:
      groomkit inspect traffic.xlsx --circuit OC-3
      groomkit inspect week/ --unit Mbit/s --circuit STS-1
    """
    refuse_unknown(invocation.problem_options, reading_option_keys(invocation.registry))
    with reading_bar() as progress:
        request = attrs.evolve(invocation.request(files), progress=progress)
        series = request.read(
            invocation.registry, request.nodes, request.signals(invocation.registry)
        )
    for note in series.notes:
        logger.info("%s", note)
    if invocation.as_json:
        labelled = zip(series.labels, series, strict=True)
        matrices = [{"label": label, "circuits": matrix.tolist()} for label, matrix in labelled]
        services = {"services": list(map(attrs.asdict, series.services))} if series.services else {}
        print_json({"nodes": list(series.nodes), "matrices": matrices, **services})
    else:
        print_text(describe_series(series))
    return 0
