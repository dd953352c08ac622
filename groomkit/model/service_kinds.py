"""The kinds of service that planners name, and the room that each takes."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from math import ceil

import attrs

from groomkit.errors import InputError, suggestion
from groomkit.model.oduflex import slots_at, slots_counted
from groomkit.model.signals import OTU3, OTU4, Signal, circuits_per_line


@attrs.frozen(cache_hash=True)
class ServiceKind:
    """A kind of service, such as 10GE, with the room that it takes on each kind of line."""

    name: str
    megabits: Fraction
    """Its nominal rate."""
    otn_slots: tuple[int, ...] = (0, 0, 0, 0, 0)
    """Its tributary slots on OTU1, OTU2, OTU3, OTU4 and OTUCn; 0 where it does not fit."""
    sts1: Fraction = Fraction(0)
    """Its size in STS-1s on SONET and SDH; 0 if it has no mapping there."""
    pieces: int = 1
    """On SONET and SDH: into how many equal, aligned runs of slots it is divided."""

    @staticmethod
    def unknown(name: str, others: Iterable[str] = ()) -> InputError:
        """The error for a name that is none of the known kinds, nor one of `others`."""
        if megabits_in(name):
            return InputError(
                f"unknown service {name!r:.40}; for a client of that constant rate write "
                f"'ODUflex {name:.20}', and for measured traffic give --circuit"
            )
        names = [*others, *(name for row in _TABLE for name in row[0].split())]
        names += [name for row in _CLIENTS for name in row.split()]
        return InputError(f"unknown service {name!r:.40}{suggestion(name.upper(), names)}")

    def slots_on(self, line: Signal) -> int | None:
        """The slots that it takes on a line; None if it does not fit. An E1 takes a whole STS-1."""
        slots = ceil(self.sts1) if line.otn_column is None else self.otn_slots[line.otn_column]
        return slots if 0 < slots <= line.slots else None

    def circuits(self, circuit: Signal, line: Signal | None = None) -> Fraction:
        """How many circuits of that signal it takes on that line, by default an OTU4.

        With no mapping, its rate decides. Raises `InputError` where no count is right.
        """
        if circuit.family != "OTN" and self.sts1:
            return self.sts1 / circuit.size
        if circuit.family != "OTN" or not any(self.otn_slots):
            return self.megabits / circuit.payload
        if slots := self.slots_on(circuit):  # it travels inside one circuit, whatever the line
            return Fraction(slots, circuit.slots)
        if line is None:
            is_in_odu2s = self.otn_slots == _ODU3 and circuit.size > 2  # an ODU3 is four of them
            line = OTU3 if is_in_odu2s else OTU4
        slots = self.slots_on(line)
        if slots is None:  # it must be split, and is more than one wavelength holds
            size = self.otn_slots[3] or self.otn_slots[4] * 4
            return Fraction(max(size, line.size + 1), circuit.size)
        room = Fraction(line.slots, circuits_per_line(circuit, line))
        if room == line.slots_of(circuit):
            return slots / room
        if slots <= room:  # the circuits leave slots unused, and it fits in the room of one
            return Fraction(1)
        raise InputError(f"no count of {circuit.name} circuits is a {self.name} on {line.name}")


_NONE = (0, 0, 0, 0, 0)
_ODU0 = (1, 1, 1, 1, 1)
_ODU1 = (2, 2, 2, 2, 1)
_ODU2 = (0, 8, 8, 8, 2)
_ODU2E = (0, 0, 9, 8, 2)
_ODU3 = (0, 0, 32, 31, 8)
_ODU4 = (0, 0, 0, 80, 20)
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
    ("10GE-transparent ODU2e OTU2e", "10312.5", _ODU2E, "0", 1),
    ("25GE", "25000", slots_at("25781.25"), "0", 1),
    ("STM-256 OC-768 STS-768 VC-4-256c", "39813.12", _ODU3, "768", 1),
    ("40GE", "40000", _ODU3, "0", 1),
    ("100GE", "100000", _ODU4, "0", 1),
    ("50GE", "50000", slots_at("51562.5"), "0", 1),
    ("200GE", "200000", slots_at("206250"), "0", 1),
    ("400GE", "400000", slots_at("412500"), "0", 1),
    ("ODU0", "1238.954", _ODU0, "0", 1),
    ("ODU1 OTU1", "2488.32", _ODU1, "0", 1),
    ("ODU2 OTU2", "9995.277", _ODU2, "0", 1),
    ("ODU3 OTU3", "40150.519", _ODU3, "0", 1),
    ("ODU4 OTU4", "104355.975", _ODU4, "0", 1),
]
# Names and line rates in Mbit/s. A bare rate names none of these: 8G need not be Fibre Channel.
_CLIENTS = {
    "1GFC FC1 FC-100": "1062.5",
    "2GFC FC2 FC-200": "2125",
    "4GFC FC4 FC-400": "4250",
    "8GFC FC8 FC-800": "8500",
    "10GFC FC10 FC-1200": "10518.75",
    "16GFC FC16 FC-1600": "14025",
    "32GFC FC32 FC-3200": "28050",
    "CPRI-1": "614.4",
    "CPRI-2": "1228.8",
    "CPRI-3": "2457.6",
    "CPRI-4": "3072",
    "CPRI-5": "4915.2",
    "CPRI-6": "6144",
    "CPRI-7": "9830.4",
    "CPRI-7A": "8110.08",
    "CPRI-8": "10137.6",
    "CPRI-9": "12165.12",
    "CPRI-10": "24330.24",
}
KIND_NAMES = [names.split()[0] for names in (*(row[0] for row in _TABLE), *_CLIENTS)]
_TRANSCODED = {"10GFC": _ODU2E}
_MOST_MEGABITS = 1_600_000
_RATE = re.compile(r"(\d{1,13}(?:[.,]\d{1,3})?)([KMG]|(?=B))(?:B(?:IT)?S?(?:/S|PS)?)?")
_MEGABITS = {"": Fraction(1, 10**6), "K": Fraction(1, 1000), "M": Fraction(1), "G": Fraction(1000)}
_GIGABITS = r"G(?:IG(?:ABIT)?|B(?:IT)?(?:/S|PS)?)?"
# Ethernet's WAN PHY, in capitals without spaces: 10GBASE-LW, 10GE-W, 10G WAN, WAN PHY and so on.
_WAN_PHY = re.compile(
    r"10G(E|BE|IGE|(IGABIT|B)?ETH(ERNET)?)?(10G)?(BASE)?([SLEZ]?W|\w*WAN)(PHY)?|WANPHY(10G(B?E)?)?"
)
# How order books and routers spell services. Each pattern rewrites a key, in this order.
_RESPELLINGS = {
    r"^TEN(?=G)|^X(?=GE$)": "10",
    r"^FORTY(?=G)": "40",
    r"^HUNDRED(?=G)": "100",
    r"^LAN(PHY)?$": "10GE",
    r"^1000BASE\w+|^GIG(ABIT)?$": "1GE",
    r"^100BASE\w+|^FAST(E|ETH)$": "FE",
    rf"(?<=\d){_GIGABITS}(?=$|E|WAVE|LA|[SLZ]R)": "G",
    r"(?<=\d)M(B(IT)?(/S|PS)?)(?=E)": "M",
    r"^(?:ETH(?:ERNET)?|EPL|WAVE(?:LENGTH)?|LAMBDA)(?=\d)": "",
    r"(?<=[GME])(ETH(ERNET)?|EPL|WAVE(LENGTH)?|LAMBDA|(BASE)?[SLEZFD]R\d?|[SLZ]X|CWDM4)$": "",
    r"^(STM\d+)[OE]$": r"\1",
    r"FICON": "FC",
}


def service_key(name: str) -> str:
    """What the spellings of one service share, such as 10GE for "10 GbE"."""
    key = re.sub(r"(?<=\d),(?=\d)", ".", name[:60]).upper()
    key = re.sub(r"[\s_(),-]", "", key)
    if _WAN_PHY.fullmatch(key):
        return "10GEWAN"
    key = re.sub(r"(?<=\d)GIGABITETHERNET", "GE", key)
    key = re.sub(r"FIB(RE|ER)CHANNEL", "FC", key)
    key = re.sub(rf"^(\d+){_GIGABITS}FC$|^FC(\d+){_GIGABITS}$", r"\1\2GFC", key)
    key = re.sub(r"^CPRI(OPTION|OPT\.?|RATE|#)", "CPRI", key)
    key = re.sub(r"G(BE|IGE|BASE\w*?|BETHERNET|ETHERNET|ETH)?(?=LAN|TRANS)", "GE", key)
    key = re.sub(r"G(BE|IGE|BASE\w*|BETHERNET|ETHERNET|ETH)$", "GE", key)
    return re.sub(r"(?<=\d)C$|(?<=LAN)PHY$", "", key)


def megabits_in(name: str) -> Fraction | None:
    """The rate that a name such as 10G or "155 Mbit/s" states."""
    if rate := _RATE.fullmatch(service_key(name)):
        return Fraction(rate[1]) * _MEGABITS[rate[2]]
    return None


_BY_KEY: dict[str, ServiceKind] = {}
BY_RATE: dict[Fraction, ServiceKind] = {}
for _names, _rates, _slots, _size, _pieces in _TABLE:
    _nominal = [Fraction(rate) for rate in _rates.split()]
    _kind = ServiceKind(_names.split()[0], _nominal[0], _slots, Fraction(_size), _pieces)
    _BY_KEY |= dict.fromkeys(map(service_key, _names.split()), _kind)
    BY_RATE = dict.fromkeys(_nominal, _kind) | BY_RATE
for _names, _rates in _CLIENTS.items():
    _name = _names.split()[0]
    _kind = ServiceKind(_name, Fraction(_rates), _TRANSCODED.get(_name) or slots_at(_rates))
    _BY_KEY |= dict.fromkeys(map(service_key, _names.split()), _kind)


def _oduflex(size: str) -> ServiceKind | None:
    """From a rate or a count of slots. A bare number could be either."""
    if (counted := re.fullmatch(r"([1-9]\d?)(?:TS|SLOTS?)", size)) and int(counted[1]) <= 80:
        count = int(counted[1])
        return ServiceKind(f"ODUflex {count}TS", Fraction(1250 * count), slots_counted(count))
    if (rate := megabits_in(size)) and rate <= _MOST_MEGABITS:
        text = f"{float(rate):.10g}M" if rate < 1000 or rate % 1 else f"{float(rate / 1000):.10g}G"
        return ServiceKind(f"ODUflex {text}", rate, slots_at(rate))
    return None


@lru_cache(maxsize=1024)
def service_kind(name: str) -> ServiceKind | None:
    """Look up a kind of service.

    Parameters
    ----------
    name
        Its name or its nominal rate, in any usual spelling. Any other rate needs the word
        ODUflex, as in "ODUflex 3G".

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
    if (rate := megabits_in(name)) is not None:
        return BY_RATE.get(rate)
    if group := re.fullmatch(r"(?:(VC4|STS3C?)|VC3|STS1)([1-9]\d?)V", key):
        count = int(group[2])
        each = 3 if group[1] else 1
        return ServiceKind(name, Fraction(50 * each * count), _NONE, Fraction(each * count), count)
    if flex := re.fullmatch(r"ODUFLEX(?:CBR)?[:@]?(.+)|(.+)ODUFLEX", key):
        return _oduflex(flex[1] or flex[2])
    if key in _BY_KEY:
        return _BY_KEY[key]
    for pattern, plain in _RESPELLINGS.items():
        key = re.sub(pattern, plain, key)
    if rate := megabits_in(key):
        return BY_RATE.get(rate)
    return _BY_KEY.get(service_key(key)) or _named_twice(name)


def _named_twice(name: str) -> ServiceKind | None:
    """Such as STM-16/OC-48, or a name with its rate, as in OTU4 (100G)."""
    twice = re.fullmatch(r"([^/()]+)(?:/([^/()]+)|\(([^()]+)\))", name.strip()[:60])
    if not twice or not (kind := service_kind(twice[1])):
        return None
    other = twice[2] or twice[3]
    rate = megabits_in(other)
    is_its_rate = rate and abs(rate - kind.megabits) < kind.megabits / 10
    return kind if is_its_rate or service_kind(other) == kind else None
