"""The first rows of a long workbook, which show at little cost that its list is past the limit."""

import io
import re
from functools import lru_cache
from itertools import islice
from zipfile import ZipFile

from groomkit import MAX_SERVICES
from groomkit_builtin.readers.sheet_marks import xlsb

ROWS = MAX_SERVICES * 3 // 2  # with room for rows that are left out
_ROW_BYTES = 100  # a part with fewer bytes for each row that is wanted is soon read whole
_CHUNK = 1 << 20
_ROW_END = re.compile(rb"</(\w+:|)(?:table-)?row>")


@lru_cache(maxsize=2)  # settings, prices and services are each read from it
def first_rows_of(data: bytes, rows: int) -> bytes | None:
    """A zipped workbook with its long sheets cut short; None if it has none."""
    if not data.startswith(b"PK"):
        return None
    with ZipFile(io.BytesIO(data)) as archive:
        starts = {
            part.filename: start
            for part in archive.infolist()
            if part.file_size > rows * _ROW_BYTES
            if (start := _start_of(archive, part.filename, rows))
        }
        if not starts:
            return None
        with ZipFile(short := io.BytesIO(), "w") as copy:
            for name in archive.namelist():
                copy.writestr(name, starts.get(name) or archive.read(name))
    return short.getvalue()


def _start_of(archive: ZipFile, name: str, rows: int) -> bytes | None:
    if name == "content.xml":
        return _short_tables(archive.read(name), rows)
    if re.search(r"sheet\d*\.bin$", name):
        return xlsb.first_rows(archive.read(name), rows)
    if not re.search(r"sheet\d*\.xml$", name):
        return None
    chunks = []
    count = 0
    with archive.open(name) as stream:
        while count < rows and (chunk := stream.read(_CHUNK)):
            chunks.append(chunk)
            count += len(_ROW_END.findall(chunk))
    text = b"".join(chunks)
    if last := next(islice(_ROW_END.finditer(text), rows - 1, None), None):
        return text[: last.end()] + b"</%ssheetData></%sworksheet>" % (last[1], last[1])
    return None


def _short_tables(text: bytes, rows: int) -> bytes | None:
    """OpenDocument has all its sheets in one part."""
    pieces = []
    kept = start = 0
    while (end := text.find(b"</table:table>", start)) >= 0:
        if last := next(islice(_ROW_END.finditer(text, start, end), rows - 1, None), None):
            pieces.append(text[kept : last.end()])
            kept = end
        start = end + 1
    return b"".join([*pieces, text[kept:]]) if pieces else None
