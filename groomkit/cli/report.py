"""`groomkit report`."""

import attrs
import click

from groomkit.cli.shared.command import plugin_command
from groomkit.cli.shared.invocation import Invocation
from groomkit.cli.shared.output import print_json, print_text
from groomkit.cli.shared.progress import progress_bar
from groomkit.engine.clock import Clock
from groomkit.engine.context import Context
from groomkit.errors import InputError
from groomkit.files.sheets import output_kind
from groomkit.jobs.assess import assess
from groomkit.jobs.report import REPORT_FILES, shows_title, with_headroom, write_report_in
from groomkit.text import listed, printable
from groomkit.views.design_text import size_words


@plugin_command("report", "reading", "problem", "run")
@click.argument("design_file", metavar="DESIGN")
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option(
    "-o",
    "--output",
    multiple=True,
    required=True,
    metavar="FILE",
    help="The page (.html), the workbook (.xlsx) or the equipment list (.csv). Repeat for several.",
)
@click.option("--title", metavar="TEXT", help="The heading of the page and the workbook.")
def command(
    invocation: Invocation,
    design_file: str,
    files: tuple[str, ...],
    output: tuple[str, ...],
    title: str | None,
) -> int:
    """Write a design as one self-contained page, or its equipment list as a table.

    The design is checked again, against its own traffic or the traffic given here.

    \b
    Examples:
      groomkit report ring.json -o ring.html
      groomkit report ring.json -o equipment.xlsx
    """
    for path in output:
        output_kind(path, REPORT_FILES)
    problem, design, recorded = invocation.saved(design_file, files)
    invocation.refuse_idle_in_assessing(recorded)
    if title is not None and not any(shows_title(problem, path) for path in output):
        raise InputError("--title is the heading of a page, or of a priced design's workbook")
    with progress_bar("Reporting") as update:
        update()
        context = Context.create(problem, **invocation.run_settings)
        result = assess(problem, design, recorded, context)
        context = attrs.evolve(context, clock=Clock())  # the limit is for the verdict and the bound
        result = with_headroom(context, result, output)
        for path in output:
            write_report_in(context, result, path, title)
    if invocation.as_json:
        print_json(
            {"files": list(output), "adms": result.adms, **result.verdict.to_json(problem.ring)}
        )
    else:
        print_text(
            printable(f"Wrote {listed(output)}: {size_words(result)}, {result.verdict.status}")
        )
    return 0
