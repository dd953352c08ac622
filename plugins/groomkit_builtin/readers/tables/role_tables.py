"""A table whose columns have roles, and the account of what became of each of its cells."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

import attrs

from groomkit import InputError, Source, at_place, listed
from groomkit_builtin.readers.tables.captions import spans
from groomkit_builtin.readers.tables.roles import Role, roles_of
from groomkit_builtin.readers.tables.selection import BLANK
from groomkit_builtin.readers.tables.statuses import without_ended
from groomkit_builtin.readers.tables.table import (
    Row,
    Table,
    filled,
    text_of,
    where_option,
)
from groomkit_builtin.readers.tables.vocabulary import is_total

Roles = Mapping[str, Sequence[int]]


@attrs.frozen
class RoleTable:
    table: Table
    start: int
    """The number of the header's row."""
    headers: tuple[str, ...]
    roles: Roles

    @classmethod
    def find(
        cls, table: Table, roles: Mapping[str, Role], is_header: Callable[[Roles], bool]
    ) -> "RoleTable | None":
        """Under the first row whose roles make it a header. A "status" leaves out ended rows."""
        for number, cells in table.head:
            if len(filled(cells)) > 1 and is_header(found := roles_of(table, number, cells, roles)):
                headers = tuple(map(text_of, cells))
                for column in found.get("status", ()):
                    table = without_ended(table, number, column, headers[column])
                return cls(table, number, headers, found)
        return None

    def rows(self) -> Iterator[Row]:
        """The body, without totals, remarks, rules and repeats of the header."""
        for number, cells in self.table.after(self.start):
            texts = [text_of(cells[column]) for column in filled(cells)]
            is_sentence = len(texts) == 1 and len(texts[0].split()) > 2
            is_rule = not "".join(texts).strip("-=:+")
            if is_rule or tuple(map(text_of, cells)) == self.headers:
                continue
            if is_sentence or texts[0].startswith(("# ", "```")):
                self.table.left_out[number] = "as remarks"
            elif any(map(is_total, texts[:2])):
                self.table.left_out[number] = "as totals"
            elif filled(cells[len(self.headers) :]):
                raise InputError(
                    f"{self.table.place(number)}: more cells than the header has; a number or a "
                    "list with a comma or a semicolon needs quotes"
                )
            else:
                yield number, cells

    def account(self, source: Source, what: str) -> None:
        """Call this once the rows are read. `what` is such as "a price list"."""
        explain_table(self.table, what, source)
        source.explain("header", spans(self.table, [self.start]))
        explain_columns(self.table, self.headers, self.roles, source)
        account_for_rows(self.table, source)


def explain_table(table: Table, what: str, source: Source) -> None:
    sheet = f", sheet {table.sheet!r}" if table.sheet else ""
    source.explain("table", f"{sheet}, from {table.place(table.head[0][0])}: {what}")


def explain_columns(table: Table, headers: Sequence[str], roles: Roles, source: Source) -> None:
    def named(columns: Sequence[int]) -> str:
        names = [f"{table.column_name(c)} {headers[c]!r}".removesuffix(" ''") for c in columns]
        return f"{'columns' if names[1:] else 'column'} {listed(names)}"

    source.headers.extend(filter(None, headers))
    for role, columns in roles.items():
        if columns:
            source.explain(role.replace("_", " "), named(columns))
    used = {column for columns in roles.values() for column in columns}
    if others := [column for column in filled(headers) if column not in used]:
        source.explain("passed over", named(others))


def account_for_rows(table: Table, source: Source) -> None:
    """Tell which rows were left out and which choices acted. Refuse rows that are struck out."""
    where = f"on sheet {table.sheet!r}, " if table.sheet else ""
    by_reason = defaultdict[str, list[int]](list)
    for number, reason in sorted(table.left_out.items()):
        by_reason[reason].append(number)
    for reason, numbers in by_reason.items():
        source.explain("left out", f"{spans(table, numbers)}, {reason}")
        tell = source.warn if BLANK in reason else source.note
        tell(f"{where}{spans(table, numbers)} {'are' if numbers[1:] else 'is'} left out, {reason}")
    for choice in table.choices:
        if choice in table.acted and choice.option in ("column", "where"):
            source.use(choice.option, choice.text)
    if hidden := _marked(table, "hidden"):
        source.warn(
            f"{where}hidden rows count too: {spans(table, hidden)}; "
            f"{where_option('hidden', 'no')} leaves them out"
        )
    if struck := _marked(table, "struck"):
        with at_place(table.place_in_file(struck[0])):
            raise InputError(
                f"the row is struck through; to leave such rows out, give "
                f"{where_option('struck', 'no')}; to count them, give "
                f"{where_option('struck', 'no')} {where_option('struck', 'yes')}"
            )


def _marked(table: Table, mark: str) -> list[int]:
    """The rows with that mark that count, unless a filter has settled it."""
    marked = table.marked.get(mark)
    if not marked or table.is_filtered_by(mark):
        return []
    numbers = [number for number, cells in table.rows() if number in marked and filled(cells)[1:]]
    return [number for number in numbers if number not in table.left_out]
