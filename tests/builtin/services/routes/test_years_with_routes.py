"""Years of orders with legs, each planned on the file that the last year saved."""

import random
from collections import Counter

import attrs
import pytest

import groomkit
from tests.builtin.services.routes.draws import (
    QUICK,
    AnyRoute,
    assert_sound,
    drawn_ring,
    drawn_rows,
    has_cards_for_all,
    seeds,
    traits_of,
)
from tests.builtin.services.routes.test_live_routes import count_moves, places_in
from tests.support.route_oracle import rows_in
from tests.support.service_oracle import legs_in


def needed_by(year, routes, case, live):
    """The cards and cross-connects of the services that are due by then, and their most ports."""
    equipment = set()
    most = Counter()
    for step in routes["routes"]:
        due = {r.id for r in rows_in(step, routes, case.rows) if r.date <= year or r.id in live}
        legs = [leg for own in step["circuits"] if own["id"] in due for leg in legs_in(own)]
        ends = [(leg, leg[end], leg[f"{end}_port"]) for leg in legs for end in ("source", "target")]
        equipment |= {(site, leg["wavelength"] - 1) for leg, site, _ in ends}
        equipment |= {(site, None) for _, site, port in ends if port is None}
        most |= Counter((site, leg["service"]) for leg, site, port in ends if port)
    return equipment, most


def assert_bought_when_first_needed(result, routes, case, live, year):
    equipment, ports = needed_by(year, routes, case, live)
    kinds = {item.name: item.names[0] for item in case.tiny.items if item.kind == "optic"}
    owned = Counter()
    bought = Counter()
    for row in result.bill:
        is_bought = not row.is_installed and (row.date is None or row.date.year <= year)
        if row.kind in ("card", "cross-connect") and not row.is_installed:
            assert is_bought == ((row.site, row.wavelength) in equipment), row
        elif row.kind == "optic":
            owned[row.site, kinds[row.item]] += row.quantity * row.is_installed
            bought[row.site, kinds[row.item]] += row.quantity * is_bought
    needed = Counter({key: count for key, count in ports.items() if key[1] in kinds.values()})
    assert +bought == needed - owned


class Years:
    """An order book on a ring that gains hubs and a site."""

    def __init__(self, draw):
        self.draw = draw
        self.case, self.kinds = drawn_ring(draw, [4, 5, 6], draw.choice([3, 6]), 96)
        self.scenarios = draw.choice(["a", "a", "ab"])
        self.absent = draw.choice([None, *range(self.case.tiny.size)])
        self.hubs = [hub for hub in self.case.hubs if hub != self.absent][: draw.randint(0, 2)]

    def orders(self, year):
        """Some for this year, and perhaps a forecast for the next."""
        case = attrs.evolve(self.case, hubs=self.hubs)
        rows = []
        while {row.scenario for row in rows} != {*self.scenarios}:
            names = [f"S{year}-{n}" for n in range(self.draw.randint(2, 5))]
            rows = drawn_rows(self.draw, case, self.kinds, names, self.scenarios)
            rows = [
                row
                for row in rows
                if self.absent not in {row.source, row.target, row.home} - {None}
            ]
        dates = {row.group or row.id: year + (self.draw.random() < 0.3) for row in rows}
        return [
            row._replace(count=min(row.count, 9), date=dates[row.group or row.id]) for row in rows
        ]

    def ring(self):
        """The options that state it."""
        nodes = [str(site + 1) for site in range(self.case.tiny.size) if site != self.absent]
        return {"nodes": nodes, "hub": [str(hub + 1) for hub in self.hubs] or None}

    def grow(self):
        if self.draw.random() < 0.4:
            self.absent = None
        if self.draw.random() < 0.5:
            self.hubs = [hub for hub in self.case.hubs if hub != self.absent]

    def next_list(self, book, year):
        """The new order book, the rows to state, and the options that say what those mean."""
        orders = self.orders(year)
        mode = self.draw.choice(["whole", "new_orders", "cease_missing", "part"])
        some = [row for row in book if row.date >= year or self.draw.random() < 0.7]
        if mode == "new_orders":
            return book + orders, orders, {mode: True}
        if mode == "cease_missing":
            some = [row._replace(count=self.draw.randint(1, row.count)) for row in some]
            return some + orders, some + orders, {mode: True}
        return book + orders, (some if mode == "part" else book) + orders, {}


def planned(seed, registry, folder, ending=".json"):
    draw = random.Random(seed)
    years = Years(draw)
    book = rows = years.orders(2027)
    options = {}
    live = {}
    spent = 0
    for year in range(2027, 2031):
        case = attrs.evolve(years.case, rows=book)
        if not has_cards_for_all(case):
            return
        stated = attrs.evolve(case, rows=draw.sample(rows, len(rows)))
        problem = stated.problem(registry, **years.ring(), **options)
        strategy, effort = draw.choice([(AnyRoute(), {}), ("search", {"effort": 0.02})])
        result = groomkit.design(problem, strategy, seed=seed, registry=registry, **QUICK | effort)
        routes = assert_sound(result, case, registry)
        moves = count_moves(live, places_in(routes))
        assert len(result.to_json().get("moves", [])) == moves
        assert options.get("rearrange") or not moves
        assert spent + result.added_cost == result.cost
        for until in (year, year + 1):
            assert_bought_when_first_needed(result, routes, case, {id_ for _, id_ in live}, until)
        yield from [*traits_of(result), "moved" if moves else "stayed"]
        path = folder / f"plan {year}{ending}"
        if ending == ".json":
            result.save(path)
            assert groomkit.load(path, registry=registry).result.plan == result.plan
        else:
            groomkit.write_report(result, path, registry=registry)
        known = {id_ for _, id_ in live}
        years.grow()
        book, rows, options = years.next_list(book, year + 1)
        options |= {"keep": path, "rearrange": draw.random() < 0.4}
        last_year = 9999
        if draw.random() < 0.4:
            options["as_of"] = last_year = year
        due = {row.id for row in case.rows if row.date <= last_year or row.id in known}
        live = {name: own for name, own in places_in(routes).items() if name[1] in due}
        for date, part in result.bill.by_date().items():
            if date is None or date.year <= last_year:
                spent += part.cost


@pytest.mark.parametrize(("ending", "draws"), [(".json", seeds(4)), (".xlsx", seeds(1, 2, 3))])
def test_nothing_live_moves_unasked_and_the_spending_adds_up(registry, tmp_path, ending, draws):
    tally = Counter(own for seed in draws for own in planned(seed, registry, tmp_path, ending))
    assert tally.keys() >= {"patch", "cross-connect", "diverse", "dual-homed"}
