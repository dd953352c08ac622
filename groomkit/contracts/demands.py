"""Traffic as a file states it: directed values between named nodes, in the file's own units."""

import math
import unicodedata
from array import array
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation

from groomkit.errors import InputError
from groomkit.limits import MAX_MATRICES, MAX_NODES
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
            self._keep_exactly(str(value), number)
        unit = unit or self._unit
        if unit not in self.fractions and first != second and number % 1:
            self.fractions[unit] = f"the value {str(value).strip()} for {source}-{target}"
        self.cells.append((index * MAX_NODES + first) * MAX_NODES + second)
        self.values.append(number)
        self.unit_of.append(self.units[unit] if unit in self.units else self._unit_index(unit))

    def _keep_exactly(self, text: str, number: float) -> None:
        try:
            exact = Decimal(text.strip()[:400])
        except InvalidOperation:
            return
        # A float printed in full, as numpy does, is that float and means its short form.
        if exact != Decimal(repr(number)) and exact != Decimal(
            f"{number:.{len(exact.as_tuple().digits) - 1}e}"
        ):
            self.long_values[len(self.values)] = exact

    def _unit_index(self, unit: str | None) -> int:
        if unit is not None:
            parse_unit(unit)
        if len(self.units) > 1000:
            raise InputError("more than 1,000 different units")
        return self.units.setdefault(unit, len(self.units))
