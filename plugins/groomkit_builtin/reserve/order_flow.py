"""Sharing orders out among the pools. It is the flow of Theorem 1, so an allowed batch fits."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from groomkit import Need, Order
from groomkit_builtin.reserve.vacancies import Vacancy

Places = tuple[Vacancy, frozenset[int]]
"""Room in one pool for orders among some sites, whose ports cannot run out."""


def pools_for(
    orders: Sequence[Order], vacancies: Sequence[Vacancy], homes: Mapping[int, Vacancy]
) -> dict[int, Vacancy] | None:
    """A pool for each order, by its index; None if they do not fit.

    As many as can stay in their `homes`. The places with the most sites are kept for later orders.
    """
    import networkx as nx

    room = _room(orders, vacancies)
    alike: dict[tuple[Need, Vacancy | None], list[Order]] = defaultdict(list)
    for order in orders:
        alike[order.need, homes.get(order.index)].append(order)
    move = 1 + len(orders) * max((len(sites) for _, sites in room), default=0)
    graph: nx.DiGraph[object] = nx.DiGraph()
    graph.add_node("done", demand=len(orders))
    for places, count in room.items():
        graph.add_edge(places, "done", capacity=count)
    for (need, home), own in alike.items():
        graph.add_node((need, home), demand=-len(own))
        for vacancy, sites in room:
            if sites.issuperset(need.ends) and vacancy.suits(need):
                weight = len(sites) + (0 if home in (None, vacancy) else move)
                graph.add_edge((need, home), (vacancy, sites), weight=weight)
    try:
        _, flow = nx.network_simplex(graph)
    except nx.NetworkXUnfeasible:
        return None
    chosen = {}
    for key, own in alike.items():
        for order, (vacancy, _) in zip(own, Counter(flow[key]).elements(), strict=True):
            chosen[order.index] = vacancy
    return chosen


def _room(orders: Sequence[Order], vacancies: Sequence[Vacancy]) -> Counter[Places]:
    """No site ends more orders than the reserve allows, so the orders' own counts will serve."""
    room = Counter[Places]()
    needs = Counter(order.need for order in orders)
    for vacancy in vacancies:
        peaks = [0] * vacancy.nodes
        for need in filter(vacancy.suits, needs):
            for site in need.ends:
                peaks[site] += needs[need]
        room.update((vacancy, sites) for sites in vacancy.places(peaks))
    return room
