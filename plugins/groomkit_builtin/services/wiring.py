"""The checker for an offer that gives only a count of each item at each site."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

import attrs

from groomkit import (
    Card,
    Checker,
    Context,
    Design,
    Fitting,
    InfeasibleError,
    Need,
    Problem,
    UndecidedError,
    Verdict,
    Workload,
    listed,
)
from groomkit_builtin.services.junctions import optional_switches
from groomkit_builtin.services.pools import Pool, PoolProgram, require_shelves
from groomkit_builtin.services.routes import Route
from groomkit_builtin.services.site_sets import SetsProgram, all_pools
from groomkit_builtin.services.strategies import usual_work
from groomkit_builtin.support.features import WITH_HUBS
from groomkit_builtin.support.lanes import WORK_PER_SECOND
from groomkit_builtin.support.solver import Program

# How many times its price a missing item counts in each round. A mild one leaves the search freer.
DEARER = (4, 1000)
MOST_POOLS = 1500


@attrs.frozen
class Wiring(Checker):
    """Searches for a wiring of an offer's items, and says what is missing and what is needless."""

    name = "wiring"
    architectures = ("*",)
    handled_features = (*WITH_HUBS, "stock")
    required_features = ("stock",)

    def check(self, problem: Problem, design: Design, context: Context) -> Verdict:
        workload = problem.workload
        assert workload is not None
        plain = context.derive(stock=None)
        best = _best_wiring(workload, context.share(0.5), usual_work(workload), None)
        proof = None
        if best is None or workload.missing(best):
            try:
                best = _wiring_by_program(workload, plain) or best
            except InfeasibleError as error:
                proof = str(error)
        is_open = not proof and (best is None or workload.missing(best))
        if is_open and (seconds := context.time_left()):
            work = seconds * WORK_PER_SECOND * context.jobs
            best = _best_wiring(workload, context.share(0.8), work, best)
        if best is None:
            return (
                Verdict("infeasible", proof) if proof else Verdict("unknown", "no wiring was found")
            )
        missing = workload.missing(best)
        details = {
            "missing": _as_json(missing, problem),
            "needless": _as_json(workload.needless(best), problem),
        }
        wired = plain.check(best)
        if not missing and wired.feasible:
            reason = f"its items can be wired so that {wired.reason}"
            return Verdict("feasible", reason, details=details, plan=wired.plan, design=best)
        if proof := proof or _too_cheap(plain, problem):
            return Verdict("infeasible", proof, details=details, design=best)
        reason = "no wiring of these items alone was found, and none is ruled out"
        return Verdict("unknown", reason, details=details, design=best)


def _best_wiring(
    workload: Workload, context: Context, work: float, start: Design | None
) -> Design | None:
    if not workload.orders:
        return Design([])
    with context.clock.paused():
        from groomkit_builtin.services import annealer, search

        annealer.load()
    found = [start] if start else []
    for number, dearer in enumerate(DEARER):
        share = context.share(1 / (len(DEARER) - number))
        lanes = search.ServicesSearch(workload, share, found[-1] if found else None, dearer)
        lanes.run_alone(work / len(DEARER))
        found += filter(None, [lanes.best_design()])
    return min(found, key=lambda own: _rank(own, workload), default=None)


def _rank(design: Design, workload: Workload) -> tuple[Decimal, int, Decimal | int]:
    problem = workload.problem
    missing = workload.missing(design)
    return _price(missing, problem), len(missing), problem.cost(design)


def _price(fittings: tuple[Fitting, ...], problem: Problem) -> Decimal:
    return sum((problem.item(own.item).price * own.quantity for own in fittings), Decimal(0))


def _as_json(fittings: tuple[Fitting, ...], problem: Problem) -> list[dict[str, object]]:
    return [
        {
            "site": problem.ring.nodes[own.site],
            "item": own.item,
            "quantity": own.quantity,
            "price": float(problem.item(own.item).price),
        }
        for own in fittings
    ]


