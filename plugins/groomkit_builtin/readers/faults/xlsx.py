"""Error cells, and formulas never calculated, in an .xlsx."""

import posixpath
import re
from zipfile import ZipFile

from groomkit import InputError
from groomkit_builtin.readers.faults import UNCALCULATED, Faults
from groomkit_builtin.readers.xml_files import parse_xml

MOST_CELLS = 30_000_000  # the library holds a sheet as one full rectangle
_REFERENCE = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})(\d{1,9})"')
_ERROR = re.compile(rb'(<c\s[^>]*\bt="e"[^>]*>)(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)</v>')
_UNCALCULATED = re.compile(
    rb'(<c\s(?![^>]*\bt="str")[^>]*>)(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)(?:<v\s*/>|<v></v>)?</c>'
)


def faulty_cells(archive: ZipFile) -> dict[str, Faults]:
    parts = set(archive.namelist())
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= parts:
        return {}
    links = parse_xml(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    faults = {}
    for sheet in parse_xml(archive.read("xl/workbook.xml")).iter("sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if targets.get(link) in parts:
            faults[sheet.get("name", "")] = _faults_in(archive.read(targets[link]))
    return faults


def _place(letters: bytes, digits: bytes) -> tuple[int, int]:
    column = 0
    for letter in letters:
        column = column * 26 + letter - ord("A") + 1
    return int(digits) - 1, column - 1


def _faults_in(sheet: bytes) -> Faults:
    rows, widest = 0, (0, b"")
    for letters, digits in (match.groups() for match in _REFERENCE.finditer(sheet)):
        rows, widest = max(rows, int(digits)), max(widest, (len(letters), letters))
    if rows * (_place(widest[1], b"1")[1] + 1) > MOST_CELLS:
        raise InputError(
            f"a sheet spans more than {MOST_CELLS:,} cells, to {widest[1].decode()}{rows}"
        )
    found = [(match[1], match[2].decode(errors="replace")) for match in _ERROR.finditer(sheet)]
    found += [(match[1], UNCALCULATED) for match in _UNCALCULATED.finditer(sheet)]
    return {_place(*cell.groups()): text for tag, text in found if (cell := _REFERENCE.match(tag))}
