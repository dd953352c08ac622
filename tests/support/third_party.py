"""Plugins of each kind, as a third party would write them: on the public API alone."""

from itertools import combinations

import attrs
import numpy as np

import groomkit
from tests.support import oracle


@attrs.frozen
class OnePair(groomkit.TrafficClass):
    """Any one pair has up to so many circuits. It can only give counterexamples."""

    name = "one-pair"
    burst_size: int = groomkit.option(
        3, minimum=1, flags=["--burst-size"], implies=True, help="Circuits of the pair."
    )

    def counterexample(self, ring, design):
        for i, j in ring.pairs:
            if len(design.common(i, j)) * ring.granularity < self.burst_size:
                matrix = np.zeros((ring.size, ring.size), int)
                matrix[i, j] = matrix[j, i] = self.burst_size
                return matrix
        return None


@attrs.frozen
class Sampled(groomkit.TrafficClass):
    """Node 1 talks to one other node. It can only sample."""

    name = "sampled"

    def sample(self, ring, random):
        matrix, other = np.zeros((ring.size, ring.size), int), random.integers(1, ring.size)
        matrix[0, other] = matrix[other, 0] = 4
        return matrix


@attrs.frozen
class Protected(groomkit.Architecture):
    """Half of each wavelength's slots are kept for protection."""

    name = "protected"

    def fewest_wavelengths(self, problem, on_plain_ring):
        return -(-problem.traffic.most_circuits(problem.ring) // (problem.ring.granularity // 2))

    def route(self, problem, design, matrix, previous, context):
        half = halved(problem, context)
        return half.problem.architecture.route(half.problem, design, matrix, previous, half)


def halved(problem, context):
    return context.derive(
        architecture=None,
        ring=attrs.evolve(problem.ring, granularity=problem.ring.granularity // 2),
    )


@attrs.frozen
class ProtectedChecker(groomkit.Checker):
    """The plain ring's verdict at half the granularity."""

    name = "protected"
    architectures = ("protected",)

    def check(self, problem, design, context):
        return halved(problem, context).check(design)


@attrs.frozen
class Enumerating(groomkit.Checker):
    """A second opinion on sets of matrices."""

    name = "enumerating"
    priority = 1

    def skip_reason(self, problem):
        return None if problem.traffic.matrices(problem.ring) else "it is for matrices"

    def check(self, problem, design, context):
        for matrix in problem.traffic.matrices(problem.ring):
            if not oracle.carries(design.wavelengths, problem.ring.granularity, matrix):
                return groomkit.Verdict("infeasible", "networkx says so", matrix)
        return groomkit.Verdict("feasible", "networkx says so")


@attrs.frozen
class Cliques(groomkit.Reader):
    """A line `clique A B C` is one circuit between each two of those nodes."""

    name = "cliques"

    def recognises(self, source):
        return source.head.startswith("clique ")

    def read(self, source):
        demands = groomkit.Demands(source.label)
        for line in source.text():
            for pair in combinations(line.split()[1:], 2):
                demands.add(*pair, 1)
        return [demands]


@groomkit.hookimpl
def groomkit_traffic_classes():
    return [OnePair, Sampled]


@groomkit.hookimpl
def groomkit_architectures():
    return [Protected]


@groomkit.hookimpl
def groomkit_checkers():
    return [ProtectedChecker, Enumerating]


@groomkit.hookimpl
def groomkit_readers():
    return [Cliques]
