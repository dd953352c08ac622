"""Deciding whether services fit a design that comes without a slot plan."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import islice, pairwise, permutations
from math import ceil

import attrs

from groomkit import (
    Context,
    Design,
    InfeasibleError,
    Need,
    UndecidedError,
    Workload,
    counted,
    listed,
)
from groomkit_builtin.services.junctions import Junctions, require_optics
from groomkit_builtin.services.plans import Choice, Runs
from groomkit_builtin.services.pools import Pool, PoolProgram
from groomkit_builtin.services.routes import TOO_MANY_ROUTES, Route, all_routes

LARGEST_SLOT_PROGRAM = 20_000  # variables
LARGEST_PROGRAM_WITH_LEGS = 2000  # variables
MOST_PAIRS_NAMED = 6


def pools_of(workload: Workload, design: Design) -> list[Pool]:
    return [
        Pool(capacity, sites, wavelength)
        for wavelength, sites in enumerate(design.wavelengths)
        if sites
        for capacity in workload.capacities_of(design.cards[wavelength])
    ]


def by_scenario(workload: Workload) -> Iterator[tuple[str, dict[Need, int]]]:
    """The counts of each scenario, after the words with which a message about it starts."""
    counts: list[dict[Need, int]] = [{} for _ in workload.scenarios]
    for need, count in workload.counts.items():
        counts[need.scenario][need] = count
    for label, own in zip(workload.scenarios, counts, strict=True):
        yield (f"in scenario {label}, " if len(counts) > 1 else ""), own


def refute_by_flow(workload: Workload, design: Design, switches: frozenset[int]) -> None:
    """Raise `InfeasibleError` if the protected services would not fit even when split.

    Those that have a choice of routes are left out.
    """
    pools = pools_of(workload, design)
    usable = _usable_routes(pools, switches)
    for where, counts in by_scenario(workload):
        protected = Counter[Need]()
        for need, count in counts.items():
            routes = list(islice(usable(need), 2))
            if not routes:
                raise InfeasibleError(where + _why_homeless(need, workload, design, switches))
            if len(routes) == 1 and not need.is_on_arc:
                protected.update(dict.fromkeys(routes[0].legs, count))
        if protected and (overload := _overload(protected, pools, workload)):
            raise InfeasibleError(where + overload)


def _usable_routes(
    pools: Sequence[Pool], switches: frozenset[int]
) -> Callable[[Need], Iterator[Route]]:
    """For any need, the routes of which some pool takes each leg."""
    joined = {ends for pool in pools for ends in permutations(pool.sites, 2)}
    has_pool = cache(lambda leg: any(pool.takes(leg) for pool in pools))

    def routes(need: Need) -> Iterator[Route]:
        first, last = need.ends
        for stops in need.routes():
            if joined.issuperset(pairwise([first, *stops, last])):
                route = Route(stops, need.legs_via(stops, switches))
                if route.switches <= switches and all(map(has_pool, route.legs)):
                    yield route

    return routes


def _why_homeless(need: Need, workload: Workload, design: Design, switches: frozenset[int]) -> str:
    order = next(order for order in workload.orders if order.need == need)
    names = workload.problem.ring.names
    route = Route(need.via, need.legs_via(need.via, switches))
    if lacking := route.switches - switches:
        return f"{order} is live through a cross-connect at {names(lacking)[0]}, which has none"
    pools = pools_of(workload, design)
    leg = next(leg for leg in route.legs if not any(pool.takes(leg) for pool in pools))
    cause = "share no wavelength"
    if leg.wavelength is not None:
        cause = f"cannot have it on wavelength {leg.wavelength + 1}, where it is live"
    elif design.common(*leg.ends):
        cause += " that can take it"
    if need.via:
        return (
            f"{order} must go via {listed(names(need.via))}, and {listed(names(leg.ends))} {cause}"
        )
    if need.hubs:
        cause += ", and no route through the hubs joins them"
    return f"the two sites of {order} {cause}"


def _overload(counts: Mapping[Need, int], pools: list[Pool], workload: Workload) -> str | None:
    import networkx as nx

    # A slot of an OTUCn is four of the others, which matters only where both kinds of line meet.
    widths = {pool: 4 if pool.capacity.card.line.startswith("OTUC") else 1 for pool in pools}
    unit = "slots of 1.25G"
    if len(set(widths.values())) == 1:
        widths = dict.fromkeys(pools, 1)
        unit = "slots"
    groups = defaultdict(list)
    for need in counts:
        groups[need.slot_group].append(need)
    graph: nx.DiGraph[object] = nx.DiGraph()
    for needs in groups.values():
        usable = [pool for pool in pools if any(map(pool.takes, needs))]
        size = min(pool.capacity.rows[0].weights[needs[0].kind] * widths[pool] for pool in usable)
        shares = ceil(sum(counts[need] for need in needs) / needs[0].sharing)
        graph.add_edge("in", needs[0], capacity=shares * size)
        for pool in usable:
            graph.add_edge(needs[0], pool)
            graph.add_edge(pool, "out", capacity=pool.capacity.slots * widths[pool])
    carried, (_, beyond) = nx.minimum_cut(graph, "in", "out")
    if carried == graph.out_degree("in", weight="capacity"):
        return None
    stuck = [needs[0] for needs in groups.values() if needs[0] not in beyond]
    full = [pool for pool in pools if any(pool in graph[need] for need in stuck)]
    pairs = list(dict.fromkeys("-".join(workload.problem.ring.names(n.ends)) for n in stuck))
    if len(pairs) > MOST_PAIRS_NAMED:
        pairs[MOST_PAIRS_NAMED:] = [counted(len(pairs) - MOST_PAIRS_NAMED, "more pair")]
    needed = sum(graph["in"][need]["capacity"] for need in stuck)
    room = sum(graph[pool]["out"]["capacity"] for pool in full)
    noun = "wavelengths" if len(full) > 1 else "wavelength"
    numbers = listed((pool.wavelength or 0) + 1 for pool in full)
    return (
        f"services of {listed(pairs)} need {needed:,} {unit}, "
        f"and can only use {noun} {numbers}, with {room:,}"
    )


def pack_by_program(
    counts: Mapping[Need, int],
    pools: Sequence[Pool],
    context: Context,
    *,
    with_slots: bool,
    junctions: Junctions | None = None,
) -> tuple[dict[Need, list[Choice]], Runs]:
    """A wavelength and a way for each leg. The slots are only counted, unless `with_slots`.

    Raises `InfeasibleError` or `UndecidedError`.
    """
    model = _packing_program(counts, pools, junctions)
    if with_slots:
        if model.slot_variables() > LARGEST_SLOT_PROGRAM:
            raise UndecidedError("the slots add up on every span, but no slot plan was found")
        model.require_slots()
    if (values := model.program.solution(context)) is None:
        how = "whole: the slots or the ports run out, wherever each goes"
        if with_slots:
            how = "with each in the same aligned slots from end to end"
        if any(need.hubs for need in counts):
            how += ", direct or through the hubs"
        if any(need.group is not None for need in counts):
            how += ", if those of a diverse group share no span and no wavelength"
        raise InfeasibleError(f"the services do not fit {how}")
    choices: dict[Need, list[Choice]] = defaultdict(list)
    for need, route, places in model.loads(values):
        spots = [(pool.wavelength or 0, way) for pool, way in places]
        choices[need].append(list(zip(route.legs, spots, strict=True)))
    runs = {
        (group, (pool.wavelength or 0, way)): starts
        for (group, pool, way), starts in model.runs(values)
    }
    return choices, runs


def _packing_program(
    counts: Mapping[Need, int], pools: Sequence[Pool], junctions: Junctions | None
) -> PoolProgram:
    switches = junctions.switches if junctions else frozenset()
    model = PoolProgram(counts, all_routes(counts, _usable_routes(pools, switches)))
    for pool in pools:
        model.add(pool)
    model.require_all()
    if model.choice.variables and model.program.size > LARGEST_PROGRAM_WITH_LEGS:
        raise UndecidedError(TOO_MANY_ROUTES)
    if junctions and junctions.optics is not None:
        require_optics(model.program, model.choice, junctions.workload, junctions.optics, None)
    return model


def pack_all_by_program(
    design: Design, junctions: Junctions, context: Context, *, with_slots: bool
) -> tuple[list[Choice], Runs]:
    """`pack_by_program` for each scenario, with the choices in the order of the list."""
    workload = junctions.workload
    pools = pools_of(workload, design)
    choices: dict[Need, list[Choice]] = {}
    runs: Runs = {}
    for where, counts in by_scenario(workload):
        pack = partial(pack_by_program, counts, pools, context, with_slots=with_slots)
        try:
            own_choices, own_runs = pack(junctions=junctions)
        except InfeasibleError as error:
            raise InfeasibleError(where + _why_not(error, pack, junctions)) from None
        choices |= own_choices
        runs |= own_runs
    return [choices[order.need].pop() for order in workload.orders], runs


def _why_not(error: InfeasibleError, pack: Callable[..., object], junctions: Junctions) -> str:
    """The optics are blamed unless the services fail with any number of them."""
    if junctions.optics is None:
        return str(error)
    try:
        pack(junctions=attrs.evolve(junctions, optics=None))
    except InfeasibleError:
        return str(error)
    except UndecidedError:
        return f"{error}, with the optics that it has for patches"
    return "some services must be patched at a hub, and there are too few optics for that"


def require_room_for_live_services(workload: Workload, context: Context) -> None:
    """Raise `InfeasibleError` if no card holds the services that are pinned to one wavelength."""
    pinned = defaultdict(list)
    for order in workload.orders:
        if order.need.wavelength is not None:
            pinned[order.need.wavelength].append(order)
    for wavelength, orders in sorted(pinned.items()):
        counts = Counter(order.need for order in orders)
        kept = workload.problem.installed.padded(wavelength + 1)
        sites = kept.wavelengths[wavelength].union(*(need.ends for need in counts))
        capacities = [own for own in workload.capacities if own.card.orderable]
        if kept.wavelengths[wavelength]:
            capacities = workload.capacities_of(kept.cards[wavelength])
        pools = [Pool(own, sites, wavelength) for own in capacities if len(sites) <= own.most_sites]
        if not any(_may_fit(counts, pool, context) for pool in pools):
            raise InfeasibleError(
                f"no design exists: the live services of wavelength {wavelength + 1} do not fit on "
                f"it together, starting with {orders[0]}"
            )


def _may_fit(counts: Mapping[Need, int], pool: Pool, context: Context) -> bool:
    try:
        for with_slots in (False, True):
            with suppress(UndecidedError):
                pack_by_program(counts, [pool], context, with_slots=with_slots)
    except InfeasibleError:
        return False
    return True
