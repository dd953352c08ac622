"""The paper's constructions for one limit on all nodes, as strategies."""

from abc import abstractmethod
from typing import ClassVar

import attrs

from groomkit import Context, Design, NotApplicableError, Problem, Strategy, option
from groomkit_builtin.paper import patterns
from groomkit_builtin.paper.patterns import Shape


class Construction(Strategy):
    """Hot spots get an ADM on every wavelength, and the pattern covers the other nodes."""

    needs: ClassVar[str] = ""

    @abstractmethod
    def pattern(self, shape: Shape) -> Design | None: ...

    def skip_reason(self, problem: Problem) -> str | None:
        limits = problem.node_limits()
        if limits is None:
            return "it is for per-node limits"
        if (
            len({limit for node, limit in enumerate(limits.limits) if node not in limits.hot_spots})
            > 1
        ):
            return "it is for one limit on all nodes"
        return (
            "the paper has no traffic between hot spots"
            if limits.hot_pair_limit and len(limits.hot_spots) > 1
            else None
        )

    def propose(self, problem: Problem, context: Context) -> Design | None:
        ring, limits = problem.ring, problem.node_limits()
        assert limits is not None
        ordinary = [node for node in range(ring.size) if node not in limits.hot_spots]
        limit, has_hot_spot = limits.limits[ordinary[0]], bool(limits.hot_spots)
        shapes = (
            Shape(len(ordinary), ring.granularity, limit, count, has_hot_spot)
            for count in context.wavelengths
        )
        designs = [
            Design(
                {ordinary[node] for node in members} | limits.hot_spots
                for members in pattern.wavelengths
            )
            for shape in shapes
            if (pattern := self.pattern(shape))
        ]
        if not designs:
            verb = "is" if context.wavelengths[0] == 1 else "are"
            raise NotApplicableError(
                f"it needs {self.needs}; here there {verb} {context.wavelengths[0]}"
            )
        return min(designs, key=lambda design: (bool(problem.breach(design)), design.adms))


@attrs.frozen
class TwoWavelength(Construction):
    """The optimum on one or two wavelengths."""

    name = "two-wavelength"
    needs = "one or two wavelengths"

    def pattern(self, shape: Shape) -> Design | None:
        return patterns.two_wavelength(shape)


@attrs.frozen
class Disjoint(Construction):
    """Lemma 4: each node leaves at most one wavelength."""

    name = "disjoint"
    needs = "three to N wavelengths"

    def pattern(self, shape: Shape) -> Design | None:
        return patterns.disjoint(shape)


@attrs.frozen
class Overlap(Construction):
    """Lemma 5: each node leaves at most two wavelengths."""

    name = "overlap"
    needs = "room for the inequalities of Lemma 5 on five to N wavelengths"

    def pattern(self, shape: Shape) -> Design | None:
        return patterns.overlap(shape)


@attrs.frozen
class Cyclic(Construction):
    """Lemma 6: each wavelength loses a run of nodes, with the full list of inequalities."""

    name = "cyclic"
    needs = Disjoint.needs
    as_printed: bool = option(False, help="Use program (P) as the paper prints it, which can fail.")

    def pattern(self, shape: Shape) -> Design | None:
        return patterns.cyclic(shape, as_printed=self.as_printed)


@attrs.frozen
class Decompose(Construction):
    """For more wavelengths than nodes: split the limit, and construct each part."""

    name = "decompose"
    needs = "more wavelengths than nodes"

    def pattern(self, shape: Shape) -> Design | None:
        return patterns.decompose(shape)


@attrs.frozen
class BestConstruction(Construction):
    """The best of the paper's constructions."""

    name = "paper"

    def pattern(self, shape: Shape) -> Design | None:
        return patterns.best(shape)


ALL = (TwoWavelength, Disjoint, Overlap, Cyclic, Decompose, BestConstruction)
