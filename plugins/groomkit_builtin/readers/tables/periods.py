"""Periods: which labels name one, and which spellings name the same."""

import re

import attrs

from groomkit import name_key

_MONTHS = "january february march april may june july august september october november december"
_DAYS = "monday tuesday wednesday thursday friday saturday sunday"
_NAMES = {name[:size]: name for name in f"{_MONTHS} {_DAYS}".split() for size in (3, 4, 9)}
_MOMENT = re.compile(
    r"\d{1,2}:\d\d|\b(morning|noon|midday|afternoon|evening|night|hour|scenario|case|period"
    r"|weekday|weekend|summer|winter|daytime|off-?peak)(?![a-z])",
    re.IGNORECASE,
)
_STAMP = re.compile(r"(.*?)(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T ]+(\d\d?):(\d\d)(?::(\d\d))?)?")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")
_CALENDAR = re.compile(r"(?i)(?<!\d)(199|20\d)\d(?!\d)|\b(q[1-4]|phase|year|week|month|day)\b")


def is_moment(label: str) -> bool:
    """Whether it names a time of day or a scenario. Traffic at two of those never adds up."""
    return bool(_MOMENT.search(label))


def is_period(label: str) -> bool:
    return is_moment(label) or bool(_CALENDAR.search(label)) or name_key(label) in _NAMES


def is_date(label: str) -> bool:
    """Whether it is a step of a forecast, as 2027, FY28, Phase 2 and Existing are."""
    is_step = re.fullmatch(r"(?i)(q\d )?fy ?\d\d|y\d|existing|installed", label)
    return bool(is_step or (_CALENDAR.search(label) and re.search(r"\d", label)))


def _key(label: str) -> str:
    if stamp := _STAMP.fullmatch(label):
        return stamp[1] + str([*map(int, stamp.groups("0")[1:])])
    text = name_key(label)
    if re.fullmatch(r"[+-]?\d+(\.\d+)?", text):
        return re.sub(r"^0+(?=\d)|\.0$", "", text)
    text = re.sub(r"(?<=\d:\d\d):00\b", "", text)
    text = re.sub(r"^(\d{4})[-/ ]*(q\d|h\d|[a-z]{3,})$", r"\2 \1", text)
    text = re.sub(r"(?<=[a-z])[-_./]|(?<=^q\d)[-/]", " ", text)
    parts = re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+|[^\w\s]", text)
    return " ".join(
        str(int(p)) if p.isdecimal() and len(p) < 30 else _NAMES.get(p, p) for p in parts
    )


@attrs.define
class Periods:
    """Gives each period the first spelling that it was met in."""

    respelt: dict[str, str] = attrs.Factory(dict)
    _by_key: dict[str, str] = attrs.Factory(dict)
    _by_label: dict[str, str] = attrs.Factory(dict)

    def label(self, spelling: str) -> str:
        if spelling not in self._by_label:
            first = self._by_key.setdefault(self._known_key(spelling.strip()), spelling.strip())
            self._by_label[spelling] = first
            if first != spelling.strip():
                self.respelt[spelling] = first
        return self._by_label[spelling]

    def _known_key(self, label: str) -> str:
        """A date with the year last is an ISO date if it has only one meaning, or has been met."""
        if match := _YEAR_LAST.fullmatch(label):
            a, b, year = map(int, match.groups())
            keys = {_key(f"{year}-{m}-{d}") for m, d in ((a, b), (b, a)) if m <= 12}
            known = [key for key in keys if self._by_key.get(key, "")[:4] == match[3]]
            if len(keys) == 1 or len(known) == 1:
                return (known or list(keys))[0]
        return _key(label)
