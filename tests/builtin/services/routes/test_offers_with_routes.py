"""Offers that give only counts of items, for tiny lists with hubs."""

import random
from collections import Counter
from contextlib import suppress

import attrs

import groomkit
from tests.builtin.services.routes.draws import QUICK, AnyRoute, assert_sound, seeds, tiny_case
from tests.builtin.services.test_tiny_offers import listed_in


def items_in(design):
    lit = zip(design.wavelengths, design.cards, strict=True)
    items = Counter((site, name) for sites, name in lit for site in sites)
    for fitting in design.fittings:
        items[fitting.site, fitting.item] += fitting.quantity
    return items


def verdict_on(stock, problem, registry):
    fittings = tuple(groomkit.Fitting(site, name, n) for (site, name), n in sorted(stock.items()))
    offer = attrs.evolve(problem, stock=fittings)
    return groomkit.check(offer, groomkit.Design([]), registry=registry, jobs=1)


def offered(seed, registry):
    """The items of any plan can be wired. Those of the cheapest, less one, cannot."""
    draw = random.Random(seed)
    case = tiny_case(draw)
    if (least := case.least_cost()) is None:
        return
    problem = case.problem(registry)
    best = groomkit.design(problem, registry=registry, jobs=1, effort=0.3)
    results = [best]
    with suppress(groomkit.UndecidedError):
        results.append(groomkit.design(problem, AnyRoute(), seed=seed, registry=registry, **QUICK))
    for result in results:
        stock = items_in(result.design)
        verdict = verdict_on(stock, problem, registry)
        assert verdict.status != "infeasible", (case, stock, verdict)
        if verdict.feasible:
            assert items_in(verdict.design) == stock - listed_in(verdict, "needless")
            assert_sound(attrs.evolve(best, design=verdict.design, verdict=verdict), case, registry)
        yield verdict.status
    if best.cost == least and not any(card.lighting for card in case.tiny.cards):
        stock = items_in(best.design)
        stock -= Counter([draw.choice(sorted(stock))])
        verdict = verdict_on(stock, problem, registry)
        assert not verdict.feasible, (case, stock)
        yield verdict.status


def test_verdicts_on_offers_of_counts_are_true(registry):
    tally = Counter(outcome for seed in seeds(6) for outcome in offered(seed, registry))
    assert min(tally["feasible"], tally["infeasible"]) > 1
    assert tally["unknown"] <= tally["feasible"] / 30
