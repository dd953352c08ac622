"""Writing files whole or not at all."""

import json
import os
import secrets
import shutil
from pathlib import Path
from typing import Any

from groomkit.errors import InputError


def require_writable(path: str | os.PathLike[str]) -> None:
    """Refuse an output path before long work, not after it."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{path}: is a folder, not a file")
    if not target.parent.is_dir():
        raise InputError(f"{path}: the folder {target.parent} does not exist")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"{path}: permission denied")


def make_folder(path: str | os.PathLike[str]) -> Path:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: can't make this folder: {error.strerror}") from None
    return Path(path)


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write beside the target and rename, so that a failure leaves the old file as it was."""
    require_writable(path)
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    target = Path(path).resolve()
    draft = target.with_name(f".groomkit-{secrets.token_hex(6)}.tmp")
    try:
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a device
            Path(path).write_bytes(data)
            return
        try:
            with draft.open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: can't write: {error.strerror}") from None


def json_text(document: Any) -> str:
    """JSON with one short list, matrix or record to a line."""
    return _layout(document, "") + "\n"


def _layout(value: Any, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and (not indent or any(map(_is_nested, value.values()))):
        lines = [f"{json.dumps(str(key))}: {_layout(item, inner)}" for key, item in value.items()]
        brackets = "{}"
    elif isinstance(value, list | tuple) and value and _is_nested(value[0]):
        lines = [_layout(i, inner) if isinstance(i, dict) else json.dumps(i) for i in value]
        brackets = "[]"
    else:
        return json.dumps(value)
    body = ",\n".join(inner + line for line in lines)
    return f"{brackets[0]}\n{body}\n{indent}{brackets[1]}"


def _is_nested(value: Any) -> bool:
    return isinstance(value, dict | list | tuple) and bool(value)
