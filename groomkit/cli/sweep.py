"""`groomkit sweep`."""

import hashlib
import logging
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import click
import platformdirs

from groomkit.cli.shared.command import plugin_command
from groomkit.cli.shared.invocation import Invocation
from groomkit.cli.shared.output import print_json, print_text
from groomkit.cli.shared.progress import progress_bar
from groomkit.cli.shared.ranges import points
from groomkit.cli.shared.trial_options import (
    architecture_names,
    for_architecture,
    names_in,
    trial_options,
    trial_settings,
)
from groomkit.contracts.problem import Problem
from groomkit.errors import InputError, at_place
from groomkit.files.sheets import output_kind
from groomkit.jobs.sweep import SWEEP_FILES, Point, sweep

logger = logging.getLogger(__name__)


@plugin_command("sweep", "reading", "problem", "design", "run")
@trial_options
@click.option(
    "-o",
    "--output",
    "--csv",
    "--plot",
    multiple=True,
    metavar="FILE",
    help="Save as .csv, .xlsx or .json, or plot as .png or .svg. Repeat for several.",
)
def command(
    invocation: Invocation,
    files: tuple[str, ...],
    strategy: tuple[str, ...],
    architecture: tuple[str, ...],
    scheduler: str | None,
    output: tuple[str, ...],
) -> int:
    """Compare strategies over ranges, in parallel.

    A number may be a range: --limit 1..30, --nodes 8..16:4, -g 4,8,16, --scale 1..3:0.5, or the
    same in --param. Run an interrupted sweep again, and it resumes.

    \b
    Examples:
      groomkit sweep --nodes 15 -g 16 -t 1..30 --strategy paper,search -o plot.svg
      groomkit sweep traffic.csv -g 16 --scale 1..3:0.5 --strategy auto
    """
    for path in output:
        output_kind(path, SWEEP_FILES)
    problems = list(_problems(invocation, files, architecture_names(invocation, architecture)))
    journal = _journal(
        output,
        repr([files, strategy, architecture, invocation.problem_options, [p for p, _ in problems]]),
    )
    try:
        with progress_bar("Sweeping") as update:
            update()
            table = sweep(
                problems,
                names_in(strategy),
                journal=journal,
                progress=update,
                **trial_settings(invocation, scheduler),
            )
    except KeyboardInterrupt:
        if journal is not None and journal.exists():
            logger.warning("the finished points are kept in %s; the same command resumes", journal)
        raise
    for path in output:
        table.save(path)
    if journal is not None:
        journal.unlink(missing_ok=True)
    if invocation.as_json:
        print_json(table.to_json())
    else:
        print_text(table)
    return 0


def _problems(
    invocation: Invocation, files: Sequence[str], architectures: list[str]
) -> Iterator[tuple[Point, Problem]]:
    for point, at_point in points(invocation):
        if not point:
            raise InputError(
                "give a range to sweep, such as --limit 1..30, -g 4,8,16 or --scale 1..3:0.5"
            )
        for name in architectures or [""]:
            with at_place(", ".join(f"{key} {value}" for key, value in point.items())):
                problem = for_architecture(at_point, name or None, architectures).problem(files)
            yield point | ({"architecture": name} if len(architectures) > 1 else {}), problem


def _journal(output: Sequence[str], command_line: str) -> Path | None:
    """Beside the first output, or else in the user's cache."""
    if output:
        return Path(f"{output[0]}.partial")
    with suppress(OSError):
        folder = platformdirs.user_cache_path("groomkit", ensure_exists=True)
        journal = folder / f"sweep-{hashlib.sha256(command_line.encode()).hexdigest()[:16]}.partial"
        journal.touch()
        return journal
    return None
