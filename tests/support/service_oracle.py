"""Service lists, plainly: a validator of plans, and brute force. No code of the product's."""

from collections import Counter, namedtuple
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, pairwise, product
from math import ceil

import attrs

from tests.support import equipment_oracle as equipment

OTN_LINES = {"OTU1": 2, "OTU2": 8, "OTU3": 32, "OTU4": 80, "OTUC1": 20, "OTUC2": 40, "OTUC4": 80}
SDH_LINES = {"STM-0": 1, "STM-1": 3, "STM-4": 12, "STM-16": 48, "STM-64": 192, "STM-256": 768}
SLOTS = OTN_LINES | SDH_LINES
# Slots in an OTU1, OTU2, OTU3, OTU4 and OTUCn; 0 where it has no mapping.
OTN = {
    "1GE": (1, 1, 1, 1, 1),
    "STM-1": (1, 1, 1, 1, 1),
    "STM-4": (1, 1, 1, 1, 1),
    "STM-16": (2, 2, 2, 2, 1),
    "FC": (3, 3, 3, 3, 1),
    "10GE": (0, 8, 8, 8, 2),
    "ODU2e": (0, 0, 9, 8, 2),
    "25GE": (0, 0, 21, 20, 5),
    "40GE": (0, 0, 32, 31, 8),
    "100GE": (0, 0, 0, 80, 20),
}
# Each service as a number of runs, and the length of a run. A run starts at a multiple of that.
SDH = {"E1": (1, 1), "T1": (1, 1), "DS3": (1, 1), "1GE": (7, 3)}
SDH |= {f"STM-{n}": (1, 3 * n) for n in (1, 4, 16, 64, 256)}
SHARING = {"E1": 21, "T1": 28}
WAYS = ("clockwise", "counterclockwise")
NO_PORTS = (None, None)

# `groups` are counts of ports, each with the names that it takes.
PlainCard = namedtuple(
    "PlainCard",
    "name line price ports most_sites lighting groups line_ports width sold",
    defaults=((), 2, 1, True),
)
# `way` and `ports` are pins, as seen from the first site, which is the lower.
# A leg is a service too. `switched` are those of its ends that meet a cross-connect.
PlainService = namedtuple(
    "PlainService",
    "first second kind protected scenario pin slots count way ports switched",
    defaults=((), 1, None, NO_PORTS, ()),
)


def runs_of(kind, line):
    if line in SDH_LINES:
        return SDH[kind]
    return OTN[kind][4 if line.startswith("OTUC") else int(line[3]) - 1], 1


def most_services(line):
    return SLOTS[line] // 2 if line.startswith("OTUC") else 10**6


def working_slots(line, architecture):
    return SLOTS[line] // (2 if architecture == "blsr-2f" else 1)


def assert_valid_plan(design, routes, wanted):
    """Hold `route --json` against a design's JSON. `wanted` has a list for each scenario."""
    prices = {card["name"]: card for card in design["price_list"]}
    fittings = design.get("fittings", [])
    lit = [
        (prices[c], on) for c, on in zip(design["cards"], design["wavelengths"], strict=True) if on
    ]
    cost = sum(Fraction(c["wavelength_price"]) + len(on) * Fraction(c["price"]) for c, on in lit)
    cost += sum(Fraction(prices[f["item"]]["price"]) * f["quantity"] for f in fittings)
    assert Fraction(str(design["cost"])) == cost
    assert sum(Fraction(str(row["price"])) * row["quantity"] for row in design["bill"]) == cost
    assert all(len(on) <= (card["max_nodes"] or 64) for card, on in lit)
    scenarios = []
    for step, services in zip(routes["routes"], wanted, strict=True):
        found = [
            (frozenset((c["source"], c["target"])), c["service"], c["protected"])
            for c in step["circuits"]
        ]
        assert Counter(found) == Counter(services)
        for circuit in step["circuits"]:
            _assert_joined(design, prices, circuit)
        scenarios.append([leg for circuit in step["circuits"] for leg in legs_in(circuit)])
        _assert_ports_are_their_own(design, prices, scenarios[-1])
        _assert_slots_are_their_own(design, prices, scenarios[-1])
    equipment.assert_valid_equipment(design, scenarios)
    arcs = {}
    for leg in (leg for legs in scenarios for leg in legs):
        w = leg["wavelength"] - 1
        spans = spans_of(leg, design["nodes"])
        if prices[design["cards"][w]].get("line_ports") == 1:
            assert not leg["protected"]
            assert len(design["wavelengths"][w]) == 2
            assert arcs.setdefault(w, spans) == spans


def legs_in(circuit):
    """Each in the form of a direct service."""
    nature = {key: circuit[key] for key in ("service", "protected")}
    return [leg | nature for leg in circuit.get("legs", [circuit])]


def spans_of(leg, nodes):
    """Span s joins node s to the next."""
    if "direction" not in leg:
        return frozenset(range(len(nodes)))
    start, end = nodes.index(leg["source"]), nodes.index(leg["target"])
    if leg["direction"] == "counterclockwise":
        start, end = end, start
    return frozenset((start + hop) % len(nodes) for hop in range((end - start) % len(nodes)))


