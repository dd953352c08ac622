"""Reserves, plainly: every allowed batch, placed by brute force. No code of the product's.

A batch is a tuple of pairs of sites, with one entry for each order.
"""

from collections import Counter, namedtuple
from itertools import combinations, combinations_with_replacement, product

import attrs

from tests.support import route_oracle
from tests.support.service_oracle import PlainService, legs_in

# `limits` has None for a hot spot. `reach` is the most hops of an order.
Allowed = namedtuple("Allowed", "kind limits pair_cap hot_pair_cap reach", defaults=(None, 0, None))


def allows(allowed, batch):
    size = len(allowed.limits)
    ends = Counter(site for pair in batch for site in pair)
    if any(limit is not None and ends[site] > limit for site, limit in enumerate(allowed.limits)):
        return False
    for (first, second), count in Counter(batch).items():
        if allowed.pair_cap is not None and count > allowed.pair_cap:
            return False
        if allowed.limits[first] is allowed.limits[second] is None and count > allowed.hot_pair_cap:
            return False
        if allowed.reach and min(second - first, size + first - second) > allowed.reach:
            return False
    return True


def larger_batches(allowed, batch):
    pairs = combinations(range(len(allowed.limits)), 2)
    larger = {pair: tuple(sorted([*batch, pair])) for pair in pairs}
    return {pair: own for pair, own in larger.items() if allows(allowed, own)}


def batches(allowed):
    """Every one, the empty one too."""
    found = level = {()}
    while level := {own for batch in level for own in larger_batches(allowed, batch).values()}:
        found = found | level
    return sorted(found)


def full_batches(allowed):
    """Those to which no order may be added. Every other is a part of one of these."""
    return [batch for batch in batches(allowed) if not larger_batches(allowed, batch)]


def batch_of(matrix):
    pairs = combinations(range(len(matrix)), 2)
    return tuple(pair for pair in pairs for _ in range(matrix[pair[0]][pair[1]]))


@attrs.frozen
class LitRing:
    """Some cards, with the services of one scenario in their places."""

    tiny: object
    hubs: tuple
    design: tuple
    """For each wavelength, its card and its sites."""
    loads: tuple
    """For each wavelength, its legs."""

    @classmethod
    def each_of(cls, tiny, design, routes):
        """One for each scenario, from the JSON of a design and of its routes."""
        site = design["nodes"].index
        cards = {card.name: card for card in tiny.cards}
        lit = zip(design["cards"], design["wavelengths"], strict=True)
        wavelengths = tuple((cards.get(name), frozenset(map(site, on))) for name, on in lit)
        switches = {item.name: item for item in tiny.items if item.kind == "cross-connect"}
        fittings = [own for own in design.get("fittings", []) if own["item"] in switches]
        at_hubs = tuple((site(own["site"]), switches[own["item"]]) for own in fittings)
        tiny = attrs.evolve(tiny, switches=at_hubs)
        hubs = tuple(map(site, design.get("hubs", [])))
        for step in routes["routes"]:
            legs = [leg for circuit in step["circuits"] for leg in legs_in(circuit)]
            loads = tuple(
                tuple(_pinned(leg, site) for leg in legs if leg["wavelength"] == w + 1)
                for w in range(len(wavelengths))
            )
            yield cls(tiny, hubs, wavelengths, loads)

    def takes(self, orders):
        """Whether all these fit with no new card. Each is a kind and a pair."""
        is_protected = self.tiny.architecture != "chain"
        rows = [route_oracle.Row(None, *pair, kind, is_protected, "a") for kind, pair in orders]
        options = [list(route_oracle.routes_of(row, self.tiny, self.hubs)) for row in rows]
        return any(self.loaded(options))

    def takes_all(self, reserves):
        """Every batch of each kind, together with every batch of the others."""
        each = [[[(own.kind, p) for p in batch] for batch in full_batches(own)] for own in reserves]
        return all(self.takes([order for own in both for order in own]) for both in product(*each))

    def loaded(self, options):
        """Each way to add some services, of which each has a choice of routes."""
        for loads in self._loadings(self.loads, (), options, set()):
            yield attrs.evolve(self, loads=loads)

    def _loadings(self, loads, legs, options, seen):
        if (key := (loads, legs, len(options))) in seen:
            return
        seen.add(key)
        if not legs and not options:
            yield loads
        elif not legs:
            for route in options[0]:
                yield from self._loadings(loads, route, options[1:], seen)
        for w, (card, sites) in enumerate(self.design if legs else ()):
            if {legs[0].first, legs[0].second} <= sites:
                load = tuple(sorted([*loads[w], legs[0]], key=repr))
                if self.tiny.choices(load, (card, sites)):
                    after = (*loads[:w], load, *loads[w + 1 :])
                    yield from self._loadings(after, legs[1:], options, seen)


def _pinned(leg, site):
    ends = [(site(leg[key]), leg[f"{key}_port"]) for key in ("source", "target")]
    way = leg.get("direction")
    if ends[0][0] > ends[1][0]:
        ends.reverse()
        way = {"clockwise": "counterclockwise", "counterclockwise": "clockwise"}.get(way)
    return PlainService(
        *(end for end, _ in ends),
        leg["service"],
        leg["protected"],
        "a",
        None,
        slots=tuple(slot - 1 for slot in leg["slots"]),
        way=way,
        ports=tuple(port and port - 1 for _, port in ends),
        switched=tuple(end for end, port in ends if port is None),
    )


def never_blocks(allowed, pools, site):
    """Whether each next order fits, wherever in the saved pools the earlier ones have been put.

    Orders also end, so every state in which the orders fit can be reached.
    """
    ports = [Counter({site(name): len(own) for name, own in p["ports"].items()}) for p in pools]
    hubs = {site(pool["hub"]) for pool in pools if pool["hub"]}

    def places(pair):
        direct = [n for n, own in enumerate(ports) if {*pair} <= {*own}]
        yield from (((n, pair),) for n in direct)
        for hub in hubs - {*pair}:
            legs = [[(n, (end, hub)) for n, own in enumerate(ports) if own[end]] for end in pair]
            yield from product(*legs)

    def fits(state):
        legs = Counter(n for place in state for n, _ in place)
        ends = Counter((n, end) for place in state for n, pair in place for end in pair)
        has_slots = all(count <= len(pools[n]["slots"]) for n, count in legs.items())
        return has_slots and all(count <= ports[n][end] for (n, end), count in ends.items())

    for batch in batches(allowed):
        following = larger_batches(allowed, batch)
        each = [combinations_with_replacement(places(p), n) for p, n in Counter(batch).items()]
        for parts in product(*each) if following else ():
            state = [place for part in parts for place in part]
            if fits(state) and not all(
                any(fits([*state, place]) for place in places(pair)) for pair in following
            ):
                return False
    return True
