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
from groomkit.model.series import Series
from groomkit.text import counted
from groomkit.views.text_table import text_table

logger = logging.getLogger(__name__)
MOST_LISTED = 30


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
        series = request.read(invocation.registry, request.nodes, request.circuit)
    for note in series.notes:
        logger.info("%s", note)
    if invocation.as_json:
        labelled = zip(series.labels, series, strict=True)
        matrices = [{"label": label, "circuits": matrix.tolist()} for label, matrix in labelled]
        print_json({"nodes": list(series.nodes), "matrices": matrices})
    else:
        print_text(_describe(series))
    return 0


def _describe(series: Series) -> str:
    totals = series.circuits.sum(axis=(1, 2)) // 2
    rows: list[tuple[str, object]] = list(zip(series.labels, totals.tolist(), strict=True))
    if len(rows) > MOST_LISTED:
        rows[MOST_LISTED - 5 : -5] = [(f"({len(rows) - MOST_LISTED:,} more)", "")]
    peaks = series.circuits.sum(axis=2).max(axis=0)
    grid = zip(series.nodes, series.circuits.max(axis=0), peaks, strict=True)
    return "\n\n".join(
        [
            f"{len(series.nodes)} nodes, {counted(len(series), 'matrix', 'matrices')}",
            text_table([("Matrix", "Circuits"), *rows], "<>"),
            "The most circuits of each pair, and of each node, in any one matrix:",
            text_table(
                [("", *series.nodes, "Peak"), *((name, *row, peak) for name, row, peak in grid)],
                "<>",
            ),
        ]
    )
