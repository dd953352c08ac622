"""A user's suite: a CSV table with a row for each instance, and a column for each option."""

import csv
import math
import shlex
from collections.abc import Collection
from pathlib import Path
from typing import Any

from groomkit.contracts.options import option_key, refuse_unknown
from groomkit.contracts.source import Source
from groomkit.contracts.suite import Instance
from groomkit.errors import InputError, at_place
from groomkit.files.json_fields import file_bytes

OWN_COLUMNS = {"instance", "file", "best_known", "bound"}
COUNTS = {"granularity", "wavelengths", "max_wavelengths", "max_nodes_per_wavelength"}
PATHS = {"cards", "keep"}
TEXTS = {"nodes", "circuit", "line", "traffic", "architecture", "blocking"}


def read_suite(path: Path, keys: Collection[str], repeating: Collection[str]) -> list[Instance]:
    """`keys` are the plugins' options. A cell of one that repeats has spaces between its values."""
    known = {*OWN_COLUMNS, *COUNTS, *PATHS, *TEXTS, *keys}
    with at_place(str(path)):
        text = Source(path.name, file_bytes(path)).text().read()
        lines = ["" if line.startswith("#") else line for line in text.splitlines()]
        delimiter = max(",;\t", key=next(filter(str.strip, lines), "").count)
        reader, header, instances = csv.reader(lines, delimiter=delimiter), list[str](), []
        try:
            rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error as error:
            raise InputError(f"line {reader.line_num}: {error}") from None
        for number, cells in (row for row in rows if any(row[1])):
            with at_place(f"line {number}"):
                if not header:
                    header = [option_key(name.lower().replace(" ", "_")) for name in cells]
                    refuse_unknown(named := list(filter(None, header)), known)
                    if len(set(named)) < len(named):
                        raise InputError("a column is named twice")
                    continue
                if any(
                    cell
                    for place, cell in enumerate(cells)
                    if not "".join(header[place : place + 1])
                ):
                    raise InputError("a cell has no header")
                row = {key: cell for key, cell in zip(header, cells, strict=False) if cell}
                instances.append(_instance(row, path.parent, repeating))
        if not instances:
            raise InputError("the suite has no instances")
    return instances


def _instance(row: dict[str, str], folder: Path, repeating: Collection[str]) -> Instance:
    stated = {key: cell for key, cell in row.items() if key not in OWN_COLUMNS}
    options: dict[str, Any] = dict(stated)
    for key, cell in stated.items():
        if key in COUNTS:
            if not (cell.isascii() and cell.isdigit()):
                raise InputError(f"{key} must be a whole number, not {cell!r:.30}")
            options[key] = int(cell[:20])
        elif key in PATHS:
            options[key] = folder / cell
        elif key in repeating:
            try:
                options[key] = shlex.split(cell)
            except ValueError as error:
                raise InputError(f"{key}: {str(error).lower()}") from None
    usual_name = " ".join([*[Path(row.get("file", "")).name] * ("file" in row), *stated.values()])
    return Instance(
        row.get("instance", usual_name),
        options,
        files=(folder / row["file"],) if "file" in row else (),
        best_known=_figure(row, "best_known"),
        bound=_figure(row, "bound"),
    )


def _figure(row: dict[str, str], key: str) -> float | None:
    if key not in row:
        return None
    try:
        value = float(row[key])
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise InputError(f"{key} must be a number from 0 up, or blank, not {row[key]!r:.30}")
    return int(value) if value.is_integer() else value
