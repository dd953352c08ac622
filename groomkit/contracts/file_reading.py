"""How the files of one kind of table were read, and whether every choice acted on some table."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from groomkit.contracts.choices import FORMS, TABLE_KINDS, Choice, spelt_option
from groomkit.errors import InputError, suggestion
from groomkit.model.series import Series
from groomkit.text import listed, name_key

logger = logging.getLogger(__name__)


@attrs.frozen
class FileReading:
    kind: str
    """A key of `TABLE_KINDS`."""
    options: Mapping[str, Any] = attrs.Factory(dict)
    """The reading options that acted, with those of their values that did."""
    readings: Sequence[tuple[str, str]] = ()
    """Each role, such as "header", with the cells that have it."""
    headers: Sequence[str] = ()
    sites: Sequence[str] = ()

    @classmethod
    def of(cls, series: Series) -> "FileReading":
        return cls("list", series.options, series.readings, series.headers, series.nodes)


def refuse_idle_choices(given: Mapping[str, Any], files: Sequence[FileReading]) -> None:
    for option in FORMS:
        for text in values_of(given, option):
            choice = Choice.parse(option, text)
            kinds = [file.kind for file in files if text in file.options.get(option, ())]
            if not kinds:
                raise InputError(f"{choice} acts on nothing: {_cause(choice, files)}")
            if len(set(kinds)) > 1 and choice.value.casefold() == "ignore":
                logger.warning(
                    "%s acts on %s; for one alone, write %s",
                    choice,
                    listed(TABLE_KINDS[kind] for kind in dict.fromkeys(kinds)),
                    spelt_option(option, f"{kinds[0]}:{text}"),
                )


def values_of(options: Mapping[str, Any], key: str) -> list[str]:
    """A repeated option that was given once may come as plain text."""
    value = options.get(key) or ()
    return [value] if isinstance(value, str) else list(value)


def _cause(choice: Choice, files: Sequence[FileReading]) -> str:
    if choice.option == "same_site":
        sites = [site for file in files for site in file.sites]
        return f"no table has the site {choice.name!r}{suggestion(choice.name, sites)}"
    headers = [own for file in files if choice.table in (None, file.kind) for own in file.headers]
    if name_key(choice.name) in map(name_key, headers):
        if choice.option == "where":
            return "no row has that value"
        return f"the table with the column {choice.name!r} has no role {choice.value!r}"
    return f"no column is named {choice.name!r}{suggestion(choice.name, headers)}"
