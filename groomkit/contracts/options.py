"""A plugin's options: declared once as attrs fields, and read from there by everything else."""

from collections.abc import Callable, Iterable, Mapping
from types import UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

import attrs

from groomkit.errors import InputError, suggestion
from groomkit.model.per_node import PerNode
from groomkit.model.series import Series
from groomkit.model.service import Service

_METADATA_KEY = "groomkit"


def option(
    default: Any = attrs.NOTHING,
    *,
    help: str = "",
    flags: Iterable[str] = (),
    metavar: str | None = None,
    implies: bool = False,
    minimum: float | None = None,
    converter: Callable[[Any], Any] | None = None,
    maximum: float | None = None,
) -> Any:
    """Declare an option of a plugin, as an attrs field with help.

    Parameters
    ----------
    default
        Without one, the option is required.
    help
        One sentence for ``--help``.
    flags
        Short forms of ``--param NAME=VALUE``, such as ``["--limit"]``.
    metavar
        How the help shows the value.
    implies
        Whether giving the option chooses this traffic class or architecture.
    minimum, maximum
        Values outside these are refused.
    converter
        Used in place of the conversion that the field's type implies.

    Returns
    -------
    Any
        The field.

    Examples
    --------
    >>> import attrs
    >>> @attrs.frozen
    ... class Settings:
    ...     rounds: int = groomkit.option(3, minimum=1, help="How many orders to try.")
    >>> Settings().rounds
    3
    """

    def in_range(_instance: object, _field: object, value: Any) -> None:
        if minimum is not None and value is not None and not value >= minimum:
            raise InputError(f"must be at least {minimum}, not {value}")
        if maximum is not None and value is not None and not value <= maximum:
            raise InputError(f"must be at most {maximum:,}, not {value}")

    shown = {"help": help, "flags": tuple(flags), "metavar": metavar, "implies": implies}
    return attrs.field(
        default=default, validator=in_range, converter=converter, metadata={_METADATA_KEY: shown}
    )


@attrs.frozen
class OptionSpec:
    field: "attrs.Attribute[Any]"
    type: Any
    help: str = ""
    flags: tuple[str, ...] = ()
    metavar: str | None = None
    implies: bool = False

    @property
    def name(self) -> str:
        return self.field.name

    @property
    def spelling(self) -> str:
        """How the command line gives it."""
        return self.flags[-1] if self.flags else f"--param {self.name}"

    @property
    def required(self) -> bool:
        return self.field.default is attrs.NOTHING

    @property
    def from_files(self) -> bool:
        """A field for a `Series` or for services is filled from the traffic files."""
        return self.type is Series or self.type == tuple[Service, ...]

    @property
    def repeats(self) -> bool:
        is_union = get_origin(self.type) in (Union, UnionType)
        if is_union and str in get_args(self.type):  # one text, or several
            return tuple[str, ...] in get_args(self.type)
        return self.type is PerNode or get_origin(self.type) in (tuple, list, frozenset)

    def describe(self) -> str:
        """The help, with the default."""
        default = self.field.default
        if self.required:
            return f"{self.help} (required)".strip()
        if isinstance(default, bool | int | float | str):
            return f"{self.help} (default: {default})".strip()
        return self.help


def option_specs(owner: type) -> list[OptionSpec]:
    """The options of a plugin class; none if it is not an attrs class."""
    if not attrs.has(owner):
        return []
    fields = [field for field in attrs.fields(owner) if field.init]
    hints = get_type_hints(owner) if any(isinstance(f.type, str) for f in fields) else {}
    return [
        OptionSpec(f, hints.get(f.name, f.type or Any), **f.metadata.get(_METADATA_KEY, {}))
        for f in fields
    ]


def option_key(key: str) -> str:
    """`pair-limit` and `pair_limit` are one option. A `plugin.` prefix stays as it is."""
    plugin, dot, name = key.strip().rpartition(".")
    return plugin + dot + name.replace("-", "_")


def keys_taken(name: str, owner: type, options: Mapping[str, Any]) -> dict[str, str]:
    """Each key of `options` that one plugin takes, with the name of its option.

    `name.key` overrides a bare `key`.
    """
    given = {option_key(key) for key, value in options.items() if value is not None}
    taken = {}
    for spec in option_specs(owner):
        if f"{name}.{spec.name}" in given:
            taken[f"{name}.{spec.name}"] = spec.name
        elif spec.name in given:
            taken[spec.name] = spec.name
    return taken


def options_for(name: str, owner: type, options: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `options` that are meant for one plugin, by the names of its options."""
    given = {option_key(key): value for key, value in options.items() if value is not None}
    return {own: given[key] for key, own in keys_taken(name, owner, given).items()}


def option_keys(owners: Iterable[tuple[str, type]]) -> set[str]:
    """Every key, bare and prefixed, that some of these named plugins take."""
    return {
        key
        for name, owner in owners
        for spec in option_specs(owner)
        for key in (spec.name, f"{name}.{spec.name}")
    }


def refuse_unknown(keys: Iterable[str], known: set[str]) -> None:
    for key in keys:
        if option_key(key) not in known:
            bare = [name for name in known if "." not in name]
            raise InputError(f"unknown option {key!r}{suggestion(option_key(key), bare)}")
