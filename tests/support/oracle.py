"""Slow, plain answers that share no code with the product. Designs are lists of node sets."""

from collections import Counter
from itertools import combinations, combinations_with_replacement, product

import networkx as nx


def carries(wavelengths, granularity, matrix):
    """Whether the plain ring routes one matrix."""
    graph = nx.DiGraph()
    graph.add_nodes_from(["source", "sink"])
    total = 0
    for i, j in combinations(range(len(matrix)), 2):
        if matrix[i][j]:
            total += int(matrix[i][j])
            graph.add_edge("source", (i, j), capacity=int(matrix[i][j]))
            for index, nodes in enumerate(wavelengths):
                if i in nodes and j in nodes:
                    graph.add_edge((i, j), index)
                    graph.add_edge(index, "sink", capacity=granularity)
    return nx.maximum_flow_value(graph, "source", "sink") == total


def maximal_matrices(limits, pair_limits=None):
    """Every matrix within the node limits, and pair limits, that takes no further circuit."""
    size = len(limits)
    pairs = list(combinations(range(size), 2))
    caps = {pair: (pair_limits or {}).get(pair, max(limits)) for pair in pairs}
    matrix = [[0] * size for _ in range(size)]

    def room(i, j):
        return min(
            limits[i] - sum(matrix[i]), limits[j] - sum(matrix[j]), caps[i, j] - matrix[i][j]
        )

    def fill(index):
        if index == len(pairs):
            if not any(room(*pair) for pair in pairs):
                yield [row[:] for row in matrix]
            return
        i, j = pairs[index]
        for circuits in range(room(i, j), -1, -1):
            matrix[i][j] = matrix[j][i] = circuits
            yield from fill(index + 1)

    return fill(0)


def carries_all(wavelengths, granularity, matrices):
    return all(carries(wavelengths, granularity, matrix) for matrix in matrices)


def assert_valid_routes(document, step, matrix, *, hub=None):
    """Check one step of `route --json` against a design's JSON, on any architecture."""
    nodes, size = document["nodes"], len(document["nodes"])
    on = step.get("tuning", document["wavelengths"])
    assert len(on) <= len(document["wavelengths"])
    for name, adms in document.get("adms_per_node", {}).items():
        assert sum(name in members for members in on) <= adms
    placed, used = [[0] * size for _ in nodes], set()
    for circuit in step["circuits"]:
        i, j = nodes.index(circuit["source"]), nodes.index(circuit["target"])
        placed[i][j] += 1
        placed[j][i] += 1
        legs = circuit.get("legs", [circuit])
        stops = [legs[0]["source"], *(leg["target"] for leg in legs)]
        assert stops in ([nodes[i], nodes[j]], [nodes[i], hub, nodes[j]])
        assert [leg["source"] for leg in legs] == stops[:-1]
        for leg in legs:
            assert leg["wavelength"] >= 1
            assert {leg["source"], leg["target"]} <= set(on[leg["wavelength"] - 1])
            assert 1 <= leg["slot"] <= document["granularity"]
            start, end = nodes.index(leg["source"]), nodes.index(leg["target"])
            if leg.get("direction") == "counterclockwise":
                start, end = end, start
            hops = (end - start) % size if "direction" in leg else size
            for hop in range(hops):
                place = leg["wavelength"], leg["slot"], (start + hop) % size
                assert place not in used
                used.add(place)
    assert placed == [[int(count) for count in row] for row in matrix]


def states(wavelengths, granularity, size, is_allowed):
    """Every way to have allowed circuits up, each as a sorted tuple of (i, j, wavelength)."""
    found, waiting = {()}, [()]
    while waiting:
        state = waiting.pop()
        for _, outcomes in arrivals(state, wavelengths, granularity, size, is_allowed):
            waiting += set(outcomes) - found
            found.update(outcomes)
    return found


def arrivals(state, wavelengths, granularity, size, is_allowed):
    """Each pair that may call, with the states that placing its call can lead to."""
    for i, j in combinations(range(size), 2):
        matrix = [[0] * size for _ in range(size)]
        for a, b, *_ in [*state, (i, j)]:
            matrix[a][b] += 1
            matrix[b][a] += 1
        if is_allowed(matrix):
            open_to = [
                index
                for index, nodes in enumerate(wavelengths)
                if {i, j} <= nodes and sum(call[2] == index for call in state) < granularity
            ]
            yield (i, j), [tuple(sorted([*state, (i, j, index)])) for index in open_to]


def is_strict(*ring):
    return all(outcomes for state in states(*ring) for _, outcomes in arrivals(state, *ring))


def is_wide_sense(*ring):
    safe = states(*ring)
    moves = {state: [outcomes for _, outcomes in arrivals(state, *ring)] for state in safe}
    while True:
        still = {
            state
            for state in safe
            if all(safe.intersection(outcomes) for outcomes in moves[state])
            and all(state[:k] + state[k + 1 :] in safe for k in range(len(state)))
        }
        if still == safe:
            return () in safe
        safe = still


def fewest_moves(wavelengths, granularity, live, matrix):
    """By trying every placement. `live` lists (i, j, wavelength)."""
    circuits = [(i, j) for i, j in combinations(range(len(matrix)), 2) for _ in range(matrix[i][j])]
    lasting = sum((Counter(circuits) & Counter(call[:2] for call in live)).values())
    options = [[w for w, nodes in enumerate(wavelengths) if {*pair} <= nodes] for pair in circuits]
    return min(
        lasting
        - sum(
            (
                Counter(live) & Counter((*c, w) for c, w in zip(circuits, chosen, strict=True))
            ).values()
        )
        for chosen in product(*options)
        if max(Counter(chosen).values(), default=0) <= granularity
    )


def fewest_adms(size, count, granularity, matrices, most_nodes=64):
    """By trying every design on `count` wavelengths; None if there is none."""
    subsets = [
        set(s)
        for k in (0, *range(2, min(size, most_nodes) + 1))
        for s in combinations(range(size), k)
    ]
    matrices = list(matrices)
    for design in sorted(
        combinations_with_replacement(subsets, count), key=lambda d: sum(map(len, d))
    ):
        failed = next((m for m in matrices if not carries(design, granularity, m)), None)
        if failed is None:
            return sum(map(len, design))
        matrices.sort(key=lambda matrix: matrix is not failed)
    return None
