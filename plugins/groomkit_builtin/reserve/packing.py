"""How many orders of a batch fit in what a plan leaves free."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from math import floor, isfinite

import attrs
import numpy as np

from groomkit import Context, Matrix
from groomkit_builtin.reserve.free_room import FreeRoom, Hop, Pair, Way, spans_of
from groomkit_builtin.support.solver import Program

Batch = Mapping[Pair, int]
Legs = Counter[tuple[Hop, int, Way]]
"""How many take each wavelength and way."""
Routes = Mapping[Pair, Sequence[tuple[Hop, ...]]]
# Work is counted in variables. A program costs some even if it has none.
WORK_OF_A_PROGRAM, LARGEST_PROGRAM, MOST_NODES = 60, 3000, 200


def batch_of(matrix: Matrix) -> Batch:
    return {(i, j): int(matrix[i, j]) for i, j in np.argwhere(np.triu(matrix)).tolist()}


@attrs.frozen
class Packing:
    placed: int
    """So many are proved to fit, on `legs`."""
    most: int
    """No more can."""
    legs: Legs


@attrs.define
class Packer:
    """First fit, and where that leaves a doubt an integer program, while its work lasts."""

    context: Context
    work: float

    def fails(self, room: FreeRoom, matrix: Matrix) -> bool:
        """Whether it is proved that the batch does not fit."""
        batch = batch_of(matrix)
        return self.pack(room, batch).most < sum(batch.values())

    def pack(self, room: FreeRoom, batch: Batch) -> Packing:
        routes = {}
        alone = {}
        most_legs: dict[Hop, int] = {}
        for pair in batch:
            every = list(room.routes(pair))
            most_legs |= {hop: room.most(hop) for hop in set().union(*every) - most_legs.keys()}
            each = {route: min(map(most_legs.__getitem__, route)) for route in every}
            routes[pair] = [route for route in every if each[route]]
            alone[pair] = min(sum(each.values()), *map(room.ports_at, pair))
        most = sum(min(count, alone[pair]) for pair, count in batch.items())
        scarcest_first = {pair: batch[pair] for pair in sorted(batch, key=alone.__getitem__)}
        placed, legs = _first_fit(room.copy(), scarcest_first, routes)
        # Through one hub, a pair loses nothing by filling its direct wavelengths first.
        is_simple = len(room.need.hubs) < 2 and not room.need.is_on_arc and room.need.sharing == 1
        packing = Packing(placed, placed if is_simple and len(batch) == 1 else most, legs)
        if packing.placed == packing.most or self.work <= 0 or self.context.stopped():
            return packing
        return self._by_program(room, batch, routes, packing)

    def _by_program(self, room: FreeRoom, batch: Batch, routes: Routes, known: Packing) -> Packing:
        """It counts slots and does not choose them, so on arcs its solution may not fit."""
        program = Program()
        users = defaultdict(list)
        for pair, count in batch.items():
            own = {route: program.variable(count, cost=-1) for route in routes[pair]}
            program.require_sum(own.values(), most=count)
            for route, variable in own.items():
                for hop in route:
                    users[hop].append((variable, -1))
        places = {}
        for hop, terms in users.items():
            for free in room.joining(hop.ends):
                for way in free.ways:
                    if most := free.most(hop, way):
                        places[hop, free.number, way] = program.variable(most)
                        terms.append((places[hop, free.number, way], 1))
            program.require(terms, 0, 0)
        _require_room(program, room, places)
        self.work -= WORK_OF_A_PROGRAM + program.size
        if program.size > LARGEST_PROGRAM:
            return known
        answer = program.minimise(self.context.share(0.5), nodes=MOST_NODES)
        self.work -= WORK_OF_A_PROGRAM * max(answer.nodes - 1, 0)
        if isfinite(answer.bound):
            known = attrs.evolve(known, most=min(known.most, floor(-answer.bound)))
        if answer.values is None or (placed := -program.cost_of(answer.values)) <= known.placed:
            return known
        legs = +Legs({place: int(answer.values[variable]) for place, variable in places.items()})
        return Packing(placed, known.most, legs) if _find_slots(room.copy(), legs) else known


def _require_room(
    program: Program, room: FreeRoom, places: Mapping[tuple[Hop, int, Way], int]
) -> None:
    at_port = defaultdict(list)
    on_line = defaultdict(list)
    on_arc = defaultdict(list)
    for (hop, number, way), variable in places.items():
        on_line[number].append(variable)
        on_arc[number, hop.ends, way].append(variable)
        for site in hop.with_ports:
            at_port[number, site].append(variable)
    for (number, site), variables in at_port.items():
        program.require_sum(variables, most=room.wavelengths[number].ports[site])
    for number, variables in on_line.items():
        program.require_sum(variables, most=room.wavelengths[number].services)
    on_span = defaultdict(list)
    for (number, ends, way), variables in on_arc.items():
        free = room.wavelengths[number]
        slots = program.variable(free.places(ends, way))
        terms = [(variable, 1) for variable in variables]
        program.require([*terms, (slots, -free.sharing)], most=free.shared.get((ends, way), 0))
        for span in spans_of(ends, way, room.nodes) if way else [0]:
            on_span[number, span].append((slots, free.free_runs(ends, way)))
    for (number, _), users in on_span.items():
        usable = 0
        for _, runs in users:
            usable |= runs
        most = usable.bit_count() // room.wavelengths[number].pieces
        program.require_sum((slots for slots, _ in users), most=most)


def _first_fit(room: FreeRoom, batch: Batch, routes: Routes) -> tuple[int, Legs]:
    legs = Legs()
    placed = 0
    for pair in batch:
        waiting = min(batch[pair], *map(room.ports_at, pair))
        for route in routes[pair]:
            if not waiting:
                break
            count = min(waiting, *map(room.most, route))
            for hop in route:  # an earlier leg may have taken what a later one counted on
                count = _take(room, hop, count, legs)
            placed += count
            waiting -= count
    return placed, legs


def _take(room: FreeRoom, hop: Hop, wanted: int, legs: Legs) -> int:
    """As many as there is room for, on the shorter arc first."""
    taken = 0
    for way in sorted(room.need.ways, key=lambda way: len(spans_of(hop.ends, way, room.nodes))):
        for free in room.joining(hop.ends):
            if taken == wanted:
                return taken
            if way in free.ways and (count := min(free.most(hop, way), wanted - taken)):
                room.wavelengths[free.number] = free.after(hop, way, count)
                legs[hop, free.number, way] += count
                taken += count
    return taken


def _find_slots(room: FreeRoom, legs: Legs) -> bool:
    """The longest arcs go first."""
    for place in sorted(legs, key=lambda own: -len(spans_of(own[0].ends, own[2], room.nodes))):
        hop, number, way = place
        if room.wavelengths[number].most(hop, way) < legs[place]:
            return False
        room.wavelengths[number] = room.wavelengths[number].after(hop, way, legs[place])
    return True
