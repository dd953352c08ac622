"""What the readers of text and of workbooks share: any table may be a price list, or equipment."""

from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from typing import Any

import attrs

from groomkit import Card, InputError, Item, Source
from groomkit_builtin.readers.tables.equipment.grids import GRID
from groomkit_builtin.readers.tables.equipment.lists import LIST
from groomkit_builtin.readers.tables.equipment.reading import read_equipment
from groomkit_builtin.readers.tables.lists.roles import LIST_ROLES
from groomkit_builtin.readers.tables.prices.columns import PRICE_LIST
from groomkit_builtin.readers.tables.prices.reading import read_price_list
from groomkit_builtin.readers.tables.roles import IGNORE, Role, role_named
from groomkit_builtin.readers.tables.selection import with_choices
from groomkit_builtin.readers.tables.table import Table, TableReader

_ROLES: dict[str, list[Mapping[str, Role]]] = {
    "list": [LIST_ROLES],
    "prices": [PRICE_LIST.roles],
    "equipment": [LIST.roles, GRID.roles],
}


def refuse_unknown_roles(source: Source) -> None:
    """This comes first, since the table may well fail for want of the role that was meant."""
    for choice in source.settings.choices("column"):
        kinds = [choice.table] if choice.table else list(_ROLES)
        known = [roles for kind in kinds for roles in _ROLES[kind]]
        if not any(role_named(choice.value, roles) for roles in known):
            names = sorted({IGNORE, *(name.replace("_", "-") for own in known for name in own)})
            near = get_close_matches(choice.value.casefold(), names, 1)
            meant = f" (did you mean {near[0]!r}?)" if near else ""
            raise InputError(f"{choice} names no role{meant}; the roles are {', '.join(names)}")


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
        refuse_unknown_roles(source)
        return (with_choices(sheet, kind, self, source) for sheet in sheets)
