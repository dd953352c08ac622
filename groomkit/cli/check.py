"""`groomkit check`."""

import attrs
import click

from groomkit.cli.shared.command import plugin_command
from groomkit.cli.shared.invocation import Invocation
from groomkit.cli.shared.output import print_json, print_text
from groomkit.cli.shared.progress import progress_bar
from groomkit.engine.clock import Clock
from groomkit.engine.context import Context
from groomkit.files.design_file import load
from groomkit.jobs.check import Headroom, check_in, headroom_in
from groomkit.model.verdict import EXIT_STATUS
from groomkit.text import counted
from groomkit.views.design_text import evidence, problem_lines, verdict_words
from groomkit.views.text_table import text_table

HEADROOM_SECONDS = 3.0


@plugin_command("check", "reading", "problem", "run")
@click.argument("design_file", metavar="DESIGN")
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option(
    "--headroom/--no-headroom",
    default=None,
    help=f"Find the largest limit or growth factor carried. Default: for {HEADROOM_SECONDS:g} s.",
)
def command(
    invocation: Invocation, design_file: str, files: tuple[str, ...], headroom: bool | None
) -> int:
    """Prove a design against its own traffic, or against the traffic given here.

    If it fails, show allowed traffic that it cannot carry.

    \b
    Examples:
      groomkit check ring.json
      groomkit check ring.json --scale 1.5
      groomkit check ring.json next-year.csv
    """
    saved = load(design_file, registry=invocation.registry)
    problem, design = invocation.problem(files, saved), saved.design
    with progress_bar("Checking") as update:
        update()
        context = Context.create(problem, **invocation.run_settings)
        verdict = check_in(context, design)
        if headroom is None:
            context = attrs.evolve(context, clock=Clock(HEADROOM_SECONDS, context.clock))
        room = None if headroom is False else headroom_in(context, problem, design, verdict)
    if invocation.as_json:
        facts = {
            "nodes": list(problem.ring.nodes),
            "adms": design.adms,
            "blocking": problem.blocking,
        }
        figure = room.to_json() if isinstance(room, Headroom) else None
        print_json(verdict.to_json(problem.ring) | facts | {"headroom": figure})
    else:
        lines = [
            *problem_lines(problem, design),
            ("ADMs", f"{design.adms} on {counted(len(design.wavelengths), 'wavelength')}"),
            ("Verdict", verdict_words(verdict)),
            *([("Headroom", _headroom_words(room))] if room else []),
        ]
        print_text("\n\n".join([text_table(lines), *evidence(problem.ring, verdict)]))
    return EXIT_STATUS[verdict.status]


def _headroom_words(room: Headroom | str) -> str:
    if isinstance(room, str):
        return room
    amount = f"{'' if room.exact else 'at least '}{room.to_json()['value']}"
    return f"the largest {room.measure} that it carries is {amount}"
