"""`groomkit sweep`."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext

import click

from groomkit.cli.shared.command import plugin_command
from groomkit.cli.shared.invocation import Invocation
from groomkit.cli.shared.output import print_json, print_text
from groomkit.cli.shared.progress import progress_bar
from groomkit.cli.shared.ranges import points
from groomkit.cli.shared.trial_options import (
    architecture_names,
    for_architecture,
    is_of_services,
    journal_for,
    names_in,
    price_lists,
    shared_options,
    trial_options,
    trial_settings,
)
from groomkit.contracts.architecture import Architecture
from groomkit.contracts.features import SERVICES
from groomkit.contracts.problem import Problem
from groomkit.errors import InputError, at_place
from groomkit.files.sheets import output_kind
from groomkit.jobs.sweep import SWEEP_FILES, Point, sweep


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
    cards: tuple[str, ...],
    scheduler: str | None,
    output: tuple[str, ...],
) -> int:
    """Compare strategies over ranges, in parallel.

    A number may be a range: --limit 1..30, --nodes 8..16:4, -g 4,8,16, --scale 1..3:0.5, or the
    same in --param. Signals may be a list: --line OC-48,OC-192. With several price lists, or a
    reserve, only the default strategy runs. Run an interrupted sweep again, and it resumes.

    \b
    Examples:
      groomkit sweep --nodes 15 -g 16 -t 1..30 --strategy paper,search -o plot.svg
      groomkit sweep traffic.csv -g 16 --scale 1..3:0.5 --strategy auto
      groomkit sweep services.xlsx --cards prices.csv --reserve 10GE=0..4 -o price.svg
    """
    return run_sweep(invocation, files, strategy, architecture, cards, scheduler, output)


def run_sweep(
    invocation: Invocation,
    files: Sequence[str],
    strategy: Sequence[str],
    architecture: Sequence[str],
    cards: Sequence[str],
    scheduler: str | None,
    output: Sequence[str],
) -> int:
    for path in output:
        output_kind(path, SWEEP_FILES)
    runs_all = len(set(cards)) < 2 and not invocation.values["reserve"]
    settings = trial_settings(invocation, strategy, scheduler, runs_all=runs_all)
    architectures = architecture_names(invocation, architecture, shared_options(invocation, cards))
    if names_in(architecture) == ["all"] and is_of_services(invocation, cards):
        entries = [invocation.registry.find(Architecture, name) for name in architectures]
        architectures = [own.name for own in entries if SERVICES in own.plugin.handled_features]
    problems = list(_problems(invocation, files, architectures, cards))
    if not (problems[0][0] or settings["vary"]):
        raise InputError(
            "give a range to sweep, such as --limit 1..30, -g 4,8,16 or --scale 1..3:0.5"
        )
    asked = files, strategy, architecture, invocation.problem_options, [p for p, _ in problems]
    with journal_for(output, asked) as journal:
        with progress_bar("Sweeping") as update:
            update()
            table = sweep(problems, journal=journal, progress=update, **settings)
        for path in output:
            table.save(path)
    if invocation.as_json:
        print_json(table.to_json())
    else:
        print_text(table)
    return 0


def _problems(
    invocation: Invocation, files: Sequence[str], architectures: list[str], cards: Sequence[str]
) -> Iterator[tuple[Point, Problem]]:
    for_all = shared_options(invocation, cards)
    for ranged, at_point in points(invocation):
        lists = price_lists(at_point, cards) or {"": at_point}
        for list_name, priced in lists.items():
            point = dict(ranged)
            if len(lists) > 1:
                point["cards"] = list_name
            where = ", ".join(f"{key} {value}" for key, value in point.items())
            for name in architectures or [""]:
                with at_place(where) if where else nullcontext():
                    on_ring = for_architecture(priced, name or None, architectures, for_all)
                    problem = on_ring.problem(files)
                yield point | ({"architecture": name} if len(architectures) > 1 else {}), problem
