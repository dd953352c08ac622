"""Drawing pools from what a plan leaves free."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, count

import attrs
import numpy as np

from groomkit import ReservePool
from groomkit_builtin.reserve.free_room import FreeRoom, FreeWavelength, Hop, Way
from groomkit_builtin.reserve.packing import Legs, Packer
from groomkit_builtin.reserve.proof import as_design

MOST_WAVELENGTHS_TO_PROVE = 128


def direct_pools(room: FreeRoom, peaks: Sequence[int]) -> list[ReservePool]:
    """All that is free, or as much of it as makes a ring small enough to prove."""
    room = room.unshared()
    pools = [*_whole_pools(room, peaks)]
    if room.need.is_on_arc:
        pools += _pools_for_pairs(room, peaks, pools)
    for step in count(1):
        rounded = [own for pool in pools if (own := _rounded(pool, step, peaks))]
        design = as_design(rounded, peaks)[1]
        if design is not None and len(design.wavelengths) <= MOST_WAVELENGTHS_TO_PROVE:
            return rounded
    raise AssertionError


def _whole_pools(room: FreeRoom, peaks: Sequence[int]) -> Iterator[ReservePool]:
    """For all the sites of each wavelength. They are taken out of the room."""
    for free in list(room.wavelengths.values()):
        sites = [site for site, ports in free.ports.items() if ports and peaks[site]]
        if len(sites) < 2:
            continue
        ends = sites[0], sites[-1]
        is_one_stretch = len(sites) == 2 or len(room.need.ways) == 1
        for way in free.ways if is_one_stretch else [None]:
            own = room.wavelengths[free.number]
            ends_here = sorted(min(own.ports[site], peaks[site]) for site in sites)
            size = min(own.places(ends, way), sum(ends_here) // 2, sum(ends_here[:-1]))
            if size:
                ports = {site: min(own.ports[site], peaks[site], size) for site in sites}
                yield _pool(room, free.number, way, size, ports)
                own = own.after(Hop(ends, ()), way, size)
                left = {site: n - ports.get(site, 0) for site, n in own.ports.items()}
                room.wavelengths[free.number] = attrs.evolve(own, ports=left)


def _pools_for_pairs(
    room: FreeRoom, peaks: Sequence[int], others: Sequence[ReservePool]
) -> Iterator[ReservePool]:
    """On single arcs, for the pairs that the others leave short."""
    for pair in combinations(range(room.nodes), 2):
        wanted = min(peaks[site] for site in pair)
        for pool in others:
            wanted -= min(dict(pool.ports).get(site, 0) for site in pair)
        hop = Hop(pair, pair)
        for free in room.joining(pair):
            for way in free.ways:
                own = room.wavelengths[free.number]
                if (size := min(own.most(hop, way), wanted)) > 0:
                    yield _pool(room, free.number, way, size, dict.fromkeys(pair, size))
                    room.wavelengths[free.number] = own.after(hop, way, size)
                    wanted -= size


def _pool(room: FreeRoom, number: int, way: Way, size: int, ports: dict[int, int]) -> ReservePool:
    need = room.need
    return ReservePool(need.kind.name, number, size, ports, scenario=need.scenario, direction=way)


def _rounded(pool: ReservePool, step: int, peaks: Sequence[int]) -> ReservePool | None:
    """So that its places come in multiples of the step."""
    ports = {site: n if n >= peaks[site] else n - n % step for site, n in pool.ports}
    return _resized(pool, pool.room - pool.room % step, ports)


def _resized(pool: ReservePool, size: int, ports: dict[int, int]) -> ReservePool | None:
    ports = {site: min(n, size) for site, n in ports.items() if n and size}
    return attrs.evolve(pool, room=size, ports=ports) if len(ports) > 1 else None


def trimmed(
    pools: Sequence[ReservePool], suffice: Callable[[list[ReservePool]], bool]
) -> list[ReservePool]:
    """With as little room in each as will do, so that other kinds find some."""
    kept: list[ReservePool] = []
    for place, pool in enumerate(pools):
        best: ReservePool | None = pool
        failed = -1
        enough = pool.room
        while enough - failed > 1:
            size = (failed + enough) // 2
            smaller = _resized(pool, size, dict(pool.ports))
            if suffice([*kept, *filter(None, [smaller]), *pools[place + 1 :]]):
                best = smaller
                enough = size
            else:
                failed = size
        kept += filter(None, [best])
    return kept


def hub_pools(
    room: FreeRoom, hub: int, peaks: Sequence[int], packer: Packer
) -> list[ReservePool] | None:
    """Spare legs that are patched at the hub; None if too few are found."""
    patched = attrs.evolve(room.unshared(), switches=frozenset())
    if (legs := spare_legs(patched, hub, peaks, packer)) is None:
        return None
    return [
        attrs.evolve(_pool(room, number, way, size, dict.fromkeys(hop.ends, size)), hub=hub)
        for (hop, number, way), size in legs.items()
    ]


def spare_legs(room: FreeRoom, hub: int, peaks: Sequence[int], packer: Packer) -> Legs | None:
    """From each site, a leg to the hub for every order that it may end."""
    wanted = {site: peak for site, peak in enumerate(peaks) if peak and site != hub}
    if not room.need.is_on_arc and room.need.sharing == 1:
        return _legs_by_flow(room, hub, wanted, peaks[hub])
    batch = {(min(site, hub), max(site, hub)): peak for site, peak in wanted.items()}
    packing = packer.pack(attrs.evolve(room, need=attrs.evolve(room.need, hubs=())), batch)
    return packing.legs if packing.placed == sum(batch.values()) else None


def _legs_by_flow(room: FreeRoom, hub: int, wanted: dict[int, int], at_hub: int) -> Legs | None:
    from scipy.sparse import csgraph, csr_array

    wavelengths = [free for free in room.wavelengths.values() if hub in free.ports]
    source = room.nodes + len(wavelengths)
    capacity = np.zeros((source + 2, source + 2), np.int32)
    capacity[source, list(wanted)] = list(wanted.values())
    for place, free in enumerate(wavelengths, room.nodes):
        capacity[list(free.ports), place] = list(free.ports.values())
        capacity[place, source + 1] = _legs_at_hub(room, free, hub, at_hub)
    flow = csgraph.maximum_flow(csr_array(capacity), source, source + 1)
    if flow.flow_value < sum(wanted.values()):
        return None
    amounts = flow.flow.toarray()[: room.nodes, room.nodes : source]
    legs = Legs()
    for site, place in np.argwhere(amounts > 0).tolist():
        ends = min(site, hub), max(site, hub)
        legs[Hop(ends, ends), wavelengths[place].number, None] = int(amounts[site, place])
    return legs


def _legs_at_hub(room: FreeRoom, free: FreeWavelength, hub: int, at_hub: int) -> int:
    """With a cross-connect, only the hub's own orders take its ports."""
    places = free.places((0, 1), None)
    if hub in room.switches and free.ports[hub] >= at_hub:
        return places
    return min(places, free.ports[hub])
