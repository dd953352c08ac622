"""The shelves and optics of an equipment list, and the slot that each card stands in."""

from typing import Any

import attrs

from groomkit import InputError, at_place
from groomkit_builtin.readers.tables.prices.amounts import count_in
from groomkit_builtin.readers.tables.role_tables import Record


def whole(text: str, what: str) -> int:
    if not (number := count_in(text)):
        raise InputError(f"the {what} {text!r:.30} is no whole number from 1")
    return number


@attrs.frozen
class _Item:
    site: str
    name: str
    quantity: int
    shelf: int | None
    """For a shelf that has one: its number at its site."""
    is_earlier: bool


@attrs.frozen
class _Mount:
    site: str
    record: Record
    wavelength: int | None
    is_earlier: bool


@attrs.define
class Fittings:
    """`is_earlier` marks what was installed before the plan that the list is for."""

    _items: list[_Item] = attrs.Factory(list)
    _mounts: list[_Mount] = attrs.Factory(list)

    def add(
        self, site: str, kind: str, name: str, quantity: int, record: Record, *, is_earlier: bool
    ) -> None:
        """A shelf, some optics or a cross-connect."""
        if not name:
            raise InputError(f"the {kind} has no name")
        shelf = None
        if kind == "shelf" and record.text("shelf"):
            shelf = whole(record.text("shelf"), "shelf")
            if any((own.site, own.shelf) == (site, shelf) for own in self._items):
                raise InputError(f"{site} has shelf {shelf} twice")
        if kind == "cross-connect":
            self.mount(site, record, None, is_earlier=is_earlier)
        self._items.append(_Item(site, name, quantity, shelf, is_earlier))

    def mount(self, site: str, record: Record, wavelength: int | None, *, is_earlier: bool) -> None:
        """Note the shelf and the slot that a row gives its card, if it does."""
        if record.text("shelf") or record.text("slot"):
            self._mounts.append(_Mount(site, record, wavelength, is_earlier))

    def to_json(self, *, only_earlier: bool = False) -> list[dict[str, Any]]:
        """The design file's `fittings`."""
        slots: dict[tuple[str, int | None], list[list[int | None]]] = {
            (own.site, own.shelf): [] for own in self._items if own.shelf is not None
        }
        # A list that names no shelves may number its slots in any way, and they do not count.
        for mount in self._mounts if slots else ():
            with at_place(mount.record.place):
                shelf = whole(mount.record.text("shelf"), "shelf")
                if (mount.site, shelf) not in slots:
                    raise InputError(f"no row lists shelf {shelf} at {mount.site}")
                if mount.is_earlier or not only_earlier:
                    wavelength = None if mount.wavelength is None else mount.wavelength + 1
                    slot = whole(mount.record.text("slot"), "slot")
                    slots[mount.site, shelf].append([slot, wavelength])
        items = sorted(self._items, key=lambda own: (own.shelf is None, own.shelf))
        return [
            {
                "site": own.site,
                "item": own.name,
                "quantity": own.quantity,
                "slots": slots.get((own.site, own.shelf), []),
            }
            for own in items
            if own.is_earlier or not only_earlier
        ]
