"""`groomkit report`."""

import click

from groomkit.cli.command import plugin_command
from groomkit.cli.invocation import Invocation
from groomkit.cli.output import print_json, print_text
from groomkit.cli.progress import progress_bar
from groomkit.planning.context import Context
from groomkit.planning.reporting import assess
from groomkit.report.saving import REPORT_FILES, write_report
from groomkit.storage.loading import load
from groomkit.storage.sheets import output_kind
from groomkit.text import listed, printable


@plugin_command("report", "reading", "problem", "run")
@click.argument("design_file", metavar="DESIGN")
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option(
    "-o",
    "--output",
    multiple=True,
    required=True,
    metavar="FILE",
    help="The page (.html), or the equipment list (.csv, .xlsx). Repeat for several.",
)
def command(
    invocation: Invocation, design_file: str, files: tuple[str, ...], output: tuple[str, ...]
) -> int:
    """Write a design as one self-contained page, or its equipment list as a table.

    The design is checked again, against its own traffic or the traffic given here.
    """
    for path in output:
        output_kind(path, REPORT_FILES)
    saved = load(design_file, registry=invocation.registry)
    problem = invocation.problem(files, saved)
    with progress_bar("Reporting") as update:
        update()
        result = assess(problem, saved, Context.create(problem, **invocation.run_settings))
        for path in output:
            write_report(result, path, registry=invocation.registry)
    if invocation.as_json:
        print_json(
            {"files": list(output), "adms": result.adms, **result.verdict.to_json(problem.ring)}
        )
    else:
        print_text(
            printable(f"Wrote {listed(output)}: {result.adms} ADMs, {result.verdict.status}")
        )
    return 0
