"""From paths to the bytes of files: folders, standard input, compression and archives."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import IO, Any

import attrs

from groomkit.errors import InputError, at_place
from groomkit.input_limits import MAX_INPUT_BYTES, MAX_MATRICES

_CHUNK = 1 << 22
_KEPT_UNSEEN = 1 << 27  # past this much, the size is counted before anything is kept
_DEEPEST = 3
_FEW_FILES = 8
_SMALL_FILE = 20_000_000
_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
_CLUTTER = re.compile(r"(\.|~\$|__MACOSX$|thumbs\.db$|desktop\.ini$)", re.IGNORECASE)


def natural_order(name: object) -> list[tuple[int, str]]:
    """A sort key that puts hour2 before hour10."""
    parts = re.findall(r"(\d{1,30})|(\D+)", str(name))
    return [(int(digits), "") if digits else (-1, text) for digits, text in parts]


def files_under(path: Path) -> list[Path]:
    """The file itself, or a folder's files in natural order, without hidden ones."""
    if not path.is_dir():
        return [path]
    files = []
    for file in path.rglob("*"):
        if file.is_file() and not any(map(_CLUTTER.match, file.relative_to(path).parts)):
            files.append(file)
            if len(files) > MAX_MATRICES:
                raise InputError(f"{path}: past the limit of {MAX_MATRICES:,} matrices")
    if not files:
        raise InputError(f"{path}: the folder holds no files")
    return sorted(files, key=natural_order)


def few_named_files(sources: Sequence[Any]) -> list[Path]:
    """The files that are opened twice, first for their settings. A long series has none."""
    if len(sources) > _FEW_FILES:
        return []
    paths = [Path(source) for source in sources if isinstance(source, str | os.PathLike)]
    # Unlike Path.is_file, this does not raise for a name that is too long.
    files = [path for path in paths if str(path) != "-" and os.path.isfile(path)]  # noqa: PTH113
    return [file for file in files if file.stat().st_size <= _SMALL_FILE]


@attrs.define
class Unpacker:
    """Keeps count of the input, so that the limit holds over all files."""

    bytes_left: int = MAX_INPUT_BYTES

    def contents(self, path: Path) -> Iterator[tuple[str, bytes]]:
        """The name and bytes of the file, or of each file in it if it is an archive."""
        name = "standard input" if str(path) == "-" else str(path)
        with at_place(name):
            data = self._bytes(path)
            try:
                yield from self._unpacked(name, data, 0)
            except (*_DAMAGE, RuntimeError, ValueError) as error:
                raise InputError(
                    f"the archive is damaged, cut short or encrypted ({error})"
                ) from None

    def _bytes(self, path: Path) -> bytes:
        try:
            if str(path) == "-":
                return self._drain(sys.stdin.buffer)
            self._allow(path.stat().st_size)
            with path.open("rb") as stream:
                return self._drain(stream)
        except OSError as error:
            raise InputError((error.strerror or "unreadable").lower()) from None

    def _unpacked(self, name: str, data: bytes, depth: int) -> Iterator[tuple[str, bytes]]:
        if depth > _DEEPEST:
            raise InputError(f"archives are nested more than {_DEEPEST} deep")
        start = re.sub(rb"^BZh\d", b"BZh9", data[:8])
        decompress = next(
            (d for magic, d in _DECOMPRESSORS.items() if start.startswith(magic)), None
        )
        if decompress is not None:
            yield from self._unpacked(
                name, self._expand(lambda: decompress(io.BytesIO(data))), depth + 1
            )
        elif data[257:262] == b"ustar":
            with tarfile.open(fileobj=io.BytesIO(data)) as tar:
                members = {member.name: member for member in tar if member.isfile()}
                self._allow(sum(member.size for member in members.values()))
                for inner in _listed(members):
                    content = self._drain(tar.extractfile(members[inner]) or io.BytesIO())
                    yield from self._unpacked(f"{name}/{inner}", content, depth + 1)
        elif data.startswith(b"PK\x03\x04"):
            yield from self._unzipped(name, data, depth)
        else:
            self._spend(len(data))
            yield name, data

    def _unzipped(self, name: str, data: bytes, depth: int) -> Iterator[tuple[str, bytes]]:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = {item.filename: item for item in archive.infolist() if not item.is_dir()}
            size = sum(item.file_size for item in archive.infolist())
            self._allow(size)
            if "[Content_Types].xml" in files or "mimetype" in files:  # a document, not a folder
                if archive.testzip() is not None:  # which also holds each part to its stated size
                    raise zipfile.BadZipFile("a checksum is wrong")
                self._spend(size)
                yield name, data
                return
            for inner in _listed(files):
                with archive.open(inner) as stream:
                    content = self._drain(stream)
                yield from self._unpacked(f"{name}/{inner}", content, depth + 1)

    def _expand(self, opened: Callable[[], IO[bytes]]) -> bytes:
        with opened() as stream:
            start = stream.read(_KEPT_UNSEEN)
            size = len(start)
            while chunk := stream.read(_CHUNK):
                self._allow(size := size + len(chunk))
        if size == len(start):
            return start
        with opened() as stream:
            return stream.read()

    def _drain(self, stream: IO[bytes]) -> bytes:
        kept = io.BytesIO()
        while chunk := stream.read(_CHUNK):
            self._allow(kept.tell() + len(chunk))
            kept.write(chunk)
        return kept.getvalue()

    def _allow(self, size: int) -> None:
        if size > self.bytes_left:
            raise InputError("past the limit of 1 GB of input after decompression")

    def _spend(self, size: int) -> None:
        self._allow(size)
        self.bytes_left -= size


def _listed(members: dict[str, Any]) -> list[str]:
    names = [name for name in members if not any(map(_CLUTTER.match, PurePosixPath(name).parts))]
    if not names:
        raise InputError("the archive holds no files")
    return sorted(names, key=natural_order)
