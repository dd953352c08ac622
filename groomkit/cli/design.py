"""`groomkit design`."""

import logging
from pathlib import Path

import click

from groomkit.cli.shared.command import plugin_command
from groomkit.cli.shared.invocation import Invocation
from groomkit.cli.shared.options import FOR_PLANNERS, SharedOption
from groomkit.cli.shared.output import print_json, print_text
from groomkit.cli.shared.progress import progress_bar
from groomkit.contracts.methods import Checker, LowerBound, Strategy
from groomkit.engine.context import Context, Progress
from groomkit.errors import InputError
from groomkit.files.output import require_writable
from groomkit.jobs.design import solve
from groomkit.model.verdict import EXIT_STATUS
from groomkit.text import money

logger = logging.getLogger(__name__)
_REPORT_ENDINGS = (".xlsx", ".xls", ".ods", ".csv", ".html", ".htm", ".pdf")


@plugin_command("design", "reading", "problem", "design", "run", first=FOR_PLANNERS)
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option(
    "--strategy",
    cls=SharedOption,
    section="run",
    metavar="NAME",
    help="Default: the best that applies.",
)
@click.option("-o", "--output", metavar="FILE", help="Save the design, as JSON.")
def command(
    invocation: Invocation, files: tuple[str, ...], strategy: str | None, output: str | None
) -> int:
    """Find a design with the fewest ADMs or the least cost, prove it and print it.

    The traffic is a list of services, a set of matrices (files, folders, or - for standard input)
    or a limit on each node. Ctrl-C returns the best proved design so far.

    \b
    Examples:
      groomkit design ring.xlsx    (a workbook from `groomkit template`)
      groomkit design services.xlsx --cards prices.csv -o ring.json
      groomkit design services.xlsx --cards prices.csv --reserve 10GE=2
      groomkit design traffic.csv --circuit OC-3 --line OC-48 -o ring.json
      groomkit design --nodes 15 -g 16 -t 10
    """
    if output is not None:
        require_writable(output)
        _check_name(output, files)
    name = invocation.registry.find(Strategy, strategy or None).name
    invocation.refuse_idle_methods(Checker, LowerBound, strategies=[name])
    problem = invocation.problem(files)
    with progress_bar("Designing") as update:

        def show(best: Progress) -> None:
            if best.cost is None:
                update(text=f"best {best.adms} ADMs, lower bound {best.lower_bound}")
            else:
                cost = money(best.cost, problem.currency)
                bound = money(best.cost_lower_bound or 0, problem.currency)
                update(text=f"best cost {cost}, lower bound {bound}")

        update()
        context = Context.create(problem, progress=show, **invocation.run_settings)
        result = solve(problem, context, strategy)
    if output is not None:
        if result.verdict.status == "infeasible":
            logger.warning("the design is infeasible, so %s was not written", output)
        else:
            result.save(output)
    if invocation.as_json:
        print_json(result.to_json())
    else:
        print_text(result)
    return EXIT_STATUS[result.verdict.status]


def _check_name(output: str, files: tuple[str, ...]) -> None:
    """Scripts may rely on any ending, so a misleading one is not refused."""
    if any(Path(file).resolve() == Path(output).resolve() for file in files):
        raise InputError(f"{output} holds the traffic, which -o would replace; give another name")
    if Path(output).suffix.lower() in _REPORT_ENDINGS:
        logger.warning(
            "%s will hold JSON, whatever its name; for a workbook or a page, save the design as "
            "plan.json and run `groomkit report plan.json -o plan.xlsx -o plan.html`",
            output,
        )
