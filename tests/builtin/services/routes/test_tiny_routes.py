"""Tiny lists with hubs, chains and diverse groups, against brute force."""

import random
from collections import Counter

import attrs
import pytest

import groomkit
from tests.builtin.services.routes.draws import assert_sound, seeds, tiny_case, traits_of
from tests.builtin.services.test_tiny_lists import design_of, drawn_design, without_site_sets
from tests.builtin.services.test_tiny_upgrades import with_installed


def designed(seed, registry):
    """Yields what came of it, for the tally."""
    case = tiny_case(random.Random(seed))
    least = case.least_cost()
    if case.hubs and case.without_hubs().least_cost() != least:
        yield "hubs win"
    # The program over sets of sites settles nearly all of these, and would hide the other methods.
    for methods in (without_site_sets(), registry):
        try:
            result = groomkit.design(case.problem(methods), registry=methods, jobs=1, effort=0.3)
        except (groomkit.InputError, groomkit.InfeasibleError):
            assert least is None, case
            yield "refused"
            continue
        except groomkit.UndecidedError:
            yield "undecided" if least is None else "missed"
            continue
        assert_sound(result, case, methods)
        assert result.cost_lower_bound <= least <= result.cost, case
        yield "missed" if result.cost > least else "proved" if result.optimal else "optimum"
        yield from traits_of(result)


def test_costs_are_the_least_and_bounds_and_refusals_are_true(registry):
    tally = Counter(outcome for seed in seeds(16) for outcome in designed(seed, registry))
    assert tally["missed"] <= tally["proved"] / 50
    assert tally.keys() >= {"hubs win", "patch", "cross-connect", "chain", "diverse", "refused"}


def offers_near(draw, design, case):
    """The design without its plan; then with a fitting fewer; then any cards at all."""
    bare = attrs.evolve(design, details={})
    yield bare
    for index, fitting in enumerate(design.fittings):
        kept = [*design.fittings[:index], *design.fittings[index + 1 :]]
        if fitting.quantity > 1:
            yield attrs.evolve(
                bare, fittings=[*kept, attrs.evolve(fitting, quantity=fitting.quantity - 1)]
            )
        elif "switch" in fitting.item:
            yield attrs.evolve(bare, fittings=[own for own in kept if own.item != "shelf"])
    switches = [item for item in case.tiny.items if item.kind == "cross-connect"]
    for _ in range(2):
        cards = design_of(drawn_design(draw, case.tiny, draw.randint(2, case.wavelengths), 3))
        sites = [hub for hub in case.hubs if switches and draw.random() < 0.5]
        yield attrs.evolve(cards, fittings=[groomkit.Fitting(site, "switch") for site in sites])


def carries(design, case):
    """Whether nothing more need be bought. Shelves or optics that it does not name are given."""
    named = {own.item for own in design.fittings}
    kinds = {item.kind for item in case.tiny.items if item.name in named} | {"cross-connect"}
    items = tuple(item for item in case.tiny.items if item.kind in kinds)
    tiny = with_installed(attrs.evolve(case.tiny, items=items), design)
    closed = attrs.evolve(case, tiny=tiny, wavelengths=len(design.wavelengths))
    return closed.least_cost() == tiny.cost(tiny.installed)


def checked(seed, registry):
    draw = random.Random(seed)
    case = tiny_case(draw)
    try:
        problem = case.problem(registry)
        result = groomkit.design(problem, "search", registry=registry, jobs=1, effort=0.1)
    except (groomkit.InputError, groomkit.InfeasibleError, groomkit.UndecidedError):
        return
    for offer in offers_near(draw, result.design, case):
        verdict = groomkit.check(problem, offer, registry=registry, jobs=1)
        truth = "feasible" if carries(offer, case) else "infeasible"
        assert verdict.status in (truth, "unknown"), (case, offer, verdict)
        if verdict.feasible:
            assert_sound(
                attrs.evolve(result, design=verdict.design, verdict=verdict), case, registry
            )
        yield truth if verdict.status == truth else f"unknown, but {truth}"


def test_the_verdict_on_a_design_without_its_plan_is_true(registry):
    tally = Counter(outcome for seed in seeds(8) for outcome in checked(seed, registry))
    assert min(tally["feasible"], tally["infeasible"]) > 2
    assert tally["unknown, but feasible"] == 0


@pytest.mark.parametrize(
    ("optics", "verdict", "cost"),
    [("", "feasible", 48), ("4", "feasible", 48), ("3", "infeasible", 47)],
)
def test_a_patch_needs_optics_which_are_given_where_none_are_named(
    cli, tmp_path, optics, verdict, cost
):
    ring = "Site,Item,Kind,Wavelength,Quantity\n"
    ring += "A,MXP,card,1,1\nB,MXP,card,1,1\nB,MXP,card,2,1\nC,MXP,card,2,1\n"
    if optics:
        ring += f"A,Gig,optic,,2\nB,Gig,optic,,{optics}\nC,Gig,optic,,2\n"
    files = {
        "ring.csv": ring,
        "list.csv": "A-end,Z-end,Service\nA,B,1GE\nB,C,1GE\nA,C,1GE\n",
        "prices.csv": "item,kind,line,price,ports\nMXP,card,OTU2,10,4\nGig,optic,,1,1GE\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    ring, services, prices = (tmp_path / name for name in files)
    found = cli("check", ring, services, "--cards", prices, "--hub", "B", "--no-least", "--json")
    assert (found.json["verdict"], found.json["cost"]) == (verdict, cost)


class Star(groomkit.PlanStrategy):
    name = "star"

    def propose(self, problem, context):
        return groomkit.Design([[0, 1], [1, 2]], cards=["MXP", "MXP"])


def test_a_strategy_that_proposes_cards_alone_gets_the_optics_of_its_patches(registry):
    rows = [groomkit.Service(*ends, "1GE") for ends in ("AB", "BC", "AC")]
    prices = [groomkit.Card("MXP", "OTU2", 10), groomkit.Item("Gig", "optic", 1, services=["1GE"])]
    problem = groomkit.make_problem(rows, cards=prices, hub="B", registry=registry)
    result = groomkit.design(problem, Star(), registry=registry, proof_effort=0)
    assert (result.verdict.status, result.cost) == ("feasible", 48)
