"""Typed access to `Design.details`."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import attrs

from groomkit.errors import InputError
from groomkit.model.design import Design
from groomkit.model.ring import Ring

T = TypeVar("T")


@attrs.frozen
class Detail(Generic[T]):
    """One key of `Design.details`, with the typed value that its JSON stands for.

    A detail is a hint that saves a checker work. Anyone may have edited it, so one that is
    malformed counts as absent, and a checker still verifies one that is not.

    Parameters
    ----------
    key
        The key in `Design.details`.
    from_json, to_json
        Conversions, which are given the value and the ring. The first may raise on bad JSON.

    Examples
    --------
    >>> ring = groomkit.Ring("A,B", 4)
    >>> busiest = groomkit.Detail("busiest", lambda name, r: r.index(name), lambda n, r: r.nodes[n])
    >>> design = busiest.attach(groomkit.Design([[0, 1]]), 1, ring)
    >>> design.details, busiest.of(design, ring)
    ({'busiest': 'B'}, 1)
    """

    key: str
    from_json: Callable[[Any, Ring], T]
    to_json: Callable[[T, Ring], Any]

    def of(self, design: Design, ring: Ring) -> T | None:
        """The design's value, or None if it has none that is well formed."""
        try:
            return self.from_json(design.details[self.key], ring)
        except (InputError, LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
            return None

    def attach(self, design: Design, value: T | None, ring: Ring) -> Design:
        """The design with this value or, given None, without one."""
        details = {**design.details, self.key: None if value is None else self.to_json(value, ring)}
        if value is None:
            del details[self.key]
        return attrs.evolve(design, details=details)
