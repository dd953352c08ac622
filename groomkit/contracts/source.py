"""One input, as a reader sees it."""

import codecs
import io
import re
from functools import cached_property
from pathlib import PurePath
from typing import TextIO

import attrs

from groomkit.contracts.choices import Choice
from groomkit.contracts.code_pages import guessed_code_page
from groomkit.contracts.file_kinds import what_it_is
from groomkit.contracts.read_settings import ReadSettings
from groomkit.errors import InputError
from groomkit.text import name_key

HEAD_BYTES = 65536
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


@attrs.frozen(slots=False, eq=False)
class Source:
    """One file, or one object from Python, as a reader is given it."""

    name: str
    data: bytes = attrs.field(default=b"", repr=False)
    """The file, decompressed."""
    value: object = attrs.field(default=None, repr=False)
    """An object given from Python, in place of a file."""
    settings: ReadSettings = attrs.Factory(ReadSettings)
    nodes: tuple[str, ...] | None = None
    """The nodes that the user named, for formats that name none."""
    is_alone: bool = True
    """False for one of several files, where a matrix without demands is no mistake."""
    may_be_empty: bool = attrs.field(default=False, kw_only=True)
    """Whether a list of services may have no rows, as it may under a reserve."""
    notes: list[str] = attrs.Factory(list)
    keeps_services: bool = False
    """Whether the traffic is wanted as whole services, so that a nominal rate names one."""
    readings: list[tuple[str, str]] = attrs.Factory(list)
    idle_options: set[str] = attrs.Factory(set)
    """A reader adds the names of its options that have nothing to act on in this source."""
    warnings: list[str] = attrs.Factory(list)
    used: list[tuple[str, str]] = attrs.Factory(list)
    """The values of repeated options that have acted, each after its option's name."""
    headers: list[str] = attrs.Factory(list)
    """A reader adds those of the tables that it read, for messages about a mistyped one."""
    may_state_options: bool = True
    """False where `Reader.read_settings` is not asked, as for a file in a folder or an archive."""

    @property
    def label(self) -> str:
        """A label for a matrix that has none of its own: the file's name, less its endings."""
        return re.sub(r"(\.[A-Za-z]\w{0,3}){1,2}$", "", PurePath(self.name).name) or self.name

    @property
    def may_be_table(self) -> bool:
        """Whether it is text, and not of a kind that is known to be something else."""
        return what_it_is(self) is None

    def note(self, text: str) -> None:
        """Tell the user what was assumed, merged or dropped."""
        self.notes.append(text)

    def warn(self, text: str) -> None:
        """Tell the user of a doubt that may change the answer, and how to settle it."""
        self.warnings.append(text)

    def choices(self, option: str, table: str) -> list[Choice]:
        """The values of "column" or "where" for a "list", for "prices" or for "equipment"."""
        return [own for own in self.settings.choices(option) if own.table in (None, table)]

    def use(self, option: str, value: str) -> None:
        """Record that one value of an option has acted. One that acts on no file is refused."""
        self.used.append((option, value))

    def site(self, name: str) -> str:
        """A site's name after ``--same-site``. The core applies this to all traffic."""
        choices = self.settings.choices("same_site")
        while own := next((c for c in choices if name_key(c.name) == name_key(name)), None):
            self.use(own.option, own.text)
            choices.remove(own)
            name = own.value
        return name

    def draft(self) -> "Source":
        """A copy for a reading that may be given up, with all that it had to tell."""
        return attrs.evolve(self, notes=[], warnings=[], readings=[], used=[], headers=[])

    def adopt(self, draft: "Source") -> None:
        """Keep what was told in a `draft`."""
        for name in ("notes", "warnings", "readings", "used", "headers"):
            getattr(self, name).extend(getattr(draft, name))

    def explain(self, role: str, cells: str) -> None:
        """Record which cells were given a role, such as "header", for `groomkit inspect`."""
        self.readings.append((role, cells))

    @cached_property
    def head(self) -> str:
        """The first lines, roughly decoded, for recognising the format. Empty unless it is text."""
        text = self.data[:HEAD_BYTES].decode(self._marked_encoding or "utf-8", "replace")
        controls = len(re.findall(r"[\x00-\x08\x0e-\x19]", text))
        return "" if controls > len(text) / 100 else text.lstrip("\ufeff")

    def text(self) -> TextIO:
        """The text from its start, whatever its encoding, with line ends as they are."""
        return io.TextIOWrapper(io.BytesIO(self.data), self._encoding, newline="")

    @cached_property
    def _marked_encoding(self) -> str | None:
        for mark, encoding in _MARKS:
            if self.data.startswith(mark):
                return encoding
        start = self.data[:400]
        even, odd = start[::2].count(0), start[1::2].count(0)
        if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 8:
            return "utf-16-be" if even > odd else "utf-16-le"
        return None

    @cached_property
    def _encoding(self) -> str:
        declared = re.match(rb"\s*<\?xml[^>]{0,80}encoding=['\"]([\w-]+)", self.data[:200])
        stated = self._marked_encoding or self.settings.encoding
        if stated is None and declared and not declared[1].lower().startswith(b"utf"):
            stated = declared[1].decode()
        try:
            self.data.decode(stated or "utf-8")
        except LookupError:
            raise InputError(f"unknown encoding {stated!r}; name another with --encoding") from None
        except UnicodeError as error:
            if stated is not None:
                raise InputError(
                    f"not valid {stated} at byte {getattr(error, 'start', 0)}"
                ) from None
            _refuse_damaged_utf8(self.data, getattr(error, "start", 0))
            guess = guessed_code_page(self.data)
            self.note(f"not UTF-8, so read as {guess}; if names look wrong, give --encoding")
            return guess
        return stated or "utf-8"


def _refuse_damaged_utf8(data: bytes, fault: int) -> None:
    """In a legacy code page, few of the bytes past ASCII would happen to be valid UTF-8."""
    text = data.decode("utf-8", "replace")
    invalid = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) - invalid > 2 * invalid:
        line = data.count(b"\n", 0, fault) + 1
        raise InputError(f"line {line}: a stray byte in UTF-8 text; mend it, or give --encoding")
