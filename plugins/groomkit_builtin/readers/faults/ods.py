"""Error cells, and formulas never calculated, in OpenDocument."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING
from zipfile import ZipFile

from groomkit_builtin.readers.faults import UNCALCULATED, Faults
from groomkit_builtin.readers.xml_files import parse_xml

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def faulty_cells(archive: ZipFile) -> dict[str, Faults]:
    content = archive.read("content.xml")
    if b"formula" not in content and b"error" not in content:
        return {}
    return {
        sheet.get(f"{_TABLE}name", ""): {
            (row, column): fault
            for row, cells in _placed(sheet.iter("table-row"), "rows")
            for column, cell in _placed(cells, "columns")
            if (fault := _fault(cell))
        }
        for sheet in parse_xml(content).iter("table")
    }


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
