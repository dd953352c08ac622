"""What the tables of a report share: their form, and the names in their cells."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from groomkit.model.bill import Bill, BillRow
from groomkit.model.service import Service
from groomkit.text import name_key

if TYPE_CHECKING:
    from groomkit.jobs.result import Result

Rows = list[list[object]]
"""A header, and then the rows. The last may be a total."""
INSTALLED = "Installed"
AT_ONCE = "At once"
TOTAL = "Total"
BOTH_WAYS = "both ways"
ROUTE_COLUMNS = ("Via", "Second Z-end", "Other half to", "Diverse")
# The headers that mean something in a table of services, which a remark's must not pass for.
_OWN_HEADERS = (
    *("Scenario", "Wavelength", "Slots", "Id", "Service", "From", "To", "Path", "In service"),
    *("Label", "Leg", "Quantity", "Protection", "From port", "To port", "Listed path"),
    *ROUTE_COLUMNS,
)


def without(rows: Rows, *columns: str) -> Rows:
    """The table less the columns with those headers."""
    kept = [place for place, header in enumerate(rows[0]) if header not in columns]
    if len(kept) == len(rows[0]):
        return rows
    return [[row[place] for place in kept if place < len(row)] for row in rows]


def without_blank(rows: Rows, *columns: str) -> Rows:
    """The table less those of the columns that hold nothing."""

    def is_blank(column: str) -> bool:
        place = rows[0].index(column)
        return all(row[place] == "" for row in rows[1:] if place < len(row))

    return without(rows, *(name for name in columns if name in rows[0] and is_blank(name)))


def table_of(header: Sequence[str], records: Iterable[Mapping[str, object]]) -> Rows:
    """A cell that a record lacks, or has as None, is blank."""
    rows: Rows = [list(header)]
    for record in records:
        rows.append(["" if (cell := record.get(name)) is None else cell for name in header])
    return rows


def with_remarks(rows: Rows, services: Sequence[Service | None]) -> Rows:
    """The table with the other columns of the list, given the service of each row, if any."""
    remarks = [service.remarks if service else () for service in services]
    by_remarks = {own: _remark_cells(own) for own in dict.fromkeys(remarks)}
    columns = list(dict.fromkeys(key for cells in by_remarks.values() for key in cells))
    if not columns:
        return rows
    cells = {own: [found.get(key, "") for key in columns] for own, found in by_remarks.items()}
    header = [as_listed(name, [*_OWN_HEADERS, *map(str, rows[0])]) for name, _ in columns]
    body = zip(rows[1:], remarks, strict=True)
    return [[*rows[0], *header], *([*row, *cells[own]] for row, own in body)]


def _remark_cells(remarks: Iterable[tuple[str, str]]) -> dict[tuple[str, int], str]:
    """Two columns may have one header, so each goes by its turn too."""
    seen = Counter[str]()
    cells = {}
    for header, text in remarks:
        seen[header] += 1
        cells[header, seen[header]] = text
    return cells


def as_listed(word: str, ours: Iterable[str]) -> str:
    """A list's own word is marked where it is also one of ours."""
    return f"{word} (as listed)" if name_key(word) in map(name_key, ours) else word


def period_name(row: BillRow) -> str:
    """When a row is bought."""
    if row.is_installed:
        return INSTALLED
    if row.date is None:
        return AT_ONCE
    return as_listed(row.date.text, (INSTALLED, AT_ONCE, TOTAL))


def wavelength_labels(result: Result) -> list[str]:
    """Each wavelength's number, with its name if it has one."""
    labels = [f"λ{index + 1}" for index in range(len(result.design.wavelengths))]
    for index, name in enumerate(result.design.wavelength_names):
        labels[index] += f" ({name})"
    return labels


def site_counts(bill: Bill) -> str:
    """Such as "Alder, Birch ×2"."""
    words = []
    for site, part in bill.by(lambda row: row.site).items():
        if site is not None:
            words.append(site if part.quantity == 1 else f"{site} ×{part.quantity}")
    return ", ".join(words)


def route_cells(service: Service) -> dict[str, object]:
    """What its row says of where it may run, under `ROUTE_COLUMNS`."""
    cells = service.via, service.second_target, service.other_home, service.diverse
    return dict(zip(ROUTE_COLUMNS, cells, strict=True))


def from_one(index: int | None) -> int | None:
    return None if index is None else index + 1


def has_scenarios(result: Result) -> bool:
    workload = result.problem.workload
    return workload is not None and len(workload.scenarios) > 1
