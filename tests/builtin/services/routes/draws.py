"""Random lists with hubs, arcs, second homes and diverse groups, and the checks of their plans.

GROOMKIT_DRAWS=500 tries that many seeds in each test.
"""

import os
import random
from collections import defaultdict
from itertools import combinations

import attrs

import groomkit
from tests.builtin.services.test_tiny_lists import price_list_of
from tests.support import route_oracle
from tests.support.equipment_oracle import PlainItem
from tests.support.route_oracle import Row
from tests.support.service_oracle import (
    WAYS,
    PlainCard,
    TinyList,
    assert_valid_plan,
    legs_in,
    spans_of,
)

FAMILIES = [
    (["OTU2"], ["1GE", "1GE", "STM-16"]),
    (["OTU1", "OTU2", "OTU2"], ["1GE", "STM-16", "FC", "FC"]),
    (["OTU2", "OTU3", "OTUC1"], ["1GE", "FC", "10GE"]),
    (["STM-4", "STM-4", "STM-16"], ["DS3", "STM-1", "STM-1"]),
    (["STM-1", "STM-1", "STM-4"], ["E1", "E1", "DS3"]),
]
QUICK = {"jobs": 1, "proof_effort": 0}


class AnyRoute(groomkit.PlanStrategy):
    """Sends each service through any hubs, mostly on cards that are there already."""

    name = "any-route"

    def propose(self, problem, context):
        draw = random.Random(context.seed)
        for_sale = filter(problem.workload.cross_connect, problem.hub_sites)
        switches = [site for site in for_sale if draw.random() < 0.4]
        builder = groomkit.PlanBuilder(problem, cross_connects=switches)
        for order in builder.waiting:
            routes = list(order.need.routes())
            draw.shuffle(routes)
            if not (
                places := next(filter(None, (builder.places(order, via=v) for v in routes)), [])
            ):
                return None
            cheapest = min(places, key=lambda place: place.added_cost)
            builder.place(order, draw.choice([cheapest, cheapest, draw.choice(places)]))
        return builder.plan()


def seeds(usual, *rare):
    """The first few, and some that reach a rare case."""
    return sorted({*range(int(os.environ.get("GROOMKIT_DRAWS", usual))), *rare})


@attrs.frozen
class Case:
    tiny: TinyList
    """The ring and its price list. It has no services."""
    rows: tuple
    hubs: tuple
    wavelengths: int

    def problem(self, registry, **options):
        stated = {
            "nodes": self.tiny.size,
            "architecture": self.tiny.architecture,
            "hub": [str(hub + 1) for hub in self.hubs] or "none",
            "cards": price_list_of(self.tiny),
            "max_wavelengths": self.wavelengths,
        }
        services = list(map(service_of, self.rows))
        return groomkit.make_problem(
            services, service=["FC=3"], registry=registry, **stated | options
        )

    def least_cost(self):
        return route_oracle.least_cost(self.tiny, self.rows, self.hubs, self.wavelengths)

    def without_hubs(self):
        return attrs.evolve(self, hubs=())


def service_of(row):
    via = None
    if row.via is not None:
        via = ", ".join(str(hub + 1) for hub in row.via) or "none"
    return groomkit.Service(
        str(row.source + 1),
        str(row.target + 1),
        row.kind,
        row.count,
        id=row.id,
        protection="1+1" if row.protected else "none",
        scenario=row.scenario,
        date=row.date and str(row.date),
        wavelength=None if row.pin is None else str(row.pin + 1),
        path=row.path,
        via=via,
        second_target=None if row.home is None else str(row.home + 1),
        diverse=row.group,
    )


def drawn_card(draw, number, lines, kinds, ports):
    """Cards of few sites make hubs pay, and cards of few ports make cross-connects pay."""
    card = PlainCard(
        f"card {number}",
        draw.choice(lines),
        draw.choice([8, 10, 13, 20]),
        draw.choice([None, ports, ports, ports, ports + 1]),
        draw.choice([None, 2, 2, 2, 3]),
        draw.choice([0, 0, 3]),
        width=draw.choice([1, 1, 2]),
    )
    if draw.random() < 0.25:
        groups = [(ports, (draw.choice(kinds),)), (draw.randint(1, ports), tuple(kinds[number:]))]
        card = card._replace(groups=tuple(groups), ports=None)
    if number and draw.random() < 0.3:
        card = card._replace(line_ports=1, most_sites=2)
    return card


