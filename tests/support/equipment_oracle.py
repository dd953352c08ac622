"""Typed ports, shelves and optics, plainly and by brute force. No code of the product's."""

from collections import Counter, namedtuple
from functools import cache

PlainItem = namedtuple("PlainItem", "name kind price width names sold", defaults=(0, (), True))
# Other names by which a port or an optic takes some services.
ALSO = {
    "GbE": {"1GE"},
    "OC-3": {"STM-1"},
    "OC-48": {"STM-16"},
    "10G": {"10GE", "ODU2e", "STM-64"},
    "SFP": {"E1", "T1", "DS3", "STM-1", "STM-4", "1GE", "STM-16"},
    "QSFP+": {"40GE", "STM-256"},
}


def takes(names, kind):
    return not names or any(kind in ALSO.get(name, {name}) for name in names)


def has_ports(groups, ends):
    """Whether each end gets a port of its own. An end is a kind, with its pinned port or None."""
    pinned = [port for _, port in ends if port is not None]
    if len(set(pinned)) < len(pinned):
        return False
    states = {tuple(count for count, _ in groups)}  # the free ports of each group
    for kind, port in ends:
        fitting = []
        first = 0
        for group, (count, names) in enumerate(groups):
            if takes(names, kind) and (port is None or first <= port < first + count):
                fitting.append(group)
            first += count
        states = {_less(free, group, 1) for free in states for group in fitting if free[group]}
    return bool(states)


def _less(amounts, index, amount):
    return (*amounts[:index], amounts[index] - amount, *amounts[index + 1 :])


def price_of_shelves(items, racks, widths):
    """Of the new shelves at one site, or None. `widths` are its cards', by wavelength."""
    shelves = [item for item in items if item.kind == "shelf"]
    if not shelves:
        return 0
    waiting = dict(widths)
    gaps = []
    for shelf, slots in racks:
        picture = ["."] * shelf.width
        for first, wavelength in slots:
            width = waiting.pop(wavelength)
            picture[first : first + width] = "x" * width
        gaps += map(len, "".join(picture).split("x"))
    sold = tuple(shelf for shelf in shelves if shelf.sold)
    return _racked(tuple(filter(None, waiting.values())), tuple(gaps), sold)


@cache
def _racked(widths, gaps, shelves):
    if not widths:
        return 0
    width, rest = widths[0], widths[1:]
    options = [(0, _less(gaps, i, width)) for i, gap in enumerate(gaps) if gap >= width]
    options += [(own.price, (*gaps, own.width - width)) for own in shelves if own.width >= width]
    prices = [(price, _racked(rest, after, shelves)) for price, after in options]
    return min((now + later for now, later in prices if later is not None), default=None)


def price_of_optics(items, at_hand, services):
    """Of the new optics at one site. No two optics may have one price."""
    sold = tuple(item for item in items if item.kind == "optic" and item.sold)
    at_hand = tuple(at_hand)
    most = Counter()
    for scenario in {s.scenario for s in services}:
        kinds = tuple(s.kind for s in services if s.scenario == scenario for _ in range(s.count))
        most |= Counter(_bought(kinds, at_hand, sold)[2])
    return sum(optic.price * count for optic, count in most.items())


@cache
def _bought(kinds, at_hand, sold):
    """The ports left without an optic, the price, and what is bought: the least of these."""
    if not kinds:
        return 0, 0, ()
    bare, price, bought = _bought(kinds[1:], at_hand, sold)
    options = [(bare + 1, price, bought)]
    options += [(bare, price + o.price, (*bought, o)) for o in sold if takes(o.names, kinds[0])]
    for index, optic in enumerate(at_hand):
        if takes(optic.names, kinds[0]):
            options.append(_bought(kinds[1:], at_hand[:index] + at_hand[index + 1 :], sold))
    return min(options, key=lambda option: option[:2])


def assert_valid_equipment(design, scenarios):
    """Hold a design's JSON against its own price list. `scenarios` are lists of routed legs."""
    prices = {entry["name"]: entry for entry in design["price_list"]}
    for leg in (leg for legs in scenarios for leg in legs):
        groups = prices[design["cards"][leg["wavelength"] - 1]].get("port_groups", [])
        ports = [group.get("services") for group in groups for _ in range(group["count"])]
        for port in filter(None, [leg["source_port"], leg["target_port"]]):
            assert not groups or takes(ports[port - 1], leg["service"])
    before = _equipment(design["keep"] or {"wavelengths": []})
    assert not before - _equipment(design)
    assert all(prices[name].get("orderable", True) for name, *_ in _equipment(design) - before)
    for site in design["nodes"]:
        fittings = [own for own in design.get("fittings", []) if own["site"] == site]
        _assert_racked(design, prices, site, fittings)
        for legs in scenarios:
            ends = [(leg, end) for leg in legs for end in ("source", "target") if leg[end] == site]
            kinds = [leg["service"] for leg, end in ends if leg[f"{end}_port"]]
            assert has_optics(prices.values(), fittings, kinds)


def _equipment(design):
    """Every card and fitting, with its place."""
    found = Counter()
    for w, sites in enumerate(design["wavelengths"]):
        found.update((design["cards"][w], site, w) for site in sites)
    for own in design.get("fittings", []):
        found[own["item"], own["site"]] += own["quantity"]
    return found


def _assert_racked(design, prices, site, fittings):
    if not any(entry.get("kind") == "shelf" for entry in prices.values()):
        return
    lit = [w for w, sites in enumerate(design["wavelengths"], 1) if site in sites]
    widths = {w: prices[design["cards"][w - 1]].get("width", 1) for w in lit}
    switches = [own for own in fittings if prices[own["item"]]["kind"] == "cross-connect"]
    assert sum(own["quantity"] for own in switches) <= 1
    widths[None] = sum(prices[own["item"]].get("width", 0) for own in switches)
    for own in fittings:
        taken = [
            s for first, w in own.get("slots", []) for s in range(first, first + widths.pop(w))
        ]
        assert len(set(taken)) == len(taken)
        assert all(1 <= slot <= prices[own["item"]]["width"] for slot in taken)
    assert not any(widths.values())
    for old in (design["keep"] or {}).get("fittings", []):
        if old["site"] == site and old.get("slots"):
            same = [own.get("slots", []) for own in fittings if own["item"] == old["item"]]
            assert any(all(slot in slots for slot in old["slots"]) for slots in same)


def has_optics(entries, fittings, kinds):
    """Whether a site's optics serve all of its ports for which one is sold."""
    optics = [entry for entry in entries if entry.get("kind") == "optic"]
    sold = [optic["services"] for optic in optics if optic.get("orderable", True)]
    groups = [
        (own["quantity"], optic["services"])
        for own in fittings
        for optic in optics
        if own["item"] == optic["name"]
    ]
    return has_ports(groups, [(kind, None) for kind in kinds if any(takes(n, kind) for n in sold)])
