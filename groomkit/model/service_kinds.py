"""The kinds of service that planners name, and the room that each takes."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

import attrs

from groomkit.errors import InputError, suggestion
from groomkit.model.signals import Signal

OTN_LINES = ("OTU1", "OTU2", "OTU3", "OTU4", "OTUC")


@attrs.frozen
class ServiceKind:
    """A kind of service, such as 10GE, with the room that it takes on each kind of line."""

    name: str
    megabits: Fraction
    """Its nominal rate."""
    otn_slots: tuple[int, ...] = (0, 0, 0, 0, 0)
    """Its tributary slots on each of `OTN_LINES`; 0 where it does not fit."""
    sts1: Fraction = Fraction(0)
    """Its size in STS-1s on SONET and SDH; 0 if it has no mapping there."""
    pieces: int = 1
    """On SONET and SDH: into how many equal, aligned runs of slots it is divided."""

    @staticmethod
    def unknown(name: str, others: Iterable[str] = ()) -> InputError:
        """The error for a name that is none of the known kinds, nor one of `others`."""
        names = [*others, *(name for row in _TABLE for name in row[0].split())]
        return InputError(f"unknown service {name!r:.40}{suggestion(name.upper(), names)}")

    def circuits(self, circuit: Signal) -> Fraction:
        """How many circuits of that signal it takes. With no mapping, its rate decides."""
        size = Fraction(self.otn_slots[3]) if circuit.family == "OTN" else self.sts1
        if circuit.family == "OTN" and self.otn_slots == _ODU3 and circuit.size >= 8:
            size = Fraction(32)  # only in single slots is an ODU3 one short of that
        return size / circuit.size if size else self.megabits / circuit.payload


_ODU0, _ODU1, _ODU2 = (1, 1, 1, 1, 1), (2, 2, 2, 2, 1), (0, 8, 8, 8, 2)
_ODU3, _ODU4, _NONE = (0, 0, 32, 31, 8), (0, 0, 0, 80, 20), (0, 0, 0, 0, 0)
# Names, nominal rates in Mbit/s, OTN slots, STS-1s, pieces.
_TABLE = [
    ("T1 DS1 VC-11 VT1.5", "1.544 1.5", _NONE, "1/28", 1),
    ("E1 VC-12", "2.048 2", _NONE, "1/21", 1),
    ("E3", "34.368 34", _NONE, "1", 1),
    ("DS3 T3 VC-3 STS-1 OC-1 STM-0", "44.736 45 51.84", _NONE, "1", 1),
    ("FE FastEthernet", "100", _ODU0, "3", 1),
    ("STM-1 OC-3 STS-3 VC-4", "155.52 155", _ODU0, "3", 1),
    ("STM-4 OC-12 STS-12 VC-4-4c", "622.08 622", _ODU0, "12", 1),
    ("1GE GE GigabitEthernet", "1000 1250", _ODU0, "21", 7),
    ("STM-16 OC-48 STS-48 VC-4-16c", "2488.32 2488 2500", _ODU1, "48", 1),
    ("STM-64 OC-192 STS-192 VC-4-64c 10GE-WAN", "9953.28 9953", _ODU2, "192", 1),
    ("10GE 10GE-LAN", "10000", _ODU2, "0", 1),
    ("10GE-transparent ODU2e OTU2e", "10312.5", (0, 0, 9, 8, 2), "0", 1),
    ("25GE", "25000", (0, 0, 21, 20, 5), "0", 1),
    ("STM-256 OC-768 STS-768 VC-4-256c", "39813.12", _ODU3, "768", 1),
    ("40GE", "40000", _ODU3, "0", 1),
    ("100GE", "100000", _ODU4, "0", 1),
    ("ODU0", "1238.954", _ODU0, "0", 1),
    ("ODU1 OTU1", "2488.32", _ODU1, "0", 1),
    ("ODU2 OTU2", "9995.277", _ODU2, "0", 1),
    ("ODU3 OTU3", "40150.519", _ODU3, "0", 1),
    ("ODU4 OTU4", "104355.975", _ODU4, "0", 1),
]
_RATE = re.compile(r"(\d{1,6}(?:[.,]\d{1,3})?)([MG])(?:B(?:IT)?S?(?:/S|PS)?)?")


def service_key(name: str) -> str:
    """What the spellings of one service share, such as 10GE for "10 GbE"."""
    key = re.sub(r"[\s_(),-]", "", re.sub(r"(?<=\d),(?=\d)", ".", name[:60]).upper())
    key = re.sub(r"G(BE|IGE|BASE\w*|BETHERNET|ETHERNET|ETH)(?=$|LAN|WAN|TRANS)", "GE", key)
    return re.sub(r"(?<=\d)C$|(?<=LAN|WAN)PHY$", "", key)


_BY_KEY: dict[str, ServiceKind] = {}
BY_RATE: dict[Fraction, ServiceKind] = {}
for _names, _rates, _slots, _size, _pieces in _TABLE:
    _nominal = [Fraction(rate) for rate in _rates.split()]
    _kind = ServiceKind(_names.split()[0], _nominal[0], _slots, Fraction(_size), _pieces)
    _BY_KEY |= dict.fromkeys(map(service_key, _names.split()), _kind)
    BY_RATE = dict.fromkeys(_nominal, _kind) | BY_RATE


@lru_cache(maxsize=1024)
def service_kind(name: str) -> ServiceKind | None:
    """Look up a kind of service.

    Parameters
    ----------
    name
        Its name or its nominal rate, in any usual spelling.

    Returns
    -------
    ServiceKind or None
        None if it is unknown.

    Examples
    --------
    >>> groomkit.service_kind("10 Gbit/s").name
    '10GE'
    """
    key = service_key(name)
    if rate := _RATE.fullmatch(key):
        return BY_RATE.get(Fraction(rate[1]) * (1000 if rate[2] == "G" else 1))
    if group := re.fullmatch(r"(?:(VC4|STS3C?)|VC3|STS1)([1-9]\d?)V", key):
        count, each = int(group[2]), 3 if group[1] else 1
        return ServiceKind(name, Fraction(50 * each * count), _NONE, Fraction(each * count), count)
    return _BY_KEY.get(key)
