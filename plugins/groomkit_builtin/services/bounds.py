"""Lower bounds on cost."""

import math
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import attrs

from groomkit import Card, Context, InfeasibleError, LowerBound, Problem, counted
from groomkit_builtin.services.traffic import FEATURES
from groomkit_builtin.services.workload import Workload, price_step, workload_of
from groomkit_builtin.support.proof_effort import proof_effort_option

WORK, MOST_SCENARIOS = 6e9, 6
SHARE_OF_TIME = 0.25

Shares = dict[Card, tuple[Fraction, Fraction]]
"""By card: the share of its slots, and of its ports, that one service takes."""


@attrs.frozen
class SiteCards(LowerBound):
    """Each site needs cards for its own slots and ports, and all traffic needs wavelengths."""

    name = "site-cards"
    architectures = ("*",)
    handled_features = FEATURES
    required_features = ("prices",)

    def bound(self, problem: Problem, wavelengths: int, context: Context) -> int:
        return sum(cards for cards, _ in _site_needs(context)[0])

    def cost_bound(self, problem: Problem, wavelengths: int, context: Context) -> Decimal:
        sites, lit = _site_needs(context)
        if lit > wavelengths:
            raise InfeasibleError(
                f"no design exists on {counted(wavelengths, 'wavelength')}: the traffic needs at "
                f"least {lit}"
            )
        lighting = lit * min(card.wavelength_price for card in problem.cards)
        step = price_step(problem.cards)
        return lighting + step * math.ceil(sum(cost for _, cost in sites) / Fraction(step))


def _site_needs(context: Context) -> tuple[list[tuple[int, Fraction]], int]:
    """For each site its fewest cards and their least price; and the fewest wavelengths."""
    return context.cached(_site_needs, lambda: _worked_out(context))


def _worked_out(context: Context) -> tuple[list[tuple[int, Fraction]], int]:
    problem = context.problem
    ends: dict[tuple[int, int], list[tuple[Shares, int]]] = {}
    all_round = Counter[int]()
    if "services" in problem.features and (workload := workload_of(context)):
        for need, count in workload.counts.items():
            sizes = {
                c: Fraction(size, workload.slots(c))
                for c in problem.cards
                if (size := workload.size(need.kind, c))
            }
            shares = {
                c: (size / (1 + need.on_arc), Fraction(1, c.ports or 10**9))
                for c, size in sizes.items()
            }
            for end in need.ends:
                ends.setdefault((end, need.scenario), []).append((shares, count))
            all_round[need.scenario] += 0 if need.on_arc else count * min(sizes.values())  # type: ignore[assignment]
    else:
        sides, circuit = problem.architecture.adm_sides, problem.ring.circuit or ""
        shares = {
            c: (Fraction(1, g * sides), Fraction(1, c.ports or 10**18))
            for c in problem.cards
            if (g := c.granularity(circuit))
        }
        peaks = problem.traffic.peaks(problem.ring) or ()
        ends = {(node, 0): [(shares, int(peak))] for node, peak in enumerate(peaks) if peak}
    sites = [(0, Fraction(0))] * problem.ring.size
    for (node, _), loads in ends.items():
        cards = max(
            math.ceil(sum(n * min(s[k] for s in own.values()) for own, n in loads)) for k in (0, 1)
        )
        prices = [
            sum(
                (n * min(s[k] * Fraction(c.price) for c, s in own.items()) for own, n in loads),
                Fraction(0),
            )
            for k in (0, 1)
        ]
        least = [Fraction(min(card.price for card in own)) for own, _ in loads]
        price = max(*prices, max(least) + (cards - 1) * min(least))
        sites[node] = max(sites[node][0], cards), max(sites[node][1], price)
    return sites, max(*(cards for cards, _ in sites), *map(math.ceil, all_round.values()))


@attrs.frozen
class LoadedWavelengths(LowerBound):
    """A linear program with a column for each way to load a wavelength: whole services."""

    name = "loaded-wavelengths"
    architectures = ("upsr", "blsr", "blsr-2f")
    handled_features = FEATURES
    required_features = ("prices",)
    costly = True
    proof_effort: float = proof_effort_option()

    def bound(self, problem: Problem, wavelengths: int, context: Context) -> None:
        return None

    def cost_bound(self, problem: Problem, wavelengths: int, context: Context) -> Decimal | None:
        workload = workload_of(context)
        if workload is None or not workload.needs or not self.proof_effort:
            return None
        with context.clock.paused():
            from groomkit_builtin.services import load_prices, load_program

            load_prices.load()
        installed, least = Fraction(problem.cost(problem.installed)), Fraction(0)
        dearest = wavelengths * Fraction(
            max(card.cost(problem.most_nodes_per_wavelength) for card in problem.cards)
        )
        enough = Fraction(problem.cost(context.best)) - installed if context.best else dearest + 1
        scenarios, context = _heaviest(workload), context.share(SHARE_OF_TIME)
        work = WORK * self.proof_effort * (1 + len(workload.units) / 1000)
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
        return Decimal(math.floor((installed + least) * 10_000)) / 10_000


def _heaviest(workload: Workload) -> list[int]:
    """The cards must carry each scenario, so the bound of any one holds."""
    weights = Counter[int]()
    for need, count in workload.counts.items():
        weights[need.scenario] += count * (
            2 + min(filter(None, (card.size_of(need.kind) for card in workload.problem.cards)))
        )
    return [scenario for scenario, _ in weights.most_common(MOST_SCENARIOS)]
