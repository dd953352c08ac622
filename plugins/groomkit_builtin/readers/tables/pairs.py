"""Pairs of nodes that are written as one label, such as "Alder-Birch"."""

import re
from collections.abc import Sequence

from groomkit import InputError, name_key

# From those that a name hardly ever holds to those that it often does.
_SEPARATORS = (r"\s*(?:<?[-=]>|[→↔>])\s*", r"\s+(?:[-–—/]|to)\s+", "[–—]", "/", "-", "_")


def split_pairs(labels: Sequence[str]) -> dict[str, tuple[str, str]]:
    """The two ends of each label; nothing unless every one is a pair."""
    for separator in _SEPARATORS:
        ways = {
            label: [
                (label[: match.start()], label[match.end() :])
                for match in re.finditer(separator, label)
                if match.start() > 0 and match.end() < len(label)
            ]
            for label in labels
        }
        if ways and all(ways.values()):
            return _settled(ways)
    return {}


def _settled(ways: dict[str, list[tuple[str, str]]]) -> dict[str, tuple[str, str]]:
    """Where a name holds the separator too, the names that other labels show decide."""
    known = {name_key(name) for found in ways.values() if len(found) == 1 for name in found[0]}
    pairs = {}
    for label, found in ways.items():
        scores = [sum(name_key(name) in known for name in way) for way in found]
        if len(found) > 1 and scores.count(max(scores)) > 1:
            raise InputError(f"{label!r:.40} can be split in several ways; write it as A > B")
        pairs[label] = found[scores.index(max(scores))]
    return pairs
