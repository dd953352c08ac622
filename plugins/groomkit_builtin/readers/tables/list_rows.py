"""Telling a list's demands from its totals, remarks and repeated headers."""

import re
from collections.abc import Sequence

from groomkit import InputError, Source, name_key
from groomkit_builtin.readers.tables.columns import Columns
from groomkit_builtin.readers.tables.numbers import is_amount
from groomkit_builtin.readers.tables.table import (
    Cell,
    Row,
    cell_at,
    filled,
    row_text,
    text_of,
    words_of,
)
from groomkit_builtin.readers.tables.vocabulary import is_total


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

    def demand(self, number: int, cells: Sequence[Cell]) -> Sequence[Cell] | None:
        """The row's cells if it is a demand, and None if it plainly is not. Else it is refused."""
        header, needed = self._header, self._columns.needed
        cells = self._split_again(cells)
        is_comment = text_of(cells[0]).startswith("#")
        if filled(cells[len(header.names) :]) and not is_comment:
            raise InputError(
                "more cells than the header has; a name or number with a comma needs quotes"
            )
        ends = [cell_at(cells, header.source), cell_at(cells, header.target)]
        if len(cells) > needed[-1] and self.names.issuperset(ends):
            return cells
        if self._is_aside(number, cells, [text_of(end) for end in ends]):
            return None
        if len(cells) <= needed[-1] or not all(map(text_of, ends)):
            missing = next(column for column in needed if not text_of(cell_at(cells, column)))
            raise InputError(f"the column {header.name(missing)!r} is missing or blank")
        self.names.update(ends)
        return cells

    def _split_again(self, cells: Sequence[Cell]) -> Sequence[Cell]:
        """A demand that was typed with another separator arrives as one cell."""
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
        totals = [is_total(end) and name_key(end) not in self._given for end in ends]
        has_total = any(
            is_total(text) or is_total(text.rpartition(" ")[2]) for text in texts if text
        )
        if all(totals) or (has_total and not all(ends)):
            self._source.note("rows of totals are dropped")
            self.totals.append(number)
            return True
        if any(totals) and any(
            word.startswith(("total", "subtotal")) for end in ends for word in words_of(end)
        ):
            raise InputError(
                "this may be a row of totals; delete it, or if it is a node, list it in --nodes"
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

    def refuse_demands_in_remarks(self, place: str) -> None:
        """A remark with two nodes and a number, and little else, may be a mistyped demand."""
        names = {text_of(name).casefold() for name in self.names}
        for number, cells in self.remarks:
            text = row_text(cells)
            parts = re.split(r"\s*[,;|\t]\s*|\s+", text.casefold())
            is_short = len(parts) <= len(self._header.names) + 2 and not text.startswith("#")
            if is_short and sum(p in names for p in parts) > 1 and any(map(is_amount, parts)):
                raise InputError(
                    f"{place} {number}: {text!r:.50} may be a demand; separate its cells as in the "
                    "other rows, or start it with '# ' if it is a remark"
                )
            self._source.note(f"the remark {text!r:.60} is skipped")
