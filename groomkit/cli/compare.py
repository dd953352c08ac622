"""`groomkit compare`."""

from collections.abc import Sequence
from contextlib import nullcontext

import attrs
import click

from groomkit.cli.shared.command import plugin_command
from groomkit.cli.shared.invocation import Invocation
from groomkit.cli.shared.output import print_json, print_text
from groomkit.cli.shared.progress import progress_bar
from groomkit.cli.shared.ranges import SIGNALS
from groomkit.cli.shared.trial_options import (
    architecture_names,
    for_architecture,
    is_of_services,
    names_in,
    price_lists,
    shared_options,
    trial_options,
    trial_settings,
)
from groomkit.cli.sweep import run_sweep
from groomkit.contracts.architecture import Architecture
from groomkit.contracts.options import option_specs, options_for
from groomkit.contracts.problem import Problem
from groomkit.errors import at_place
from groomkit.files.output import json_text, write_atomically
from groomkit.files.sheets import output_kind, record_rows, write_sheets
from groomkit.jobs.compare import compare
from groomkit.jobs.hubs import HUB

OUTPUTS = (".html", ".csv", ".xlsx", ".json")


@plugin_command("compare", "reading", "problem", "design", "run")
@trial_options
@click.option(
    "-o", "--output", multiple=True, metavar="FILE", help="Save as .html, .csv, .xlsx or .json."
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
    """Run every strategy that applies, side by side.

    With several architectures or price lists, run the default strategy on each. So it is for
    services with hubs, which are planned with and without them. The time limit is for each
    strategy, and one that ignores it is stopped. A strategy's option may be a range, as in
    --param effort=1,10. Several signals, as in --line OC-48,OC-192, are shown as a sweep.

    \b
    Examples:
      groomkit compare --nodes 15 -g 16 -t 10
      groomkit compare traffic.csv -g 16 --architecture all -o rings.html
      groomkit compare services.xlsx --cards north.csv --cards south.csv
      groomkit compare services.xlsx --cards prices.csv --hub Centre
    """
    if any("," in (invocation.values[key] or "") for key in SIGNALS):  # each is another problem
        return run_sweep(invocation, files, strategy, architecture, cards, scheduler, output)
    kinds = {path: output_kind(path, OUTPUTS) for path in output}
    for_all = shared_options(invocation, cards)
    names = architecture_names(invocation, architecture, for_all)
    runs_all = len(names) < 2 and len(set(cards)) < 2
    settings = trial_settings(invocation, strategy, scheduler, runs_all=runs_all)
    shared = for_architecture(invocation, names[0] if len(names) == 1 else None, names, for_all)
    rings = None
    if len(names) > 1:
        own = {k: v for k, v in invocation.problem_options.items() if k not in for_all}
        rings = [_configured(attrs.evolve(invocation, problem_options=own), name) for name in names]
        if HUB in names_in(architecture) and is_of_services(invocation, cards):
            rings[names.index(HUB)] = HUB  # asked for by name, it chooses hubs if none is named
    problem = _priced(shared, files, cards) or shared.problem(files)
    stated = [problem] if isinstance(problem, Problem) else problem.values()
    if any(each.hubs for each in stated):
        settings = trial_settings(invocation, strategy, scheduler, runs_all=False)
    with progress_bar("Comparing") as update:
        update()
        comparison = compare(problem, architectures=rings, progress=update, **settings)
    for path, kind in kinds.items():
        if kind == ".html":
            from groomkit.views.comparison_page import comparison_page

            write_atomically(path, comparison_page(comparison))
        elif kind == ".json":
            write_atomically(path, json_text(comparison.to_json()))
        else:
            rows = record_rows(outcome.figures() for outcome in comparison.results)
            write_sheets(path, {"Comparison": rows})
    if invocation.as_json:
        print_json(comparison.to_json())
    else:
        print_text(comparison)
    return 0


def _priced(
    invocation: Invocation, files: Sequence[str], cards: Sequence[str]
) -> dict[str, Problem]:
    """A problem for each price list, since the cards decide how the traffic is sized."""
    problems = {}
    for name, priced in price_lists(invocation, cards).items():
        with at_place(f"cards {name}") if len(cards) > 1 else nullcontext():
            problems[name] = priced.problem(files)
    return problems


def _configured(invocation: Invocation, name: str) -> Architecture | str:
    """With its options; one that lacks a required option stays a name, and is shown as skipped."""
    entry = invocation.registry.find(Architecture, name)
    given = options_for(name, entry.plugin, invocation.problem_options)
    is_ready = given or not any(spec.required for spec in option_specs(entry.plugin))
    return entry.create(invocation.problem_options) if is_ready else name