def drawn_items(draw, kinds):
    items = []
    if draw.random() < 0.6:
        width = draw.choice([0, 0, 1, 2])
        items.append(PlainItem("switch", "cross-connect", draw.choice([1, 1, 2, 7]), width))
        if width and draw.random() < 0.3:
            items.append(PlainItem("slim switch", "cross-connect", items[0].price + 1))
    if draw.random() < 0.4:
        items.append(PlainItem("shelf", "shelf", draw.choice([2, 5]), draw.choice([2, 3, 4])))
    for price in draw.sample([1, 2, 3], draw.choice([0, 1, 2, 2])):
        items.append(PlainItem(f"optic {price}", "optic", price, 0, (draw.choice(kinds),)))
    return tuple(items)


def drawn_row(draw, name, pair, kind, case, protected):
    """Perhaps with a second home, a path or a hub of its own."""
    size = case.tiny.size
    is_chain = case.tiny.architecture == "chain"
    source, target = draw.sample(pair, 2)
    row = Row(name, source, target, kind, not is_chain and draw.random() < protected, "a")
    others = [site for site in range(size) if site not in pair]
    homes = [site for site in others if not is_chain or (site < source) != (target < source)]
    hubs = [hub for hub in case.hubs if hub not in pair]
    if homes and draw.random() < 0.08:
        return row._replace(home=draw.choice(homes), protected=False)
    if draw.random() < 0.1:
        path = WAYS[source > target] if is_chain else draw.choice(WAYS)
        row = row._replace(path=path, protected=False)
    if draw.random() < 0.12:
        via = tuple(draw.sample(hubs, draw.randint(0, min(len(hubs), 2))))
        if any(route_oracle.routes_of(row._replace(via=via), case.tiny, case.hubs)):
            return row._replace(via=via)
    return row


def with_group(draw, rows, case, name):
    """Two or three rows become diverse, if some ways keep them apart."""
    free = [n for n, row in enumerate(rows) if not (row.via or row.group) and row.count == 1]
    chosen = draw.sample(free, min(len(free), draw.choice([2, 2, 3])))
    group = [rows[n]._replace(group=name, protected=False) for n in chosen]
    roomy = attrs.evolve(case.tiny, cards=(PlainCard("card", "OTU2", 1, None, None, 0),), items=())
    small = [row._replace(kind="1GE", pin=None) for row in group]
    if route_oracle.least_cost(roomy, small, (), 6) is None:
        return rows
    diverse = dict(zip(chosen, group, strict=True))
    return [diverse.get(n, row) for n, row in enumerate(rows)]


def drawn_ring(draw, sizes, ports, wavelengths):
    """A case without rows, and the kinds of service that suit its cards."""
    size = draw.choice(sizes)
    lines, kinds = draw.choice(FAMILIES)
    names = sorted(set(kinds))
    if "E1" in kinds and wavelengths > 20:
        ports *= 7
    cards = [drawn_card(draw, n, lines, names, ports) for n in range(draw.randint(1, 2))]
    tiny = TinyList(
        size=size,
        architecture=draw.choice(["upsr", "upsr", "upsr", "blsr", "blsr-2f", "chain", "chain"]),
        cards=tuple(cards),
        services=(),
        items=drawn_items(draw, names),
    )
    hubs = sorted(draw.sample(range(size), draw.choice([0, 1, 1, 1, 2, 2, 2, 3])))
    return Case(tiny, (), tuple(hubs), wavelengths), kinds


def tiny_case(draw):
    """Few enough services for brute force."""
    case, kinds = drawn_ring(draw, [3, 4, 4], 2, draw.choice([2, 3, 3, 4]))
    pairs = list(combinations(range(case.tiny.size), 2))
    pairs = draw.sample(pairs, min(len(pairs), draw.randint(3, 4)))
    pairs += draw.choices(pairs, k=draw.randint(0, 1))
    protected = draw.choice([1, 0.5, 0])
    rows = [
        drawn_row(draw, f"S{n}", pair, draw.choice(kinds), case, protected)
        for n, pair in enumerate(pairs)
    ]
    if draw.random() < 0.2:
        rows = [row._replace(scenario=draw.choice("ab")) for row in rows]
    if draw.random() < 0.1 and not (rows[0].via or rows[0].home is not None):
        rows[0] = rows[0]._replace(pin=draw.randrange(2))
    if draw.random() < 0.25:
        rows = with_group(draw, rows, case, "uplinks")
    return attrs.evolve(case, rows=tuple(rows))


