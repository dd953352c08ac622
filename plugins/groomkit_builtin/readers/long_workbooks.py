"""The first rows of a long workbook, which show at little cost that its list is past the limit."""

import io
import re
from zipfile import ZipFile

from groomkit import MAX_SERVICES

_LONG = 8_000_000  # bytes of XML; a shorter sheet is soon read whole
_CHUNK = 1 << 20
_ROWS = MAX_SERVICES * 3 // 2  # with room for rows that are left out
_ROW_END = re.compile(rb"</(?:\w+:)?(?:table-)?row>")
_TAG = re.compile(rb"<(/?)([\w:.-]+)[^<>]*?(/?)>")


def first_rows_of(data: bytes) -> bytes | None:
    """An .xlsx or .ods workbook with its long sheets cut short; None if it has none."""
    if not data.startswith(b"PK"):
        return None
    with ZipFile(io.BytesIO(data)) as archive:
        starts = {
            part.filename: start
            for part in archive.infolist()
            if part.file_size > _LONG and re.search(r"(sheet\d*|^content)\.xml$", part.filename)
            if (start := _start_of(archive, part.filename))
        }
        if not starts:
            return None
        with ZipFile(short := io.BytesIO(), "w") as copy:
            for name in archive.namelist():
                copy.writestr(name, starts.get(name) or archive.read(name))
    return short.getvalue()


def _start_of(archive: ZipFile, name: str) -> bytes | None:
    """The part up to the end of a row, with its open tags closed."""
    chunks = []
    rows = 0
    with archive.open(name) as stream:
        while rows < _ROWS and (chunk := stream.read(_CHUNK)):
            chunks.append(chunk)
            rows += len(_ROW_END.findall(chunk))
    if rows < _ROWS:
        return None
    text = b"".join(chunks)
    ends = [match.end() for match in _ROW_END.finditer(text)]
    open_tags: list[bytes] = []
    for is_end, tag, is_empty in _TAG.findall(text, 0, ends[0]):
        if is_end:
            del open_tags[-1:]
        elif not is_empty:
            open_tags.append(tag)
    return text[: ends[_ROWS - 1]] + b"".join(b"</%s>" % tag for tag in reversed(open_tags))
