"""Telling how a table was read, and which of the user's choices acted on it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from groomkit import InputError, Source, at_place, listed, spelt_option
from groomkit_builtin.readers.tables.captions import spans
from groomkit_builtin.readers.tables.role_headers import Roles
from groomkit_builtin.readers.tables.selection import BLANK, SECTION
from groomkit_builtin.readers.tables.table import (
    Table,
    filled,
    where_option,
)


def is_chosen(option: str, source: Source) -> bool:
    """Whether --sheet, or --where for a section, has settled which tables count."""
    if option == "sheet":
        return any(own == "sheet" for own, _ in source.used)
    return any(re.match(rf"(?i)(\w+:)?{SECTION} *=", text) for _, text in source.used)


def sheet_options(
    names: Sequence[str], beside: Sequence[str] = (), *, may_join: bool = True
) -> str:
    """The sheets `beside` are wanted with any of the others."""

    def options(chosen: Sequence[str]) -> str:
        return " ".join(spelt_option("sheet", own) for own in dict.fromkeys([*chosen, *beside]))

    each = " or ".join(options([name]) for name in names)
    together = f"; to read them together, give {options(names)}" if may_join else ""
    return f"choose with {each}{together}"


def value_options(header: str, values: Iterable[str]) -> str:
    return " or ".join(where_option(header, value) for value in list(values)[:6])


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
    for doubt in table.doubts:
        source.warn(f"{where}{doubt}")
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
