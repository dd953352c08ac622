"""Lower bounds on cost."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cache

import attrs

from groomkit import (
    Capacity,
    Card,
    Context,
    InfeasibleError,
    LowerBound,
    Need,
    Problem,
    Workload,
    counted,
)
from groomkit_builtin.services.prices import PRICE_SCALE, fixed_cost, price_step
from groomkit_builtin.support.features import WITH_HUBS
from groomkit_builtin.support.proof_effort import proof_effort_option

WORK, MOST_SCENARIOS = 6e9, 6
SHARE_OF_TIME = 0.25


@attrs.frozen(eq=False)
class Shares:
    """For each card that takes a service: by row, the share of it that is taken at a site."""

    by_card: dict[Card, dict[str, Fraction]]


Measure = Callable[[Card], Fraction]
MEASURES: tuple[Measure, ...] = (
    lambda _: Fraction(1),
    lambda card: Fraction(card.price),
    lambda card: Fraction(card.width),
)
Load = Counter[Shares]
"""The services that one site ends in one scenario."""


@attrs.frozen
class SiteCards(LowerBound):
    """Each site needs cards for its own slots and ports, and all traffic needs wavelengths."""

    name = "site-cards"
    architectures = ("*",)
    handled_features = WITH_HUBS
    required_features = ("prices",)

    def bound(self, problem: Problem, wavelengths: int, context: Context) -> int:
        return sum(site.cards for site in site_needs(context)[0])

    def cost_bound(self, problem: Problem, wavelengths: int, context: Context) -> Decimal:
        sites, lit = site_needs(context)
        if lit > wavelengths:
            raise InfeasibleError(
                f"no design exists on {counted(wavelengths, 'wavelength')}: the traffic needs at "
                f"least {lit}"
            )
        installed = problem.installed
        new = max(lit - sum(map(bool, installed.wavelengths)), 0)
        if any(installed.tunable_adms):
            new = 0
        lighting = new * min(card.wavelength_price for card in problem.cards)
        step = price_step(problem)
        cards = step * math.ceil(sum(site.added_price for site in sites) / Fraction(step))
        return fixed_cost(problem) + lighting + cards + least_shelves(context)


@attrs.frozen
class SiteNeed:
    """The least that one site needs."""

    cards: int
    added_price: Fraction
    """Of its cards, beyond those that are installed."""
    added_width: int


def least_shelves(context: Context) -> Decimal:
    """The price of the new shelves that the sites need at the least."""
    workload = context.problem.workload
    if workload is None or (shelving := workload.shelving) is None:
        return Decimal(0)
    widths = [
        own.added_width - shelving.room(site, 1) for site, own in enumerate(site_needs(context)[0])
    ]
    prices = shelving.least_prices(1, max(0, *widths))
    total = sum((prices[max(width, 0)] for width in widths), Decimal(0))
    if not total.is_finite():
        raise InfeasibleError("no design exists: a site needs another shelf, and none is sold")
    return total


def site_needs(context: Context) -> tuple[list[SiteNeed], int]:
    """Each site's needs, and the fewest wavelengths."""
    return context.cached(site_needs, lambda: _worked_out(context))


def _worked_out(context: Context) -> tuple[list[SiteNeed], int]:
    problem = context.problem
    if "services" in problem.features and problem.workload:
        loads, wavelengths = _service_loads(problem.workload)
    else:
        loads, wavelengths = _circuit_loads(problem), 0
    least = [[Fraction(0)] * len(MEASURES) for _ in problem.ring.nodes]
    least_for = cache(_least_for)
    for (site, _), load in loads.items():
        least[site] = list(map(max, least[site], least_for(frozenset(load.items()))))
    installed = problem.installed
    sites = []
    for site, (count, price, width) in enumerate(least):
        names = [installed.cards[w] for w in installed.common(site, site)]
        names += installed.cards[:1] * (installed.adms_at(site) - len(names))  # tunable ones
        cards = [problem.card(name) for name in names]
        price -= Fraction(sum(card.price for card in cards))
        width -= sum(card.width for card in cards)
        sites.append(SiteNeed(int(count), max(price, Fraction(0)), max(math.ceil(width), 0)))
    return sites, max(*(site.cards for site in sites), wavelengths)


