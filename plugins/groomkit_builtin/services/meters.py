"""The cards' rows in the form that the kernels read. This module loads them, so import it late."""

from collections.abc import Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit import Capacity, Direction, Need, Row
from groomkit_builtin.services.kernels import loads
from groomkit_builtin.support.bits import word_of
from groomkit_builtin.support.compiler import Record


@attrs.frozen
class _Meter:
    cell: int
    table: int
    top: int


class Meters:
    """Rows with the same scope and weights share a meter, whichever cards they belong to."""

    def __init__(self, capacities: Sequence[Capacity], nodes: int, services: int) -> None:
        self._capacities = capacities
        self._nodes = nodes
        self._services = services
        self._tables: list[NDArray[np.int64]] = []
        self._terms: list[tuple[int, int, int, int]] = []
        self._lists: dict[tuple[tuple[_Meter, int], ...], int] = {}
        self._refusals: dict[frozenset[int], _Meter] = {}
        self.cells = 0
        alike: dict[object, list[tuple[int, Row]]] = {}
        for card, capacity in enumerate(capacities):
            for row in capacity.rows:
                alike.setdefault(_weights(row), []).append((card, row))
        self._meters = {
            key: (rows[0][1], self._new_meter(rows[0][1].scope, [(c, r.limit) for c, r in rows]))
            for key, rows in alike.items()
        }

    def slot_cell(self, capacity: Capacity) -> int:
        return self._meters[_weights(capacity.rows[0])][1].cell

    def no_terms(self) -> int:
        return self._list([])

    def slot_terms(self, need: Need) -> int:
        """Each of these gives the start of a list of what some services add to the meters."""
        return self._list(self._amounts([need], "span"))

    def port_terms(self, needs: Sequence[Need], end: int) -> int:
        return self._list(self._amounts(needs, "site", end))

    def way_terms(self, needs: Sequence[Need], way: Direction | None) -> int:
        """To a card that cannot take them on that way, they break a row with a limit of 0."""
        terms = self._amounts(needs, "wavelength")
        refusing = frozenset(
            card
            for card, capacity in enumerate(self._capacities)
            if not all(capacity.size(need) and way in capacity.ways(need) for need in needs)
        )
        if refusing:
            if refusing not in self._refusals:
                limits = [(card, 0) for card in refusing]
                self._refusals[refusing] = self._new_meter("wavelength", limits)
            terms.append((self._refusals[refusing], 1))
        return self._list(terms)

    def _amounts(self, needs: Sequence[Need], scope: str, end: int = 0) -> list[tuple[_Meter, int]]:
        return [
            (meter, amount)
            for row, meter in self._meters.values()
            if row.scope == scope and (amount := sum(row.weight(need, end) for need in needs))
        ]

    def _list(self, terms: list[tuple[_Meter, int]]) -> int:
        if (key := tuple(terms)) not in self._lists:
            self._lists[key] = len(self._terms)
            self._terms += [(weight, m.cell, m.table, m.top) for m, weight in terms]
            self._terms.append((0, 0, 0, 0))
        return self._lists[key]

    def arrays(self) -> tuple[Record, NDArray[np.int64]]:
        """`Loads.terms` and `Loads.allowing`."""
        return np.array(self._terms, loads.TERM), np.concatenate(self._tables)

    def _new_meter(self, scope: str, limits: Sequence[tuple[int, int]]) -> _Meter:
        top = max(limit for _, limit in limits) + 1
        if scope != "span":
            top = min(top, self._services + 1)
        table = np.full(top + 1, -1, np.int64)
        for card, limit in limits:
            table[limit + 1 :] &= ~word_of([card])
        meter = _Meter(self.cells, sum(map(len, self._tables)), top)
        self._tables.append(table)
        self.cells += {"span": loads.SPANS + self._nodes, "site": self._nodes}.get(scope, 1)
        return meter


def _weights(row: Row) -> object:
    return row.scope, frozenset(row.weights.items()), row.ports
