"""The marks of an OpenDocument workbook."""

import re
from collections.abc import Iterable, Iterator
from itertools import product
from typing import TYPE_CHECKING
from zipfile import ZipFile

from groomkit_builtin.readers.sheet_marks import UNCALCULATED, Marks, is_telling
from groomkit_builtin.readers.xml_files import parse_xml

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_MOST_REPEATS = 256
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"


def sheet_marks(archive: ZipFile) -> dict[str, Marks]:
    content = parse_xml(archive.read("content.xml"))
    styles = content.findall("automatic-styles/style")
    if "styles.xml" in archive.namelist():
        styles = [*parse_xml(archive.read("styles.xml")).iterfind("styles/style"), *styles]
    struck = _struck_styles(styles)
    sheets = content.iter("table")
    return {sheet.get(f"{_TABLE}name", ""): _marks_in(sheet, struck) for sheet in sheets}


def _struck_styles(styles: Iterable["Element"]) -> set[str | None]:
    """A style that says nothing of it takes after its parent, which comes before it."""
    struck: set[str | None] = set()
    for style in styles:
        lines = {own.get(f"{_STYLE}text-line-through-style") for own in style} - {None}
        if lines - {"none"} or (not lines and style.get(f"{_STYLE}parent-style-name") in struck):
            struck.add(style.get(f"{_STYLE}name", ""))
    return struck


def _is_struck(cell: "Element", usual_style: str | None, struck: set[str | None]) -> bool:
    styles = {span.get(f"{_TEXT}style-name") for span in cell.iter("span")}
    styles.add(cell.get(f"{_TABLE}style-name", usual_style))
    return bool(styles & struck and "".join(cell.itertext()).strip())


def _marks_in(sheet: "Element", struck: set[str | None]) -> Marks:
    marks = Marks()
    usual = f"{_TABLE}default-cell-style-name"
    column_styles = {
        place: column.get(usual)
        for first, column in _placed(sheet.iter("table-column"), "columns")
        for place in _repeats(first, column, "columns")
    }
    for row, cells in _placed(sheet.iter("table-row"), "rows"):
        rows = _repeats(row, cells, "rows")
        if struck and any(
            _is_struck(cell, cells.get(usual, column_styles.get(column)), struck)
            for column, cell in _placed(cells, "columns")
        ):
            marks.struck_rows += rows
        if cells.get(f"{_TABLE}visibility") in ("collapse", "filter"):
            marks.hidden_rows += rows
        for column, cell in _placed(cells, "columns"):
            down, across = (
                int(cell.get(f"{_TABLE}number-{a}-spanned", 1)) for a in ("rows", "columns")
            )
            if down * across > 1:
                marks.merged.append(((row, column), (row + down - 1, column + across - 1)))
            if fault := _fault(cell):
                marks.faults[row, column] = fault
            elif number_format := _shown_format(cell):
                places = product(rows, _repeats(column, cell, "columns"))
                marks.formats.update(dict.fromkeys(places, number_format))
    return marks


def _shown_format(cell: "Element") -> str | None:
    """A number is saved with the text that it shows, which has its unit or its currency."""
    if f"{_OFFICE}value" not in cell.attrib:
        return None
    if cell.get(f"{_OFFICE}value-type") == "percentage":
        return "0%"
    shown = "".join(text for line in cell.findall("p") for text in line.itertext())
    text = cell.get(f"{_OFFICE}currency") or re.sub(r"-?\d[\d.,'\s]*", "", shown, count=1).strip()
    return f'0"{text}"' if text and is_telling(f'0"{text}"') else None


def _repeats(first: int, element: "Element", axis: str) -> range:
    count = int(element.get(f"{_TABLE}number-{axis}-repeated", 1))
    return range(first, first + min(count, _MOST_REPEATS))


def _placed(elements: Iterable["Element"], axis: str) -> Iterator[tuple[int, "Element"]]:
    """Each with its first place. One that repeats is refused there, so that is enough."""
    place = 0
    for element in elements:
        yield place, element
        place += int(element.get(f"{_TABLE}number-{axis}-repeated", 1))


def _fault(cell: "Element") -> str | None:
    # LibreOffice marks an error in a namespace of its own; others only show it.
    types = {value for key, value in cell.items() if key.endswith("}value-type")}
    shown = "".join(text for line in cell.findall("p") for text in line.itertext())
    is_formula = f"{_TABLE}formula" in cell.attrib
    if "error" in types or (is_formula and shown.startswith(("#", "Err:")) and shown.strip("#")):
        return shown or "#ERROR"
    return UNCALCULATED if is_formula and not types and cell.find("p") is None else None
