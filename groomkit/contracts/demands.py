"""Traffic as a file states it: directed values between named nodes, in the file's own units."""

import math
import unicodedata
from array import array
from collections.abc import Iterable, Sequence
from copy import copy, deepcopy
from decimal import Decimal, InvalidOperation
from itertools import groupby
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit.errors import InputError
from groomkit.input_limits import MAX_CIRCUITS, MAX_MATRICES, MAX_NODES, whole_number
from groomkit.model.service import Service
from groomkit.model.units import parse_unit
from groomkit.text import name_key

_EXACT_DIGITS = 15  # a float gives back any decimal of this many


class Demands:
    """Collects the traffic that a reader finds. Demands in the same direction add up.

    Parameters
    ----------
    label
        The name of the matrix that demands go to unless they name another.
    unit
        Of the values, such as ``"Mbit/s"``. Default: the user's, or else circuits.
    nodes
        Nodes to declare at once, in order.

    Examples
    --------
    >>> demands = groomkit.Demands("noon", unit="Mbit/s")
    >>> demands.add("A", "B", "449.28")
    >>> demands.nodes
    ['A', 'B']
    """

    def __init__(self, label: str, *, unit: str | None = None, nodes: Iterable[str] = ()) -> None:
        self.label = label
        """Of the matrix that demands go to unless they name another."""
        self.nodes: list[str] = []
        self.labels: dict[str, int] = {}
        self.units: dict[str | None, int] = {}
        self.respelt: dict[str, str] = {}
        """Spellings that were taken for a node already seen."""
        self.cells = array("q")
        """For each demand: (matrix * MAX_NODES + source) * MAX_NODES + target."""
        self.values = array("d")
        self.unit_of = array("H")
        self.long_values: dict[int, Decimal] = {}
        """By demand, the values with more digits than a float holds."""
        self.fractions: dict[str | None, str] = {}
        """For each unit, the place of the first value that is not whole."""
        self.services: dict[int, Service] = {}
        """By demand, the rows that `add_service` was given."""
        self.defaults: dict[str, int] = {}
        """What the file says of the ring: `granularity`, and the fields of `Equipment`."""
        self.traffic_options: dict[str, list[Any]] = {}
        """Repeated options that the file states for its traffic, such as its own services."""
        self.is_in_ring_order = False
        """Whether the file states the order of `nodes` round the ring."""
        self.has_names = True
        """False if the nodes' names only stand for those of a topology in another file."""
        self._unit = unit
        self._spellings: dict[str, int] = {}
        self._keys: dict[str, int] = {}
        self._unit_index(unit)
        for name in nodes:
            self.add_node(name)

    def add_node(self, name: str) -> int:
        """Declare a node, which may stay idle. Nodes keep the order in which they are first met."""
        if name not in self._spellings:
            clean, key = unicodedata.normalize("NFC", name).strip(), name_key(name)
            if not key:
                raise InputError("a node has no name")
            if key not in self._keys:
                if len(self.nodes) == MAX_NODES:
                    raise InputError(f"node {clean!r:.40} is past the limit of {MAX_NODES} nodes")
                self._keys[key] = len(self.nodes)
                self.nodes.append(clean)
            elif name != self.nodes[self._keys[key]]:
                self.respelt[name] = self.nodes[self._keys[key]]
            self._spellings[name] = self._keys[key]
        return self._spellings[name]

    def put_first(self, names: Iterable[str]) -> None:
        """Declare these nodes, and move them to the front in this order, as a node table does."""
        order = list(dict.fromkeys([*map(self.add_node, names), *range(len(self.nodes))]))
        place = np.argsort(order)
        matrix, pair = np.divmod(np.array(self.cells, np.int64), MAX_NODES**2)
        cells = (matrix * MAX_NODES + place[pair // MAX_NODES]) * MAX_NODES + place[
            pair % MAX_NODES
        ]
        self.nodes, self.cells = [self.nodes[node] for node in order], array("q", cells.tolist())
        for indices in (self._spellings, self._keys):
            indices.update({name: int(place[node]) for name, node in indices.items()})

    def with_names(self, names: Sequence[str]) -> "Demands":
        """A copy with a new name for each node. Nodes that get the same name become one."""
        renamed = copy(self)
        renamed.nodes, renamed._spellings, renamed._keys = [], {}, {}
        place = np.array([renamed.add_node(name) for name in names], np.int64)
        matrix, pair = np.divmod(np.array(self.cells, np.int64), MAX_NODES**2)
        first, second = place[pair // MAX_NODES], place[pair % MAX_NODES]
        renamed.services = {}
        for row, service in self.services.items():
            renamed.services[row] = service.renamed(lambda site: names[self.add_node(site)])
            first[row], second[row] = sorted([first[row], second[row]])
        renamed.cells = array("q", ((matrix * MAX_NODES + first) * MAX_NODES + second).tobytes())
        return renamed

    def add_matrix(self, label: str) -> int:
        """Declare a matrix, which may stay empty."""
        if label not in self.labels:
            if len(self.labels) == MAX_MATRICES:
                raise InputError(f"past the limit of {MAX_MATRICES:,} matrices")
            self.labels[label] = len(self.labels)
        return self.labels[label]

    def add(
        self,
        source: str,
        target: str,
        value: str | float | Decimal,
        *,
        matrix: str | None = None,
        unit: str | None = None,
    ) -> None:
        """One demand. Text is a number with a decimal point, and is taken exactly."""
        try:
            number = float(value)
        except (ValueError, TypeError, OverflowError):
            number = math.nan
        if not 0 <= number < math.inf or (isinstance(value, str) and "_" in value):
            cause = "is negative" if number < 0 else "is not a number"
            raise InputError(f"the value {str(value)!r:.40} for {source}-{target} {cause}")
        first, second = self.add_node(source), self.add_node(target)
        index = self.add_matrix(self.label if matrix is None else matrix)
        if not number:
            return
        if not isinstance(value, float) and len(str(value)) > _EXACT_DIGITS:
            self._keep_exactly(str(value), number, len(self.values))
        unit = unit or self._unit
        if unit not in self.fractions and first != second and number % 1:
            self.fractions[unit] = f"the value {str(value).strip()} for {source}-{target}"
        self.cells.append((index * MAX_NODES + first) * MAX_NODES + second)
        self.values.append(number)
        self.unit_of.append(self.units[unit] if unit in self.units else self._unit_index(unit))

    def add_columns(
        self,
        sources: Sequence[str],
        targets: Sequence[str],
        values: Sequence[str],
        matrices: Sequence[str] | None = None,
        unit: str | None = None,
    ) -> None:
        """As `add` for each row, but far quicker. If a value is bad, nothing is added."""
        numbers = np.fromiter(map(float, values), np.float64, len(values))
        if not ((numbers >= 0) & (numbers < math.inf)).all():
            raise InputError("a value is negative or not a number")

        def looked_up(index: dict[str, int], names: Sequence[str]) -> NDArray[np.int64]:
            return np.fromiter(map(index.__getitem__, names), np.int64, len(names))

        try:
            first, second = looked_up(self._spellings, sources), looked_up(self._spellings, targets)
        except KeyError:
            first, second = np.array(
                [[*map(self.add_node, ends)] for ends in zip(sources, targets, strict=True)]
            ).T
        runs = [
            (self.add_matrix(label), len([*run]))
            for label, run in groupby(matrices or [self.label])
        ]
        matrix = np.repeat(*np.array(runs).T)
        rows, unit = np.flatnonzero(numbers), unit or self._unit
        if max(map(len, values)) > _EXACT_DIGITS:
            for place, row in enumerate(rows.tolist(), len(self.values)):
                self._keep_exactly(values[row], float(numbers[row]), place)
        for row in np.flatnonzero((numbers % 1 > 0) & (first != second))[:1]:
            place_of = f"the value {values[row].strip()} for {sources[row]}-{targets[row]}"
            self.fractions.setdefault(unit, place_of)
        cells = (matrix * MAX_NODES + first) * MAX_NODES + second
        self.cells.frombytes(cells[rows].astype(np.int64).tobytes())
        self.values.frombytes(numbers[rows].tobytes())
        self.unit_of += array("H", [self._unit_index(unit)]) * len(rows)

    def add_service(self, service: Service) -> None:
        """Whole services. They are duplex, so those from A to B add to those from B to A."""
        whole_number(service.quantity, "the quantity", 0, MAX_CIRCUITS)
        ends = sorted([self.add_node(site) for site in service.sites][:2])
        if service.quantity:
            self.services[len(self.values)] = service
        self.add(
            self.nodes[ends[0]], self.nodes[ends[1]], service.quantity, matrix=service.scenario
        )

    def with_second_homes(self) -> "Demands":
        """For counting: a copy with one more demand for each dual-homed row."""
        if not any(service.second_target for service in self.services.values()):
            return self
        both = deepcopy(self)
        for service in self.services.values():
            if home := service.second_target:
                both.add_service(attrs.evolve(service, target=home, second_target=None))
        return both

    def _keep_exactly(self, text: str, number: float, place: int) -> None:
        try:
            exact = Decimal(text.strip()[:400])
        except InvalidOperation:
            return
        # A float printed in full, as numpy does, is that float and means its short form.
        if exact != Decimal(repr(number)) and exact != Decimal(
            f"{number:.{len(exact.as_tuple().digits) - 1}e}"
        ):
            self.long_values[place] = exact

    def _unit_index(self, unit: str | None) -> int:
        if unit is not None:
            parse_unit(unit)
        if len(self.units) > 1000:
            raise InputError("more than 1,000 different units")
        return self.units.setdefault(unit, len(self.units))
