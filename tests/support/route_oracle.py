"""Where a row may run, plainly: hubs, arcs, second homes and diverse groups.

Each leg is a service of `service_oracle`. No code of the product's. Site n is named n + 1.
"""

from collections import defaultdict, namedtuple
from functools import cache
from itertools import combinations, pairwise, permutations, product

import attrs

from tests.support.service_oracle import WAYS, PlainService, legs_in, spans_of

# `path` and `via` are seen from the source; a `via` of None leaves the hubs open.
# `live` has the legs of a service that may not move.
Row = namedtuple(
    "Row",
    "id source target kind protected scenario count path via home group pin date live",
    defaults=(1, None, None, None, None, None, None, None),
)
DARK = (None, frozenset())


def arc(source, target, way, size):
    if way == "counterclockwise":
        source, target = target, source
    return frozenset((source + hop) % size for hop in range((target - source) % size))


def halves_of(row):
    """The row; or for a dual-homed one, the two services that share no span."""
    if row.home is None:
        return [row]
    size = max(row.source, row.target, row.home) + 1  # only their order matters
    ((first, second),) = [
        (first, second)
        for first, second in permutations(WAYS)
        if not arc(row.source, row.target, first, size) & arc(row.source, row.home, second, size)
    ]
    half = row._replace(home=None, via=())
    return [half._replace(path=first), half._replace(target=row.home, path=second)]


def wanted(rows):
    """As `assert_valid_plan` takes it."""
    services = defaultdict(list)
    for row in (half for whole in rows for half in halves_of(whole)):
        ends = frozenset((str(row.source + 1), str(row.target + 1)))
        services[row.scenario] += [(ends, row.kind, row.protected)] * row.count
    return services


def assert_rows_are_kept(routes, rows):
    """Each row, known by its id, runs where its cells say."""
    nodes = routes["nodes"]
    for step in routes["routes"]:
        groups = defaultdict(list)
        for row in rows_in(step, routes, rows):
            for half in halves_of(row):
                own = circuits_of(half, step)
                assert len(own) == half.count, row
                for circuit in own:
                    _assert_is_kept(half, circuit, nodes)
                groups[row.group] += own
        groups.pop(None, None)
        for first, second in (pair for own in groups.values() for pair in combinations(own, 2)):
            assert first["wavelength"] != second["wavelength"]
            assert not spans_of(first, nodes) & spans_of(second, nodes)


def rows_in(step, routes, rows):
    return [row for row in rows if row.scenario == step["label"] or len(routes["routes"]) == 1]


def circuits_of(row, step):
    ends = {str(row.source + 1), str(row.target + 1)}
    return [c for c in step["circuits"] if (c["id"], {c["source"], c["target"]}) == (row.id, ends)]


def _assert_is_kept(row, circuit, nodes):
    legs = legs_in(circuit)
    stops = [int(leg["source"]) - 1 for leg in legs[1:]]
    if circuit["source"] != str(row.source + 1):
        stops.reverse()
    assert row.via in (None, tuple(stops)), row
    assert not stops or (row.group, row.pin) == (None, None), row
    assert row.pin in (None, circuit["wavelength"] - 1), row
    if row.path:
        spans = [span for leg in legs for span in spans_of(leg, nodes)]
        whole = {"source": str(row.source + 1), "target": str(row.target + 1)}
        assert sorted(spans) == sorted(spans_of(whole | {"direction": row.path}, nodes)), row


def least_cost(tiny, rows, hubs, wavelengths):
    """Of the list's equipment, over every route, wavelength, card and choice of cross-connects.

    None if there is no plan.
    """
    halves = [half for row in rows for half in halves_of(row)]
    services = [half._replace(count=1) for half in halves for _ in range(half.count)]
    sold = [item for item in tiny.items if item.kind == "cross-connect" and item.sold]
    without = sorted({*hubs} - {site for site, _ in tiny.switches})
    least = None
    for items in product([None, *sold], repeat=len(without)):
        bought = [(site, item) for site, item in zip(without, items, strict=True) if item]
        equipped = attrs.evolve(tiny, switches=(*tiny.switches, *bought))
        least = _Enumeration(equipped, services, hubs, wavelengths, least).run()
    return least


