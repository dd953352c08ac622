"""Allowed orders that a plan cannot take."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations
from math import ceil, gcd

import attrs
import numpy as np

from groomkit import MAX_SERVICES, Circuit, Context, Design, Leg, Matrix, Routing, Workload
from groomkit_builtin.reserve.batches import gains, hard_batches, rows_for
from groomkit_builtin.reserve.drawing import MOST_WAVELENGTHS_TO_PROVE, direct_pools
from groomkit_builtin.reserve.free_room import PLENTY, FreeRoom, FreeWavelength, Hop, Pair, Way
from groomkit_builtin.reserve.packing import Packer, Packing
from groomkit_builtin.reserve.proof import as_design
from groomkit_builtin.reserve.spare_legs import with_rows

Hunter = Callable[[int, Design], Matrix | None]
"""An allowed matrix that a ring of the paper, with that granularity, cannot carry."""
BATCHES_TO_TRY, PAIRS_TO_BLOCK = 12, 30


def pair_packings(room: FreeRoom, packer: Packer) -> dict[Pair, Packing]:
    """Of as many orders as each pair could have alone."""
    return {pair: packer.pack(room, {pair: PLENTY}) for pair in combinations(range(room.nodes), 2)}


def failing_batches(
    room: FreeRoom,
    alone: Mapping[Pair, Packing],
    peaks: Sequence[int],
    orders: Context,
    hunt: Hunter,
    packer: Packer,
) -> Iterator[Matrix]:
    """Allowed batches that are proved not to fit while the plan's services stay where they are."""
    problem = orders.problem
    for pair in sorted(alone, key=lambda pair: alone[pair].most):
        if alone[pair].most < min(peaks[site] for site in pair):
            matrix = np.zeros((room.nodes, room.nodes), np.int32)
            matrix[pair, pair[::-1]] = alone[pair].most + 1
            if problem.traffic.allows(problem.ring, matrix):
                yield matrix
    found = hunt(*_generous_ring(room))
    if found is not None and (room.is_plain or packer.fails(room, found)):
        yield found
    granularity, design = as_design(direct_pools(room, peaks), peaks)
    found = None if design is None else hunt(granularity, design)
    if found is not None and packer.fails(room, found):
        yield found
    ease = {pair: packing.most for pair, packing in alone.items()}
    for batch in hard_batches(orders, ease, BATCHES_TO_TRY if packer.work > 0 else 0):
        if packer.fails(room, batch):
            yield batch


def _generous_ring(room: FreeRoom) -> tuple[int, Design]:
    """Every card with one free port counts, and all free slots do."""
    places = Counter[frozenset[int]]()
    for free in room.wavelengths.values():
        sites = frozenset(site for site, ports in free.ports.items() if ports)
        if len(sites) > 1:
            most = max(free.places((min(sites), max(sites)), way) for way in free.ways)
            places[sites] += min(most, sum(free.ports.values()) // 2)
    granularity = gcd(*places.values()) or 1
    if places.total() > granularity * MOST_WAVELENGTHS_TO_PROVE:
        granularity = ceil(places.total() / MOST_WAVELENGTHS_TO_PROVE)
    wavelengths = [sites for sites, n in places.items() for _ in range(ceil(n / granularity))]
    return granularity, Design(wavelengths)


def fails_wherever_the_list_is(
    workload: Workload, design: Design, reserve: int, batch: Matrix, context: Context
) -> bool:
    """The list and the batch are checked as one list. The orders bring their own optics."""
    rows = rows_for(workload, reserve, batch)
    is_too_long = len(workload.orders) + sum(row.quantity for row, _ in rows) > MAX_SERVICES
    if is_too_long or workload.left_out:  # an order would be held to a ceased service's place
        return False
    problem = workload.problem
    fittings = problem.completed(design).fittings
    kept = tuple(own for own in fittings if problem.item(own.item).kind != "optic")
    details = {key: own for key, own in design.details.items() if key not in ("plan", "ports")}
    bare = attrs.evolve(design, fittings=kept, details=details)
    return with_rows(context, rows).check(bare).status == "infeasible"


def blocking_state(
    room: FreeRoom, alone: Mapping[Pair, Packing], orders: Context
) -> tuple[Routing, Pair] | None:
    """Allowed orders, placed so that one more of some pair finds no route. It may miss one."""
    if room.need.sharing > 1:
        return None
    for pair in sorted(alone, key=lambda pair: alone[pair].most)[:PAIRS_TO_BLOCK]:
        for by_ports in (False, True):
            if not orders.stopped() and (legs := _blockers(room.copy(), pair, by_ports, orders)):
                return Routing(tuple(Circuit((leg,), slots=leg.slots) for leg in legs)), pair
    return None


def _blockers(room: FreeRoom, pair: Pair, by_ports: bool, orders: Context) -> list[Leg]:
    """Direct orders that use up the slots, or the ports, of the pair's routes."""
    gate = orders.problem.traffic.gate(orders.problem.ring)
    matrix = np.zeros((room.nodes, room.nodes), np.int32)
    if not gains(matrix, pair, gate):
        return []
    legs = []
    for route in room.routes(pair):
        for hop in route:
            while all(map(room.most, route)):
                if (leg := _blocker(room, hop, by_ports, lambda p: gains(matrix, p, gate))) is None:
                    break
                legs.append(leg)
        if all(map(room.most, route)):
            return []
    return legs


def _blocker(
    room: FreeRoom, hop: Hop, by_ports: bool, is_admitted: Callable[[Pair], bool]
) -> Leg | None:
    for free in room.joining(hop.ends):
        if not any(free.most(hop, way) for way in free.ways):
            continue
        pairs = sorted(combinations(free.ports, 2), key=lambda own: len({*own} & {*hop.ends}))
        for ends in reversed(pairs) if by_ports else pairs:
            for way in free.ways:
                if free.most(Hop(ends, ends), way) and is_admitted(ends):
                    room.wavelengths[free.number] = free.after(Hop(ends, ends), way, 1)
                    return _lowest_leg(free, ends, way, room.need.run)
    return None


def _lowest_leg(free: FreeWavelength, ends: Pair, way: Way, run: int) -> Leg:
    runs = free.free_runs(ends, way)
    starts = [slot for slot in range(runs.bit_length()) if runs >> slot & 1][: free.pieces]
    slots = tuple(start + step for start in starts for step in range(run))
    return Leg(*ends, free.number, slots[0], way, slots=slots)