def _wiring_by_program(workload: Workload, plain: Context) -> Design | None:
    """Raises `InfeasibleError` if one site's items are too few, or no sets of sites will do."""
    problem = workload.problem
    nodes = problem.ring.nodes
    for optic in workload.missing(workload.fitted(Design([]))):
        raise InfeasibleError(f"{nodes[optic.site]} needs {optic.quantity} more of {optic.item}")
    stock = Counter[tuple[int, str]]()
    for own in problem.stock or ():
        stock[own.site, own.item] += own.quantity
    if short := list(_short_sites(workload, stock, plain)):
        names = listed([nodes[site] for site in short])
        cards = "the cards that the shelves hold" if workload.shelving else "the cards"
        raise InfeasibleError(f"at {names}, {cards} cannot end all the services")
    if (pools := all_pools(workload, MOST_POOLS)) is None:
        return None
    sets = SetsProgram(workload, pools)
    for site, own_cards in sets.cards_at.items():
        _require_stock(sets.program, own_cards, site, stock)
    with suppress(UndecidedError):
        if (values := sets.program.solution(plain)) is None:
            raise InfeasibleError("however its cards are paired up, some services are left over")
        design = sets.design(values)
        verdict = plain.check(design)
        if verdict.feasible and (plan := workload.plan_of(verdict.design or design)):
            return workload.design_of(plan)
    return None


def _require_stock(
    program: Program, cards: list[tuple[int, Card]], site: int, stock: Counter[tuple[int, str]]
) -> None:
    for name in dict.fromkeys(card.name for _, card in cards):
        variables = [variable for variable, card in cards if card.name == name]
        program.require_sum(variables, most=stock[site, name])


def _short_sites(
    workload: Workload, stock: Counter[tuple[int, str]], context: Context
) -> Iterator[int]:
    """Those whose cards cannot end their own services, even if each may reach all its like."""
    nodes = range(workload.problem.ring.size)
    shelving = workload.shelving and attrs.evolve(workload.shelving, shelves=())
    switches = workload.cross_connects_in(workload.problem.installed).union(
        optional_switches(workload)
    )
    for site in nodes:
        counts = {need: n for need, n in workload.free_counts.items() if site in need.ends}
        model = PoolProgram(counts, {need: _first_legs(need, site, switches) for need in counts})
        cards = []
        for capacity in workload.capacities:
            name = capacity.card.name
            others = [other for other in nodes if other != site and stock[other, name]]
            groups = [[other] for other in others] if capacity.most_sites == 2 else [others]
            for group in groups if stock[site, name] else ():
                pool = Pool(capacity, frozenset([site, *group]))
                cards.append((model.add(pool, stock[site, name]), capacity.card))
        model.require_all()
        program = model.program
        _require_stock(program, cards, site, stock)
        require_shelves(program, shelving, {site: cards}, Decimal(1))
        with suppress(UndecidedError):
            if program.solution(context) is None:
                yield site


def _first_legs(need: Need, site: int, switches: frozenset[int]) -> list[Route]:
    """Each leg by which a service could leave one of its ends, as if that were its whole route."""
    choices = [need.via] if need.via else [(), *((hub,) for hub in need.hubs)]
    end = 0 if site == need.ends[0] else -1
    return [Route((), (need.legs_via(stops, switches)[end],)) for stops in choices]


def _too_cheap(plain: Context, problem: Problem) -> str | None:
    """A wiring would be a design, so it costs at least the lower bound for what is sold."""
    if not all(problem.item(own.item).orderable for own in problem.stock or ()):
        return None
    cards = Counter[str]()
    for own in problem.stock or ():
        cards[own.item] += own.quantity
    lighting = sum(card.wavelength_price * (cards[card.name] // 2) for card in problem.cards)
    most = _price(problem.stock or (), problem) + lighting
    try:
        least = plain.lower_bound(plain.wavelengths[-1], thorough=True).value
    except InfeasibleError as error:
        return str(error)
    if least > most:
        return (
            f"wired in any way it costs at most {most:,}, and no design costs less than {least:,}"
        )
    return None
