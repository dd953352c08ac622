"""What the readers of text and of workbooks share: any table may be a price list, or equipment."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import attrs

from groomkit import Card, Item, Source
from groomkit_builtin.readers.tables.equipment.reading import read_equipment
from groomkit_builtin.readers.tables.prices.reading import read_price_list
from groomkit_builtin.readers.tables.selection import with_choices
from groomkit_builtin.readers.tables.table import Table, TableReader


@attrs.frozen
class SheetReader(TableReader):
    def sheets(self, source: Source) -> Iterable[Table]:
        raise NotImplementedError

    def read_cards(self, source: Source) -> list[Card | Item]:
        return self.price_list_on(self.sheets(source), source)

    def read_equipment(self, source: Source) -> Mapping[str, Any] | None:
        return self.equipment_on(self.sheets(source), source)

    def price_list_on(self, sheets: Iterable[Table], source: Source) -> list[Card | Item]:
        return read_price_list(self._chosen(sheets, "prices", source), self, source)

    def equipment_on(self, sheets: Iterable[Table], source: Source) -> Mapping[str, Any] | None:
        return read_equipment(self._chosen(sheets, "equipment", source), self, source)

    def _chosen(self, sheets: Iterable[Table], kind: str, source: Source) -> Iterator[Table]:
        return (with_choices(sheet, kind, self, source) for sheet in sheets)
