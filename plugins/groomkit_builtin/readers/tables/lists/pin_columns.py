"""The columns of a list that hold a service to a wavelength, to slots, to ports or to one arc."""

import re
import unicodedata
from collections.abc import Collection
from difflib import get_close_matches

from groomkit_builtin.readers.tables import vocabulary as words
from groomkit_builtin.readers.tables.numbers import is_none
from groomkit_builtin.readers.tables.roles import Role
from groomkit_builtin.readers.tables.table import Cell, text_of, words_of

_CHANNELS = words.CHANNELS | {"itu"}
_WAYS = ["clockwise", "counterclockwise", "anticlockwise", "both ways"]


def _port_header(ends: Collection[str]) -> str:
    end = rf"{words.any_of(ends)}( end| side)?"
    return rf"({end} (client )?port|(client )?port( at)? {end})( {words.any_of(words.NUMBERING)})?"


def _is_way(text: str) -> bool:
    """A slip such as "clokwise", or "east", counts too, so that it is refused and not dropped."""
    key = text.casefold()
    return key in ("cw", "ccw", "acw", "east", "west") or bool(
        get_close_matches(key, _WAYS, 1, 0.8)
    )


_is_channel = re.compile(r"(?i)(λ|[chl]|ch|channel|itu)?\W*\d[\d.,]*( ?(nm|[tg]hz))?").fullmatch
_are_numbers = re.compile(r"\d([-–,;\s\d]|to)*(\.0+)?").fullmatch
# Headers such as Path, Channel and Port have other meanings too, so their cells decide.
PIN_ROLES = {
    "wavelength": Role(
        words.only(words.LAMBDAS),
        words.only(words.WAVELENGTHS | {"itu", "dwdm", "cwdm", "in", "nm", "thz", "ghz"}),
        _is_channel,
    ),
    "slots": Role(words.only({"slot", "slots", "timeslots"})),
    "path": Role("way round", "path|direction|way|route|arc", _is_way),
    "source_port": Role(None, _port_header(words.SOURCES | {"a"}), _are_numbers),
    "target_port": Role(None, _port_header(words.TARGETS | {"b", "z"}), _are_numbers),
}
PLAIN_PATH = Role(None, "path", lambda text: "clockwise" in text.casefold())
"""Even where circuits are counted, which follow no path, this one is not passed over."""


def pin_in(cell: Cell) -> str | None:
    """Some programs write 2 as 2.0, in a column that has blanks. 193.0 stays a frequency."""
    text = unicodedata.normalize("NFKC", text_of(cell))
    return None if is_none(text) else re.sub(r"^(\d\d?)[.,]0+$", r"\1", text)


def wavelength_under(header: str, text: str) -> str:
    """Under "Channel" a bare number is that channel, and no place in the order of wavelengths."""
    own = set(words_of(header))
    text = re.sub(r"^1[,.\s](?=[2-6]\d\d[.,]\d)", "1", text)  # as in 1,550.12 nm
    if not re.fullmatch(r"\d{1,3}([.,]\d+)?", text):
        return text
    if own & {*words.FREQUENCIES, "thz"}:
        return text if re.search("[.,]", text) else f"{text}.0"
    if own & _CHANNELS and float(text.replace(",", ".")) < 180:
        return f"channel {text}"
    return text
