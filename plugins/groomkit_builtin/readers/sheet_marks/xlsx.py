"""The marks of an .xlsx workbook."""

import posixpath
import re
from functools import cache
from typing import TYPE_CHECKING
from xml.parsers import expat
from zipfile import ZipFile

from groomkit import InputError
from groomkit_builtin.readers.sheet_marks import PERCENT_FORMATS, UNCALCULATED, Marks, Styles
from groomkit_builtin.readers.xml_files import parse_xml

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

MOST_CELLS = 30_000_000  # the library holds a sheet as one full rectangle
_REFERENCE = re.compile(r"([A-Z]{1,3})(\d{1,9})")
_COLUMNS = re.compile(rb' r="([A-Z]{1,3})')
_ROWS = re.compile(rb' r="[A-Z]{0,3}(\d{1,9})')
_OFF = ("0", "false")
_SIGNS_OF_MARKS = (b'"e"', b"'e'", b"<f", b":f", b"hidden", b"strike", b"<!DOCTYPE")


def sheet_marks(archive: ZipFile) -> dict[str, Marks]:
    parts = set(archive.namelist())
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= parts:
        return {}
    targets = linked_parts(archive.read("xl/_rels/workbook.xml.rels"))
    book = parse_xml(archive.read("xl/workbook.xml"))
    marks = {}
    # A library that cannot calculate leaves 0 in each formula, and asks Excel to calculate.
    is_stale = any(c.get("fullCalcOnLoad") in ("1", "true") for c in book.iter("calcPr"))
    styles = _styles(archive)
    for sheet in book.iter("sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if targets.get(link) in parts:
            marks[sheet.get("name", "")] = _marks_in(archive.read(targets[link]), styles, is_stale)
    return marks


def linked_parts(links: bytes) -> dict[str | None, str]:
    """The parts that a workbook links to, by the id of each link."""
    return {
        link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:]
        for link in parse_xml(links)
    }


def _styles(archive: ZipFile) -> Styles:
    styles = Styles()
    if "xl/styles.xml" in archive.namelist():
        root = parse_xml(archive.read("xl/styles.xml"))
        codes = {str(number): code for number, code in PERCENT_FORMATS.items()}
        for code in root.iterfind("numFmts/numFmt"):
            codes[code.get("numFmtId", "")] = code.get("formatCode", "")
        struck_fonts = set(map(str, _struck_among(root.findall("fonts/font"))))
        for number, style in enumerate(root.iterfind("cellXfs/xf")):
            is_struck = style.get("fontId") in struck_fonts
            styles.add(number, codes.get(style.get("numFmtId", ""), ""), is_struck=is_struck)
    if "xl/sharedStrings.xml" in archive.namelist():
        texts = archive.read("xl/sharedStrings.xml")
        if b"strike" in texts:
            styles.struck_texts.update(_struck_among(parse_xml(texts).findall("si")))
    return styles


def _struck_among(elements: "list[Element]") -> list[int]:
    return [
        number
        for number, element in enumerate(elements)
        if any(strike.get("val") not in _OFF for strike in element.iter("strike"))
    ]


def _has_marks(sheet: bytes, styles: Styles) -> bool:
    if styles.struck_texts or any(sign in sheet for sign in _SIGNS_OF_MARKS):
        return True
    numbers = "|".join(map(str, {*styles.formats, *styles.struck}))
    return bool(numbers and re.search(rf"""s=["'](?:{numbers})["']""".encode(), sheet))


def _marks_in(sheet: bytes, styles: Styles, is_stale: bool) -> Marks:
    """A long sheet is usually plain values, and then only its size is needed."""
    columns = {_column_of(letters.decode()) for letters in set(_COLUMNS.findall(sheet))}
    if not columns or _has_marks(sheet, styles):
        return _SheetScan(styles, is_stale).marks_in(sheet)
    require_modest_size(max(map(int, set(_ROWS.findall(sheet))), default=0), max(columns) + 1)
    return Marks()


class _SheetScan:
    """One pass over a sheet. A row or a cell that gives no place follows the one before it."""

    def __init__(self, styles: Styles, is_stale: bool) -> None:
        self._formats = {str(number): code for number, code in styles.formats.items()}
        self._struck = set(map(str, styles.struck))
        self._struck_texts = set(map(str, styles.struck_texts))
        self._row_style = ""
        self._is_struck = False
        self._is_stale = is_stale
        self._marks = Marks()
        self._row = self._column = self._last_row = self._last_column = -1
        self._type = ""
        self._has_formula = False
        self._value = ""
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._parser.StartDoctypeDeclHandler = self._refuse_doctype

    def marks_in(self, sheet: bytes) -> Marks:
        self._parser.Parse(sheet, True)
        require_modest_size(self._last_row + 1, self._last_column + 1)
        return self._marks

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        if name == "c":
            self._start_cell(attributes)
        elif name in ("v", "t"):
            if self._is_struck:
                self._marks.strike(self._row)
            if name == "v" and self._needs_value:
                self._parser.CharacterDataHandler = self._add_to_value
        elif name == "strike" and attributes.get("val") not in _OFF:
            self._marks.strike(self._row)
        elif name == "f" and self._type != "str":
            self._has_formula = True
            self._parser.EndElementHandler = self._end
        elif name == "row":
            self._row = int(attributes.get("r", self._row + 2)) - 1
            self._column = -1
            self._row_style = attributes.get("s", "")
            if attributes.get("hidden") in ("1", "true"):
                self._marks.hidden_rows.append(self._row)

    def _start_cell(self, attributes: dict[str, str]) -> None:
        self._column += 1
        if reference := _REFERENCE.fullmatch(attributes.get("r", "")):
            self._column = _column_of(reference[1])
            self._row = int(reference[2]) - 1
        self._last_row = max(self._last_row, self._row)
        self._last_column = max(self._last_column, self._column)
        self._type = attributes.get("t", "")
        self._has_formula = False
        self._value = ""
        self._is_struck = attributes.get("s", self._row_style) in self._struck
        if self._needs_value:
            self._parser.EndElementHandler = self._end
        if number_format := self._formats.get(attributes.get("s", "")):
            self._marks.formats[self._row, self._column] = number_format

    @property
    def _needs_value(self) -> bool:
        """Few cells are followed to their end, which keeps the pass quick."""
        may_be_struck = self._type == "s" and bool(self._struck_texts)
        return self._type == "e" or self._has_formula or may_be_struck

    def _add_to_value(self, text: str) -> None:
        self._value += text

    def _end(self, tag: str) -> None:
        self._parser.CharacterDataHandler = None
        if tag.rpartition(":")[2] != "c":
            return
        self._parser.EndElementHandler = None
        value = self._value.strip()
        if self._type == "e":
            self._marks.faults[self._row, self._column] = value or UNCALCULATED
        elif self._type == "s" and not self._has_formula:
            if value in self._struck_texts:
                self._marks.strike(self._row)
        elif self._type != "inlineStr" and (not value or (value == "0" and self._is_stale)):
            self._marks.faults[self._row, self._column] = UNCALCULATED

    @staticmethod
    def _refuse_doctype(*_: object) -> None:
        raise InputError("a sheet has a document type, which no workbook needs")


@cache
def _column_of(letters: str) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def require_modest_size(rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"a sheet spans more than {MOST_CELLS:,} cells: {rows:,} rows of {columns:,} columns"
        )