def _service_loads(workload: Workload) -> tuple[dict[tuple[int, int], Load], int]:
    """By site and scenario; and the wavelengths that the protected services fill."""
    loads: dict[tuple[int, int], Load] = defaultdict(Counter)
    all_round: dict[int, Load] = defaultdict(Counter)
    known: dict[object, Shares] = {}
    for need, count in workload.free_counts.items():
        slots_each = Fraction(math.ceil(count / need.sharing), count)
        if workload.problem.hubs:  # the services of several pairs may share a slot
            slots_each = Fraction(1, need.sharing)
        slots_each /= 2 if need.is_on_arc else 1  # a card has two sides
        if (key := (need.kind, need.ways, need.is_protected, slots_each)) not in known:
            capacities = [capacity for capacity in workload.capacities if capacity.size(need)]
            known[key] = Shares({own.card: _shares_of(own, need, slots_each) for own in capacities})
        for end in need.ends:
            loads[end, need.scenario][known[key]] += count
        if not need.is_on_arc:
            all_round[need.scenario][known[key]] += count
    filled = (_least_used(load.items(), "slots", MEASURES[0]) for load in all_round.values())
    return loads, math.ceil(max(filled, default=0))


def _shares_of(capacity: Capacity, need: Need, slots_each: Fraction) -> dict[str, Fraction]:
    shares = {row.name: Fraction(row.weights.get(need.kind, 0), row.limit) for row in capacity.rows}
    shares["slots"] *= slots_each
    return shares


def _circuit_loads(problem: Problem) -> dict[tuple[int, int], Load]:
    shares = Shares({})
    for card in problem.cards:
        if granularity := card.granularity(problem.ring.circuit or ""):
            own = {"slots": Fraction(1, granularity * problem.architecture.adm_sides)}
            if card.ports:
                own["ports"] = Fraction(1, card.ports)
            shares.by_card[card] = own
    peaks = problem.traffic.peaks(problem.ring) or ()
    return {(node, 0): Counter({shares: int(peak)}) for node, peak in enumerate(peaks) if peak}


def _least_used(load: Iterable[tuple[Shares, int]], row: str, measure: Measure) -> Fraction:
    """A card gives at most the whole of a row, so the shares bound any measure of the cards."""
    used = Fraction(0)
    for shares, count in load:
        used += count * min(
            rows.get(row, 0) * measure(card) for card, rows in shares.by_card.items()
        )
    return used


def _least_for(load: frozenset[tuple[Shares, int]]) -> list[Fraction]:
    """By each of `MEASURES`."""
    names = {name for shares, _ in load for rows in shares.by_card.values() for name in rows}
    cards = max(math.ceil(_least_used(load, name, MEASURES[0])) for name in names)
    least = []
    for measure in MEASURES:
        smallest = [min(map(measure, shares.by_card)) for shares, _ in load]
        whole = max(smallest) + (cards - 1) * min(smallest)
        least.append(max(whole, *(_least_used(load, name, measure) for name in names)))
    return least


@attrs.frozen
class LoadedWavelengths(LowerBound):
    """A linear program with a column for each way to load a wavelength: whole services."""

    name = "loaded-wavelengths"
    architectures = ("upsr", "blsr", "blsr-2f", "chain")
    handled_features = WITH_HUBS
    required_features = ("prices",)
    costly = True
    proof_effort: float = proof_effort_option()

    def bound(self, problem: Problem, wavelengths: int, context: Context) -> None:
        return None

    def cost_bound(self, problem: Problem, wavelengths: int, context: Context) -> Decimal | None:
        workload = problem.workload
        if workload is None or not workload.rows or not self.proof_effort:
            return None
        with context.clock.paused():
            from groomkit_builtin.services import load_prices, load_program

            load_prices.load()
        installed = Fraction(fixed_cost(problem) + least_shelves(context))
        least = Fraction(0)
        dearest = wavelengths * Fraction(
            max(card.cost(problem.most_nodes_per_wavelength) for card in problem.cards)
        )
        enough = Fraction(problem.cost(context.best)) - installed if context.best else dearest + 1
        scenarios = _heaviest(workload)
        context = context.share(SHARE_OF_TIME)
        work = WORK * self.proof_effort * (1 + workload.free_counts.total() / 1000)
        if problem.hubs:  # the run without them, which comes first, has a bound of its own
            work /= 2
        for place, scenario in enumerate(scenarios):
            part = 1 / (len(scenarios) - place)
            program = load_program.LoadProgram(workload, scenario, wavelengths, context.share(part))
            least = max(least, program.least_added_cost(work * part, enough))
            work -= program.work
            if least >= enough or context.stopped():
                break
        if least > dearest:
            raise InfeasibleError(
                f"no design exists on {counted(wavelengths, 'wavelength')}: however they are "
                "loaded, some services are left over"
            )
        return Decimal(math.floor((installed + least) * PRICE_SCALE)) / PRICE_SCALE


def _heaviest(workload: Workload) -> list[int]:
    """The cards must carry each scenario, so the bound of any one holds."""
    weights = Counter[int]()
    for need, count in workload.free_counts.items():
        size = min(filter(None, (capacity.size(need) for capacity in workload.capacities)))
        weights[need.scenario] += math.ceil(count / need.sharing) * (2 + size)
    return [scenario for scenario, _ in weights.most_common(MOST_SCENARIOS)]
