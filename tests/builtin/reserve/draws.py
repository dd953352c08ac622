"""Random tiny lists with reserves. GROOMKIT_DRAWS=500 tries that many seeds in each test."""

from functools import cache
from itertools import combinations

import attrs

import groomkit
from tests.builtin.services.routes.draws import drawn_ring, drawn_row, has_cards_for_all
from tests.support import route_oracle
from tests.support.reserve_oracle import Allowed, LitRing
from tests.support.route_oracle import Row
from tests.support.service_oracle import assert_valid_plan
from tests.support.shared import ROOT

QUICK = {"jobs": 1, "proof_effort": 0, "effort": 0.02}


@cache
def registry():
    """With the traffic model of the manual of release 1c1a0e2, word for word."""
    found = groomkit.Registry.discover()
    found.load_file(ROOT / "tests" / "samples" / "regional_1c1a0e2.py")
    return found


def drawn_allowed(draw, kind, size):
    limit = draw.choice([1, 1, 2, 2, 3] if size < 4 else [1, 1, 2])
    allowed = Allowed(kind, (limit,) * size)
    form = draw.choice(["even", "even", "sites", "hot", "pairs", "regional"])
    if form == "sites":
        return allowed._replace(limits=(2, 1, *(draw.randint(0, 2) for _ in range(size - 2))))
    if form == "hot":
        hot = draw.sample(range(size), draw.randint(1, 2))
        limits = tuple(None if site in hot else 1 for site in range(size))
        return allowed._replace(limits=limits, hot_pair_cap=draw.randint(0, len(hot) - 1))
    if form == "pairs":
        return allowed._replace(limits=(2,) * size, pair_cap=1)
    return allowed._replace(reach=1) if form == "regional" else allowed


def options_for(reserves):
    """The first is described by the options of a traffic class, and any other by its limit."""
    first, *others = reserves
    options = {"reserve": [first.kind, *(f"{own.kind}={own.limits[0]}" for own in others)]}
    if first.reach:
        return options | {"traffic": "regional", "per_node": first.limits[0], "reach": first.reach}
    if hot := [str(site + 1) for site, limit in enumerate(first.limits) if limit is None]:
        return options | {"limit": 1, "hot_spot": hot, "hot_pair_limit": first.hot_pair_cap}
    if first.pair_cap:
        return options | {"limit": first.limits[0], "pair_limit": first.pair_cap}
    return options | {"limit": [f"{site + 1}={n}" for site, n in enumerate(first.limits)]}


def drawn_case(draw, sizes=(3, 4, 4), most_rows=4):
    """A case of which the cards take every row, and its reserves."""
    while True:
        case, kinds = drawn_ring(draw, sizes, draw.choice([2, 3, 4]), 20)
        size = case.tiny.size
        pairs = draw.choices(list(combinations(range(size), 2)), k=draw.randint(1, most_rows))
        protected = draw.choice([1, 0.5, 0])
        rows = [
            drawn_row(draw, f"S{n}", pair, draw.choice(kinds), case, protected)
            for n, pair in enumerate(pairs)
        ]
        if draw.random() < 0.25:
            rows = [row._replace(scenario=draw.choice("ab")) for row in rows]
        if draw.random() < 0.3:
            rows = [row._replace(date=draw.choice([2027, 2028])) for row in rows]
        first, second = draw.sample(sorted(set(kinds)), 2)
        reserves = [drawn_allowed(draw, first, size)]
        if draw.random() < 0.25:
            reserves.append(Allowed(second, (1,) * size))
        case = attrs.evolve(case, rows=tuple(rows))
        samples = [row for own in reserves for row in rows_for(case, own.kind, [(0, 1)], "N")]
        if has_cards_for_all(attrs.evolve(case, rows=(*rows, *samples))):
            return case, reserves


def rows_for(case, kind, batch, prefix):
    """The orders of a batch, in the first scenario."""
    is_protected = case.tiny.architecture != "chain"
    return [
        Row(f"{prefix}{kind}{n}", *pair, kind, is_protected, "a") for n, pair in enumerate(batch)
    ]


def lit_rings(result, case):
    """What a result leaves free in each scenario, once its plan is seen to be valid."""
    design = result.to_json()
    routes = groomkit.route(result.problem, result.design, registry=registry()).to_json()
    wanted = route_oracle.wanted(case.rows)
    steps = [wanted[step["label"]] for step in routes["routes"]]
    assert_valid_plan(design, routes, steps if len(wanted) > 1 else [*wanted.values()])
    return list(LitRing.each_of(case.tiny, design, routes))


def equipment_of(result):
    """All but the optics, which are bought when the orders come."""
    kinds = {item.name: item.kind for item in result.problem.items}
    fittings = [(own.site, own.item) for own in result.design.fittings]
    others = sorted(own for own in fittings if kinds[own[1]] != "optic")
    return result.design.wavelengths, result.design.cards, others
