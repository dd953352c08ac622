"""Telling a list's demands from its totals, remarks and repeated headers."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import compress

from groomkit import InputError, Source, listed, name_key
from groomkit_builtin.readers.tables.captions import spans
from groomkit_builtin.readers.tables.lists.columns import Columns
from groomkit_builtin.readers.tables.numbers import is_amount
from groomkit_builtin.readers.tables.table import (
    Cell,
    Row,
    cell_at,
    filled,
    row_text,
    text_of,
    where_option,
    words_of,
)
from groomkit_builtin.readers.tables.vocabulary import is_no_site, is_subtotal, is_total

_BETWEEN_NAMES = re.compile(r"\s*[,;/&+|\n]\s*|\s(?:and|or|und|et|y)\s")


class RowSorter:
    def __init__(self, columns: Columns, source: Source) -> None:
        self._columns, self._header, self._source = columns, columns.header, source
        self._given = {name_key(name) for name in source.nodes or ()}
        self._headers = [row_text(cells) for _, cells in columns.header.rows]
        self.names: set[Cell] = set()
        """Cells that have been nodes of a demand."""
        self.remarks: list[Row] = []
        self.totals: list[int] = []
        self.repeated_headers: list[int] = []
        self._needed = columns.needed
        self._is_sum = cache(is_total)
        self._first_rows: dict[str, tuple[int, int]] = {}
        """The row and the column in which each name was first met."""
        self.open_ends: dict[int, tuple[int, str]] = {}
        """By row, the column and the text of an end that is no site."""

    def demand(self, number: int, cells: Sequence[Cell]) -> Sequence[Cell] | None:
        """The row's cells if it is a demand, and None if it plainly is not. Else it is refused."""
        header = self._header
        needed = self._needed
        cells = self._split_again(cells)
        is_comment = text_of(cells[0]).startswith("#")
        if filled(cells[len(header.names) :]) and not is_comment:
            raise InputError(
                "more cells than the header has; a name or number with a comma needs quotes"
            )
        ends = [cell_at(cells, header.source), cell_at(cells, header.target)]
        is_sum = self._is_sum(self._columns.text(cells, "service"))
        if len(cells) > needed[-1] and self.names.issuperset(ends) and not is_sum:
            return cells
        if self._is_aside(number, cells, [text_of(end) for end in ends]):
            return None
        if len(cells) <= needed[-1]:
            missing = next(column for column in needed if not text_of(cell_at(cells, column)))
            raise InputError(f"the column {header.name(missing)!r} is missing or blank")
        for column in (header.source, header.target):
            name = text_of(cells[column])
            if is_no_site(self._source.site(name)) and name_key(name) not in self._given:
                self.open_ends[number] = column, name
                return None
            self._first_rows.setdefault(name, (number, column))
        self.names.update(ends)
        return cells

    def _split_again(self, cells: Sequence[Cell]) -> Sequence[Cell]:
        """A demand that was typed with another separator arrives as one cell."""
        if len(filled(cells[:2])) == 2:
            return cells
        if len(filled(cells)) != 1 or (text := row_text(cells)).startswith("#"):
            return cells
        for separator in (r"\s*[;\t|]\s*", r"\s*,\s*", r"\s{2,}", r"\s+"):
            parts = re.split(separator, text)
            amounts = [cell_at(parts, column) for column in self._columns.amounts]
            ends = {cell_at(parts, self._header.source), cell_at(parts, self._header.target)}
            is_plausible = separator != r"\s+" or ends <= self.names
            if (
                len(parts) == len(self._header.names)
                and all(map(is_amount, amounts))
                and is_plausible
            ):
                self._source.note(f"the row {text!r:.50} has another separator, and is read")
                return parts
        return cells

    def _is_aside(self, number: int, cells: Sequence[Cell], ends: Sequence[str]) -> bool:
        texts = [text_of(cell) for cell in cells]
        if row_text(cells).lstrip("\ufeff") in self._headers:
            self.repeated_headers.append(number)
            return True
        if all(not text.strip("-=:+") for text in texts):  # a rule under the header
            return True
        totals = [is_subtotal(end) and name_key(end) not in self._given for end in ends]
        has_total = any(map(is_subtotal, texts))
        is_sum = all(totals) and (all(map(is_total, ends)) or ends[0] == ends[1])
        is_sum = is_sum or is_total(self._columns.text(cells, "service"))
        if is_sum or (has_total and not all(ends)) or (any(totals) and any(map(is_no_site, ends))):
            self._source.note("rows of totals are dropped")
            self.totals.append(number)
            return True
        columns = self._header.source, self._header.target
        for column, end in compress(zip(columns, ends, strict=True), totals):
            rest = [word for word in words_of(end) if not is_total(word)]
            is_of_site = bool(rest) and rest in map(words_of, self.names)
            if is_of_site or (is_total(end) and re.search("(?i)total|summe|gesamt", end)):
                raise InputError(
                    f"{end!r:.40} may be a row of totals; leave it out with "
                    f"{self._without(column, end)}, or if it is a node, list it in --nodes"
                )
        has_value = any(is_amount(cell_at(cells, column)) for column in self._columns.amounts)
        is_comment = texts[0].startswith("#")
        is_remark = len(filled(cells)) == 1 and row_text(cells) not in self.names and not has_value
        is_remark = is_remark or (
            not all(ends)
            and not has_value
            and self.names.isdisjoint(cells)
            and texts[0].endswith(":")
        )
        if is_remark or (is_comment and (not has_value or texts[0][1:2] == " ")):
            self.remarks.append((number, cells))
            return True
        is_first = 0 in (self._header.source, self._header.target)
        if (
            is_comment
            and is_first
            and not texts[0][1:].isdigit()
            and name_key(texts[0]) not in self._given
        ):
            raise InputError(
                f"{texts[0]!r:.40} may start a comment; "
                "delete the row, or if it is a node, list it in --nodes"
            )
        return False

    def _without(self, column: int, text: str) -> str:
        return where_option(f"{self._header.name(column)}!", text)

    def refuse_open_ends(self) -> None:
        if self.open_ends:
            cells = list(dict.fromkeys(self.open_ends.values()))[:8]
            texts = listed(dict.fromkeys(repr(text) if text else "blank" for _, text in cells))
            raise InputError(
                f"{spans(self._columns.table, list(self.open_ends))}: an end is {texts}, which is "
                "no site; write its site in each row, or leave such rows out with "
                f"{' '.join(self._without(*cell) for cell in cells)}, or "
                "if it is a node, list it in --nodes"
            )

    def refuse_several_ends(self) -> None:
        """A name with a comma may be a town and its state, unless its parts are sites too."""
        if self._header.source == self._header.target:
            return
        parts_of = {name: _BETWEEN_NAMES.split(name_key(name)) for name in self._first_rows}
        single = {parts[0] for parts in parts_of.values() if len(parts) == 1}
        for name, parts in parts_of.items():
            is_settled = name_key(name) in self._given or self._source.site(name) != name
            known = len(single & set(parts))
            is_odd = (
                single and (parts[2:] or re.search("[;&+|]", name)) and min(map(len, parts)) > 1
            )
            if len(parts) < 2 or is_settled or not (known or is_odd):
                continue
            number, column = self._first_rows[name]
            message = (
                f"{self._columns.table.place(number)}: {name!r:.60} seems to be several sites, but "
                "a service has two ends; write a row for each, or leave it out with "
                f"{self._without(column, name)}; if it is one site, list it in --nodes"
            )
            if known > 1:
                raise InputError(message)
            self._source.warn(message)

    def refuse_demands_in_remarks(self) -> None:
        """A remark with two nodes and a number, and little else, may be a mistyped demand."""
        names = {text_of(name).casefold() for name in self.names}
        for number, cells in self.remarks:
            text = row_text(cells)
            parts = re.split(r"\s*[,;|\t]\s*|\s+", text.casefold())
            is_short = len(parts) <= len(self._header.names) + 2 and not text.startswith("#")
            if is_short and sum(p in names for p in parts) > 1 and any(map(is_amount, parts)):
                raise InputError(
                    f"{self._columns.table.place(number)}: {text!r:.50} may be a demand; separate "
                    "its cells as in the other rows, or start it with '# ' if it is a remark"
                )
            self._source.note(f"the remark {text!r:.60} is skipped")