def drawn_rows(draw, case, kinds, names, scenarios):
    protected = draw.choice([1, 0.5, 0.5, 0])
    rows = []
    for name in names:
        kind = draw.choice(kinds)
        row = drawn_row(draw, name, draw.sample(range(case.tiny.size), 2), kind, case, protected)
        count = draw.choice([1, 2, 9, 24] if kind == "E1" else [1, 1, 1, 2])
        rows.append(row._replace(count=count, scenario=draw.choice(scenarios)))
    for name in names[: draw.randint(0, 2)]:
        rows = with_group(draw, rows, case, f"with {name}")
    return rows


def larger_case(draw):
    case, kinds = drawn_ring(draw, [4, 5, 6, 7], draw.choice([3, 6, 21]), 96)
    names = [f"S{n}" for n in range(draw.randint(5, 12))]
    rows = drawn_rows(draw, case, kinds, names, draw.choice(["a", "a", "ab"]))
    return attrs.evolve(case, rows=tuple(rows))


def has_cards_for_all(case):
    alone = (row._replace(count=1, via=None, group=None, live=None) for row in case.rows)
    return all(route_oracle.least_cost(case.tiny, [row], (), 2) is not None for row in alone)


def assert_sound(result, case, registry):
    """The plan keeps every rule, and survives what it should. Returns its routes as JSON."""
    design = result.to_json()
    routes = groomkit.route(result.problem, result.design, registry=registry).to_json()
    wanted = route_oracle.wanted(case.rows)
    steps = [wanted[step["label"]] for step in routes["routes"]]
    assert result.verdict.feasible
    assert_valid_plan(design, routes, steps if len(wanted) > 1 else [*wanted.values()])
    route_oracle.assert_rows_are_kept(routes, case.rows)
    _assert_cuts_are_survived(result, routes, case)
    fits, cost, *_ = groomkit.certify(result, registry=registry).claims
    assert (fits[1], cost[1]) == (True, True)
    return routes


def _assert_cuts_are_survived(result, routes, case):
    """Cut each span in turn. The result's own account of the cuts must agree."""
    nodes = routes["nodes"]
    is_restored = case.tiny.architecture == "blsr-2f"
    told = {(cut.scenario, cut.span[0]): cut.lost + cut.weakened for cut in result.cuts}
    for step in routes["routes"]:
        for span in range(len(nodes) - (case.tiny.architecture == "chain")):
            lost = [own for own in step["circuits"] if _is_lost(own, span, nodes, is_restored)]
            ids = sorted(own.service.id for own in told[step["label"], nodes[span]])
            assert ids == sorted(own["id"] for own in lost)
            lost_of_group = defaultdict(int)
            for row in route_oracle.rows_in(step, routes, case.rows):
                assert not (row.protected and row.id in ids) or case.tiny.architecture == "blsr"
                assert row.home is None or ids.count(row.id) <= row.count
                lost_of_group[row.group] += ids.count(row.id)
            assert all(count <= 1 for group, count in lost_of_group.items() if group)


def _is_lost(circuit, span, nodes, is_restored):
    """A leg that runs all round has its other arc. `blsr` keeps no slots for protection."""
    arcs = [spans_of(leg, nodes) for leg in legs_in(circuit) if "direction" in leg]
    return any(span in arc for arc in arcs) and not (is_restored and circuit["protected"])


def traits_of(result):
    """What a plan makes use of, to show that the draws reach it."""
    circuits = result.plan.circuits
    traits = {
        "patch": any(own.patches for own in circuits),
        "cross-connect": any(own.stops != own.patches for own in circuits),
        "three legs": any(len(own.legs) == 3 for own in circuits),
        "diverse": any(own.service.diverse for own in circuits),
        "dual-homed": any(own.service.other_home for own in circuits),
        result.problem.architecture.name: True,
    }
    return [name for name, is_used in traits.items() if is_used]
