"""The marks of an OpenDocument workbook."""

from collections.abc import Iterable, Iterator
from itertools import product
from typing import TYPE_CHECKING
from zipfile import ZipFile

from groomkit_builtin.readers.sheet_marks import UNCALCULATED, Marks, format_unit
from groomkit_builtin.readers.xml_files import parse_xml

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_MOST_REPEATS = 256
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def sheet_marks(archive: ZipFile) -> dict[str, Marks]:
    sheets = parse_xml(archive.read("content.xml")).iter("table")
    return {sheet.get(f"{_TABLE}name", ""): _marks_in(sheet) for sheet in sheets}


def _marks_in(sheet: "Element") -> Marks:
    marks = Marks()
    for row, cells in _placed(sheet.iter("table-row"), "rows"):
        rows = range(
            row, row + min(int(cells.get(f"{_TABLE}number-rows-repeated", 1)), _MOST_REPEATS)
        )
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
                count = min(int(cell.get(f"{_TABLE}number-columns-repeated", 1)), _MOST_REPEATS)
                places = product(rows, range(column, column + count))
                marks.formats.update(dict.fromkeys(places, number_format))
    return marks


def _shown_format(cell: "Element") -> str | None:
    """A number is saved with the text that it shows, which ends in its unit if it has one."""
    is_number = any(key.endswith("}value") for key in cell.attrib)
    after = "".join(cell.itertext()).strip().lstrip("0123456789.,' \u00a0\u202f")
    return f'0"{after}"' if is_number and after and format_unit(f'"{after}"') else None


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
