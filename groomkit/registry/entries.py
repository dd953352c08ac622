"""One registered plugin, and one that could not be registered."""

import inspect
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

import attrs

from groomkit.contracts.base import PLAIN_RING, Method, Plugin
from groomkit.contracts.features import ANY, INSTALLED_ADMS
from groomkit.contracts.option_values import build
from groomkit.contracts.options import option_specs, options_for
from groomkit.errors import GroomkitError, PluginError, one_line

P = TypeVar("P", bound=Plugin, covariant=True)


@attrs.frozen
class BrokenPlugin:
    name: str
    package: str
    error: str


@attrs.frozen
class Entry(Generic[P]):
    plugin: type[P]
    package: str
    preset: P | None = None
    """The instance that was registered, if it was not the class."""
    is_installed: bool = False
    """Whether it came from an entry point, so that another process can import it."""

    @property
    def name(self) -> str:
        return (self.preset or self.plugin).name

    @property
    def kind(self) -> str:
        return self.plugin.kind

    @property
    def summary(self) -> str:
        return (self.plugin.__doc__ or "").strip().partition("\n")[0]

    @property
    def handled_features(self) -> frozenset[str]:
        plugin = self.preset or self.plugin
        upgrades = [INSTALLED_ADMS] if getattr(plugin, "upgrades", False) else []
        return frozenset([*getattr(plugin, "handled_features", ()), *upgrades])

    def __str__(self) -> str:
        return f"{self.kind} {self.name} ({self.package})"

    def create(self, options: Mapping[str, Any] | None = None) -> P:
        """An instance, with those of `options` that are its own."""
        values = options_for(self.name, self.plugin, options or {})
        if self.preset is not None:
            if not values:
                return self.preset
            values = {
                s.name: getattr(self.preset, s.name) for s in option_specs(self.plugin)
            } | values
        with self.blamed():
            return build(self.plugin, self.name, values)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Turn whatever the plugin raises unexpectedly into one line with its name and package."""
        try:
            yield
        except GroomkitError:
            raise
        except (Exception, SystemExit) as error:
            raise PluginError(f"{self} failed: {one_line(error)}") from error

    def clashes_with(self, other: "Entry[Plugin]") -> bool:
        if (self.kind, self.name) != (other.kind, other.name):
            return False
        mine, theirs = self.plugin, other.plugin
        if not (issubclass(mine, Method) and issubclass(theirs, Method)):
            return True
        # Naming a scope overrides ANY without clashing.
        return bool(
            set(mine.architectures or [PLAIN_RING]) & set(theirs.architectures or [PLAIN_RING])
            and set(mine.blocking) & set(theirs.blocking)
            and set(mine.required_features) == set(theirs.required_features)
        )


def make_entry(offered: object, contract: type[Plugin], package: str) -> Entry[Plugin]:
    """The entry for something that a hook returned, or a `PluginError` with what it lacks."""
    plugin = offered if isinstance(offered, type) else type(offered)
    if not issubclass(plugin, contract):
        raise PluginError(f"{offered!r:.60} is not a groomkit.{contract.__name__}")
    name = getattr(offered, "name", None)
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w+-]*", name):
        raise PluginError(f"{plugin.__name__} needs a `name` of letters, digits and hyphens")
    if missing := sorted(getattr(plugin, "__abstractmethods__", ())):
        raise PluginError(f"{contract.kind} {name} lacks the method {missing[0]}")
    if not isinstance(plugin.priority, int):
        raise PluginError(f"`priority` of {contract.kind} {name} must be a whole number")
    for scope in (
        "architectures",
        "blocking",
        "handled_features",
        "added_features",
        "required_features",
    ):
        if hasattr(contract, scope) and not isinstance(getattr(plugin, scope), tuple | list):
            raise PluginError(f"`{scope}` of {name} must be a tuple, such as ({ANY!r},)")
    _check_signatures(plugin, contract)
    option_specs(plugin)  # an annotation that can't be resolved fails here, not in every command
    return Entry(plugin, package, offered if isinstance(offered, Plugin) else None)


def _check_signatures(plugin: type[Plugin], contract: type[Plugin]) -> None:
    for name, promised in inspect.getmembers(contract, inspect.isfunction):
        actual = inspect.getattr_static(plugin, name)
        if name.startswith("_") or actual is promised or not inspect.isfunction(actual):
            continue
        parameters = list(inspect.signature(promised).parameters)
        try:
            inspect.signature(actual).bind(*parameters)
        except TypeError:
            raise PluginError(
                f"{plugin.__name__}.{name} has the wrong signature: "
                f"it must take ({', '.join(parameters)})"
            ) from None
