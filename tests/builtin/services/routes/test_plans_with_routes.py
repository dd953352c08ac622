"""Lists too large for brute force: every strategy's plan is held against the plain validator."""

import random
from collections import Counter

import attrs

import groomkit
from tests.builtin.services.routes.draws import (
    QUICK,
    AnyRoute,
    assert_sound,
    has_cards_for_all,
    larger_case,
    seeds,
    traits_of,
)
from tests.support.cases import first_fit
from tests.support.service_oracle import PlainCard


class CardForEachService(groomkit.Strategy):
    """Written before there were legs: it returns cards, and leaves the plan to the checker."""

    name = "card-for-each-service"
    architectures = ("*",)
    handled_features = ("equipment-limits", "prices", "services")

    def propose(self, problem, context):
        largest = max(problem.cards, key=lambda card: card.slots)
        pairs = [
            [problem.ring.index(row.source), problem.ring.index(row.target)]
            for row, _ in problem.traffic.whole_services(problem.ring)
            for _ in range(row.quantity)
        ]
        return groomkit.Design(pairs, cards=[largest.name] * len(pairs))


def planned(seed, registry):
    case = larger_case(random.Random(seed))
    if not has_cards_for_all(case):
        return
    problem = case.problem(registry)
    results = []
    for strategy, options in [(None, {"effort": 0.02}), (first_fit(), {}), (AnyRoute(), {})]:
        try:
            results.append(groomkit.design(problem, strategy, registry=registry, **QUICK | options))
        except groomkit.UndecidedError:
            assert sum(row.count for row in case.rows) > 40, (case, strategy)
            continue
        assert_sound(results[-1], case, registry)
        yield from traits_of(results[-1])
    assert all(one.cost_lower_bound <= other.cost for one in results for other in results)


def test_the_plans_of_every_strategy_keep_the_rules_and_survive_each_cut(registry):
    tally = Counter(trait for seed in seeds(8) for trait in planned(seed, registry))
    assert tally.keys() >= {"upsr", "blsr", "blsr-2f", "chain"}
    assert tally.keys() >= {"patch", "cross-connect", "three legs", "diverse", "dual-homed"}


def planned_as_of_old(seed, registry):
    """It gets a ring with hubs as one without. It misses a second home, which the checker sees."""
    draw = random.Random(seed)
    case = larger_case(draw)
    card = PlainCard("card", case.tiny.cards[0].line, 5, 2, None, 0)
    rows = [row._replace(count=1) for row in case.rows]
    if draw.random() < 0.4:
        rows = [row._replace(path=None, via=None, home=None, group=None) for row in rows]
    case = attrs.evolve(case, tiny=attrs.evolve(case.tiny, cards=(card,), items=()), rows=rows)
    if not has_cards_for_all(case):
        return ["no card"]
    problem = case.problem(registry)
    try:
        result = groomkit.design(problem, CardForEachService(), registry=registry, **QUICK)
    except groomkit.NotApplicableError:
        assert any(row.via for row in rows)
        return ["refused"]
    if any(row.home is not None for row in rows) and not result.verdict.feasible:
        return ["unproved"]
    assert_sound(result, case, registry)
    return [case.tiny.architecture, "with hubs" if case.hubs else "without hubs"]


def test_a_strategy_that_is_older_than_legs_gives_valid_plans_or_is_refused(registry):
    tally = Counter(outcome for seed in seeds(12) for outcome in planned_as_of_old(seed, registry))
    assert tally.keys() >= {"refused", "with hubs", "chain"}
