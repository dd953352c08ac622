#!/usr/bin/env python3
# ruff: noqa: B905, RUF007
"""Checks a certificate for a WDM ring: python3 verify.py certificate.json

It needs only the standard library of Python 3.9, does no search, and computes in whole numbers and
exact fractions. Status 0 means that the design's verdict is verified and that no proof is false.
In proofs, nodes, wavelengths and slots count from 0. A set of nodes may be a number, bit by bit.
"""

from __future__ import annotations

import hashlib
import json
import sys
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, cycle, product
from math import ceil
from pathlib import Path
from typing import Any

MOST_BYTES = 300_000_000
MOST_SUMS = 100_000_000
MOST_PRINTED = 4000  # characters of traffic
MOST_LEGS = 3
# The architectures that it knows. blsr-2f uses half its slots.
SHARES = {"upsr": 1, "hub": 1, "tunable": 1, "blsr": 1, "blsr-2f": 2, "chain": 1}
ON_ARCS = ("blsr", "blsr-2f", "chain")
ONE_BY_ONE = "one by one through a hub, and none is ever moved"
SWITCHED = -1  # in place of a port: the leg ends at a cross-connect
Circuits = dict[tuple[int, int], int]

# The forms that the parts of a certificate may have; see `check_form`.
LIMIT = (int, None)
CARD = {
    "slots": int,
    "ports": LIMIT,
    "most_services": LIMIT,
    "max_nodes": LIMIT,
    "price": int,
    "wavelength_price": int,
    "port_groups?": [[int, [str]]],  # a count of ports, and what they take; with no names, anything
    "line_ports?": int,
    "width?": int,
    "orderable?": bool,
}
ITEM = {"kind": str, "price": int, "width": int, "services": [str], "orderable?": bool}
# `names` are those by which ports and optics take it.
KIND = {"slots": {str: LIMIT}, "run": int, "sharing": int, "names?": [str]}
# A site, an item, its quantity and, in a shelf, each card's first slot with its wavelength.
# A cross-connect in a shelf has no wavelength.
FITTING = [str, str, int, [[int, LIMIT]]]
# Its two ends, its wavelength, its way, its slots, and its port at each end.
LEG = [int, int, int, int, [int], int, int]
HELD_LEG = [int, int, LIMIT, LIMIT, [int], LIMIT, LIMIT]  # what is null or empty is free
TRAFFIC = {
    "description": {"description": str},
    "matrices": {"matrices": [[[int]]]},
    "limits": {"limits": [LIMIT], "hot_pair_limit?": int},
    "services": {
        # Its two ends, its kind, whether it is protected, its scenario, and what is pinned.
        "services": [[int, int, str, bool, str, LIMIT, [int]]],
        # Its site, its two homes, its kind and its scenario. Each adds two services to the above.
        "dual_homed?": [[int, int, int, str, str]],
        "hubs?": [str],
        "held?": [[int, [HELD_LEG]]],  # a service that is live, or pinned to ports
        "via?": [[int, [int]]],  # a service, and just the hubs at which it changes wavelength
        "paths?": [[int, int]],  # a service, and its way from its first end to its second
        "diverse?": [[str, [int]]],  # a group's name, and its services
        # Further orders, protected except on a chain. They are limits, or only a description.
        "reserves?": [{"kind": str, "orders": dict}],
        "kinds": {str: KIND},
        "cards": {str: CARD},
        "items?": {str: ITEM},
        "price_divisor": int,
        "currency?": str,
        "installed_cards": [(str, None)],
        "installed_fittings?": [FITTING],
    },
}
PROBLEM = {
    "nodes": [str],
    "granularity": int,
    "architecture": str,
    "hub?": str,
    "most_wavelengths": int,
    "most_nodes_per_wavelength": int,
    "installed": [[str]],
    "installed_per_node": [int],
    "traffic": dict,
}
DESIGN = {
    "wavelengths": [[str]],
    "adms_per_node?": {str: int},
    "cards?": [(str, None)],
    "fittings?": [FITTING],
}
TREE = [[str, int]]
# Its reserve, scenario, wavelength and way; the slots of each order; each site with its ports.
POOL = [int, str, int, int, [[int]], [[int, [int]]]]
POOL_PROOFS = {"hub": {"hub": int}, "places": {"places": [[int]], "granularity": int, "fits": dict}}
FITS = {
    "legs": {
        "legs": [[LEG]],
        "optics?": [[str, int, str, str, int]],  # by scenario, site, kind of service and item
        "pools?": [POOL],
        "pool_proofs?": [[int, str, dict]],  # each for one reserve in one scenario
    },
    "plan": {"plan": [[int]]},  # the older form: each service's wavelength, way and slots
    "routes": {"routes": [{"circuits": [[(int, [int])]], "tuning?": [[int]]}]},
    "tree": {"tree": TREE},
    "blocks": {
        "blocks": [{"wavelengths": [int], "share": [int, int], "tree": int}],
        "trees": [TREE],
    },
}
CIRCUITS = [[int, int, int]]
ROW = {"circuits": CIRCUITS, "cap": int, "multiplier": int}
BOUNDS = {
    "rows": {"adms": int, "rows": [ROW], "divisor": int},
    "circuits": {"adms": int, "circuits": CIRCUITS},
}
PROOFS: dict[str, dict[str, Any]] = {
    "feasible": {"fits?": dict, "bounds?": [dict]},
    "infeasible": {"fails?": {"circuits": CIRCUITS, "wavelengths": [int]}},
    "unknown": {},
}
HEAD = {"version": int, "problem": dict, "design": dict, "verdict": str, "not_certified": [str]}


class RefusedError(Exception):
    """The certificate is damaged, or one of its proofs is false."""


def need(condition: object, complaint: str) -> None:
    if not condition:
        raise RefusedError(complaint)


def whole(value: Any, least: int = 0, most: int = 10**40) -> int:
    need(type(value) is int and least <= value <= most, "a number is not whole, or is out of range")
    return int(value)


