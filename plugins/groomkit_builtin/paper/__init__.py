"""The methods of Berry and Modiano's paper, in their corrected forms."""

from groomkit import LowerBound, Strategy, hookimpl
from groomkit_builtin.paper.all_to_one import AllToOne, AllToOneBound
from groomkit_builtin.paper.constructions import (
    BestConstruction,
    Cyclic,
    Decompose,
    Disjoint,
    Overlap,
    TwoWavelength,
)
from groomkit_builtin.paper.envelope import Envelope
from groomkit_builtin.paper.maximal import maximal_matrices, maximal_matrix
from groomkit_builtin.paper.merge import Merge

__all__ = ["maximal_matrices", "maximal_matrix"]


@hookimpl
def groomkit_strategies() -> list[type[Strategy]]:
    return [
        TwoWavelength,
        Disjoint,
        Overlap,
        Cyclic,
        Decompose,
        BestConstruction,
        AllToOne,
        Envelope,
        Merge,
    ]


@hookimpl
def groomkit_bounds() -> list[type[LowerBound]]:
    return [AllToOneBound]
