"""One setting of a file, with the option that its name means and the value that its text means."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from groomkit.contracts.choices import FORMS, Choice, flag_of
from groomkit.contracts.option_values import converted
from groomkit.contracts.options import OptionSpec, option, option_key, option_specs
from groomkit.contracts.read_settings import ReadSettings
from groomkit.contracts.setting import Setting
from groomkit.errors import InputError, at_place, suggestion
from groomkit.model.per_node import PerNode
from groomkit.model.ring import node_names
from groomkit.registry.registry import Registry
from groomkit.text import name_key

_SHORT_FLAGS = {"granularity": ["-g"], "output": ["-o"]}
_CORE_PATHS = ("cards", "keep", "output")
_PATH_WORDS = ("FILE", "FOLDER", "DIR", "PATH")
_NUMBER = r"[-\d.]+"


@attrs.frozen
class Known:
    """An option that a file may set."""

    key: str
    spec: OptionSpec
    is_core: bool
    """False for a reading option, and for a plugin's."""

    @property
    def spelling(self) -> str:
        return self.spec.spelling

    @property
    def name(self) -> str:
        """As a sheet of settings spells it."""
        name = self.spelling if self.spec.flags else self.key
        return name.lstrip("-").replace("_", "-")

    @property
    def is_path(self) -> bool:
        if self.is_core:
            return self.key in _CORE_PATHS
        is_shown_so = (self.spec.metavar or "").upper().startswith(_PATH_WORDS)
        return is_shown_so or self.spec.type in (Path, Path | None, tuple[Path, ...])

    @property
    def is_by_name(self) -> bool:
        """Whether each of its values speaks of one thing, as in --column HEADER=ROLE."""
        is_pair = self.spec.type is PerNode or "=" in (self.spec.metavar or "")
        return self.spec.repeats and is_pair

    def subject_of(self, text: str) -> str:
        """What a value of such an option speaks of."""
        if self.spec.name in FORMS:
            choice = Choice.parse(self.spec.name, text)
            return f"{choice.table}:{name_key(choice.name)}"
        return name_key(text.rpartition("=")[0])


def known_options(registry: Registry, core: Mapping[str, Any]) -> dict[str, Known]:
    """By each of their names, as `_plain` gives it. `core` has the types of the core's options."""
    fields = {
        name: option(None, flags=[*_SHORT_FLAGS.get(name, ()), flag_of(name)]) for name in core
    }
    options = [
        Known(spec.name, attrs.evolve(spec, type=core[spec.name]), True)
        for spec in option_specs(attrs.make_class("Core", fields))
    ]
    owners: list[tuple[str, type]] = [("reading", ReadSettings)]
    owners += [(entry.name, entry.plugin) for entry in registry.entries if entry.kind != "suite"]
    specs = [(name, spec) for name, owner in owners for spec in option_specs(owner)]
    specs = [(name, spec) for name, spec in specs if not spec.from_files]
    options += [Known(spec.name, spec, False) for _, spec in specs]
    known: dict[str, Known] = {}
    for own in options:
        for name in (*own.spec.flags, own.key):
            known.setdefault(_plain(name), own)
    for name, spec in specs:
        key = f"{name}.{spec.name}"
        known[_plain(key)] = Known(key, spec, False)
    return known


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]+", "-", name_key(name).lstrip("-–—"))


@attrs.frozen
class Stated:
    option: Known
    value: Any
    """Text, but for the core's numbers, switches and nodes."""
    place: str

    @classmethod
    def of(cls, setting: Setting, file: Path, known: Mapping[str, Known]) -> "Stated | None":
        """None if it has no value, or is a switch that is off."""
        place = f"{file}: {setting.place}".removesuffix(": ")
        with at_place(place):
            own, text = _option_and_text(setting, known)
            value = _value(own, text, file) if isinstance(text, str) else node_names(text)
        return None if value is None or value is False else cls(own, value, place)

    def is_meant_by(self, message: str) -> bool:
        """Whether an error's message names the option, or its value."""
        if _has(message, self.option.spelling) or repr(self.option.key) in message:
            return True
        if self.option.spec.implies and _has(message, self.option.name):  # as hub names its plugin
            return True
        text = str(self.value).removesuffix(".0")
        if re.fullmatch(_NUMBER, text):  # a message has other numbers too, such as a row's
            words = self.option.spec.name.split("_")
            return _has(message, text) and any(_has(message, word) for word in words)
        if not isinstance(self.value, str) or self.place.startswith(f"{text}:"):
            return False
        return _has(message, text) or repr(text.partition("=")[0].strip()) in message


def _has(message: str, word: str) -> bool:
    return bool(re.search(rf"(?<![\w-]){re.escape(word)}(?![\w-])", message, re.IGNORECASE))


def is_known(setting: Setting, known: Mapping[str, Known]) -> bool:
    return _plain(_without_param(setting).name) in known


def _without_param(setting: Setting) -> Setting:
    if _plain(setting.name) != "param" or "=" not in setting.value:
        return setting
    key, _, value = str(setting.value).partition("=")
    return Setting(option_key(key), value.strip())


def _option_and_text(
    setting: Setting, known: Mapping[str, Known]
) -> tuple[Known, str | tuple[str, ...]]:
    setting = _without_param(setting)
    name = _plain(setting.name)
    if name == "plugin":
        raise InputError("a file may not load a plugin, which is a program; give --plugin yourself")
    if name == "param":
        raise InputError(f"param takes KEY=VALUE, not {setting.value!r:.40}")
    if name not in known:
        names = [own.name for own in known.values() if "." not in own.key]
        raise InputError(f"unknown setting {setting.name!r:.40}{suggestion(name, names)}")
    return known[name], setting.value


def _value(own: Known, text: str, file: Path) -> Any:
    if not text:
        if own.spec.type is bool:
            raise InputError(f"{own.name} needs a value: yes or no")
        return None
    if own.is_by_name:
        own.subject_of(text)  # this refuses a value of the wrong form
    if own.is_path:
        return _path(own, text, file)
    if not own.is_core or own.key == "nodes" or own.spec.repeats:
        return text
    with at_place(own.name):
        return converted(own.spec, text)


def _path(own: Known, text: str, file: Path) -> str:
    """A file may come from a stranger, so it cannot have just any other file overwritten."""
    path = file.parent / text
    if own.key == "output":
        is_beside = path.resolve().is_relative_to(file.parent.resolve())
        if not (is_beside and path.resolve().suffix.lower() == ".json"):
            raise InputError(
                f"output must be a .json file in the folder of {file.name}, not {text!r:.60}; "
                "give any other with -o, and make a workbook or a page with `groomkit report`"
            )
    return str(path) if str(path) != "-" else "./-"
