"""Traffic matrices, alone and in a series."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from groomkit.errors import InputError, suggestion
from groomkit.input_limits import MAX_CIRCUITS, MAX_MATRICES, whole_number
from groomkit.model.ring import node_names
from groomkit.model.round_up import may_round_up_to, rounded_up
from groomkit.model.service import Service
from groomkit.text import name_key

Matrix: TypeAlias = NDArray[np.int32]
"""Duplex circuits between each two nodes: N×N, symmetric, with a zero diagonal."""


def as_matrices(values: ArrayLike | Sequence[ArrayLike]) -> NDArray[np.int32]:
    """A read-only K×N×N array of circuit counts, or an `InputError` that says what is wrong."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError("the rows of a traffic matrix differ in length") from None
    if array.ndim != 3 or array.shape[1] != array.shape[2] or array.dtype.kind not in "iuf":
        raise InputError("a traffic matrix must be a square table of numbers")
    whole_number(len(array), "the number of matrices", 1, MAX_MATRICES)
    if array.dtype.kind == "f" and not (np.isfinite(array) & (array == np.floor(array))).all():
        raise InputError("a traffic matrix must hold whole numbers of circuits")
    for extreme in (array.min(initial=0), array.max(initial=0)):
        whole_number(int(extreme), "the circuits of a pair", 0, MAX_CIRCUITS)
    if (array != array.transpose(0, 2, 1)).any() or array.diagonal(axis1=1, axis2=2).any():
        raise InputError("a matrix of duplex circuits must be symmetric, with a zero diagonal")
    circuits = array.astype(np.int32, order="C", copy=array.flags.writeable)
    circuits.flags.writeable = False
    return circuits


def as_matrix(values: ArrayLike) -> Matrix:
    """One read-only matrix of circuit counts, checked."""
    matrix: Matrix = as_matrices([values])[0]
    return matrix


def _strings(items: Sequence[str]) -> tuple[str, ...]:
    return tuple(str(item) for item in items)


@attrs.frozen
class Series:
    """Labelled matrices over the same nodes. Iterating gives the matrices.

    Examples
    --------
    >>> series = groomkit.Series("A,B", [[[0, 2], [2, 0]]], ["noon"])
    >>> series.on_nodes(["B", "C", "A"]).circuits[0, 0].tolist()
    [0, 0, 2]
    """

    nodes: tuple[str, ...] = attrs.field(converter=node_names)
    circuits: NDArray[np.int32] = attrs.field(
        converter=as_matrices, eq=attrs.cmp_using(eq=np.array_equal), hash=False, repr=False
    )
    labels: tuple[str, ...] = attrs.field(converter=_strings, repr=False)
    notes: tuple[str, ...] = attrs.field(default=(), converter=_strings, eq=False, kw_only=True)
    """What was assumed, merged or dropped in reading."""
    loads: NDArray[np.float64] | None = attrs.field(
        default=None, eq=False, repr=False, kw_only=True
    )
    """`circuits` before rounding up, where they came from rates. Not saved."""
    read_again: Callable[[Fraction], "Series"] | None = attrs.field(
        default=None, eq=False, repr=False, kw_only=True
    )
    """Set by reading: the same files' values, multiplied and rounded up again. Not saved."""

    services: tuple[Service, ...] = attrs.field(default=(), eq=False, repr=False, kw_only=True)
    """The rows that name a service, as they were read. Not saved."""
    counts_services: bool = attrs.field(default=False, eq=False, repr=False, kw_only=True)
    """Whether `circuits` counts those services, whatever their sizes, for want of a signal."""
    defaults: Mapping[str, int] = attrs.field(factory=dict, eq=False, repr=False, kw_only=True)
    """What the files say of the ring: `granularity`, and the fields of `Equipment`."""
    traffic_options: Mapping[str, Sequence[Any]] = attrs.field(
        factory=dict, eq=False, repr=False, kw_only=True
    )
    """Repeated options that the files state for their traffic, such as their own services."""
    is_in_ring_order: bool = attrs.field(default=False, eq=False, repr=False, kw_only=True)
    """Whether the first file states the order of its nodes round the ring."""
    readings: tuple[tuple[str, str], ...] = attrs.field(
        default=(), eq=False, repr=False, kw_only=True
    )
    """How tables were understood: each role, such as "header", with the cells that have it."""
    options: Mapping[str, Any] = attrs.field(factory=dict, eq=False, repr=False, kw_only=True)
    """The reading options that acted on the files, with their values as JSON."""
    warnings: tuple[str, ...] = attrs.field(default=(), eq=False, repr=False, kw_only=True)
    """Those of the `notes` that are doubts, and may change the answer."""
    headers: tuple[str, ...] = attrs.field(default=(), eq=False, repr=False, kw_only=True)
    """Of the tables that were read."""

    @labels.default
    def _numbered(self) -> tuple[str, ...]:
        return tuple(str(number) for number in range(1, len(self.circuits) + 1))

    def __attrs_post_init__(self) -> None:
        if self.circuits.shape[:2] != (len(self.labels), len(self.nodes)):
            raise InputError(
                f"{len(self.circuits)} matrices of {self.circuits.shape[1]} nodes "
                f"do not match {len(self.labels)} labels and {len(self.nodes)} node names"
            )

    def __len__(self) -> int:
        return len(self.labels)

    def __iter__(self) -> Iterator[Matrix]:
        return iter(self.circuits)

    def scaled_by(self, factor: Fraction) -> "Series":
        """The traffic multiplied and rounded up; rates are multiplied before they are rounded."""
        loads = self.loads
        if loads is None or not may_round_up_to(loads, self.circuits):  # as after `attrs.evolve`
            loads = self.circuits.astype(float)
        elif self.read_again is not None:
            return self.read_again(factor).on_nodes(self.nodes)
        if Fraction(loads.max()) * factor > MAX_CIRCUITS:
            raise InputError(f"a pair then has more circuits than the limit of {MAX_CIRCUITS:,}")
        return Series(self.nodes, rounded_up(loads, factor), self.labels)

    def on_nodes(self, nodes: Sequence[str]) -> "Series":
        """The same traffic in the order of `nodes`, which may add idle nodes."""
        if tuple(nodes) == self.nodes:
            return self
        place = {name_key(name): index for index, name in enumerate(nodes)}
        for name in self.nodes:
            if name_key(name) not in place:
                raise InputError(f"unknown node {name!r} in the traffic{suggestion(name, nodes)}")
        order = np.array([place[name_key(name)] for name in self.nodes])

        def spread(values: NDArray[np.generic]) -> NDArray[np.float64]:
            wider = np.zeros((len(self), len(nodes), len(nodes)), values.dtype)
            wider[:, order[:, None], order] = values
            return wider

        loads = None if self.loads is None else spread(self.loads)
        return attrs.evolve(self, nodes=nodes, circuits=spread(self.circuits), loads=loads)
