"""Numbers as people write them."""

import re
import unicodedata
from collections.abc import Callable, Iterable

import attrs

from groomkit import InputError, service_kind, unit_in
from groomkit_builtin.readers.tables.table import Cell, Measured, Merged

_NONE = frozenset(["", "-", "--", "–", "—", "−"])
_EXPONENT = r"(?:[eE][+-]?[0-9]{1,4})?"
_PLAIN = re.compile(rf"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+){_EXPONENT}")
_GROUPED = re.compile(
    r"[+-]?(?:[1-9][0-9]{0,2}(?:,[0-9]{3})+|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3})(?:\.[0-9]*)?"
)
_SPACED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[ '’][0-9]{3})+(?:[.,][0-9]+)?")
_SWAP_MARKS = str.maketrans(".,", ",.")
_WITH_UNIT = re.compile(r"(.*?[0-9])\s*([A-Za-z]{2}.*|[MG])")
_COUNTED = re.compile(r"(?:(\d{1,9})\s*(?:[xX×*]\s*|\s)(.+))|(?:(.+?)\s*[xX×*]\s*(\d{1,9}))")
# In a matrix these are rates like 20G and 300G. In a list of whole services they name Ethernet.
_OFTEN_VOLUMES = re.compile(r"(50|200|400)(\.0*)?\s*G|(50|200|400)000\s*M")
_LETTER = re.compile("[A-Za-z]")


def _readings(text: str) -> dict[str, str]:
    """What the text means with each decimal mark that makes it a number."""
    text = unicodedata.normalize("NFKC", text).strip().replace("−", "-")
    if _SPACED.fullmatch(text):
        text = re.sub(r"[ '’]", "", text)
    forms = {"point": text, "comma": text.translate(_SWAP_MARKS)}
    return {
        mark: form.replace(",", "")
        for mark, form in forms.items()
        if _PLAIN.fullmatch(form) or _GROUPED.fullmatch(form)
    }


def split_unit(cell: Cell) -> tuple[Cell, str | None]:
    """'2.5 Gbit/s' as its number and its unit."""
    if isinstance(cell, str) and len(cell) < 80 and (match := _WITH_UNIT.fullmatch(cell.strip())):
        unit = f"{match[2]}bit/s" if len(match[2]) == 1 else match[2]
        is_rate = unit_in(unit, rates_only=True) == unit
        is_service = service_kind(cell) and (not is_rate or len(match[2]) == 1)  # such as 10GE
        is_service = is_service and not _OFTEN_VOLUMES.fullmatch(cell.strip())
        if not is_service and unit_in(unit) == unit:
            return match[1], unit
    return cell, None


def services_in(cell: Cell) -> list[tuple[int, str]]:
    """The counts and kinds in "STM-4", "2x10GE", "GE x 3" or "1x10GE + 2xGE"; else nothing."""
    if not isinstance(cell, str) or len(cell) > 200 or not _LETTER.search(cell):
        return []
    found = []
    for part in re.split(r"[+;&]|, ", cell):
        part = part.strip()
        if service_kind(part):
            found.append((1, part))
        elif (match := _COUNTED.fullmatch(part)) and service_kind(name := match[2] or match[3]):
            found.append((int(match[1] or match[4]), name))
        else:
            return []
    return found


def is_amount(cell: Cell) -> bool:
    return is_number(cell) or bool(services_in(cell))


def is_none(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip() in _NONE


def is_number(cell: Cell) -> bool:
    try:
        return not isinstance(cell, str) or bool(_readings(str(split_unit(cell)[0])))
    except InputError:  # such as 1GE/STM-4/STM-16, which names two units
        return False


@attrs.define
class Numbers:
    """Reads the values of one table, which all use the same decimal mark."""

    mark: str | None
    cells: Callable[[], Iterable[Cell]]
    """All the values, to look through for one that shows the mark."""
    is_comma_separated: bool = False

    def read(self, cell: Cell) -> tuple[str | float, str | None]:
        """The value as `Demands.add` takes it, and its own unit if it has one."""
        if isinstance(cell, Merged):
            raise InputError(f"the value {cell:g} is merged over several cells; give each its own")
        if not isinstance(cell, str) or (cell.isascii() and cell.isdigit()):
            return cell, cell.unit if isinstance(cell, Measured) else None
        if self.mark == "point" and _PLAIN.fullmatch(cell):
            return cell, None
        if is_none(cell):
            return 0.0, None
        number, unit = split_unit(cell)
        readings = _readings(str(number))
        if not readings:
            raise InputError(f"{cell.strip()!r:.40} is not a number")
        if len(set(readings.values())) == 1 and len(readings) == 2:
            return readings["point"], unit
        self.mark = self.mark or self._shown_mark(cell, readings)
        if self.mark not in readings:
            raise InputError(
                f"{cell.strip()!r:.40} is not a number with a decimal {self.mark}, "
                "which the other values or --decimal set"
            )
        return readings[self.mark], unit

    def _shown_mark(self, cell: str, readings: dict[str, str]) -> str:
        if len(readings) == 1:
            return next(iter(readings))
        for other in self.cells():
            if isinstance(other, str) and len(marks := _readings(str(split_unit(other)[0]))) == 1:
                return next(iter(marks))
        if self.is_comma_separated and "." in cell:
            return "point"
        meanings = " or ".join(f"{float(value):g}" for value in readings.values())
        raise InputError(
            f"{cell.strip()!r} may be {meanings}; give --decimal point or --decimal comma"
        )
