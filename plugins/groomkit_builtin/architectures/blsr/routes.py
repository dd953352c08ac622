"""Routes on the bidirectional ring, and the plain test that makes them a proof."""

import operator
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from groomkit import Circuit, Design, Detail, Direction, Leg, Matrix, Ring, Routing

DIRECTIONS: tuple[Direction, ...] = ("clockwise", "counterclockwise")


class Route(NamedTuple):
    """One circuit, from the lower node to the higher. A tuple, since a series has very many."""

    source: int
    target: int
    wavelength: int
    slot: int
    way: int
    """An index into `DIRECTIONS`."""


def spans_of(size: int, source: int, target: int, way: int) -> int:
    """The spans on the way, as bits: span s joins node s to the next."""
    clockwise = (1 << target) - (1 << source)
    return clockwise ^ ((1 << size) - 1) if way else clockwise


def covering(
    ring: Ring, ways: int, design: Design, routes: Iterable[Route], matrix: Matrix
) -> list[Route] | None:
    """Those of the routes that carry the matrix, if they are valid and enough.

    `ways` says how many of `DIRECTIONS` there are: a chain has only the first.
    """
    waiting, busy, used = matrix.tolist(), Counter[tuple[int, int]](), []
    for route in routes:
        source, target, wavelength, slot, way = route
        if not (0 <= source < target < ring.size and 0 <= wavelength < len(design.wavelengths)):
            return None
        if not waiting[source][target]:
            continue
        spans = spans_of(ring.size, source, target, way)
        has_adms = {source, target} <= design.wavelengths[wavelength]
        if (
            not has_adms
            or not 0 <= slot < ring.granularity
            or not 0 <= way < ways
            or busy[wavelength, slot] & spans
        ):
            return None
        busy[wavelength, slot] |= spans
        waiting[source][target] -= 1
        used.append(route)
    return used if len(used) == matrix.sum() // 2 else None


def along_chain(circuits: Iterable[tuple[int, int, int]]) -> list[Route]:
    """Slots for circuits that are given as source, target and wavelength.

    Taken from one end of a chain to the other, they need no more slots than their busiest span.
    """
    routes = []
    free: dict[int, list[tuple[int, int]]] = defaultdict(list)  # heaps: from which node, which slot
    for source, target, wavelength in sorted(circuits):
        slots = free[wavelength]
        slot = len(slots)
        if slots and slots[0][0] <= source:
            _, slot = heappop(slots)
        heappush(slots, (target, slot))
        routes.append(Route(source, target, wavelength, slot, 0))
    return routes


def _route_from_json(row: list[int]) -> Route:
    source, target, wavelength, slot, sign = map(operator.index, row)
    return Route(source - 1, target - 1, wavelength - 1, slot - 1, int(sign < 0))


def _route_to_json(route: Route) -> list[int]:
    """Source, target, wavelength and slot, each from 1, then 1 for clockwise or -1."""
    return [*(number + 1 for number in route[:4]), 1 - 2 * route.way]


ROUTES: Detail[list[list[Route]]] = Detail(
    "routes",
    lambda matrices, _: [list(map(_route_from_json, rows)) for rows in matrices],
    lambda matrices, _: [list(map(_route_to_json, sorted(routes))) for routes in matrices],
)


def routing_of(routes: Sequence[Route]) -> Routing:
    return Routing(
        tuple(
            Circuit((Leg(*route[:4], "counterclockwise" if route.way else "clockwise"),))
            for route in sorted(routes)
        )
    )


def routes_of(routing: Routing) -> list[Route]:
    legs = [circuit.legs[0] for circuit in routing.circuits]
    return [
        Route(leg.source, leg.target, leg.wavelength, leg.slot, int(leg.direction == DIRECTIONS[1]))
        for leg in legs
    ]
