"""Traffic from Python, and numpy's .npy files."""

import io
import sys
import warnings
from collections.abc import Sequence
from math import isqrt, prod
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit import Demands, InputError, Reader, Series, Service, Source, at_place, option
from groomkit_builtin.readers.tables.matrices.bare import names_for


@attrs.frozen
class Arrays(Reader):
    """A .npy file, a numpy array, nested lists (N×N, K×N×N or K×N²), a `Series`, or services."""

    name = "array"

    def recognises(self, source: Source) -> bool:
        return source.data.startswith(b"\x93NUMPY") or isinstance(
            source.value, np.ndarray | list | tuple | Series
        )

    def read(self, source: Source) -> list[Demands]:
        value = source.value
        if (
            isinstance(value, Series)
            and value.services
            and (value.counts_services or source.keeps_services)
        ):
            demands = Demands(source.label, nodes=value.nodes)
            for service in value.services:
                demands.add_service(service)
            return [demands]
        if (
            isinstance(value, list | tuple)
            and (value or source.may_be_empty)
            and all(isinstance(s, Service) for s in value)
        ):
            return [_services(value, source)]
        if isinstance(value, Series):
            # One direction, so that adding the two does not double them.
            stack, names, labels = np.triu(value.circuits), value.nodes, value.labels
        else:
            with warnings.catch_warnings(action="ignore"):  # numpy's advice on old headers
                stack = _stacked(_load(source.data) if value is None else value)
            names = tuple(names_for(stack.shape[1], source))
            labels = (
                tuple(map(str, range(1, len(stack) + 1))) if len(stack) > 1 else (source.label,)
            )
        demands = Demands(
            source.label, unit="circuits" if isinstance(value, Series) else None, nodes=names
        )
        for label, matrix in zip(labels, stack, strict=True):
            while label in demands.labels:
                label += "'"
            demands.add_matrix(label)
            # Narrow floats go through text, or 449.28 would become 449.279998.
            values = matrix.astype(str) if matrix.dtype in (np.float16, np.float32) else matrix
            with at_place(f"matrix {label}"):
                for (i, j), amount in zip(
                    np.argwhere(matrix).tolist(), values[matrix != 0].tolist(), strict=True
                ):
                    demands.add(names[i], names[j], amount, matrix=label)
        return [demands]


def _services(services: Sequence[Service], source: Source) -> Demands:
    demands = Demands(source.label)
    scenarios = list(dict.fromkeys(service.scenario for service in services if service.scenario))
    for number, service in enumerate(services, 1):
        with at_place(place := service.place or f"service {number}"):
            for scenario in [service.scenario] if service.scenario or not scenarios else scenarios:
                demands.add_service(attrs.evolve(service, scenario=scenario, place=place))
    return demands


def _load(data: bytes) -> NDArray[Any]:
    stream = io.BytesIO(data)
    try:
        version = np.lib.format.read_magic(stream)
        read_header = (
            np.lib.format.read_array_header_1_0
            if version == (1, 0)
            else np.lib.format.read_array_header_2_0
        )
        shape, _, dtype = read_header(stream)
        if dtype.hasobject:
            raise InputError(
                "this .npy file holds pickled objects, "
                "which are never loaded because they can run code"
            )
        if prod(shape) * dtype.itemsize > len(data):
            raise InputError("the .npy file is cut short")
        array: NDArray[Any] = np.load(io.BytesIO(data), allow_pickle=False)
    except InputError:
        raise
    except Exception as error:  # numpy's header parser raises many kinds
        raise InputError(f"the .npy file is damaged: {error!s:.80}") from None
    return array


def _stacked(value: Any) -> NDArray[Any]:
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError("the rows differ in length") from None
    if array.dtype.kind not in "iufb" or array.size == 0:
        raise InputError("expected an array of numbers")
    size = isqrt(array.shape[-1]) if array.ndim else 0
    if array.ndim in (2, 3) and array.shape[-1] == array.shape[-2]:
        return array.reshape(-1, *array.shape[-2:])
    if array.ndim in (1, 2) and size * size == array.shape[-1]:
        return array.reshape(-1, size, size)
    raise InputError(f"an array of shape {array.shape} is no matrix; expected N×N, K×N×N or K×N²")


@attrs.frozen
class Graphs(Reader):
    """A networkx graph, whose edges are the demands."""

    name = "graph"
    edge_attribute: str = option(
        "weight", help="The attribute of a graph's edges that holds the traffic."
    )

    def recognises(self, source: Source) -> bool:
        return "networkx" in sys.modules and isinstance(source.value, sys.modules["networkx"].Graph)

    def read(self, source: Source) -> list[Demands]:
        graph: Any = source.value
        demands = Demands(
            graph.name or source.label, unit=graph.graph.get("unit"), nodes=map(str, graph)
        )
        edges = list(graph.edges(data=True))
        is_plain = not any(attributes for _, _, attributes in edges)
        if is_plain:
            source.note("the edges have no attributes, so each is one circuit")
        for first, second, attributes in edges:
            if not is_plain and self.edge_attribute not in attributes:
                raise InputError(
                    f"the edge {first}-{second} has no {self.edge_attribute!r}; "
                    "name another with edge_attribute"
                )
            demands.add(str(first), str(second), attributes.get(self.edge_attribute, 1))
        return [demands]
