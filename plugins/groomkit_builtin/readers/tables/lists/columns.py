"""The columns of a list, with their roles and the cells that are evidence for them."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import pairwise

import attrs

from groomkit import listed, unit_in
from groomkit_builtin.readers.tables import vocabulary as words
from groomkit_builtin.readers.tables.lists.headers import Header
from groomkit_builtin.readers.tables.numbers import is_none
from groomkit_builtin.readers.tables.roles import texts_below
from groomkit_builtin.readers.tables.table import (
    Cell,
    Table,
    cell_at,
    column_option,
    filled,
    text_of,
)


@attrs.frozen(slots=False)
class Columns:
    table: Table
    header: Header
    roles: dict[str, list[int]]
    """The columns of each of `LIST_ROLES`."""
    stated: frozenset[str]
    """The roles that the user has settled."""

    def one(self, role: str) -> int | None:
        return next(iter(self.roles[role]), None)

    def text(self, cells: Sequence[Cell], role: str) -> str:
        """What a row has for that role."""
        own = self.roles[role]
        return text_of(cell_at(cells, own[0])) if own else ""

    @property
    def values(self) -> list[int]:
        return [*self.roles["value"], *self.roles["cumulative"], *self.roles["additions"]]

    @property
    def needed(self) -> list[int]:
        """The columns that every demand must reach."""
        roles = ("source", "target", "value", "time", "service")
        return sorted({column for role in roles for column in self.roles[role]})

    @property
    def amounts(self) -> list[int]:
        return [*self.values, *self.roles["quantity"], *self.roles["service"]]

    @property
    def free(self) -> list[int]:
        used = {column for own in self.roles.values() for column in own}
        return [column for column in range(len(self.header.names)) if column not in used]

    @property
    def others(self) -> list[int]:
        return [column for column in self.free if self.header.names[column]]

    def names(self, columns: Sequence[int]) -> str:
        return listed(repr(self.header.name(column)) for column in columns[:8])

    def options(self, columns: Iterable[int], role: str) -> str:
        """What gives those columns that role. One whose header is not its own goes by number."""
        names = self.header.names
        return " ".join(
            column_option(self.header.name(c) if names.index(names[c]) == c else str(c + 1), role)
            for c in columns
        )

    @cached_property
    def _first_rows(self) -> list[Sequence[Cell]]:
        header = self.header
        return [
            cells
            for number, cells in self.table.head
            if number > header.start and len(filled(cells)) > 1 and cells != list(header.names)
        ]

    def cells(self, column: int) -> list[Cell]:
        """The first few that are filled."""
        return [cell for row in self._first_rows if not is_none(cell := cell_at(row, column))]

    def texts(self, *columns: int) -> list[tuple[str, ...]]:
        """The different ways in which the rows fill those columns."""
        below = [texts_below(self.table, self.header.start, column) for column in columns]
        return list(dict.fromkeys(zip(*below, strict=True)))

    def mostly(self, column: int, test: Callable[[Cell], object]) -> bool:
        cells = self.cells(column)
        return sum(bool(test(cell)) for cell in cells) > len(cells) / 2

    def are_distinct(self, column: int) -> bool:
        """As ids are, though some may be there twice."""
        cells = self.cells(column)
        return len(set(cells)) >= len(cells) / 2 > 0

    def steps(self, column: int) -> set[int]:
        """From each row to the next, if the column has whole numbers and comes before the ends."""
        name = self.header.names[column]
        whole = self.table.whole  # a filter would leave gaps
        cells = (attrs.evolve(self, table=whole) if whole else self).cells(column)
        texts = [text_of(cell) for cell in cells]
        if column > min(self.header.source, self.header.target) or words.is_count(name):
            return set()
        if not all(text.isdecimal() and len(text) < 20 for text in texts):
            return set()
        if unit_in(name) and name.casefold() != "circuit":
            return set()
        return {int(after) - int(before) for before, after in pairwise(texts)}

    def is_numbering(self, column: int) -> bool:
        steps = self.steps(column)
        is_named_so = words.has(self.header.names[column], words.CIRCUITS)
        return steps == {1} or (is_named_so and bool(steps) and 0 not in steps)
