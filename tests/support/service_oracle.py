"""Service lists, plainly: a validator of plans, and brute force. No code of the product's."""

from collections import Counter, namedtuple
from fractions import Fraction
from functools import cache
from itertools import combinations, product

import attrs

SLOTS = {"OTU1": 2, "OTU2": 8, "OTU4": 80, "STM-1": 3, "STM-4": 12, "STM-16": 48, "STM-64": 192}
# Each service as a number of runs, and the length of a run. A run starts at a multiple of that.
OTN = {"1GE": 1, "STM-1": 1, "STM-4": 1, "STM-16": 2, "FC": 3, "10GE": 8, "40GE": 31, "100GE": 80}
SDH = {"DS3": (1, 1), "STM-1": (1, 3), "STM-4": (1, 12), "STM-16": (1, 48), "1GE": (7, 3)}

PlainCard = namedtuple("PlainCard", "name line price ports most_sites lighting")
PlainService = namedtuple("PlainService", "first second kind protected scenario pin")


def runs_of(kind, line):
    return (OTN[kind], 1) if line.startswith("OTU") else SDH[kind]


def working_slots(line, architecture):
    return SLOTS[line] // (2 if architecture == "blsr-2f" else 1)


def assert_valid_plan(design, routes, wanted):
    """Hold `route --json` against a design's JSON. `wanted` has a list for each scenario."""
    nodes, architecture = design["nodes"], design["architecture"]["name"]
    prices = {card["name"]: card for card in design["price_list"]}
    lit = [
        (prices[c], on) for c, on in zip(design["cards"], design["wavelengths"], strict=True) if on
    ]
    cost = sum(Fraction(c["wavelength_price"]) + len(on) * Fraction(c["price"]) for c, on in lit)
    assert Fraction(str(design["cost"])) == cost
    assert all(len(on) <= (card["max_nodes"] or 64) for card, on in lit)
    for step, services in zip(routes["routes"], wanted, strict=True):
        used, ports = set(), Counter()
        found = [
            (frozenset((c["source"], c["target"])), c["service"], c["protected"])
            for c in step["circuits"]
        ]
        assert Counter(found) == Counter(services)
        for circuit in step["circuits"]:
            w, slots = circuit["wavelength"] - 1, sorted(s - 1 for s in circuit["slots"])
            card = prices[design["cards"][w]]
            for end in (circuit["source"], circuit["target"]):
                assert end in design["wavelengths"][w]
                ports[w, end] += 1
                assert ports[w, end] <= (card["ports"] or 10**6)
            runs, length = runs_of(circuit["service"], card["line"])
            assert len(set(slots)) == len(slots) == runs * length
            assert len({slot // length for slot in slots}) == runs
            assert 0 <= slots[0] <= slots[-1] < working_slots(card["line"], architecture)
            start, end = nodes.index(circuit["source"]), nodes.index(circuit["target"])
            if circuit.get("direction") == "counterclockwise":
                start, end = end, start
            all_round = circuit["protected"] and architecture == "upsr"
            assert all_round != ("direction" in circuit)
            hops = len(nodes) if all_round else (end - start) % len(nodes)
            cells = {(w, slot, (start + hop) % len(nodes)) for slot in slots for hop in range(hops)}
            assert not cells & used
            used |= cells


@attrs.frozen(kw_only=True)
class TinyList:
    size: int
    architecture: str
    cards: tuple
    services: tuple
    installed: tuple = ()
    """For each wavelength, its card and its sites."""

    def least_cost(self, wavelengths):
        """By trying every wavelength for every service. None if there is no plan."""
        installed = [*self.installed, *[(None, frozenset())] * wavelengths][:wavelengths]
        costs = [
            [self._cost(load, *kept) for load, kept in zip(loads, installed, strict=True)]
            for loads in self._loadings(wavelengths)
        ]
        return min((sum(each) for each in costs if None not in each), default=None)

    def fits(self, design):
        """Whether these cards and sites, with none added, carry the services."""
        return any(
            all(
                all({s.first, s.second} <= sites for s in load) and self._holds(card, load)
                for load, (card, sites) in zip(loads, design, strict=True)
            )
            for loads in self._loadings(len(design))
        )

    def _loadings(self, count):
        for chosen in product(
            *([s.pin] if s.pin is not None else range(count) for s in self.services)
        ):
            if max(chosen) < count:
                placed = list(zip(self.services, chosen, strict=True))
                yield [tuple(s for s, w in placed if w == own) for own in range(count)]

    def _cost(self, load, kept_card, kept_sites):
        sites = len(kept_sites | {end for s in load for end in (s.first, s.second)})
        costs = [
            card.lighting + sites * card.price
            for card in ([kept_card] if kept_sites else self.cards)
            if sites <= (card.most_sites or 64) and self._holds(card, load)
        ]
        return min(costs, default=None) if sites else 0

    def _holds(self, card, load):
        return all(
            _holds(self.size, self.architecture, card, tuple(s for s in load if s.scenario == name))
            for name in {s.scenario for s in load}
        )


@cache
def _holds(size, architecture, card, load):
    ends = Counter(end for s in load for end in (s.first, s.second))
    if max(ends.values()) > (card.ports or 10**6):
        return False
    ring, states = frozenset(range(size)), {(frozenset(),) * working_slots(card.line, architecture)}
    for service in load:  # a state has, for each slot, the spans that are taken
        arc = frozenset(range(service.first, service.second))
        ways = [ring] if service.protected and architecture == "upsr" else [arc, ring - arc]
        runs, length = runs_of(service.kind, card.line)
        after = set()
        for state, spans in product(states, ways):
            free = [
                run
                for run in range(len(state) // length)
                if not any(spans & taken for taken in state[run * length : (run + 1) * length])
            ]
            for chosen in combinations(free, runs):
                slots = [t | spans if i // length in chosen else t for i, t in enumerate(state)]
                is_otn = card.line.startswith("OTU")  # where the order of the slots does not matter
                after.add(tuple(sorted(slots, key=sorted) if is_otn else slots))
        states = after
    return bool(states)
