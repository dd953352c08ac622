"""Finding the sheets of our own workbook, and their columns."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

import attrs

from groomkit import InputError, listed, name_key
from groomkit_builtin.readers.tables.lists.route_columns import ROUTE_ROLES
from groomkit_builtin.readers.tables.role_headers import Layout
from groomkit_builtin.readers.tables.role_tables import RoleTable
from groomkit_builtin.readers.tables.roles import Role
from groomkit_builtin.readers.tables.table import Cell, Table, cell_at, plain, text_of

Sheets: TypeAlias = Callable[[str], Table | None]
"""Gives the sheet of a name, even if it is hidden."""

SERVICES = "Services"
SLOT_PLAN = "Slot plan"
PRICE_LIST = "Price list"
SLOT_PLAN_COLUMNS = ("Wavelength", "Slots", "Service", "From", "To", "Path")
NAMES = (
    *("Summary", "By card", "By site", "To add", "Spend", "Changes", "Ring", "Shelves", "Ports"),
    *("Cuts", "Hubs", "Spare", SLOT_PLAN, "Equipment", SERVICES, PRICE_LIST, "Settings"),
    *("Reserve", "Headroom", "Headroom by pair"),
)
_ROUTES = {
    "Via": ROUTE_ROLES["via"],
    "Second Z-end": ROUTE_ROLES["second_target"],
    "Diverse": ROUTE_ROLES["diverse"],
}
"""A planner may add these columns, under any of their usual headers."""


def is_own(names: Sequence[str], sheets: Sheets) -> bool:
    """It still is if some sheets were deleted before it was handed on."""
    keys = set(map(name_key, names))
    if "equipment" not in keys:
        return False
    if keys >= {"by card", "by site"}:
        return True
    plan = sheets(SLOT_PLAN)
    return plan is not None and any(_layout(SLOT_PLAN_COLUMNS).headers_in(plan))


def _layout(needed: Sequence[str], optional: Sequence[str] = ()) -> Layout:
    """Each of our headers is a role of its own."""
    roles = {name: _ROUTES.get(name) or Role(plain(name)) for name in (*needed, *optional)}
    return Layout(roles, lambda found: found.keys() >= set(needed), least_columns=len(needed))


@attrs.frozen
class Sheet:
    """A sheet under its header. A planner may have sorted it, and added rows and columns."""

    table: RoleTable

    @classmethod
    def of(cls, sheet: Table, needed: Sequence[str], optional: Sequence[str] = ()) -> "Sheet":
        if (table := RoleTable.find(sheet, _layout(needed, optional), lambda _: True)) is None:
            raise InputError(f"sheet {sheet.sheet!r}: expected the columns {listed(needed)}")
        for name, columns in table.roles.items():
            if len(columns) > 1:
                raise InputError(f"sheet {sheet.sheet!r}: two columns are named {name!r}")
        return cls(table)

    def rows(self) -> Iterator[tuple[str, dict[str, str], Sequence[Cell]]]:
        """Each with its place, the texts under the known headers, and all its cells."""
        columns = {name: own[0] for name, own in self.table.roles.items()}
        for record in self.table.records:
            texts = {name: text_of(cell_at(record.cells, own)) for name, own in columns.items()}
            if any(texts.values()):
                yield record.place, texts, record.cells
