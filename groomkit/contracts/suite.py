"""A suite: named problems to measure strategies on."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from groomkit.contracts.base import Plugin


@attrs.frozen
class Instance:
    """One problem of a suite, as the arguments of `make_problem`.

    Examples
    --------
    >>> ring = {"nodes": 15, "granularity": 16, "limit": 10}
    >>> groomkit.Instance("t=10", ring, best_known=53).best_known
    53
    """

    name: str
    options: Mapping[str, Any] = attrs.field(factory=dict, hash=False)
    files: tuple[Any, ...] = attrs.field(default=(), kw_only=True, hash=False)
    best_known: float | None = attrs.field(default=None, kw_only=True)
    """The fewest ADMs, or the least cost, that anyone has reached. It is only for scoring."""
    bound: float | None = attrs.field(default=None, kw_only=True)
    """The best lower bound that is known, for as many wavelengths as that design has."""


class Suite(Plugin, ABC):
    """Instances for `bench`. The processes that run strategies are never sent a suite."""

    kind = "suite"

    @abstractmethod
    def instances(self) -> Iterable[Instance]:
        """Each with a name of its own."""
