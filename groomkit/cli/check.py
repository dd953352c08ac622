"""`groomkit check`."""

from pathlib import Path

import attrs
import click

from groomkit.cli.shared.command import plugin_command
from groomkit.cli.shared.invocation import Invocation
from groomkit.cli.shared.output import print_json, print_text
from groomkit.cli.shared.progress import progress_bar
from groomkit.contracts.features import SERVICES
from groomkit.contracts.methods import Checker, LowerBound, Strategy
from groomkit.engine.clock import Clock
from groomkit.engine.context import Context
from groomkit.engine.placements import hubs_of
from groomkit.errors import at_place
from groomkit.jobs.check import Headroom, check_in, headroom_in, require_growth
from groomkit.jobs.least import least_in
from groomkit.jobs.sellable import sellable_in
from groomkit.jobs.wiring import offer_cost
from groomkit.model.design import Design
from groomkit.model.prices import money_json
from groomkit.model.sellable import Sellable
from groomkit.model.verdict import EXIT_STATUS, Verdict
from groomkit.views.check_text import describe_check, describe_sellable

HEADROOM_SECONDS = 3.0


@plugin_command("check", "reading", "problem", "run")
@click.argument("design_file", metavar="DESIGN")
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option(
    "--headroom/--no-headroom",
    default=None,
    help=f"Find the largest limit or growth factor carried. Default: for {HEADROOM_SECONDS:g} s. "
    "For a list of services, find what can still be sold; only if asked.",
)
@click.option(
    "--least/--no-least",
    default=None,
    help="Also design the ring afresh, to see how much dearer this design is than need be. "
    "Default: for a spreadsheet, and for a priced design with other traffic.",
)
def command(
    invocation: Invocation,
    design_file: str,
    files: tuple[str, ...],
    headroom: bool | None,
    least: bool | None,
) -> int:
    """Prove a design against its own traffic, or against the traffic given here.

    If it fails, show allowed traffic that it cannot carry.

    \b
    Examples:
      groomkit check ring.json
      groomkit check ring.json --scale 1.5
      groomkit check plan.json --headroom
      groomkit check offer.xlsx services.xlsx --cards prices.csv
    """
    problem, design, file = invocation.given(design_file, files)
    recorded = file.result
    with at_place(design_file):
        extra = file.listing.extra_cost(problem, design)
    if least is None:  # a design of our own has its answer already
        is_sheet = Path(design_file).suffix.lower() != ".json"
        least = (is_sheet or bool(problem.cards)) and not (recorded and recorded.problem == problem)
    if least:
        usual = invocation.registry.find(Strategy).name
        invocation.refuse_idle_methods(Checker, LowerBound, strategies=[usual])
    else:
        invocation.refuse_idle_methods(Checker)
    is_list = SERVICES in problem.features
    if headroom and not is_list:
        require_growth(problem, invocation.registry)
    best = None
    room = None
    left: tuple[Sellable, ...] = ()
    with progress_bar("Checking") as update:
        update()
        context = Context.create(problem, **invocation.run_settings)
        verdict = check_in(context, design)
        if least:
            best = least_in(context, problem, design, verdict)
        if headroom is None:
            context = attrs.evolve(context, clock=Clock(HEADROOM_SECONDS, context.clock))
        if headroom and is_list:
            left = _sellable(context, design, verdict)
        elif headroom is not False:
            room = headroom_in(context, problem, design, verdict)
    if headroom and room is None and not left:
        room = f"unknown: the design itself is {verdict.status}"
    cost = offer_cost(problem, design, verdict)
    own_cost = None if extra is None else cost + extra
    if problem.stock is not None:
        design = verdict.design or design
    hubs = hubs_of(problem, design, verdict.plan or {})
    if not invocation.as_json:
        text = describe_check(problem, design, cost, own_cost, verdict, hubs, best, room)
        print_text("\n\n".join([text, *describe_sellable(problem, left)]))
        return EXIT_STATUS[verdict.status]
    facts = verdict.to_json(problem.ring)
    facts |= {"nodes": list(problem.ring.nodes), "adms": design.adms, "blocking": problem.blocking}
    if problem.stock is not None:
        facts["wavelengths"] = [problem.ring.names(sorted(own)) for own in design.wavelengths]
        facts["cards"] = list(design.cards)
    if problem.hubs:
        facts["hubs"] = list(problem.hubs)
    if problem.cards or least:
        facts["cost"] = money_json(cost)
    if own_cost is not None:
        facts["own_cost"] = money_json(own_cost)
    if best is not None:
        facts["least_cost"] = money_json(problem.cost(best.design))
        facts["cost_lower_bound"] = money_json(best.bound.value)
        facts["bound_wavelengths"] = best.bound_wavelengths
        facts["excess"] = money_json(cost - problem.cost(best.design))
    facts["headroom"] = room.to_json() if isinstance(room, Headroom) else None
    if headroom and is_list:
        facts["sellable"] = [own.to_json(problem.ring) for own in left]
    print_json(facts)
    return EXIT_STATUS[verdict.status]


def _sellable(context: Context, design: Design, verdict: Verdict) -> tuple[Sellable, ...]:
    """A plan that fails only its reserve still has something to sell."""
    problem = context.problem
    if not verdict.feasible and (not problem.reserves or problem.breach(design)):
        return ()
    if problem.stock is not None:  # the check has wired it already
        context = context.derive(stock=None)
    return sellable_in(context, verdict.design or design)
