"""Saying what a file is, when no reader takes it."""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from groomkit.contracts.source import Source

_BY_MAGIC = {
    rb"\x89PNG": "a PNG picture",
    rb"\xff\xd8\xff": "a JPEG picture",
    rb"GIF8": "a GIF picture",
    rb"II\*\x00|MM\x00\*": "a TIFF picture",
    rb"RIFF....WEBP": "a WebP picture",
    rb"%PDF": "a PDF document",
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": "an office document other than a workbook",
    rb"\x80[\x02-\x05]": "a Python pickle, which is never loaded because it can run code",
    rb"PAR1": "a Parquet file",
    rb"SQLite format": "an SQLite database",
    rb"\x7fELF": "a program",
}
_BY_TEXT = {
    r"(?s)\s*\{.*\"granularity\"": "a groomkit design",
    r"(?s)\s*\{.*\"elements\"": "a GNPy topology, which holds no traffic",
    r"\s*(\{\s*\"|\[\s*[\[{])": "a JSON document",
    r"(?is)\s*<(.{0,500}<)?svg": "an SVG picture",
    r"(?i)\s*<(!doctype html|html)": "a web page",
    r"\s*<[?!\w]": "an XML document of an unknown kind",
}


def what_it_is(source: "Source") -> str | None:
    """The kind of a source that cannot be a table, if it is one that can be told."""
    if source.value is not None:
        return f"a Python {type(source.value).__name__}"
    for magic, kind in _BY_MAGIC.items():
        if re.match(magic, source.data, re.DOTALL):
            return kind
    if not source.head.strip():
        return "a binary file" if source.data and not source.head else "an empty file"
    return next((kind for text, kind in _BY_TEXT.items() if re.match(text, source.head)), None)
