"""Finding the headers on a sheet by the roles of their columns, and the table under each."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby, pairwise

import attrs

from groomkit_builtin.readers.tables.currencies import split_currency
from groomkit_builtin.readers.tables.numbers import is_number
from groomkit_builtin.readers.tables.roles import Role, roles_of, stated_roles
from groomkit_builtin.readers.tables.table import Row, Table, cell_at, filled, text_of

Roles = Mapping[str, Sequence[int]]


@attrs.frozen(slots=False)
class Layout:
    """One kind of table."""

    roles: Mapping[str, Role]
    is_header: Callable[[Roles], bool]
    least_columns: int = 2

    def headers_in(self, table: Table) -> Iterator[tuple[int, tuple[str, ...], Roles]]:
        """The last row of each header near the top, its texts and their roles."""
        top = table.with_rows(table.head)  # a long sheet of something else is not searched
        for (number, cells), below in pairwise([*table.head, (0, ())]):
            headers = tuple(map(text_of, cells))
            if not self._named_roles(table, headers):
                continue
            forms = [(number, headers)]
            if joined := _joined(headers, tuple(map(text_of, below[1]))):
                forms.insert(0, (below[0], joined))
            for last, texts in forms:
                if self.is_header(roles_of(top, last, texts, self.roles)):
                    yield last, texts, roles_of(table, last, texts, self.roles)

    def _named_roles(self, table: Table, headers: Sequence[str]) -> Roles:
        """By the headers alone, which is quick."""
        if len(filled(headers)) < self.least_columns:
            return {}
        return roles_of(table, 0, headers, self._named, stated_roles(table, headers, self.roles))

    @cached_property
    def _named(self) -> dict[str, Role]:
        return {
            name: Role("|".join(filter(None, [role.headers, role.loose_headers])))
            for name, role in self.roles.items()
        }

    def parts_of(self, sheet: Table) -> Iterator[Table]:
        """The tables under and beside each other, each with the headings above it."""
        if (first := next(self.headers_in(sheet), None)) is None:
            return
        rows = list(sheet.rows())
        starts = [0]
        header = first[1]
        for place, (number, cells) in enumerate(rows):
            texts = tuple(map(text_of, cells))
            if number <= first[0] or texts == header or not self._is_later_header(sheet, texts):
                continue
            top = place
            while len(filled(rows[top - 1][1])) == 1:
                top -= 1
            starts.append(top)
            header = texts
        for start, end in pairwise([*starts, len(rows)]):
            yield from self._beside_each_other(sheet, rows[start:end])

    def _is_later_header(self, sheet: Table, texts: Sequence[str]) -> bool:
        if any(map(is_number, texts)):
            return False
        roles = self._named_roles(sheet, texts)
        return self.is_header(roles)

    def _beside_each_other(self, sheet: Table, rows: list[Row]) -> list[Table]:
        used = {column for _, cells in rows for column in filled(cells)}
        groups = groupby(range(max(used) + 1), used.__contains__)
        sides = [
            sheet.with_rows(
                [(n, own) for n, cells in rows if filled(own := [cell_at(cells, c) for c in run])],
                first_column=run[0],
            )
            for run in [list(run) for is_used, run in groups if is_used]
        ]
        is_split = len(sides) > 1 and all(any(self.headers_in(side)) for side in sides)
        return sides if is_split else [sheet.with_rows(rows)]


def _joined(upper: Sequence[str], lower: Sequence[str]) -> tuple[str, ...] | None:
    """A header of two rows, such as "Price" above "List" and "Net", or above "EUR"."""
    own = [c for c in filled(lower) if lower[c] != cell_at(upper, c)]
    has_digits = any(map(str.isdigit, "".join(lower[c] for c in own)))
    if not own or has_digits:
        return None
    headers = [*upper, *("" for _ in lower[len(upper) :])]
    spanning = ""
    for column, header in enumerate(headers):
        spanning = header or spanning
        if column in own:
            headers[column] = f"{spanning} {lower[column]}"
    is_spanning = own[0] > filled(upper)[0] and any(not cell_at(upper, column) for column in own)
    is_units = all(_is_unit(lower[column]) for column in own)
    return tuple(headers) if is_spanning or is_units else None


def _is_unit(text: str) -> bool:
    is_mark = text in ("%", "-", "pcs") or text.startswith(("(", "["))
    return is_mark or split_currency(text)[0] in ("", "in")
