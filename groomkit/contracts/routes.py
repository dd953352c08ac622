"""The cells that say where a row may run: Via, Second Z-end and Diverse."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import attrs

from groomkit.contracts.choices import spelt_option
from groomkit.errors import InputError, at_place, suggestion
from groomkit.model.order import MOST_LEGS, Need, Order
from groomkit.model.routing import Direction, spans_between
from groomkit.model.service import Service
from groomkit.text import listed, name_key

if TYPE_CHECKING:
    from groomkit.contracts.problem import Problem

_COLUMNS = {"via": "Via", "second_target": "Second Z-end", "diverse": "Diverse", "path": "Path"}
_NO_HUBS = "; if the column holds something else, give --column Via=ignore"


def refuse_routes(rows: Sequence[Service]) -> None:
    """For rows that are counted in circuits, which have no routes of their own."""
    for row in rows:
        for field, column in _COLUMNS.items():
            if getattr(row, field):
                raise InputError(
                    f"{row.origin}: the column {column} is for whole services, and circuits "
                    "cannot follow it; give --line or --cards without --circuit and -g, or give "
                    + spelt_option("column", f"{column}=ignore")
                )


def as_services(row: Service, problem: "Problem") -> list[Service]:
    """The row, or the two halves of a dual-homed one, with the protection that each has here."""
    is_open = problem.architecture.is_open
    if not (is_open or row.second_target or row.diverse):
        return [row]
    if row.protection is None:
        row = attrs.evolve(row, protection="none")
    if row.is_protected:
        raise InputError(f"{row.origin}: {_why_unprotected(row)}; write none, or leave it blank")
    if not row.second_target:
        return [row]
    with at_place(row.origin):
        first, second = _ways_home(row, problem)
    half = attrs.evolve(row, second_target=None)
    return [
        attrs.evolve(half, path=first, other_home=row.second_target),
        attrs.evolve(half, path=second, other_home=row.target, target=row.second_target),
    ]


def _why_unprotected(row: Service) -> str:
    asked = f"the protection {row.protection!r:.30}"
    if row.second_target:
        return f"a dual-homed service is two unprotected ones, so it cannot have {asked}"
    if row.diverse:
        return f"a diverse service takes one arc, so it cannot have {asked}"
    return f"a chain has one way between two sites, so it cannot give {asked}"


def _ways_home(row: Service, problem: "Problem") -> tuple[Direction, Direction]:
    """Only one pair of ways shares no span: each home is reached without passing the other."""
    ring = problem.ring
    site, first, second = map(ring.index, (row.source, row.target, str(row.second_target)))
    if len({site, first, second}) < 3:
        raise InputError(
            "a dual-homed service needs three different sites; for two ways to one site, give it "
            "the protection 1+1, or two rows one value under Diverse"
        )
    if problem.architecture.is_open and (first < site) == (second < site):
        raise InputError(
            f"{row.source} is not between its homes {row.target} and {row.second_target} on the "
            f"chain {', '.join(ring.nodes)}; --nodes gives another order"
        )
    if row.path:
        raise InputError("a dual-homed service leaves its site both ways, so it has no path")
    if (first - site) % ring.size < (second - site) % ring.size:
        return "clockwise", "counterclockwise"
    return "counterclockwise", "clockwise"


def with_route(need: Need, row: Service, problem: "Problem") -> Need:
    """The need with the hubs that it may use, or with those that it must."""
    is_direct = row.diverse or row.other_home or need.wavelength is not None
    if not row.via:
        return need if is_direct else attrs.evolve(need, hubs=_on_the_way(need, problem.hub_sites))
    stops = _stops(row, problem)
    if stops and is_direct:
        raise InputError(
            f"a service that is dual-homed, diverse or held to a wavelength is direct, so it "
            f"cannot go via {row.via}"
        )
    if problem.ring.index(row.source) != need.ends[0]:
        stops.reverse()
    if need.keeps_arc and list(_on_the_way(need, stops)) != stops:
        raise InputError(f"the path {row.path} does not lead via {row.via}")
    return attrs.evolve(need, via=tuple(stops))


def _on_the_way(need: Need, hubs: Sequence[int]) -> tuple[int, ...]:
    """For a service that keeps to an arc: those on it, in the order in which it meets them."""
    first, last = need.ends
    others = [hub for hub in hubs if hub not in need.ends]
    if not need.keeps_arc:
        return tuple(others)
    if need.ways[0] == "clockwise":
        return tuple(sorted(hub for hub in others if first < hub < last))
    outside = (hub for hub in others if not first < hub < last)
    return tuple(sorted(outside, key=lambda hub: (hub > first, -hub)))


def _stops(row: Service, problem: "Problem") -> list[int]:
    text = str(row.via)
    sites = {name_key(name): site for site, name in enumerate(problem.ring.nodes)}
    names = (text,) if name_key(text) in sites else row.via_names
    advice = _NO_HUBS if row.place else ""
    stops = []
    for name in names:
        site = sites.get(name_key(name))
        if site is None:
            known = suggestion(name, problem.hubs or problem.ring.nodes)
            raise InputError(f"it goes via the unknown hub {name!r:.40}{known or advice}")
        if name_key(name) in map(name_key, (row.source, row.target)) or site in stops:
            raise InputError(f"it cannot go via {name}, where it has been or ends; write none")
        if site not in problem.hub_sites:
            option = spelt_option("hub", problem.ring.nodes[site])
            raise InputError(f"it goes via {name}, which is not a hub; give {option}{advice}")
        stops.append(site)
    if len(stops) >= MOST_LEGS:
        raise InputError(f"a service has at most {MOST_LEGS} legs, so it cannot go via {text}")
    return stops


def kept_apart(orders: Sequence[Order], problem: "Problem") -> list[Order]:
    """The orders, where those of a diverse group keep only ways on which they share no span."""
    groups = defaultdict(list)
    for order in orders:
        if order.need.group is not None:
            groups[order.need.group].append(order)
    found = list(orders)
    for own in groups.values():
        choices = list(_disjoint_ways([order.need for order in own], problem.ring.size, set()))
        pins = [order.need.wavelength for order in own if order.need.wavelength is not None]
        if not choices or len(set(pins)) < len(pins):
            raise InputError(_why_inseparable(own, has_ways=bool(choices)))
        for order, ways in zip(own, zip(*choices, strict=True), strict=True):
            kept = tuple(way for way in order.need.ways if way in ways)
            found[order.index] = attrs.evolve(order, need=attrs.evolve(order.need, ways=kept))
    return found


def _disjoint_ways(
    needs: Sequence[Need], nodes: int, taken: set[int]
) -> Iterator[tuple[Direction | None, ...]]:
    """There is one choice at most, except for two services with the same ends."""
    if not needs:
        yield ()
        return
    for way in needs[0].ways:
        spans = spans_between(*needs[0].ends, way, nodes)
        if taken.isdisjoint(spans):
            for others in _disjoint_ways(needs[1:], nodes, taken.union(spans)):
                yield way, *others


def _why_inseparable(orders: Sequence[Order], *, has_ways: bool) -> str:
    shared = "a wavelength" if has_ways else "a span"
    cause = f"whichever ways they take, {listed(orders[:4])} would share {shared}"
    if has_ways or any(order.live for order in orders):
        cause = f"where they are live or pinned, {listed(orders[:4])} share {shared}"
    service = orders[-1].service
    return f"{service.origin}: no routing separates the diverse group {service.diverse!r}: {cause}"
