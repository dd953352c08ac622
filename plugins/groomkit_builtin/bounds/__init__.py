"""Lower bounds on the number of ADMs. Each says where it applies."""

from groomkit import LowerBound, hookimpl
from groomkit_builtin.bounds.density import Density
from groomkit_builtin.bounds.exhaustive import Exhaustive
from groomkit_builtin.bounds.peaks import NodePeaks
from groomkit_builtin.bounds.removals import Removals


@hookimpl
def groomkit_bounds() -> list[type[LowerBound]]:
    return [Removals, NodePeaks, Density, Exhaustive]
