"""Slow, plain answers to hold plugins against."""

from collections import Counter

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from groomkit.model.design import Design
from groomkit.model.ring import Ring
from groomkit.model.routing import Leg, Routing


def carries(ring: Ring, design: Design, matrix: ArrayLike) -> bool:
    """Decide with a plain maximum flow whether the plain ring routes one matrix.

    Parameters
    ----------
    ring
        The nodes and the granularity.
    design
        The ADMs to examine.
    matrix
        Circuits between each two nodes.

    Returns
    -------
    bool
        Whether every circuit finds a slot.

    Examples
    --------
    >>> carries(groomkit.Ring(2, 4), groomkit.Design([[0, 1]]), [[0, 5], [5, 0]])
    False
    """
    circuits = np.asarray(matrix)
    graph: nx.DiGraph[object] = nx.DiGraph()
    graph.add_nodes_from(["in", "out"])
    graph.add_edges_from(
        ((w, "out") for w in range(len(design.wavelengths))), capacity=ring.granularity
    )
    for pair in ring.pairs:
        graph.add_edge("in", pair, capacity=int(circuits[pair]))
        graph.add_edges_from((pair, wavelength) for wavelength in design.common(*pair))
    return bool(nx.maximum_flow_value(graph, "in", "out") == circuits.sum() // 2)


def routing_fault(ring: Ring, design: Design, matrix: ArrayLike, routing: Routing) -> str | None:
    """Say what is wrong with a routing, on any architecture.

    Parameters
    ----------
    ring
        The nodes and the granularity.
    design
        The ADMs to examine.
    matrix
        Circuits between each two nodes.
    routing
        The places that an architecture gave them.

    Returns
    -------
    str or None
        None if nothing is wrong.

    Examples
    --------
    >>> problem = groomkit.make_problem([[0, 2], [2, 0]], granularity=2)
    >>> design = groomkit.Design([[0, 1]])
    >>> routing = groomkit.route(problem, design).steps[0].routing
    >>> routing_fault(problem.ring, design, [[0, 2], [2, 0]], routing) is None
    True
    """
    wanted = np.asarray(matrix)
    if Counter((c.source, c.target) for c in routing.circuits) != +Counter(
        {p: int(wanted[p]) for p in ring.pairs}
    ):
        return "the circuits are not those of the matrix, each from its lower node to its higher"
    tuned = design.wavelengths if routing.tuning is None else routing.tuning
    for node in range(ring.size):
        if sum(node in members for members in tuned) > design.adms_at(node):
            return f"node {ring.nodes[node]} is on more wavelengths than it has ADMs"
    used: Counter[tuple[int, int, int]] = Counter()
    for circuit in routing.circuits:
        if any(
            one.target != other.source
            for one, other in zip(circuit.legs, circuit.legs[1:], strict=False)
        ):
            return f"the legs of {circuit} do not join"
        for leg in circuit.legs:
            if not (
                0 <= leg.wavelength < min(len(tuned), len(design.wavelengths))
                and 0 <= leg.slot < ring.granularity
            ):
                return f"{leg} has no such wavelength or slot"
            if not {leg.source, leg.target} <= tuned[leg.wavelength]:
                return f"{leg} does not end on two ADMs"
            used.update((leg.wavelength, leg.slot, span) for span in _spans(leg, ring.size))
    shared = [place for place, count in used.items() if count > 1]
    return f"(wavelength, slot, span) {shared[0]} is used twice" if shared else None


def _spans(leg: Leg, size: int) -> list[int]:
    if leg.direction is None:
        return list(range(size))
    first, last = (
        (leg.source, leg.target) if leg.direction == "clockwise" else (leg.target, leg.source)
    )
    return [(first + step) % size for step in range((last - first) % size)]
