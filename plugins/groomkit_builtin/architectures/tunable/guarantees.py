"""Two ways to tune that work for every matrix within given peaks. A tuning is a fixed design."""

from collections.abc import Sequence

import numpy as np

from groomkit import Design, Matrix


def one_after_another(matrix: Matrix, granularity: int) -> Design:
    """Fill the fewest wavelengths in turn: a node is on no more of them than it has circuits."""
    wavelengths: list[set[int]] = []
    placed = 0
    for pair in np.argwhere(np.triu(matrix)).tolist():
        first, placed = placed // granularity, placed + int(matrix[pair[0], pair[1]])
        wavelengths += [set() for _ in range(-(-placed // granularity) - len(wavelengths))]
        for members in wavelengths[first:]:
            members.update(pair)
    return Design(wavelengths)


def own_wavelength_needs(peaks: Sequence[int], granularity: int) -> tuple[list[int], int]:
    """The ADMs of each node, and the wavelengths, that `on_own_wavelengths` needs at most."""
    halves = [-(-peak // 2) for peak in peaks]
    own = [-(-half // granularity) for half in halves]
    adms = [
        min(peak, mine + min(half, sum(own) - mine))
        for peak, half, mine in zip(peaks, halves, own, strict=True)
    ]
    return adms, sum(own)


def on_own_wavelengths(matrix: Matrix, granularity: int) -> Design:
    """Each node sends half of its circuits on wavelengths of its own, and tunes in for the rest."""
    wavelengths: list[frozenset[int]] = []
    for node, sent in enumerate(_oriented(matrix)):
        alone = np.zeros_like(matrix)
        alone[node] = alone[:, node] = sent
        wavelengths += one_after_another(alone, granularity).wavelengths
    return Design(wavelengths)


def _oriented(matrix: Matrix) -> Matrix:
    """Who sends each circuit, so that every node sends within one of what it receives."""
    import networkx as nx

    sent, outside = matrix // 2, len(matrix)
    graph: nx.Graph[int] = nx.Graph([(i, j) for i, j in np.argwhere(np.triu(matrix % 2)).tolist()])
    graph.add_edges_from([(node, outside) for node, degree in graph.degree if degree % 2])
    for component in nx.connected_components(graph):
        for sender, receiver in nx.eulerian_circuit(graph.subgraph(component)):
            if outside not in (sender, receiver):
                sent[sender, receiver] += 1
    return sent
