"""The marks of a binary .xlsb workbook, whose records [MS-XLSB] describes."""

import struct
from collections.abc import Iterator
from itertools import dropwhile
from zipfile import ZipFile

from groomkit_builtin.readers.sheet_marks import PERCENT_FORMATS, Marks, Styles
from groomkit_builtin.readers.sheet_marks.xlsx import linked_parts, require_modest_size

ROW, BLANK_CELL, ERROR_CELL, TEXT_CELL, ERROR_FORMULA, SHEET = 0, 1, 3, 7, 11, 156
SHARED_TEXT, FONT, FORMAT, STYLE, CELL_STYLES = 19, 43, 44, 47, 617
HIDDEN_BIT, STRUCK_BIT, RICH_BIT = 0x10, 0x08, 0x01
_SHEET_END = b"\x92\x01\x00\x82\x01\x00"  # the records that end the cells, and the sheet


def sheet_marks(archive: ZipFile) -> dict[str, Marks]:
    targets = linked_parts(archive.read("xl/_rels/workbook.bin.rels"))
    styles = _styles(archive)
    marks = {}
    for kind, body in _records(archive.read("xl/workbook.bin")):
        if kind == SHEET:
            link, rest = _text(body[8:])
            if targets.get(link) in archive.namelist():
                marks[_text(rest)[0]] = _marks_in(archive.read(targets[link]), styles)
    return marks


def _styles(archive: ZipFile) -> Styles:
    styles = Styles()
    if "xl/styles.bin" not in archive.namelist():
        return styles
    records = list(_records(archive.read("xl/styles.bin")))
    fonts = [body for kind, body in records if kind == FONT]
    struck_fonts = {number for number, body in enumerate(fonts) if body[2] & STRUCK_BIT}
    codes = PERCENT_FORMATS | {
        struct.unpack_from("<H", body)[0]: _text(body[2:])[0]
        for kind, body in records
        if kind == FORMAT
    }
    of_cells = dropwhile(lambda record: record[0] != CELL_STYLES, records)
    for number, body in enumerate(body for kind, body in of_cells if kind == STYLE):
        code, font = struct.unpack_from("<2xHH", body)
        styles.add(number, codes.get(code, ""), is_struck=font in struck_fonts)
    if struck_fonts and "xl/sharedStrings.bin" in archive.namelist():
        texts = _records(archive.read("xl/sharedStrings.bin"))
        for number, body in enumerate(body for kind, body in texts if kind == SHARED_TEXT):
            if body[0] & RICH_BIT and struck_fonts & _fonts_of_runs(_text(body[1:])[1]):
                styles.struck_texts.add(number)
    return styles


def _fonts_of_runs(runs: bytes) -> set[int]:
    (count,) = struct.unpack_from("<I", runs)
    return {font for (font,) in struct.iter_unpack("<2xH", runs[4 : 4 + 4 * count])}


def _marks_in(sheet: bytes, styles: Styles) -> Marks:
    from xlrd import error_text_from_code  # the codes are those of the old format

    marks = Marks()
    row = rows = columns = 0
    for kind, body in _records(sheet):
        if kind == ROW:
            (row,) = struct.unpack_from("<I", body)
            if len(body) > 11 and body[11] & HIDDEN_BIT:
                marks.hidden_rows.append(row)
        elif kind <= ERROR_FORMULA:  # every kind of cell starts with its column and style
            column, style = struct.unpack_from("<IH", body)
            rows = max(rows, row + 1)
            columns = max(columns, column + 1)
            if kind in (ERROR_CELL, ERROR_FORMULA):
                marks.faults[row, column] = error_text_from_code.get(body[8], "#ERROR")
            elif style in styles.formats:
                marks.formats[row, column] = styles.formats[style]
            text = struct.unpack_from("<I", body, 8)[0] if kind == TEXT_CELL else None
            if (style in styles.struck and kind != BLANK_CELL) or text in styles.struck_texts:
                marks.strike(row)
    require_modest_size(rows, columns)
    return marks


def first_rows(sheet: bytes, rows: int) -> bytes | None:
    """The sheet without the rows after these; None if it has none."""
    start = 0
    while start < len(sheet):
        kind, place = _number(sheet, start)
        if kind == ROW and (rows := rows - 1) < 0:
            return sheet[:start] + _SHEET_END
        size, place = _number(sheet, place)
        start = place + size
    return None


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    place = 0
    while place < len(data):
        kind, place = _number(data, place)
        size, place = _number(data, place)
        yield kind, data[place : place + size]
        place += size


def _number(data: bytes, start: int) -> tuple[int, int]:
    """Seven bits to a byte, the lowest first, in four bytes at most; and the place after it."""
    number = 0
    for place in range(start, start + 4):
        number |= (data[place] & 0x7F) << 7 * (place - start)
        if data[place] < 0x80:
            break
    return number, place + 1


def _text(data: bytes) -> tuple[str, bytes]:
    """A text that starts with its length, and what follows it."""
    end = 4 + 2 * struct.unpack_from("<I", data)[0]
    return data[4:end].decode("utf-16-le"), data[end:]
