"""SONET, SDH and OTN signals: their payloads, and how many of one fit in another."""

import re
from fractions import Fraction

import attrs

from groomkit.errors import InputError, suggestion


@attrs.frozen
class Signal:
    name: str
    family: str
    size: int
    """In STS-1s for SONET and SDH, in tributary slots for OTN."""
    payload: Fraction
    """Client payload in Mbit/s."""


_SIGNALS = {
    re.sub("-", "", name): Signal(name, family, size, Fraction(payload))
    for names, family, size, payload in [
        ("STS-1 OC-1 STM-0", "SONET/SDH", 1, "48.384"),
        ("OC-3 STS-3 STM-1", "SONET/SDH", 3, "149.76"),
        ("OC-12 STS-12 STM-4", "SONET/SDH", 12, "599.04"),
        ("OC-48 STS-48 STM-16", "SONET/SDH", 48, "2396.16"),
        ("OC-192 STS-192 STM-64", "SONET/SDH", 192, "9584.64"),
        ("OC-768 STS-768 STM-256", "SONET/SDH", 768, "38338.56"),
        ("ODU0", "OTN", 1, "1238.954"),
        ("ODU1 OTU1", "OTN", 2, "2488.32"),
        ("ODU2 OTU2", "OTN", 8, "9995.277"),
        ("ODU3 OTU3", "OTN", 32, "40150.519"),
        ("ODU4 OTU4", "OTN", 80, "104355.975"),
        *((f"OTUC{n}", "OTN", 80 * n, str(104_000 * n)) for n in range(1, 17)),
    ]
    for name in names.split()
}
# An ODU3 offers 32 tributary slots, yet takes only 31 of an OTU4's slightly wider ones.
_SLOTS_TAKEN = {("OTN", 32): 31}


def find_signal(name: str) -> Signal:
    """The signal of that name; case, spaces and hyphens don't count."""
    signal = _SIGNALS.get(re.sub(r"[\s_-]", "", name).upper().removesuffix("C"))
    if signal is None:
        known = [signal.name for signal in _SIGNALS.values()]
        raise InputError(f"unknown signal {name!r}{suggestion(name.upper(), known)}")
    return signal


def circuits_per_line(circuit: Signal, line: Signal) -> int:
    """The granularity of a line that carries such circuits."""
    if circuit.family != line.family:
        raise InputError(
            f"circuit {circuit.name} ({circuit.family}) does not fit line {line.name} "
            f"({line.family}): name two signals of one family, or give --granularity"
        )
    if circuit.size > line.size:
        raise InputError(f"circuit {circuit.name} does not fit line {line.name}: it is larger")
    if line.name.startswith("OTUC"):  # slots of 5G, and at most ten services for each twenty
        return min(line.size // 4 // -(-circuit.size // 4), line.size // 8)
    return line.size // _SLOTS_TAKEN.get((circuit.family, circuit.size), circuit.size)
