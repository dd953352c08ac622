"""Giving the columns of a table their roles: by the user's word, by header and by content."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial

import attrs

from groomkit import InputError, suggestion
from groomkit_builtin.readers.tables.table import (
    Cell,
    Table,
    cell_at,
    column_named,
    plain,
    text_of,
)

IGNORE = "ignore"


@attrs.frozen
class Role:
    """The headers of a role's column, as patterns for their plain lower-case words."""

    headers: str | None = None
    loose_headers: str | None = None
    """These may mean something else, so they count only if some cell `is_evidence`."""
    is_evidence: Callable[[str], object] = bool
    is_content: Callable[[list[str]], object] | None = None
    """Whether a column's filled cells show the role, whatever its header."""


def role_named(word: str, roles: Mapping[str, Role]) -> str | None:
    """The role that a user means: by its name, or by any of its usual headers."""
    words = plain(word)
    if words == IGNORE or words.replace(" ", "_") in roles:
        return words.replace(" ", "_")
    return next((name for name, role in roles.items() if _matches(role.headers, words)), None)


def stated_roles(
    table: Table,
    headers: Sequence[Cell],
    roles: Mapping[str, Role],
    column_of: Callable[[str], int | None] | None = None,
) -> dict[str, list[int]]:
    """The columns to which the user gave a role. A role with none is one that no column has."""
    column_of = column_of or partial(column_named, headers)
    stated: dict[str, list[int]] = {}
    for choice in table.choices:
        if choice.option == "where" or (role := role_named(choice.value, roles)) is None:
            continue
        column = column_of(choice.name)
        if choice.name.casefold() == "none" and column is None:
            stated.setdefault(role, [])
        elif column is not None:
            if column not in stated.setdefault(role, []):
                stated[role].append(column)
        elif choice.option == "column":  # it may be meant for another table
            continue
        else:
            known = suggestion(choice.name, filter(None, map(text_of, headers)))
            raise InputError(f"no column is named {choice.name!r}{known}")
        table.acted.add(choice)
    return stated


def roles_of(
    table: Table,
    number: int,
    headers: Sequence[Cell],
    roles: Mapping[str, Role],
    stated: Mapping[str, list[int]] | None = None,
) -> dict[str, list[int]]:
    """The columns of each role that has any, if that row is the header.

    What the user states comes first, then the headers, in the order of `roles`, then the content.
    """
    found = dict(stated_roles(table, headers, roles) if stated is None else stated)
    taken = {column for own in found.values() for column in own}
    free = {c: plain(header) for c, header in enumerate(headers) if c not in taken}

    @cache
    def texts_in(column: int) -> list[str]:
        return [*filter(None, texts_below(table, number, column))]

    def give(name: str, columns: list[int]) -> None:
        if columns:
            found[name] = columns
        for column in columns:
            del free[column]

    for name, role in roles.items():
        if name not in found:
            own = [c for c in free if _matches(role.headers, free[c])]
            loose = [] if own else [c for c in free if _matches(role.loose_headers, free[c])]
            own += [c for c in loose if any(map(role.is_evidence, set(texts_in(c))))]
            give(name, own)
    for name, role in roles.items():
        if name not in found and (is_content := role.is_content):
            give(name, [c for c in free if free[c] and texts_in(c) and is_content(texts_in(c))])
    return {name: own for name, own in found.items() if own}


def _matches(pattern: str | None, words: str) -> bool:
    return bool(pattern and re.fullmatch(pattern, words))


def texts_below(table: Table, number: int, column: int) -> list[str]:
    """A column's cells, without the remarks between its rows and the repeats of its header."""
    header = dict(table.head).get(number)
    return [
        text_of(cell_at(cells, column))
        for at, cells in table.first_wide_rows
        if at > number and cells != header
    ]
