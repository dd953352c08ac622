"""Slow, plain answers that share no code with the product. Designs are lists of node sets."""

from itertools import combinations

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