def _assert_joined(design, prices, circuit):
    """Its legs lead from end to end, and meet at hubs: in a patch or in a cross-connect."""
    legs = legs_in(circuit)
    sites = [circuit["source"], *(leg["target"] for leg in legs)]
    assert [leg["source"] for leg in legs] == sites[:-1]
    assert sites[-1] == circuit["target"]
    assert len(set(sites)) == len(sites) <= 4
    assert None not in (legs[0]["source_port"], legs[-1]["target_port"])
    for before, after in pairwise(legs):
        hub = after["source"]
        assert hub in design["hubs"]
        assert (before["target_port"] is None) == (after["source_port"] is None)
        if after["source_port"] is None:
            items = [own["item"] for own in design["fittings"] if own["site"] == hub]
            assert "cross-connect" in [prices[item]["kind"] for item in items]


def _assert_ports_are_their_own(design, prices, legs):
    taken = Counter()
    for leg in legs:
        w = leg["wavelength"] - 1
        card = prices[design["cards"][w]]
        taken[w] += 1
        assert taken[w] <= most_services(card["line"])
        for key in ("source", "target"):
            assert leg[key] in design["wavelengths"][w]
            if (port := leg[f"{key}_port"]) is not None:
                assert 1 <= port <= (card["ports"] or 10**6)
                taken[w, leg[key], port] += 1
                assert taken[w, leg[key], port] == 1


