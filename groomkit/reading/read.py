"""The way in for traffic."""

from collections.abc import Callable, Iterable
from typing import Any

from groomkit.errors import InputError
from groomkit.model.ring import node_names
from groomkit.model.series import Series
from groomkit.registry.registry import Registry


def read_traffic(
    *sources: Any,
    nodes: int | str | Iterable[str] | None = None,
    circuit: str | None = None,
    registry: Registry | None = None,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> Series:
    """The sources as one series of circuit matrices."""
    if len(sources) != 1 or not isinstance(sources[0], Series):
        raise InputError("no reader is installed for this source")
    return sources[0] if nodes is None else sources[0].on_nodes(node_names(nodes))
