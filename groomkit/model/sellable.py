"""What can still be sold on a plan."""

from typing import Any

import attrs
import numpy as np

from groomkit.model.ring import Ring
from groomkit.model.series import Matrix

_AS_ARRAYS = attrs.cmp_using(eq=np.array_equal)


@attrs.frozen
class Sellable:
    """The further orders of one kind that a plan takes, with no new card and no service moved.

    Each kind's figures are for that kind alone, and hold in every scenario.
    """

    service: str
    limit: int
    """Any batch with no more than this at each site is proved to fit."""
    exact: bool
    """Whether a batch within the next limit is proved to fail."""
    counterexample: Matrix | None = attrs.field(eq=_AS_ARRAYS, hash=False)
    """That batch."""
    pairs: Matrix = attrs.field(eq=_AS_ARRAYS, hash=False)
    """For each pair of sites, the orders that are proved to fit if no other pair has any."""
    are_pairs_exact: bool
    """Whether it is proved that no pair could have more."""

    def to_json(self, ring: Ring) -> dict[str, Any]:
        """The rows and columns of its matrices are in the order of `nodes`."""
        batch = None if self.counterexample is None else self.counterexample.tolist()
        return {
            "service": self.service,
            "limit": self.limit,
            "exact": self.exact,
            "counterexample": batch,
            "nodes": list(ring.nodes),
            "pairs": self.pairs.tolist(),
            "pairs_exact": self.are_pairs_exact,
        }
