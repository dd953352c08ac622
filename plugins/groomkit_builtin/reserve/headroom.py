"""What can still be sold on a plan: at every site at once, and for each pair alone."""

from collections.abc import Iterator, Mapping, Sequence

import attrs
import numpy as np

from groomkit import (
    Architecture,
    Context,
    Design,
    InputError,
    Matrix,
    NodeLimits,
    PerNode,
    Plan,
    Problem,
    Reserve,
    Sellable,
    service_kind,
)
from groomkit_builtin.node_limits.traffic import TAllowable
from groomkit_builtin.reserve.batches import orders_alone
from groomkit_builtin.reserve.drawing import direct_pools, spare_legs
from groomkit_builtin.reserve.free_room import FreeRoom, Pair
from groomkit_builtin.reserve.packing import Packer, Packing
from groomkit_builtin.reserve.proof import as_design
from groomkit_builtin.reserve.refutation import failing_batches, pair_packings

USUAL_ON_OTN = ("1GE", "STM-16", "10GE", "40GE", "100GE", "400GE")
USUAL_ON_SDH = ("E1", "STM-1", "STM-4", "1GE", "STM-16", "STM-64")
WORK_FOR_PAIRS, WORK_FOR_BATCHES = 24_000, 12_000  # of all kinds and scenarios together
WORK_OF_A_PROOF, WORK_OF_A_QUICK_PROOF = 1e8, 1e7


def sellable_on(context: Context, design: Design, plan: Plan) -> Iterator[Sellable]:
    """The plan has no pools, since what a reserve has set aside can be sold."""
    problem = context.problem
    plain_ring = context.registry.find(Architecture, "upsr").create()
    reserves = [Reserve(name, _limited(1), plain_ring) for name in _kinds(problem, design)]
    workload = attrs.evolve(problem, reserves=reserves).workload
    assert workload is not None
    workload = workload.for_design(design)
    cards = [own for name in {*design.cards} if name for own in workload.capacities_of(name)]
    known = _own_kinds(problem)
    taken = []
    for place, need in enumerate(workload.reserve_needs):
        on_any_way = attrs.evolve(need, ways=(None, "clockwise"))
        if need.kind.name in known or any(own.size(on_any_way) for own in cards):
            taken.append(place)
    for turn, place in enumerate(taken):
        scenarios = range(len(workload.scenarios))
        rooms = [FreeRoom.of(workload, design, plan, place, own) for own in scenarios]
        share = context.share(1 / (len(taken) - turn))
        yield _sellable(reserves[place], rooms, share, 0 if context.in_a_hurry else 1 / len(taken))


def _limited(limit: int) -> TAllowable:
    return TAllowable(PerNode.parse(limit))


def _own_kinds(problem: Problem) -> list[str]:
    """Those of the list and of the reserve."""
    assert problem.workload is not None
    kinds = [kind for _, kind in problem.workload.rows]
    return [kind.name for kind in [*kinds, *(own.kind for own in problem.workload.reserve_needs)]]


def _kinds(problem: Problem, design: Design) -> list[str]:
    """From the slowest to the fastest, each by one name."""
    defined = {kind.name: kind for kind in problem.traffic.defined_services()}
    names = [*_own_kinds(problem), *defined]
    names += USUAL_ON_OTN if problem.cards[0].family == "OTN" else USUAL_ON_SDH
    for card in problem.cards:
        if card.name in design.cards:
            names += [name for group in card.port_groups for name in group.services]
    resized = {usual.name: own for name, own in defined.items() if (usual := service_kind(name))}
    kinds = {}
    for name in names:
        usual = service_kind(name)
        if kind := defined.get(name) or (usual and resized.get(usual.name, usual)):
            kinds[kind.name] = kind
    return sorted(kinds, key=lambda name: kinds[name].megabits)


def _sellable(
    reserve: Reserve, rooms: Sequence[FreeRoom], context: Context, effort: float
) -> Sellable:
    for_pairs = Packer(context.share(0.5), effort * WORK_FOR_PAIRS)
    packer = Packer(context, effort * WORK_FOR_BATCHES)
    packings = [pair_packings(room, for_pairs) for room in rooms]
    pairs = np.zeros((rooms[0].nodes,) * 2, np.int32)
    are_pairs_exact = True
    for pair in packings[0]:
        pairs[pair, pair[::-1]] = min(own[pair].placed for own in packings)
        are_pairs_exact &= bool(pairs[pair] == min(own[pair].most for own in packings))
    limit = int(min(pairs[pair] for pair in packings[0]))
    for room in rooms if len(pairs) > 2 else ():
        limit = _largest_limit(room, limit, packer)
    batch = _failing_batch(reserve, limit + 1, rooms, packings, packer)
    return Sellable(reserve.service, limit, batch is not None, batch, pairs, are_pairs_exact)


def _largest_limit(room: FreeRoom, most: int, packer: Packer) -> int:
    proved = 0
    unproved = most + 1
    while unproved - proved > 1:
        middle = (proved + unproved) // 2
        if _is_proved(room, middle, packer):
            proved = middle
        else:
            unproved = middle
    return proved


def _is_proved(room: FreeRoom, limit: int, packer: Packer) -> bool:
    peaks = [limit] * room.nodes
    if any(spare_legs(room, hub, peaks, packer) is not None for hub in room.need.hubs):
        return True
    granularity, design = as_design(direct_pools(room, peaks), peaks)
    return design is not None and _theorem_one(peaks, packer.context, granularity, design) is True


def _theorem_one(
    peaks: Sequence[int], context: Context, granularity: int, design: Design
) -> Matrix | bool:
    """True if it is proved, a counterexample if it is refuted, and else False."""
    nodes = len(peaks)
    for pair in [(i, j) for j in range(nodes) for i in range(j)]:
        if not design.common(*pair):  # the usual case, which needs no compiled code
            matrix = np.zeros((nodes, nodes), np.int32)
            matrix[pair, pair[::-1]] = 1
            return matrix
    with context.clock.paused():
        from groomkit_builtin.node_limits import theorem_one

        theorem_one.load()
    work = WORK_OF_A_QUICK_PROOF if context.in_a_hurry else WORK_OF_A_PROOF
    proof = theorem_one.Proof(NodeLimits(tuple(peaks)), granularity, design.wavelengths)
    if proof.advance(work, context) is None:
        proof.hunt(work / 2, context)
    return proof.counterexample() if proof.proved is False else bool(proof.proved)


def _failing_batch(
    reserve: Reserve,
    limit: int,
    rooms: Sequence[FreeRoom],
    packings: Sequence[Mapping[Pair, Packing]],
    packer: Packer,
) -> Matrix | None:
    context = packer.context
    peaks = [limit] * rooms[0].nodes
    try:
        orders = orders_alone(context, attrs.evolve(reserve, traffic=_limited(limit)))
    except InputError:  # past the largest limit that a class may have
        return None

    def hunt(granularity: int, design: Design) -> Matrix | None:
        found = _theorem_one(peaks, context, granularity, design)
        return None if isinstance(found, bool) else found

    for room, alone in zip(rooms, packings, strict=True):
        for batch in failing_batches(room, alone, peaks, orders, hunt, packer):
            return batch
    return None
