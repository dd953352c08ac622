"""Traffic that all ends at one node: bin packing, and for equal demands the optimum."""

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit import Context, Design, LowerBound, NotApplicableError, Problem, Strategy


def _star(problem: Problem) -> tuple[int, NDArray[np.int32]] | None:
    """The node at which all circuits end, and each other node's most circuits to it."""
    series = problem.listed_matrices()
    if series is None:
        return None
    envelope = series.circuits.max(axis=0)
    centre = int(envelope.sum(axis=1).argmax())
    return (centre, envelope[centre]) if 0 < envelope.sum() == 2 * envelope[centre].sum() else None


@attrs.frozen
class AllToOne(Strategy):
    """Whole wavelengths first, then the remainders unsplit: optimal for equal demands."""

    name = "all-to-one"
    priority = 5

    def skip_reason(self, problem: Problem) -> str | None:
        return None if _star(problem) else "it is for matrices whose circuits all end at one node"

    def automatic(self, problem: Problem, context: Context) -> bool:
        return True

    def propose(self, problem: Problem, context: Context) -> Design:
        star, granularity = _star(problem), problem.ring.granularity
        assert star is not None
        centre, (whole, rest) = star[0], np.divmod(star[1], granularity)
        shared: list[list[int]] = []
        for node in sorted(np.flatnonzero(rest).tolist(), key=lambda node: -rest[node]):
            fitting = (
                nodes
                for nodes in shared
                if rest[nodes].sum() + rest[node] <= granularity
                and len(nodes) + 1 < problem.most_nodes_per_wavelength
            )
            if (nodes := next(fitting, None)) is None:
                shared.append(nodes := [])
            nodes.append(node)
        if (count := int(whole.sum()) + len(shared)) > context.wavelengths[-1]:
            raise NotApplicableError(
                f"it needs {count} wavelengths, and {context.wavelengths[-1]} are allowed"
            )
        alone = [[node] for node, wavelengths in enumerate(whole) for _ in range(wavelengths)]
        return Design([centre, *nodes] for nodes in [*alone, *shared])


@attrs.frozen
class AllToOneBound(LowerBound):
    """Splitting equal demands to one node never saves an ADM: one matrix, the plain ring."""

    name = "equal-star"

    def bound(self, problem: Problem, wavelengths: int, context: Context) -> int | None:
        star, granularity = _star(problem), problem.ring.granularity
        if star is None or problem.traffic.most_circuits(problem.ring) != star[1].sum():
            return None
        demands = star[1][star[1] > 0].tolist()
        if len(set(demands)) > 1:
            return None
        whole, rest = divmod(int(demands[0]), granularity)
        shared = len(demands) + -(-len(demands) // (granularity // rest)) if rest else 0
        return 2 * whole * len(demands) + shared
