"""The options that files state, and what is left of them under the user's own."""

import logging
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import attrs

from groomkit.contracts.options import option_key
from groomkit.contracts.reader import Reader
from groomkit.contracts.setting import Setting
from groomkit.contracts.source import Source
from groomkit.errors import InputError, at_place
from groomkit.files.archives import Unpacker, few_named_files
from groomkit.files.reading import created_readers, reader_of
from groomkit.files.stated import Stated, is_known, known_options
from groomkit.registry.registry import Registry

logger = logging.getLogger(__name__)


@attrs.frozen
class Settings:
    rows: Sequence[Stated] = ()

    @classmethod
    def of(
        cls,
        sources: Sequence[Any],
        registry: Registry,
        core: Mapping[str, Any],
        *,
        refuses_others: bool = True,
    ) -> "Settings":
        """Those of some traffic files. `core` has the types of the core's own options."""
        found = list(_settings_in(sources, registry))
        known = known_options(registry, core) if found else {}
        rows: list[Stated] = []
        for file, setting in found:
            is_wanted = refuses_others or is_known(setting, known)
            if is_wanted and (row := Stated.of(setting, file, known)):
                _add(rows, row)
        return cls(rows)

    def among(self, keys: Collection[str]) -> "Settings":
        return Settings([row for row in self.rows if row.option.key in keys])

    def under(self, given: Mapping[str, Any]) -> "Settings":
        """Those that the user's options leave standing."""
        by_name = {option_key(key).rpartition(".")[2]: value for key, value in given.items()}
        standing = []
        for row in self.rows:
            value = by_name.get(row.option.spec.name)
            texts = _texts(value)
            if row.option.is_by_name and texts:
                subject = row.option.subject_of(row.value)
                texts = [text for text in texts if row.option.subject_of(text) == subject]
                value = texts or None
            if value is None:
                standing.append(row)
            elif row.value != value and str(row.value) not in texts:
                logger.info("%s is overridden by %s", row.place, row.option.spelling)
        return Settings(standing)

    def joined(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The user's options with these settings, which are already `under` them."""
        options = dict(given)
        spelt = {option_key(key): key for key in given}
        for row in self.rows:
            key = spelt.get(row.option.key, row.option.key)
            if row.option.spec.repeats:
                options[key] = [*_texts(options.get(key)), row.value]
            else:
                options[key] = row.value
        return options

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """An option that is refused only when it is used gets the place where it is set."""
        try:
            yield
        except InputError as error:
            message = str(error)
            meant = [row for row in self.rows if row.is_meant_by(message)]
            if not meant:
                raise
            meant = [row for row in meant if str(row.value) in message] or meant
            places = "; ".join(f"{row.place} sets {row.option.spelling}" for row in meant)
            raise type(error)(f"{message} ({places})") from None


def _texts(value: Any) -> list[str]:
    """An option's values, if they are text as on the command line."""
    values = value if isinstance(value, list | tuple) else [value]
    return list(values) if all(isinstance(own, str) for own in values) else []


def _add(rows: list[Stated], row: Stated) -> None:
    for other in rows:
        if other.option.key != row.option.key:
            continue
        if other.value == row.value:
            return
        if not row.option.spec.repeats:
            raise InputError(
                f"{row.place}: {row.option.name} takes one value, and {other.place} gives another"
            )
    rows.append(row)


def _settings_in(sources: Sequence[Any], registry: Registry) -> Iterator[tuple[Path, Setting]]:
    entries = [e for e in registry.all(Reader) if e.plugin.read_settings != Reader.read_settings]
    for file in few_named_files(sources):
        source = Source(*next(Unpacker().contents(file)))
        is_archive = source.name != str(file)
        if is_archive or not (found := reader_of(source, list(created_readers(entries, {})))):
            continue
        with at_place(source.name), found[0].blamed():
            settings = list(found[1].read_settings(source))
        for note in source.notes:
            logger.info("%s: %s", file.name, note)
        yield from ((file, setting) for setting in settings)
