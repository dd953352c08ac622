"""pyNTM's model files: several tables in one text."""

import re

import attrs

from groomkit import Demands, InputError, Source
from groomkit_builtin.readers.delimited import text_tables
from groomkit_builtin.readers.tables.table import Row, Table, TableReader, text_of
from groomkit_builtin.readers.tables.traffic_tables import read_tables


@attrs.frozen
class PyNtm(TableReader):
    """The tables of nodes and of demands in a pyNTM model."""

    name = "pyntm"

    def recognises(self, source: Source) -> bool:
        return bool(re.search(r"(?m)^(INTERFACES|NODES|DEMANDS)_TABLE[\s,;]*$", source.head))

    def read(self, source: Source) -> list[Demands]:
        for whole in text_tables(source):
            tables = _tables(whole)
            rows = _without_repeats(tables.get("DEMANDS_TABLE", []), whole, source)
            if len(rows) > 1 and (found := read_tables([whole.with_rows(rows)], self, source)):
                names = [text_of(cells[0]) for _, cells in tables.get("NODES_TABLE", [])[1:]]
                found[0].put_first(re.split(r"\s{2,}", name)[0] for name in names if name)
                return found
        raise InputError(
            "this is a pyNTM topology without demands; expected a DEMANDS_TABLE with rows"
        )


def _tables(whole: Table) -> dict[str, list[Row]]:
    tables: dict[str, list[Row]] = {}
    rows: list[Row] = []
    for row in whole.rows():
        if text_of(row[1][0]).endswith("_TABLE"):
            rows = tables.setdefault(text_of(row[1][0]), [])
        else:
            rows.append(row)
    return tables


def _without_repeats(rows: list[Row], table: Table, source: Source) -> list[Row]:
    """pyNTM keeps the first demand of each source, destination and name."""
    first: dict[tuple[str, ...], Row] = {}
    for number, cells in rows:
        texts = [text_of(cell) for cell in cells]
        key = (*texts[:2], "".join(texts[3:4])) if len(texts) > 2 else (str(number),)
        if first.setdefault(key, (number, cells))[0] != number:
            source.note(
                f"{table.place(number)} repeats a demand's ends and name, so pyNTM ignores it"
            )
    return list(first.values())