def routes_of(row, tiny, hubs):
    """Each choice of legs. At a cross-connect a patch would only take more, so none is tried."""
    if row.live:
        yield row.live
        return
    others = [hub for hub in hubs if hub not in (row.source, row.target)]
    is_direct = (row.group, row.pin) != (None, None)
    for count in range(1 if is_direct else 3):
        for stops in permutations(others, count):
            for way in WAYS if row.group and not row.path else [row.path]:
                legs = _legs(row, stops, way, tiny)
                if legs and row.via in (None, stops):
                    yield legs


def _legs(row, stops, way, tiny):
    """None if they cannot all go that way, or would then leave the arc."""
    hops = list(pairwise([row.source, *stops, row.target]))
    if way and sum(len(arc(*hop, way, tiny.size)) for hop in hops) >= tiny.size:
        return None
    switches = {site for site, _ in tiny.switches} & {*stops}
    legs = []
    for start, end in hops:
        own = way
        if way and start > end:
            own = WAYS[1 - WAYS.index(way)]
        if tiny.architecture == "chain":
            if own == "counterclockwise":
                return None
            own = "clockwise"
        leg = PlainService(*sorted((start, end)), row.kind, row.protected, row.scenario, row.pin)
        legs.append(leg._replace(way=own, switched=tuple(sorted(switches & {start, end}))))
    return tuple(legs)


class _Enumeration:
    """Adds leg after leg, and turns back where the cards alone are already too dear."""

    def __init__(self, tiny, services, hubs, wavelengths, least):
        self.tiny = tiny
        self.least = least
        options = [(row, list(routes_of(row, tiny, hubs))) for row in services]
        self.options = sorted(options, key=lambda own: (not own[0].live, len(own[1])))
        self.installed = [*tiny.installed, *[DARK] * wavelengths][:wavelengths]
        self.pins = {row.pin for row in services}
        self.choices = cache(lambda load, w: tiny.choices(load, self.installed[w]))
        self.seen = set()

    def run(self):
        if not all(routes for _, routes in self.options):
            return self.least
        direct = [
            PlainService(row.source, row.target, row.kind, row.protected, row.scenario, None)
            for row, _ in self.options
        ]
        start = attrs.evolve(self.tiny, services=tuple(direct)).cost(self.installed)
        if start is not None:
            self.floor = start - _price_of_cards(self.installed)
            self._place(0, ((),) * len(self.installed), ())
        return self.least

    def _place(self, index, loads, diverse):
        if (index, loads, diverse) in self.seen:
            return
        self.seen.add((index, loads, diverse))
        if index == len(self.options):
            self._price(loads)
            return
        row, routes = self.options[index]
        for legs in routes:
            for w, after in self._with_legs(loads, legs):
                if not row.group:
                    self._place(index + 1, after, diverse)
                    continue
                spans = arc(legs[0].first, legs[0].second, legs[0].way, self.tiny.size)
                group = row.scenario, row.group
                if not any(own == group and (at == w or on & spans) for own, at, on in diverse):
                    self._place(index + 1, after, (*diverse, (group, w, spans)))

    def _with_legs(self, loads, legs):
        """The first leg's wavelength, and the loads with all of them."""
        if not legs:
            yield None, loads
            return
        everywhere = range(len(loads))
        dark = [w for w in everywhere if not (loads[w] or self.installed[w][1] or w in self.pins)]
        for w in everywhere:
            if legs[0].pin in (None, w) and w not in dark[1:]:
                after = (*loads[:w], tuple(sorted([*loads[w], legs[0]], key=repr)), *loads[w + 1 :])
                if self._may_be_cheaper(after):
                    yield from ((w, last) for _, last in self._with_legs(after, legs[1:]))

    def _may_be_cheaper(self, loads):
        choices = [self.choices(load, w) for w, load in enumerate(loads)]
        if not all(choices):
            return False
        cards = sum(min(_price_of_cards([choice]) for choice in own) for own in choices)
        return self.least is None or self.floor + cards < self.least

    def _price(self, loads):
        tiny = attrs.evolve(self.tiny, services=tuple(leg for load in loads for leg in load))
        for design in product(*(self.choices(load, w) for w, load in enumerate(loads))):
            cost = tiny.cost(design)
            if cost is not None and (self.least is None or cost < self.least):
                self.least = cost


def _price_of_cards(design):
    return sum(card.lighting + len(sites) * card.price for card, sites in design if sites)