def up(amount: int, each: int) -> int:
    return -(-amount // each)


def check_form(value: Any, form: Any, where: str) -> None:
    """Refuse whatever this verifier would not read, and so would not check.

    A form is one of these: a type; a pair of alternatives; a list of one form, for any number of
    those; a longer list, for a record; `{str: form}`, for any names; or a dict of keys, in which ?
    marks the optional ones.
    """
    if isinstance(form, tuple):
        if type(value) is not form[0] and not (value is None and form[1] is None):
            check_form(value, form[1], where)
    elif isinstance(form, list):
        need(isinstance(value, (list, tuple)), f"{where} is not a list")
        need(len(form) in (1, len(value)), f"{where} has a record of another length")
        for item, own in zip(value, cycle(form)):
            if type(item) is not own:
                check_form(item, own, where)
    elif isinstance(form, dict):
        need(isinstance(value, dict), f"{where} is not an object")
        for key in form:
            need(key is str or key.endswith("?") or key in value, f"{where} lacks {key}")
        known = {key.removesuffix("?"): own for key, own in form.items() if key is not str}
        for key, item in value.items():
            need(key in known or str in form, f"{where} has {key!a:.40}, which is not checked")
            check_form(item, known.get(key) or form[str], f"{where}.{ascii(key)[1:-1]:.40}")
    else:
        need(type(value) is form, f"{where} has a value of another type")


def check_one_form(value: Any, forms: dict[str, Any], where: str) -> str:
    """Each of the forms is known by one key. Returns that key."""
    found = [key for key in forms if key in value]
    need(found, f"{where} has none of {', '.join(forms)}")
    check_form(value, forms[found[0]], where)
    return found[0]


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A person might read the first of two equal keys, and a program would read the last."""
    need(len(dict(pairs)) == len(pairs), "a key is given twice")
    return dict(pairs)


class Ring:
    """The problem and the design, as the certificate states them."""

    def __init__(self, problem: Any, design: Any) -> None:
        check_form(problem, PROBLEM, "problem")
        check_form(design, DESIGN, "design")
        self.problem = problem
        self.design = design
        self.names = list(problem["nodes"])
        self.size = whole(len(self.names), 2, 64)
        need(len({*self.names}) == self.size, "a node is named twice")
        self.pairs = list(combinations(range(self.size), 2))
        self.kind = problem["architecture"]
        self.slots = whole(problem["granularity"], 1, 10**6) // SHARES.get(self.kind, 1)
        self.most_nodes = whole(problem["most_nodes_per_wavelength"], 1, self.size)
        self.wavelengths = [{*map(self.names.index, on)} for on in design["wavelengths"]]
        self.installed = [{*map(self.names.index, on)} for on in problem["installed"]]
        whole(len(self.wavelengths), 0, 256)
        self.adms = [sum(node in on for on in self.wavelengths) for node in range(self.size)]
        if self.kind in SHARES:  # nothing is ever verified on another architecture
            need(self.kind == "hub" or "hub" not in problem, "this architecture has no hub")
            need(self.kind == "tunable" or "adms_per_node" not in design, "no ADM is tunable here")
        need("cards" in design or "fittings" not in design, "only cards have shelves and optics")
        need(problem.get("hub", self.names[0]) in self.names, "the hub is no node")
        if "adms_per_node" in design:
            totals = design["adms_per_node"]
            check_form(totals, dict.fromkeys((f"{name}?" for name in self.names), int), "design")
            self.adms = [whole(totals[name], n, 256) for name, n in zip(self.names, self.adms)]
        self.kept = [whole(count) for count in problem["installed_per_node"]]
        need(len(self.kept) == self.size, "a node is left out")
        self.read_traffic(problem["traffic"])

    def read_traffic(self, traffic: Any) -> None:
        self.traffic_form = check_one_form(traffic, TRAFFIC, "traffic")
        self.matrices: list[Circuits] = []
        for rows in traffic.get("matrices", ()):
            need({len(rows), *map(len, rows)} == {self.size}, "a matrix is not of the ring's size")
            need(not any(rows[v][v] for v in range(self.size)), "a node has traffic to itself")
            larger = {(i, j): max(whole(rows[i][j]), whole(rows[j][i])) for i, j in self.pairs}
            self.matrices.append({pair: n for pair, n in larger.items() if n})
        limits = traffic.get("limits", [])  # a hot spot has none, so it gets one that never binds
        need(len(limits) in (0, self.size), "a node is left out")
        self.hot = {node for node, limit in enumerate(limits) if limit is None}
        ordinary = sum(whole(limit) for limit in limits if limit is not None)
        self.limits = [ordinary if limit is None else limit for limit in limits]
        self.hot_pair_limit = whole(traffic.get("hot_pair_limit", 0))
        self.hubs = {*map(self.names.index, traffic.get("hubs", []))}
        self.services = list(traffic.get("services", []))
        self.reserves = traffic.get("reserves", [])
        self.halves = []
        for site, *homes, kind, scenario in traffic.get("dual_homed", []):
            need(len({site, *homes}) == 3, "a dual-homed service lacks two homes")
            self.halves.append([len(self.services), len(self.services) + 1])
            for home in homes:
                self.services.append([*sorted((site, home)), kind, False, scenario, None, []])

    def pair_peak(self, i: int, j: int) -> int:
        if not self.limits:
            return max((matrix.get((i, j), 0) for matrix in self.matrices), default=0)
        return self.hot_pair_limit if {i, j} <= self.hot else min(self.limits[i], self.limits[j])

    def node_peak(self, node: int) -> int:
        if not self.limits:
            return max(
                (sum(n for p, n in m.items() if node in p) for m in self.matrices), default=0
            )
        if node in self.hot:
            return int(self.limits[node]) + self.hot_pair_limit * (len(self.hot) - 1)
        return int(min(self.limits[node], sum(self.limits) - self.limits[node]))

    def allowed(self, listed: Any) -> Circuits:
        """Circuits that are part of one allowed matrix."""
        part = {(whole(i), whole(j, i + 1, self.size - 1)): whole(n, 1) for i, j, n in listed}
        ends = [
            sum(n for p, n in part.items() if v in p and not {*p} <= self.hot)
            for v in range(self.size)
        ]
        is_within = self.limits and all(n <= limit for n, limit in zip(ends, self.limits))
        need(
            (is_within and all(n <= self.pair_peak(*pair) for pair, n in part.items()))
            or any(all(n <= m.get(pair, 0) for pair, n in part.items()) for m in self.matrices),
            "it uses traffic that is not allowed",
        )
        return part

    def spans(self, first: int, last: int, way: int) -> set[int]:
        """The spans that a circuit holds: all for way 0, in ring order for 1, against it for -1."""
        start, end = (first, last) if whole(way, -1, 1) > 0 else (last, first)
        length = (end - start) % self.size if way else self.size
        spans = {(start + k) % self.size for k in range(length)}
        need(self.kind != "chain" or self.size - 1 not in spans, "it crosses the missing span")
        return spans

    def __str__(self) -> str:
        problem = dict(self.problem)
        traffic = dict(problem.pop("traffic"))
        if len(json.dumps(traffic.get("matrices"))) > MOST_PRINTED:
            sizes = [sum(matrix.values()) for matrix in self.matrices]
            traffic["matrices"] = f"{len(sizes)}, of {min(sizes)} to {max(sizes)} circuits"
            traffic["node peaks"] = [self.node_peak(node) for node in range(self.size)]
        if services := traffic.get("services", []):
            traffic["services"] = Counter(map(self.service_words, services))
            if len(json.dumps(traffic["services"])) > MOST_PRINTED:
                traffic["services"] = Counter(service[2] for service in services)
        for key, lines in self.condition_words(traffic).items():
            if lines:
                is_short = len(json.dumps(lines)) <= MOST_PRINTED
                traffic[key] = lines if is_short else f"{len(lines)} of them"
        if self.hubs:
            traffic["most legs of a service"] = MOST_LEGS
        if self.kind == "chain":
            problem["missing span"] = f"{self.names[-1]}-{self.names[0]}"
        parts = {"problem": problem, "traffic": traffic, "design": self.design}
        lines = [
            f"  {part}.{key}: {json.dumps(value)}"
            for part, facts in parts.items()
            for key, value in facts.items()
        ]
        canonical = json.dumps(self.problem, sort_keys=True, separators=(",", ":"))
        digest = hashlib.sha256(canonical.encode()).hexdigest()
        return "\n".join([*lines, f"  SHA-256 of the whole problem: {digest}"])

    def name(self, node: int) -> str:
        return str(self.names[whole(node, 0, self.size - 1)])

    def condition_words(self, traffic: Any) -> dict[str, list[str]]:
        def service(number: int) -> str:
            return self.service_words(self.services[whole(number)])

        return {
            "dual_homed": [
                f"{self.name(site)} to {self.name(home)} and {self.name(other)} {kind}, in {label}"
                for site, home, other, kind, label in traffic.get("dual_homed", [])
            ],
            "held": [
                ", ".join([service(n), *self.held_words(legs)])
                for n, legs in traffic.get("held", [])
            ],
            "via": [
                f"{service(n)}, via {' and '.join(map(self.name, stops)) or 'no hub'}"
                for n, stops in traffic.get("via", [])
            ],
            "paths": [f"{service(n)}, {way_words(way)}" for n, way in traffic.get("paths", [])],
            "diverse": [
                f"{name}: {'; '.join(map(service, numbers))}"
                for name, numbers in traffic.get("diverse", [])
            ],
        }

    def service_words(self, service: Any) -> str:
        i, j, kind, is_protected, scenario, pin, pinned = service
        ends = f"{self.name(i)}-{self.name(j)}"
        words = f"{ends} {kind}, {'protected' if is_protected else 'unprotected'}, in {scenario}"
        if pin is not None:
            words += f", on wavelength {pin + 1}"
        if pinned:
            words += f", in slots {[slot + 1 for slot in pinned]}"
        return words

    def held_words(self, legs: Any) -> Iterator[str]:
        for first, last, w, way, slots, *ports in legs:
            if len(legs) > 1:
                yield f"from {self.name(first)} to {self.name(last)}"
            if w is not None:
                yield f"on wavelength {w + 1}"
            if slots:
                yield f"in slots {[slot + 1 for slot in slots]}"
            if way:
                yield way_words(way)
            for end, port in zip((first, last), ports):
                if port == SWITCHED:
                    yield f"in the cross-connect at {self.name(end)}"
                elif port is not None:
                    yield f"in port {port + 1} at {self.name(end)}"


def way_words(way: int) -> str:
    return ("counterclockwise", "both ways", "clockwise")[whole(way, -1, 1) + 1]


def check_equipment(ring: Ring) -> None:
    count = len(ring.wavelengths)
    most = ring.problem["most_wavelengths"]
    need(len(ring.installed) <= count <= most, "it has too many wavelengths, or too few")
    need(all(len(on) <= ring.most_nodes for on in ring.wavelengths), "a wavelength is too crowded")
    keeps = all(old <= new for old, new in zip(ring.installed, ring.wavelengths))
    need(keeps and all(a >= b for a, b in zip(ring.adms, ring.kept)), "an installed ADM is gone")


def check_routes(ring: Ring, routes: Any) -> None:
    """Each circuit of each matrix has one leg between two ADMs, or two that meet at the hub."""
    need(ring.kind in SHARES and len(routes) == len(ring.matrices) > 0, "a matrix has no routes")
    hub = ring.names.index(ring.problem["hub"]) if ring.kind == "hub" else -1
    for matrix, step in zip(ring.matrices, routes):
        need(("tuning" in step) == (ring.kind == "tunable"), "only tunable ADMs have a tuning")
        on = ring.wavelengths
        if "tuning" in step:
            on = [{whole(node, 0, ring.size - 1) for node in nodes} for nodes in step["tuning"]]
        need(all(len(nodes) <= ring.most_nodes for nodes in on), "a tuning is too crowded")
        need(len(on) <= len(ring.wavelengths), "a tuning has too many wavelengths")
        need(
            all(sum(v in s for s in on) <= n for v, n in enumerate(ring.adms)), "an ADM is missing"
        )
        placed: Counter[Any] = Counter()
        used: Counter[Any] = Counter()
        for count, *legs in step["circuits"]:
            placed[legs[0][0], legs[-1][1]] += whole(count, 1)
            stops = [end for leg in legs for end in leg[:2]][1:-1]
            need(stops in ([], [hub, hub]), "a circuit is switched away from the hub")
            for first, last, w, *slot_and_way in legs:
                need({first, last} <= on[whole(w)], "a circuit does not end on two ADMs")
                if ring.kind in ON_ARCS:
                    slot, way = slot_and_way
                    for span in ring.spans(first, last, way):  # this fills that slot of the span
                        used[w, whole(slot, 0, ring.slots - 1), span] += count * ring.slots
                else:
                    need(not slot_and_way, "a circuit takes one arc of a unidirectional ring")
                    used[w] += count
        need(max(used.values(), default=0) <= ring.slots, "a slot is used twice")
        need(all(placed[pair] >= n for pair, n in matrix.items()), "a circuit has no route")


def check_cards(ring: Ring) -> None:
    """Each wavelength has a card of the price list, within its limit."""
    traffic = ring.problem["traffic"]
    cards = traffic["cards"]
    names = ring.design["cards"]
    installed = traffic["installed_cards"]
    need({*names} <= {*cards, None}, "a card is not in the price list")
    need(len(installed) <= len(names) <= len(ring.wavelengths), "a card has no wavelength")
    need(all(old in (None, new) for old, new in zip(installed, names)), "a card is changed")
    sizes = [kind["slots"] for kind in traffic["kinds"].values()]
    need(all({*own} == {*cards} for own in sizes), "a service's sizes are for other cards")
    # The granularity is what the largest card holds: slots, or services if all are of one kind.
    granularities = [max(card["slots"] for card in cards.values())]
    if len(sizes) == 1:
        held = [(cards[name], size) for name, size in sizes[0].items() if size]
        granularities.append(
            max(min(c["slots"] // size, c["most_services"] or c["slots"]) for c, size in held)
        )
    need(ring.problem["granularity"] in granularities, "the granularity is not that of the cards")
    for w, on in enumerate(ring.wavelengths):
        if on:
            card = cards[names[w]]
            most = card["max_nodes"]
            need(most is None or len(on) <= most, "a card is at too many sites")
            is_installed = installed[w : w + 1] == [names[w]] and on == ring.installed[w]
            need(is_installed or card.get("orderable", True), "it buys a card that is not sold")


def stock_of(fittings: Any) -> Counter[tuple[str, str]]:
    stock: Counter[tuple[str, str]] = Counter()
    for site, name, quantity, _ in fittings:
        stock[site, name] += whole(quantity, 1)
    return stock


def racked(fittings: Any) -> set[tuple[Any, ...]]:
    """Each card's site, its shelf, which of the site's shelves of that name it is, and its slot."""
    seen: Counter[Any] = Counter()
    places = set()
    for site, name, quantity, slots in fittings:
        places |= {(site, name, seen[site, name], slot, w) for slot, w in slots}
        seen[site, name] += quantity
    return places


def cross_connects(ring: Ring) -> dict[str, int]:
    """The sites that have one, each with the shelf slots that it takes."""
    items = ring.problem["traffic"].get("items", {})
    widths: dict[str, int] = {}
    for (site, name), quantity in stock_of(ring.design.get("fittings", [])).items():
        if name in items and items[name]["kind"] == "cross-connect":
            widths[site] = widths.get(site, 0) + quantity * whole(items[name]["width"])
    return widths


def check_fittings(ring: Ring) -> None:
    """What is installed stays, and each card has slots of its own in a shelf, if there are any.

    A cross-connect with a width counts as a card here.
    """
    traffic = ring.problem["traffic"]
    items = traffic.get("items", {})
    old = traffic.get("installed_fittings", [])
    new = ring.design.get("fittings", [])
    need(not stock_of(old) - stock_of(new), "an installed shelf or optic is gone")
    need(racked(old) <= racked(new), "an installed card has left its shelf slot")
    for site, name in stock_of(new) - stock_of(old):
        need(site in ring.names and name in items, "an item is at no site, or has no price")
        need(items[name].get("orderable", True), "it buys an item that is not sold")
    names = ring.design["cards"]
    waiting: dict[Any, int] = {(site, None): width for site, width in cross_connects(ring).items()}
    for w, on in enumerate(ring.wavelengths):
        for node in on:
            waiting[ring.names[node], w] = whole(traffic["cards"][names[w]].get("width", 1))
    for site, name, _, slots in new:
        is_shelf = items[name]["kind"] == "shelf"
        has_width = is_shelf or items[name]["kind"] == "cross-connect"
        need(has_width or not items[name]["width"], "only a shelf's width is checked")
        free = 0
        for slot, w in sorted(slots, key=lambda place: place[0]):
            need(is_shelf and (site, w) in waiting, "a card is racked that needs no slot there")
            need(slot >= free, "a shelf slot is used twice")
            free = slot + waiting.pop((site, w))
        need(free <= items[name]["width"], "a card sticks out of its shelf")
    has_shelves = any(item["kind"] == "shelf" for item in items.values())
    need(not has_shelves or not any(waiting.values()), "a card is in no shelf")


def cost_of(ring: Ring) -> str:
    """Of all its wavelengths, cards, shelves, optics and cross-connects, installed or not."""
    traffic = ring.problem["traffic"]
    cost = 0
    for name, on in zip(ring.design["cards"], ring.wavelengths):
        if on:
            card = traffic["cards"][name]
            cost += whole(card["wavelength_price"]) + len(on) * whole(card["price"])
    for _, name, quantity, _ in ring.design.get("fittings", []):
        cost += quantity * whole(traffic["items"][name]["price"])
    amount = exactly(Fraction(cost, whole(traffic["price_divisor"], 1)))
    return f"{amount} {traffic['currency']}" if "currency" in traffic else amount


def exactly(amount: Fraction) -> str:
    """With all its decimals or, if they never end, as a fraction."""
    for places in range(amount.denominator.bit_length()):
        if 10**places % amount.denominator == 0:
            units, decimals = divmod(int(amount * 10**places), 10**places)
            return f"{units:,}.{decimals:0{places}}" if places else f"{units:,}"
    return str(amount)


def legs_of(services: Any, plan: Any) -> Iterator[Any]:
    """A plan of the older form names no ports, so each service takes the next that is free."""
    need(len(plan) == len(services), "a service has no place")
    used: Counter[Any] = Counter()
    for (i, j, _, _, scenario, *_), (w, way, *slots) in zip(services, plan):
        yield [[i, j, w, way, slots, used[scenario, w, i], used[scenario, w, j]]]
        used.update([(scenario, w, i), (scenario, w, j)])


def check_hubs(ring: Ring, plan: Any) -> None:
    """A service's legs lead from its first end to its second, and meet at hubs.

    There they have a port each, for a patch, or both end at the site's cross-connect.
    """
    need(len(plan) == len(ring.services), "a service has no place")
    switches = cross_connects(ring)
    for (i, j, *_), legs in zip(ring.services, plan):
        need(len(legs) <= MOST_LEGS, f"a service has more than {MOST_LEGS} legs")
        sites = [i, *(leg[1] for leg in legs)]
        is_joined = [*(leg[0] for leg in legs), j] == sites
        need(is_joined and len({*sites}) == len(sites), "a service has other legs or ends")
        need({*sites[1:-1]} <= ring.hubs, "a service changes wavelength away from the hubs")
        need(SWITCHED not in (legs[0][5], legs[-1][6]), "a card has no such port for a service")
        for before, after in zip(legs, legs[1:]):
            if SWITCHED in (before[6], after[5]):
                need(before[6] == after[5], "a patch has only one port")
                need(ring.name(after[0]) in switches, "a cross-connect is missing")


def check_ways(ring: Ring, plan: Any) -> None:
    """Services keep to their hubs and their paths, and apart from those that they must."""
    traffic = ring.problem["traffic"]
    for number, stops in traffic.get("via", []):
        met = [leg[0] for leg in plan[whole(number)][1:]]
        need(met == [*stops], "a service does not go via its hubs")
    for number, way in traffic.get("paths", []):
        i, j, *_ = ring.services[whole(number)]
        taken = [span for leg in plan[number] for span in ring.spans(leg[0], leg[1], leg[3])]
        need(sorted(taken) == sorted(ring.spans(i, j, way)), "a service leaves its path")
    for numbers in ring.halves:
        check_apart(ring, [plan[number] for number in numbers], "dual-homed")
    for _, numbers in traffic.get("diverse", []):
        group = [plan[whole(number)] for number in numbers]
        check_apart(ring, group, "diverse")
        need(len({legs[0][2] for legs in group}) == len(group), "diverse services share a card")


def check_apart(ring: Ring, group: Any, what: str) -> None:
    need(all(len(legs) == 1 for legs in group), f"a {what} service is not direct")
    taken = [span for ((i, j, _, way, *_),) in group for span in ring.spans(i, j, way)]
    need(len({*taken}) == len(taken), f"one cut takes two {what} services")


def check_pins(ring: Ring, plan: Any) -> None:
    """Each service keeps whatever it is held to. One that names a wavelength is direct."""
    held = list(ring.problem["traffic"].get("held", []))
    for number, (i, j, _, _, _, pin, pinned) in enumerate(ring.services):
        if pin is not None or pinned:
            held.append((number, [[i, j, pin, None, pinned, None, None]]))
    for number, legs in held:
        need(len(legs) == len(plan[whole(number)]), "a live service has moved")
        for old, new in zip(legs, plan[number]):
            need(all(a in (None, [], b) for a, b in zip(old, new)), "a live service has moved")


def port_takes(card: Any, port: int, kind: Any) -> bool:
    if port < 0 or (card["ports"] is not None and port >= card["ports"]):
        return False
    for count, names in card.get("port_groups", []):
        port -= whole(count)
        if port < 0:
            return not names or bool({*names} & {*kind.get("names", [])})
    return "port_groups" not in card


def check_slots(ring: Ring, name: str, w: int, slots: Any) -> None:
    """They are as many as that kind of service takes on the wavelength's card, and aligned."""
    traffic = ring.problem["traffic"]
    card = ring.design["cards"][w]
    kind = traffic["kinds"][name]
    run = whole(kind["run"], 1)
    last = traffic["cards"][card]["slots"] // SHARES[ring.kind] - 1
    runs = {whole(slot, 0, last) // run for slot in slots}
    need(len({*slots}) == len(runs) * run == kind["slots"][card], "a service has wrong slots")


def take(used: Counter[Any], thing: tuple[Any, ...], most: int | None, complaint: str) -> None:
    used[thing] += 1
    need(most is None or used[thing] <= most, complaint)


def check_legs(ring: Ring, plan: Any) -> Counter[Any]:
    """Each leg is whole, in aligned slots of its own, with ports that take it. Returns the use."""
    traffic = ring.problem["traffic"]
    names = ring.design["cards"]
    need(ring.kind in ("upsr", *ON_ARCS), "this architecture takes no services")
    used: Counter[Any] = Counter()
    arcs: dict[int, set[int]] = {}
    legs = [(service, leg) for service, own in zip(ring.services, plan) for leg in own]
    for (_, _, name, is_protected, scenario, *_), (i, j, w, way, slots, *ports) in legs:
        card = traffic["cards"][names[whole(w)]]
        kind = traffic["kinds"][name]
        spans = ring.spans(i, j, way)
        need(i != j and {i, j} <= ring.wavelengths[w], "a service does not end on two cards")
        need((way == 0) == (is_protected and ring.kind == "upsr"), "a service goes the wrong way")
        need(not is_protected or ring.kind != "chain", "a chain protects nothing")
        if whole(card.get("line_ports", 2), 1, 2) == 1:
            is_on_one_arc = len(ring.wavelengths[w]) == 2 and arcs.setdefault(w, spans) == spans
            need(is_on_one_arc and not is_protected, "a card needs a second line port")
        check_slots(ring, name, w, slots)
        for end, port in zip((i, j), ports):
            if port == SWITCHED:
                continue
            need(port_takes(card, port, kind), "a card has no such port for a service")
            take(used, ("port", scenario, w, end, port), 1, "a port is used twice")
        take(used, (scenario, w), card["most_services"], "a wavelength has too many services")
        arc = (i, j, way) if i < j else (j, i, -way)
        sharers = (scenario, w, arc, name, *slots)
        used[sharers] += 1
        if 1 < used[sharers] <= kind["sharing"]:  # E1s share a slot if their legs are alike
            continue
        for slot, span in product(slots, spans):
            take(used, (scenario, w, slot, span), 1, "a slot is used twice")
    return used


def check_pools(ring: Ring, pools: Any, used: Counter[Any]) -> None:
    """A pool's slots are free between any two of its sites. No service or other pool has them."""
    traffic = ring.problem["traffic"]
    for number, scenario, w, way, orders, ports in pools:
        name = ring.reserves[whole(number)]["kind"]
        card = traffic["cards"][ring.design["cards"][whole(w)]]
        sites = sorted({site for site, _ in ports})
        need(2 <= len(sites) == len(ports), "a pool needs two sites or more, each named once")
        need({*sites} <= ring.wavelengths[w], "a pool has a site without a card")
        is_chain = ring.kind == "chain"
        is_one_arc = is_chain or (ring.kind in ON_ARCS and len(sites) == 2)
        need(way == 0 or is_one_arc, "a pool's slots must be free all the way round")
        spans = ring.spans(sites[0], sites[-1], way) if way else range(ring.size)
        if whole(card.get("line_ports", 2), 1, 2) == 1:
            need(is_chain and len(ring.wavelengths[w]) == 2, "a card needs a second line port")
        for slots in orders:
            check_slots(ring, name, w, slots)
            take(used, (scenario, w), card["most_services"], "a wavelength has too many services")
            for slot, span in product(slots, spans):
                take(used, (scenario, w, slot, span), 1, "a reserved slot is not free")
        for site, port in ((site, port) for site, own in ports for port in own):
            need(port_takes(card, port, traffic["kinds"][name]), "a pool has a port of no use")
            take(used, ("port", scenario, w, site, port), 1, "a reserved port is not free")


def check_optics(ring: Ring, plan: Any, optics: Any) -> None:
    """Each port in use has an optic of its own, unless none that is sold serves its service."""
    traffic = ring.problem["traffic"]
    serving = {
        (name, item): own.get("orderable", True)
        for name, kind in traffic["kinds"].items()
        for item, own in traffic.get("items", {}).items()
        if own["kind"] == "optic" and {*own["services"]} & {*kind.get("names", [])}
    }
    priced = {name for (name, _), is_sold in serving.items() if is_sold}
    bare: Counter[Any] = Counter()
    for (_, _, name, _, scenario, *_), legs in zip(ring.services, plan):
        if name in priced:
            ends = [end for leg in legs for end, port in zip(leg, leg[5:]) if port != SWITCHED]
            bare.update((scenario, end, name) for end in ends)
    stock = stock_of(ring.design.get("fittings", []))
    used: Counter[Any] = Counter()
    for scenario, node, name, item, count in optics:
        need((name, item) in serving, "an optic does not serve its service")
        bare[scenario, whole(node), name] -= whole(count)
        used[scenario, node, item] += count
        need(used[scenario, node, item] <= stock[ring.names[node], item], "an optic is missing")
    need(not +bare, "a port has no optic")


def check_services(ring: Ring, fits: Any) -> None:
    plan = fits["legs"] if "legs" in fits else list(legs_of(ring.services, fits["plan"]))
    check_cards(ring)
    check_hubs(ring, plan)
    check_pins(ring, plan)
    check_ways(ring, plan)
    check_pools(ring, fits.get("pools", []), check_legs(ring, plan))
    check_fittings(ring)
    check_optics(ring, plan, fits.get("optics", []))


def most_traffic(ring: Ring, pairs: int, cover: int, is_whole: bool) -> int:
    """Twice the most circuits on some pairs. Bit `size * i + j` of `pairs` is the pair i, j.

    A circuit either ends in the cover, and so uses up one of that node's limit, or lies within one
    connected part of the other nodes, and uses up two there. Between hot spots it uses up none.
    """
    size = ring.size
    hot = sum(1 << node for node in ring.hot)
    total = sum(ring.hot_pair_limit * bin(pairs >> size * v & hot).count("1") for v in ring.hot)
    total += 2 * sum(limit for node, limit in enumerate(ring.limits) if cover >> node & 1)
    unseen = (1 << size) - 1 & ~cover
    while unseen:
        limits = []
        waiting = unseen & -unseen
        unseen ^= waiting
        while waiting:
            node = waiting.bit_length() - 1
            partners = pairs >> size * node & unseen & ~(hot if hot >> node & 1 else 0)
            waiting = waiting ^ 1 << node | partners
            unseen ^= partners
            limits.append(ring.limits[node])
        total += 0 if len(limits) == 1 else sum(limits) - (sum(limits) % 2 if is_whole else 0)
    return int(total)


def check_tree(ring: Ring, block: list[set[int]], share: Fraction | None, steps: Any) -> None:
    """No allowed traffic, times the share, is more than the wavelengths that it can use hold.

    By Hall's theorem the block then carries it. If some traffic were too much, then in one open
    case all its pairs would remain, and each kept wavelength would serve one of them.
    """
    serves = [sum(1 << ring.size * i + j for i in on for j in on) for on in block]
    talking = [(i, j) for i, j in ring.pairs if ring.pair_peak(i, j)]
    cases = [(sum(1 << ring.size * i + j | 1 << ring.size * j + i for i, j in talking), set[int]())]
    times, over = (share.numerator, share.denominator) if share else (1, 1)
    for action, number in steps:
        need(action in ("branch", "end", "drop"), "a tree has an unknown step")
        pairs, kept = cases.pop()
        if action == "branch":  # either the traffic has a pair that this wavelength serves, or not
            served = pairs & serves[whole(number)]
            alike = {w for w, others in enumerate(serves) if pairs & others == served}
            cases += [(pairs, kept | alike), (pairs & ~served, kept)]
            continue
        traffic = most_traffic(ring, pairs, whole(number), share is None)
        missing = max(up(traffic * times, 2 * ring.slots * over) - len(kept), 0)
        if action == "end":  # the kept wavelengths hold all the traffic
            need(missing == 0, "a branch ends too soon")
            continue
        with_at_least = [pairs] + [0] * min(missing, len(serves) + 1)
        for others in (others for w, others in enumerate(serves) if w not in kept):
            for count in range(len(with_at_least) - 1, 0, -1):
                with_at_least[count] |= with_at_least[count - 1] & others
        cases.append((pairs & ~with_at_least[-1], kept))  # their own wavelengths would suffice
    need(not cases, "a branch is missing")


def check_limits(ring: Ring, fits: Any) -> None:
    """Blocks with shares that add up to over C / (C + 1) overload nothing by a whole circuit."""
    need(ring.kind == "upsr" and ring.limits, "a tree proves only limits on the plain ring")
    if "tree" in fits:
        return check_tree(ring, ring.wavelengths, None, fits["tree"])
    total = Fraction(0)
    taken: list[int] = []
    done = []
    for block in fits["blocks"]:
        share = Fraction(whole(block["share"][0], 1), whole(block["share"][1], 1))
        members = [ring.wavelengths[whole(w)] for w in block["wavelengths"]]
        if (members, share) not in done:
            check_tree(ring, members, share, fits["trees"][whole(block["tree"])])
            done.append((members, share))
        total += share
        taken += block["wavelengths"]
    need(len({*taken}) == len(taken), "two blocks share a wavelength")
    capacity = ring.slots * len(ring.wavelengths)
    return need(total > Fraction(capacity, capacity + 1), "the blocks' shares are too small")


def ring_of_orders(ring: Ring, orders: Any, places: Any = (), granularity: int = 1) -> Ring:
    """The plain ring on which a reserve's orders are circuits, with those wavelengths."""
    problem = {"architecture": "upsr", "granularity": granularity, "traffic": orders}
    design = {"wavelengths": [[*map(ring.name, sites)] for sites in places]}
    return Ring({**ring.problem, **problem}, design)


def check_spare_legs(ring: Ring, peaks: list[int], pools: Any, hub: int) -> None:
    """Each order takes a leg from each of its ends to the hub, and the two are patched there."""
    need(hub in ring.hubs, "spare legs lead to a site that is no hub")
    legs: Counter[int] = Counter()
    for room, ports in pools:
        if len(ports) == 2 and hub in ports:
            legs.update(dict.fromkeys(ports, min(room, *ports.values())))
    is_enough = all(legs[site] >= peak for site, peak in enumerate(peaks) if site != hub)
    need(is_enough, "a site has too few spare legs")


def check_places(ring: Ring, orders: Any, peaks: list[int], pools: Any, proof: Any) -> None:
    """The room for one order is a place, and acts as a wavelength that holds one circuit.

    A site is in as many of a pool's places as it has ports there; or in all, if it has a port for
    every order that it may end. So its ports cannot run out.
    """
    places = Counter(
        frozenset(site for site, count in ports.items() if count > place or count >= peaks[site])
        for room, ports in pools
        for place in range(room)
    )
    for sites in proof["places"]:
        places[frozenset(sites)] -= whole(proof["granularity"], 1)
    need(not -places, "a proof uses room that no pool has")
    need(check_one_form(proof["fits"], FITS, "fits") in ("tree", "blocks"), "a tree is missing")
    check_limits(ring_of_orders(ring, orders, proof["places"], proof["granularity"]), proof["fits"])


def reserve_claim(ring: Ring, number: int, fits: Any) -> tuple[str, bool]:
    """It is verified if it has a proof in every scenario."""
    name = ring.reserves[number]["kind"]
    orders = ring.reserves[number]["orders"]
    need(name in ring.problem["traffic"]["kinds"], "a reserve is of an unknown kind")
    plain = ring_of_orders(ring, orders)
    need(plain.limits or plain.traffic_form == "description", "a reserve has no limits")
    peaks = [plain.node_peak(site) for site in range(ring.size)]
    proved = {}
    for reserve, scenario, proof in fits.get("pool_proofs", []):
        if whole(reserve, 0, len(ring.reserves) - 1) != number:
            continue
        need(plain.limits, "only limits on further orders can be proved")
        pools = [
            (len(slots), {site: len(own) for site, own in ports})
            for *owner, _, _, slots, ports in fits.get("pools", [])
            if owner == [number, scenario]
        ]
        proved[scenario] = check_one_form(proof, POOL_PROOFS, "pool_proofs")
        if proved[scenario] == "hub":
            check_spare_legs(ring, peaks, pools, proof["hub"])
        else:
            check_places(ring, orders, peaks, pools, proof)
    scenarios = {service[4] for service in ring.services} or {*proved}
    is_proved = bool(proved) and scenarios <= {*proved}
    is_idle = bool(plain.limits) and not any(peaks)
    sense = ONE_BY_ONE if {*proved.values()} == {"hub"} and is_proved else "as one batch"
    claim = f"Any allowed further {name} orders fit what is set aside, {sense}"
    return claim, is_proved or is_idle


def check_failure(ring: Ring, fails: Any) -> None:
    need("cards" not in ring.design, "only a slot plan checks cards")
    circuits = ring.allowed(fails["circuits"])
    usable = {*fails["wavelengths"]}
    others = [on for w, on in enumerate(ring.wavelengths) if w not in usable]
    need(not any({*p} <= on for p in circuits for on in others), "the traffic has another way")
    need(ring.kind == "upsr" and sum(circuits.values()) > ring.slots * len(usable), "that fits")


def adms_for_peak(ring: Ring, node: int) -> int:
    """An ADM on a ring of arcs has two sides. On a chain, a circuit has no choice of side."""
    if ring.kind != "chain":
        return up(ring.node_peak(node), ring.slots * (2 if ring.kind in ON_ARCS else 1))
    sides = product(ring.matrices, (0, 1))
    loads = (sum(n for pair, n in m.items() if pair[side] == node) for m, side in sides)
    return up(max(loads, default=0), ring.slots)


def counting_bounds(ring: Ring) -> Iterator[int]:
    """A node needs ADMs for its peak and, on the plain ring, to meet all its partners."""
    count = len(ring.wavelengths)
    total = 0
    talking = [pair for pair in ring.pairs if ring.kind == "upsr" and ring.pair_peak(*pair)]
    for node, kept in enumerate(ring.kept):
        to_meet = up(sum(node in pair for pair in talking), max(ring.most_nodes - 1, 1))
        total += max(adms_for_peak(ring, node), to_meet, kept)
    yield total
    limit = ring.limits[0] if len({*ring.limits}) == 1 and not ring.hot else 0
    if ring.kind == "upsr" and limit and count == up(ring.size * limit // 2, ring.slots):
        # Bound (5) and Lemma 1 of Berry and Modiano (2000), on the fewest wavelengths.
        first, rest = (
            min(max(count - k, 0) * ring.slots // limit, (ring.size - 1) // 2) for k in (1, 2)
        )
        yield ring.size * count - first - (count - 1) * rest


def density_bound(ring: Ring, circuits: Circuits) -> int:
    """A wavelength with k ADMs carries no more than its k(k - 1)/2 pairs, or its k nodes, have."""
    need(ring.kind in ("upsr", "tunable"), "this bound is not for this architecture")
    pairs = sorted(circuits.values(), reverse=True)
    holds = {}
    nodes = [
        sorted((n for p, n in circuits.items() if v in p), reverse=True) for v in range(ring.size)
    ]
    for k in range(2, ring.most_nodes + 1):
        ends = sum(sorted(sum(own[: k - 1]) for own in nodes)[-k:])
        holds[k] = min(ring.slots, sum(pairs[: k * (k - 1) // 2]), ends // 2)
    carried = [0] * (sum(ring.adms) + 1)  # by the count of ADMs, on the wavelengths so far
    for _ in ring.wavelengths:
        carried = [
            max([old, *(carried[a - k] + n for k, n in holds.items() if k <= a)])
            for a, old in enumerate(carried)
        ]
    return sum(amount < sum(pairs) for amount in carried)


def node_set_bound(ring: Ring, rows: Any, divisor: int) -> int:
    """Each row holds for every design, and so does their sum with any multipliers.

    Of b allowed circuits, a wavelength carries at most min(g, those between its nodes). And if the
    last of k full wavelengths would carry r, then min(r, those) adds up to at least rk.
    """
    need(ring.kind == "upsr", "this bound is not for this architecture")
    need((len(rows) + len(ring.installed) + 1) << ring.size <= MOST_SUMS, "the bound is too large")
    total = 0
    values = [0] * (1 << ring.size)  # by set of nodes
    for row in rows:
        circuits = ring.allowed(row["circuits"])
        multiplier = whole(row["multiplier"])
        cap = whole(row["cap"], 1)
        size = sum(circuits.values())
        count = up(size, ring.slots)
        need(cap in (ring.slots, size - ring.slots * (count - 1)), "a row has a wrong cap")
        total += multiplier * min(size, cap * count)
        inside = [0]
        for node in range(ring.size):
            towards = [0]
            for other in range(node):
                towards += [n + circuits.get((other, node), 0) for n in towards]
            inside += [a + b for a, b in zip(inside, towards)]
        values = [value + multiplier * min(cap, n) for value, n in zip(values, inside)]
    for w in range(len(ring.wavelengths)):  # each costs its ADMs, less the value that it carries
        if w <= len(ring.installed):
            kept = sum(1 << node for node in ring.installed[w]) if w < len(ring.installed) else 0
            sizes = ((s, bin(s).count("1")) for s in range(len(values)) if s & kept == kept)
            least = min(k * divisor - values[s] for s, k in sizes if k <= ring.most_nodes)
        total += least
    return ceil(Fraction(total, divisor))


def check_fit(ring: Ring, fits: Any) -> None:
    proof = check_one_form(fits, FITS, "fits")
    is_plan = proof in ("legs", "plan")
    need(is_plan == (ring.traffic_form == "services"), "the proof is for other traffic")
    need(is_plan == ("cards" in ring.design), "only a slot plan checks cards")
    if is_plan:
        check_services(ring, fits)
    elif proof == "routes":
        check_routes(ring, fits["routes"])
    else:
        check_limits(ring, fits)


def least_adms(ring: Ring, bounds: Any) -> int:
    need(ring.kind in SHARES and (ring.matrices or ring.limits), "no bound applies here")
    need("cards" not in ring.design, "no bound here checks cards")
    least = max(counting_bounds(ring))
    for bound in bounds:
        if check_one_form(bound, BOUNDS, "bounds") == "rows":
            proved = node_set_bound(ring, bound["rows"], whole(bound["divisor"], 1))
        else:
            proved = density_bound(ring, ring.allowed(bound["circuits"]))
        need(whole(bound["adms"]) <= proved, "a lower bound is higher than its proof")
        least = max(least, bound["adms"])
    return least


def bound_claim(wavelengths: int, least: int, is_met: bool) -> str:
    claim = f"Every design on {wavelengths} or fewer wavelengths has at least {least} ADMs"
    return f"{claim}, so this one is optimal" if is_met else claim


def claims_of(ring: Ring, certificate: Any) -> Iterator[tuple[str, bool]]:
    """Each claim, with whether it is verified. The first is the verdict."""
    need(certificate["verdict"] in PROOFS, "its verdict is not one that this verifier knows")
    check_form(certificate, {**HEAD, **PROOFS[certificate["verdict"]]}, "the certificate")
    fits = certificate.get("fits")
    adms = sum(ring.adms)
    if certificate["verdict"] == "infeasible":
        if "fails" in certificate:
            check_failure(ring, certificate["fails"])
        yield "The design fails on some allowed traffic", "fails" in certificate
    else:
        check_equipment(ring)
        if fits:
            check_fit(ring, fits)
        claim = f"The design, with {adms} ADMs, carries all allowed traffic within its limits"
        reserves = [reserve_claim(ring, n, fits or {}) for n in range(len(ring.reserves))]
        need(reserves or "pool_proofs" not in (fits or {}), "a proof is for no reserve")
        yield claim, bool(fits) and all(is_proved for _, is_proved in reserves)
        if fits and reserves:
            yield "The listed services fit, and no slot or port that is set aside is in use", True
            yield from reserves
        if fits and "cards" in ring.design:
            yield f"It costs {cost_of(ring)}", True
    if "bounds" in certificate:
        least = least_adms(ring, certificate["bounds"])
        yield bound_claim(len(ring.wavelengths), least, bool(fits) and least == adms), True
    for claim in certificate["not_certified"]:
        yield claim, False


def main(arguments: list[str]) -> int:
    try:
        need(len(arguments) == 1, "name one file: python3 verify.py certificate.json")
        need(Path(arguments[0]).stat().st_size <= MOST_BYTES, "the file is larger than 300 MB")
        certificate = json.loads(Path(arguments[0]).read_bytes(), object_pairs_hook=without_repeats)
        need(certificate["version"] == 1, "it is of a version that this verifier does not know")
        ring = Ring(certificate["problem"], certificate["design"])
        print(f"The certificate is about this problem and design:\n{ring}\n", flush=True)
        claims = list(claims_of(ring, certificate))
    except (RefusedError, OSError) as error:
        print(f"REFUSED: {error}")
    except Exception as error:  # whatever is wrong with it, it proves nothing
        print(f"REFUSED: the certificate is damaged: {error!a:.100}")
    else:
        for claim, is_verified in claims:
            print(f"{'verified:     ' if is_verified else 'not certified:'} {ascii(claim)[1:-1]}")
        return 0 if claims[0][1] else 1
    return 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
