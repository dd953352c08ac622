"""The marks of an .xlsx workbook."""

import posixpath
import re
from zipfile import ZipFile

from groomkit import InputError
from groomkit_builtin.readers.sheet_marks import UNCALCULATED, Marks, format_unit
from groomkit_builtin.readers.xml_files import parse_xml

MOST_CELLS = 30_000_000  # the library holds a sheet as one full rectangle
_REFERENCE = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})(\d{1,9})"')
_ERROR = re.compile(rb'(<c\s[^>]*\bt="e"[^>]*>)(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)</v>')
_UNCALCULATED = re.compile(
    rb'(<c\s(?![^>]*\bt="str")[^>]*>)(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)(?:<v\s*/>|<v></v>)?</c>'
)


_ZERO_FORMULA = re.compile(rb"(<c\s[^>]*>)(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)<v>0</v>")
_STYLED = re.compile(rb'<c\s[^>]*\bs="(\d+)"[^>]*>')
_HIDDEN = re.compile(rb'<row\s(?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')


def sheet_marks(archive: ZipFile) -> dict[str, Marks]:
    parts = set(archive.namelist())
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= parts:
        return {}
    links = parse_xml(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    book, marks = parse_xml(archive.read("xl/workbook.xml")), {}
    # A library that cannot calculate leaves 0 in each formula, and asks Excel to calculate.
    is_stale = any(c.get("fullCalcOnLoad") in ("1", "true") for c in book.iter("calcPr"))
    formats = _unit_formats(archive.read("xl/styles.xml")) if "xl/styles.xml" in parts else {}
    for sheet in book.iter("sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if targets.get(link) in parts:
            marks[sheet.get("name", "")] = _marks_in(archive.read(targets[link]), formats, is_stale)
    return marks


def _unit_formats(styles: bytes) -> dict[bytes, str]:
    """By the index of each style, its number format if that shows a unit."""
    root = parse_xml(styles)
    codes = {code.get("numFmtId"): code.get("formatCode", "") for code in root.iter("numFmt")}
    used = [codes.get(style.get("numFmtId"), "") for style in root.iterfind("cellXfs/xf")]
    return {b"%d" % index: code for index, code in enumerate(used) if format_unit(code)}


def _place(letters: bytes, digits: bytes) -> tuple[int, int]:
    column = 0
    for letter in letters:
        column = column * 26 + letter - ord("A") + 1
    return int(digits) - 1, column - 1


def _marks_in(sheet: bytes, formats: dict[bytes, str], is_stale: bool) -> Marks:
    rows, widest = 0, (0, b"")
    for letters, digits in (match.groups() for match in _REFERENCE.finditer(sheet)):
        rows, widest = max(rows, int(digits)), max(widest, (len(letters), letters))
    if rows * (_place(widest[1], b"1")[1] + 1) > MOST_CELLS:
        raise InputError(
            f"a sheet spans more than {MOST_CELLS:,} cells, to {widest[1].decode()}{rows}"
        )
    found = [(match[1], match[2].decode(errors="replace")) for match in _ERROR.finditer(sheet)]
    found += [(match[1], UNCALCULATED) for match in _UNCALCULATED.finditer(sheet)]
    found += [(match[1], UNCALCULATED) for match in _ZERO_FORMULA.finditer(sheet) if is_stale]
    styled = [
        (m[0], formats[m[1]])
        for m in _STYLED.finditer(sheet if formats else b"")
        if m[1] in formats
    ]

    def placed(tags: list[tuple[bytes, str]]) -> dict[tuple[int, int], str]:
        return {
            _place(*cell.groups()): text for tag, text in tags if (cell := _REFERENCE.match(tag))
        }

    return Marks(placed(found), placed(styled), [int(row) - 1 for row in _HIDDEN.findall(sheet)])
