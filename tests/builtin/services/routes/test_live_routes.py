"""Live rings whose services have legs: tiny upgrades against brute force, and years of orders."""

import random
from collections import Counter, defaultdict
from itertools import combinations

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
    larger_case,
    seeds,
    tiny_case,
    traits_of,
)
from tests.builtin.services.test_tiny_upgrades import with_installed
from tests.support.route_oracle import circuits_of, halves_of, rows_in
from tests.support.service_oracle import WAYS, PlainService, legs_in


def places_in(routes):
    """By scenario and id, where each service runs."""
    places = defaultdict(Counter)
    for step in routes["routes"]:
        label = step["label"] if routes["routes"][1:] else None
        for circuit in step["circuits"]:
            places[label, circuit["id"]][repr(circuit)] += 1
    return places


def count_moves(before, now):
    return sum(
        min(own.total(), now[name].total()) - (own & now[name]).total()
        for name, own in before.items()
    )


def held_legs(row, circuit):
    legs = []
    for leg in legs_in(circuit):
        ends = sorted((int(leg[end]) - 1, leg[f"{end}_port"]) for end in ("source", "target"))
        way = leg.get("direction")
        if way and leg["source"] > leg["target"]:
            way = WAYS[1 - WAYS.index(way)]
        held = PlainService(
            *(site for site, _ in ends),
            row.kind,
            row.protected,
            row.scenario,
            pin=leg["wavelength"] - 1,
            slots=tuple(slot - 1 for slot in leg["slots"]),
            way=way,
            ports=tuple(port and port - 1 for _, port in ends),
            switched=tuple(site for site, port in ends if port is None),
        )
        legs.append(held)
    return tuple(legs)


def fewest_moves(case, live, cost):
    for count in range(len(live) + 1):
        for moved in combinations(live, count):
            rows = [row._replace(live=None) if row in moved else row for row in case.rows]
            least = attrs.evolve(case, rows=rows).least_cost()
            if least is not None and least <= cost:
                return count
    raise AssertionError("no plan is so cheap")


def upgraded(seed, registry):
    draw = random.Random(seed)
    case = tiny_case(draw)
    case = attrs.evolve(case, rows=[row._replace(scenario="a", pin=None) for row in case.rows])
    old = case.rows[: draw.randint(2, 3)]
    hubs = [h for h in case.hubs if draw.random() < 0.8 or any(h in (r.via or ()) for r in old)]
    first_case = attrs.evolve(case, rows=old, hubs=hubs)
    try:
        problem = first_case.problem(registry)
        first = groomkit.design(problem, AnyRoute(), seed=seed, registry=registry, **QUICK)
    except (groomkit.InputError, groomkit.InfeasibleError, groomkit.UndecidedError):
        return
    routes = assert_sound(first, first_case, registry)
    (step,) = routes["routes"]
    halves = [half for row in old for half in halves_of(row)]
    live = [row._replace(live=held_legs(row, *circuits_of(row, step))) for row in halves]
    case = attrs.evolve(case, tiny=with_installed(case.tiny, first.design))
    held = attrs.evolve(case, rows=[*live, *case.rows[len(old) :]])
    for rearrange in (False, True):
        least = (case if rearrange else held).least_cost()
        try:
            problem = case.problem(registry, keep=first, rearrange=rearrange)
            result = groomkit.design(problem, registry=registry, jobs=1, effort=0.3)
        except groomkit.UndecidedError:
            yield "no plan" if least is None else "missed"
            continue
        except (groomkit.InputError, groomkit.InfeasibleError):
            assert least is None, held
            continue
        moves = count_moves(places_in(routes), places_in(assert_sound(result, case, registry)))
        assert result.cost_lower_bound <= least <= result.cost == first.cost + result.added_cost
        assert len(result.to_json()["moves"]) == moves
        assert rearrange or not moves
        yield from traits_of(first)
        if result.cost > least:
            yield "missed"
        elif moves > fewest_moves(held, live, least):
            yield "more moves"
        else:
            yield "moved" if moves else "stayed"


def test_the_added_cost_is_the_least_and_so_are_the_moves(registry):
    tally = Counter(outcome for seed in seeds(10) for outcome in upgraded(seed, registry))
    assert tally["stayed"] > tally["moved"] > 0
    assert tally["missed"] + tally["more moves"] <= tally["stayed"] / 30
    assert tally["patch"] > 0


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


@pytest.mark.parametrize("ending", [".json"])
def test_nothing_live_moves_unasked_and_the_spending_adds_up(registry, tmp_path, ending):
    tally = Counter(own for seed in seeds(5) for own in planned(seed, registry, tmp_path, ending))
    assert tally.keys() >= {"patch", "cross-connect", "diverse", "dual-homed"}


def planned_again(seed, registry):
    draw = random.Random(seed)
    case = larger_case(draw)
    case = attrs.evolve(
        case, rows=[row._replace(id=None, count=min(row.count, 3)) for row in case.rows]
    )
    if not has_cards_for_all(case):
        return []
    first = groomkit.design(
        case.problem(registry), AnyRoute(), seed=seed, registry=registry, **QUICK
    )
    again = attrs.evolve(case, rows=draw.sample(case.rows, len(case.rows)))
    result = groomkit.design(again.problem(registry, keep=first), registry=registry, **QUICK)
    assert (result.added_cost, result.changes.added, result.changes.moved) == (0, (), ())
    return traits_of(result)


def test_rows_without_ids_find_their_own_live_services_in_any_order(registry):
    tally = Counter(trait for seed in seeds(6) for trait in planned_again(seed, registry))
    assert tally.keys() >= {"patch", "diverse", "dual-homed"}