def _assert_slots_are_their_own(design, prices, legs):
    nodes, architecture = design["nodes"], design["architecture"]["name"]
    used, sharers = set(), Counter()
    for leg in legs:
        w, slots = leg["wavelength"] - 1, sorted(s - 1 for s in leg["slots"])
        line = prices[design["cards"][w]]["line"]
        runs, length = runs_of(leg["service"], line)
        assert len(set(slots)) == len(slots) == runs * length
        assert len({slot // length for slot in slots}) == runs
        assert 0 <= slots[0] <= slots[-1] < working_slots(line, architecture)
        all_round = leg["protected"] and architecture == "upsr"
        assert all_round != ("direction" in leg)
        spans = spans_of(leg, nodes)
        if architecture == "chain":
            assert not leg["protected"]
            assert len(nodes) - 1 not in spans
        cells = frozenset((w, slot, span) for slot in slots for span in spans)
        sharers[group := (cells, frozenset((leg["source"], leg["target"])), leg["service"])] += 1
        assert not cells & used or 1 < sharers[group] <= SHARING.get(leg["service"], 1)
        used |= cells


@attrs.frozen(kw_only=True)
class TinyList:
    size: int
    architecture: str
    cards: tuple
    services: tuple
    installed: tuple = ()
    """For each wavelength, its card and its sites."""
    items: tuple = ()
    racks: tuple = ()
    """The installed shelves: each a site, an item, and its cards' first slots and wavelengths."""
    optics: tuple = ()
    """Those that are installed: each a site and an item."""
    switches: tuple = ()
    """The cross-connects: each a site and an item."""

    def designs(self, wavelengths):
        """All that some plan needs, by trying every wavelength for each service, and every card."""
        installed = [*self.installed, *[(None, frozenset())] * wavelengths][:wavelengths]
        return {
            design
            for loads in self._loadings(wavelengths)
            for design in product(*map(self.choices, loads, installed))
        }

    def least_cost(self, wavelengths):
        """None if there is no plan."""
        return self._least(self.designs(wavelengths))

    def baseline(self, wavelengths):
        """What is installed, and the cheapest new wavelengths that each serve one pair alone."""
        unpinned = [s._replace(pin=None, slots=(), ports=NO_PORTS) for s in self.services]
        free = attrs.evolve(self, services=tuple(unpinned))
        count = wavelengths - sum(bool(sites) for _, sites in self.installed)
        designs = {
            (*self.installed, *design)
            for loads in free._loadings(count)
            if all(len({(s.first, s.second) for s in load}) < 2 for load in loads)
            for design in product(*(self.choices(load, (None, frozenset())) for load in loads))
        }
        return self._least(designs)

    def _least(self, designs):
        costs = [cost for design in designs if (cost := self.cost(design)) is not None]
        return min(costs, default=None)

    def cost(self, design):
        """With what is installed and the cheapest shelves and optics. None if no shelf will do."""
        costs = [card.lighting + len(sites) * card.price for card, sites in design if sites]
        costs += [item.price for _, item, *_ in (*self.racks, *self.optics, *self.switches)]
        for site in range(self.size):
            widths = {w: card.width for w, (card, sites) in enumerate(design) if site in sites}
            widths[None] = sum(item.width for at, item in self.switches if at == site)
            racks = [(shelf, slots) for at, shelf, slots in self.racks if at == site]
            costs.append(equipment.price_of_shelves(self.items, racks, widths))
            ends = [s for s in self.services if _has_port(s, site)]
            at_hand = [optic for at, optic in self.optics if at == site]
            costs.append(equipment.price_of_optics(self.items, at_hand, ends))
        return None if None in costs else sum(costs)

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
        """Each way to share each row's services among that many wavelengths."""
        choices = [
            combinations_with_replacement([s.pin] if s.pin is not None else range(count), s.count)
            for s in self.services
        ]
        for chosen in product(*choices):
            if max(map(max, chosen), default=0) < count:
                placed = list(zip(self.services, chosen, strict=True))
                yield [
                    tuple(s._replace(count=on.count(w)) for s, on in placed if w in on)
                    for w in range(count)
                ]

    def choices(self, load, kept):
        """The cards that hold one wavelength's load, each with its sites."""
        kept_card, kept_sites = kept
        sites = kept_sites | {end for s in load for end in (s.first, s.second)}
        if not sites:
            return [(None, sites)]
        return [
            (card, sites)
            for card in ([kept_card] if kept_sites else self.cards)
            if len(sites) <= (card.most_sites or 64)
            and (card.sold or sites == kept_sites)
            and self._holds(card, load)
        ]

    def _holds(self, card, load):
        scenarios = [tuple(s for s in load if s.scenario == n) for n in {s.scenario for s in load}]
        if card.line_ports == 1 and any(s.protected for s in load):
            return False
        return any(
            all(_holds(self.size, self.architecture, card, own, facing) for own in scenarios)
            for facing in (WAYS if card.line_ports == 1 else [None])
        )


def _has_port(service, site):
    return site in (service.first, service.second) and site not in service.switched


@cache
def _holds(size, architecture, card, load, facing):
    if sum(s.count for s in load) > most_services(card.line):
        return False
    groups = card.groups or [(card.ports or 1000, ())]
    for site in range(size):
        ends = [(s, s.ports[site == s.second]) for s in load if _has_port(s, site)]
        if not equipment.has_ports(groups, [(s.kind, p) for s, p in ends for _ in range(s.count)]):
            return False
    ring, slots = frozenset(range(size)), working_slots(card.line, architecture)
    splits = []
    for s in load:
        arc = frozenset(range(s.first, s.second))
        if s.protected and architecture == "upsr":
            splits.append([[(s, ring, s.count)]])
            continue
        fewest = s.count if "clockwise" in (s.way, facing) else 0
        most = 0 if "counterclockwise" in (s.way, facing) else s.count
        splits.append(
            [[(s, arc, n), (s, ring - arc, s.count - n)] for n in range(fewest, most + 1)]
        )
    return any(
        _has_slots(card.line, slots, [part for split in chosen for part in split if part[2]])
        for chosen in product(*splits)
    )


def _has_slots(line, slots, parts):
    """`parts` are services with their spans and counts. A state has each slot's taken spans."""
    state, runs, shared = [frozenset()] * slots, [], {}
    for s, spans, count in parts:
        number, length = runs_of(s.kind, line)
        if not number or (s.slots and (len(s.slots) != number * length or s.slots[-1] >= slots)):
            return False
        if s.kind in SHARING:
            shared.setdefault((s.first, s.second, s.kind, spans), Counter())[s.slots] += count
        elif not s.slots:
            runs += [(spans, length)] * number * count
        elif len({slot // length for slot in s.slots}) > number or not _take(state, s.slots, spans):
            return False
    for (_, _, kind, spans), counts in shared.items():
        pinned = [own for own in counts if own]
        if any(counts[own] > SHARING[kind] or not _take(state, own, spans) for own in pinned):
            return False
        runs += [(spans, 1)] * (ceil(counts.total() / SHARING[kind]) - len(pinned))
    taken = Counter(span for spans in state for span in spans)
    taken.update(span for spans, length in runs for span in [*spans] * length)
    if max(taken.values()) > slots:
        return False
    runs.sort(key=lambda run: (-run[1], -len(run[0])))
    return _completes(state, runs, line in SDH_LINES, set())


def _take(state, slots, spans):
    is_free = not any(state[slot] & spans for slot in slots)
    for slot in slots:
        state[slot] |= spans
    return is_free


def _completes(state, runs, is_sdh, seen):
    if not runs:
        return True
    spans, length = runs[0]
    tried = set()
    for start in range(0, len(state) - length + 1, length):
        if any(taken & spans for taken in state[start : start + length]):
            continue
        if not is_sdh and state[start] in tried:
            continue
        tried.add(state[start])
        after = list(state)
        _take(after, range(start, start + length), spans)
        if (shape := (len(runs), _shape(after, is_sdh))) not in seen:
            seen.add(shape)
            if _completes(after, runs[1:], is_sdh, seen):
                return True
    return False


def _shape(state, is_sdh):
    """The same for states that differ only in the order of interchangeable slots or blocks."""
    blocks = [tuple(sorted(spans)) for spans in state]
    for width in (3, 4, 4, 4, 4) if is_sdh else ():
        blocks = [tuple(sorted(blocks[i : i + width])) for i in range(0, len(blocks), width)]
    return tuple(sorted(blocks))
