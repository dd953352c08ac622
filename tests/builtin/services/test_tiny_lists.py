"""Random tiny service lists, against brute force and a plain validator.

`python -m tests.builtin.services.test_tiny_lists 1000` tries that many.
"""

import random
import sys
from collections import Counter
from fractions import Fraction

import attrs
import pytest

import groomkit
from tests.support.service_oracle import PlainCard, PlainService, TinyList, assert_valid_plan

FAMILIES = [
    (["OTU1", "OTU2", "OTU2"], ["1GE", "STM-16", "FC", "FC", "10GE"]),
    (["STM-1", "STM-4", "STM-4"], ["DS3", "STM-1", "STM-1", "STM-4"]),
]


def drawn_list(draw):
    size, (lines, kinds) = draw.choice([2, 3, 4, 4, 5]), draw.choice(FAMILIES)
    cards = tuple(
        PlainCard(
            f"card {number}",
            draw.choice(lines),
            Fraction(draw.choice([0, 100, 250, 705, 1001]), 100),
            draw.choice([None, None, 1, 2]),
            draw.choice([None, None, 2, 3]),
            Fraction(draw.choice([0, 0, 33, 400]), 100),
        )
        for number in range(draw.randint(1, 3))
    )
    scenarios, protected = draw.choice(["a", "a", "ab"]), draw.choice([1, 0.5, 0])
    services = tuple(
        PlainService(
            *sorted(draw.sample(range(size), 2)),
            draw.choice(kinds),
            draw.random() < protected,
            draw.choice(scenarios),
            draw.randrange(2) if draw.random() < 0.06 else None,
        )
        for _ in range(draw.randint(1, 5))
    )
    architecture = draw.choice(["upsr", "upsr", "upsr", "blsr", "blsr-2f"])
    tiny = TinyList(size=size, architecture=architecture, cards=cards, services=services)
    return attrs.evolve(tiny, installed=drawn_design(draw, tiny, draw.choice([0, 0, 1, 2]), 2))


def drawn_design(draw, tiny, count, least):
    design = []
    for card in draw.choices(tiny.cards, k=count):
        most = min(card.most_sites or 64, tiny.size)
        sites = draw.sample(range(tiny.size), draw.randint(min(least, most), most))
        design.append((card, frozenset(sites)))
    return tuple(design)


def design_of(plain):
    return groomkit.Design([sites for _, sites in plain], cards=[card.name for card, _ in plain])


def problem_of(tiny, registry, **settings):
    problem = groomkit.make_problem(
        [
            groomkit.Service(
                str(s.first + 1),
                str(s.second + 1),
                s.kind,
                protection="1+1" if s.protected else "none",
                scenario=s.scenario,
                wavelength=None if s.pin is None else str(s.pin + 1),
            )
            for s in tiny.services
        ],
        nodes=tiny.size,
        architecture=tiny.architecture,
        service=["FC=3"],
        cards=[
            groomkit.Card(
                c.name,
                c.line,
                float(c.price),
                ports=c.ports,
                max_nodes=c.most_sites,
                wavelength_price=float(c.lighting),
            )
            for c in tiny.cards
        ],
        registry=registry,
        **settings,
    )
    return attrs.evolve(problem, keep=design_of(tiny.installed) if tiny.installed else None)


def wanted(tiny):
    return [
        [
            (frozenset((str(s.first + 1), str(s.second + 1))), s.kind, s.protected)
            for s in tiny.services
            if s.scenario == name
        ]
        for name in dict.fromkeys(s.scenario for s in tiny.services)
    ]


def tried(seed, registry):
    """Returns what came of it, for the tally."""
    draw = random.Random(seed)
    tiny, most = drawn_list(draw), draw.choice([2, 3, 3])
    least = tiny.least_cost(most)
    try:
        problem = problem_of(tiny, registry, max_wavelengths=most)
        result = groomkit.design(problem, registry=registry, jobs=1, effort=0.3)
    except groomkit.GroomkitError as error:
        result = error
    if isinstance(result, groomkit.GroomkitError):
        assert least is None, (tiny, result)
        return type(result).__name__
    assert result.verdict.feasible
    assert result.cost_lower_bound <= least <= result.cost, tiny
    routes = groomkit.route(problem, result.design, registry=registry)
    assert_valid_plan(result.to_json(), routes.to_json(), wanted(tiny))
    for count in (2, 3):
        offer, fresh = drawn_design(draw, tiny, count, 3), attrs.evolve(problem, keep=None)
        verdict = groomkit.check(fresh, design_of(offer), registry=registry)
        truth = count <= most and tiny.fits(offer)
        assert verdict.status == ("feasible" if truth else "infeasible"), (tiny, offer, verdict)
    return "missed" if result.cost > least else "proved" if result.optimal else "optimum"


@pytest.mark.parametrize("first", [0, 60])
def test_plans_are_valid_and_optima_bounds_and_verdicts_are_true(registry, first):
    tally = Counter(tried(seed, registry) for seed in range(first, first + 60))
    assert tally["proved"] > tally["missed"] == 0
    assert tally["InfeasibleError"] > 0


if __name__ == "__main__":
    everything = groomkit.Registry.discover()
    print(Counter(tried(seed, everything) for seed in range(int(sys.argv[1]))))
