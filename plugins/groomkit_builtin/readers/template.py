"""The workbook that `groomkit template` writes: its sites, its settings and its examples.

Its services and its prices are ordinary tables.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import PurePath

import attrs

from groomkit import (
    Demands,
    InputError,
    Setting,
    Source,
    counted,
    listed,
    name_key,
    suggestion,
)
from groomkit_builtin.readers.own_workbook.sheets import Sheet, Sheets
from groomkit_builtin.readers.tables.asides import ERROR
from groomkit_builtin.readers.tables.table import Cell, Row, Table, cell_at, filled, text_of

CHOICES = "groomkit choices"
"""The hidden sheet behind the drop-down lists."""
_GUIDE = "Start here"
_SITE = "Sites in ring order"
_HEADERS = {
    "Sites": [_SITE],
    "Prices": ["Item", "Line", "Price"],
    "Settings": ["Setting", "Value"],
}
"""By these, a sheet is found that was given another name."""
_POSITION = r"(ring )?(position|order|sequence)"
_EXAMPLE = "Example row"


def is_template(names: Sequence[str], sheets: Sheets) -> bool:
    """Any workbook may have sheets named Sites and Services, so it takes a sign of our own."""
    return CHOICES in names or _has_headers(sheets("Sites"), [_SITE])


def _has_headers(table: Table | None, headers: Sequence[str]) -> bool:
    rows = (
        [{name_key(text_of(cell)) for cell in row[1]} for row in table.head[:10]] if table else []
    )
    return any(row >= set(map(name_key, headers)) for row in rows)


@attrs.frozen
class Template:
    """Any of its sheets may have been deleted."""

    sites: Table | None
    prices: Table | None
    options: Table | None
    lists: list[Table]
    """The other sheets that are shown."""

    @classmethod
    def of(cls, shown: Sequence[str], sheets: Sheets) -> "Template":
        named = {name: sheets(name) for name in _HEADERS}
        others = [
            table for name in shown if name not in (_GUIDE, CHOICES) if (table := sheets(name))
        ]
        others = [table for table in others if table not in named.values()]
        for name, headers in _HEADERS.items():
            if named[name] is None:
                named[name] = next((own for own in others if _has_headers(own, headers)), None)
        lists = [table for table in others if table not in named.values()]
        lists = [table for table in lists if not _is_blank_form(table)]
        return cls(named["Sites"], named["Prices"], named["Settings"], lists)

    def settings(self, source: Source) -> list[Setting]:
        """The sheets of sites and prices stand for --nodes and --cards."""
        settings = _settings_on(self.options) if self.options and self.options.head else []
        implied = []
        if self.sites and (sites := _sites_on(self.sites)):
            implied.append(Setting("nodes", sites, f"sheet {self.sites.sheet!r}"))
        if self.prices and _body(self.prices):
            file = PurePath(source.name).name
            implied.append(Setting("cards", file, f"sheet {self.prices.sheet!r}"))
        rows = {name_key(own.name).lstrip("-"): own for own in settings if own.value}
        for setting in implied:
            if row := rows.get(setting.name):
                source.note(f"{setting.place} is overridden by {row.place}")
            else:
                settings.append(setting)
        return settings

    def check(self, found: Sequence[Demands], source: Source) -> None:
        """For the traffic that was found on its sheets."""
        if not source.may_state_options:
            raise InputError(
                "this workbook's sites, prices and settings count only if it is named itself, "
                "beside at most 7 other files, and is under 20 MB; not in a folder, an archive "
                "or a pipe"
            )
        if not found:
            raise InputError("the sheet 'Services' has no services")
        if self.sites and source.nodes and source.nodes == _sites_on(self.sites):
            for demands in found:
                _refuse_other_sites(demands, self.sites.sheet, source)
        self._warn_of_examples(source)

    def _warn_of_examples(self, source: Source) -> None:
        places = []
        has_own_rows = False
        for table in filter(None, [self.sites, *self.lists, self.prices]):
            rows = _body(table)
            examples = sum(_EXAMPLE in cells for _, cells in rows)
            has_own_rows |= examples < len(rows)
            if examples:
                places.append(f"{counted(examples, 'row')} of {table.sheet!r}")
        if places and has_own_rows:
            source.warn(
                f"the example still counts beside your own rows, in {listed(places)}; delete "
                f"those rows, or their note {_EXAMPLE!r}"
            )


def _body(table: Table) -> list[Row]:
    """The rows below the header, which may stand under a title."""
    wide = (number for number, cells in table.head if len(filled(cells)) > 1)
    return list(table.after(next(wide, table.head[0][0]))) if table.head else []


def _is_blank_form(table: Table) -> bool:
    return not table.head[10:] and not _body(table) and _has_headers(table, ["A-end", "Z-end"])


def _rows(sheet: Sheet) -> Iterator[tuple[str, dict[str, str], Sequence[Cell]]]:
    """--where does not reach these sheets, so a row in doubt must be mended."""
    table = sheet.table.table
    struck = {table.place_in_file(number) for number in table.marked.get("struck", ())}
    for place, texts, cells in sheet.rows():
        if place in struck:
            raise InputError(f"{place}: the row is struck through; delete it, or clear the line")
        for text in texts.values():
            if ERROR.fullmatch(text):
                raise InputError(f"{place}: a cell holds {text}")
        yield place, texts, cells


def _settings_on(table: Table) -> list[Setting]:
    settings = []
    for place, texts, _ in _rows(Sheet.of(table, _HEADERS["Settings"], ["Meaning"])):
        if texts["Value"] and not texts["Setting"]:
            raise InputError(f"{place}: the value {texts['Value']!r:.40} has no setting")
        is_left_blank = texts.get("Meaning") and not texts["Value"]
        if not is_left_blank:
            settings.append(Setting(texts["Setting"], texts["Value"], place))
    return settings


def _sites_on(table: Table) -> tuple[str, ...]:
    if not table.head:
        return ()
    is_plain = not _has_headers(table, [_SITE]) and _has_headers(table, ["Site"])
    header = "Site" if is_plain else _SITE
    sheet = Sheet.of(table, [header])
    places: dict[str, str] = {}
    sites = []
    for place, texts, _ in _rows(sheet):
        site = texts[header]
        if name_key(site) in places:
            raise InputError(f"{place}: {site!r:.40} is on {places[name_key(site)]} too")
        places[name_key(site)] = place.rpartition(": ")[2]
        sites.append(site)
    _refuse_other_order(sheet)
    return tuple(sites)


def _refuse_other_order(sheet: Sheet) -> None:
    """A planner may add a column of positions, and then sort the rows by something else."""
    for column, header in enumerate(sheet.table.headers):
        if re.fullmatch(_POSITION, name_key(header)):
            last = 0.0
            for place, _, cells in sheet.rows():
                if isinstance(position := cell_at(cells, column), float):
                    if position < last:
                        raise InputError(
                            f"{place}: the order of the rows is that of the ring, but the column "
                            f"{header!r} gives another; sort the rows by it, or delete it"
                        )
                    last = position


def _refuse_other_sites(demands: Demands, sheet: str, source: Source) -> None:
    sites = source.nodes or ()
    known = set(map(name_key, sites))
    for name in demands.nodes:
        if name_key(source.site(name)) not in known:
            places = (
                f"{service.place}: "
                for service in demands.services.values()
                if name_key(name) in map(name_key, service.sites)
            )
            raise InputError(
                f"{next(places, '')}the site {name!r:.40} is not on the sheet {sheet!r}"
                f"{suggestion(name, sites)}"
            )
