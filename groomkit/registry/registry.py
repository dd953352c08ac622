"""The registry: an object that holds plugins. There is no global one."""

import os
from collections.abc import Callable, Iterable
from functools import partial
from importlib.metadata import entry_points
from pathlib import Path
from typing import TypeVar, cast

import attrs

from groomkit.contracts.base import Method, Plugin, is_for_architecture
from groomkit.contracts.features import ANY
from groomkit.contracts.problem import Problem
from groomkit.errors import InputError, NotApplicableError, suggestion
from groomkit.hookspecs import PROJECT
from groomkit.registry.entries import BrokenPlugin, Entry
from groomkit.registry.sources import FAULTS, describe_fault, import_file, load_entries
from groomkit.text import listed

P = TypeVar("P", bound=Plugin)
M = TypeVar("M", bound=Method)


@attrs.define(eq=False)
class Registry:
    """Holds plugins. A new one is empty; `Registry.discover` gives everything installed.

    Examples
    --------
    >>> groomkit.Registry.discover().find(groomkit.Strategy).name
    'auto'
    """

    disabled: frozenset[str] = frozenset()
    """Names of plugins, entry points or packages to leave out."""
    entries: list[Entry[Plugin]] = attrs.field(factory=list, init=False, repr=False)
    broken: list[BrokenPlugin] = attrs.field(factory=list, init=False)
    switched_off: set[str] = attrs.field(factory=set, init=False)
    """Those of `disabled` that matched something."""

    @classmethod
    def discover(cls, *, disabled: Iterable[str] = ()) -> "Registry":
        """The entry points in the group `groomkit`, less `disabled` and $GROOMKIT_DISABLE."""
        from_environment = os.environ.get("GROOMKIT_DISABLE", "").replace(",", " ").split()
        registry = cls(frozenset([*disabled, *from_environment]))
        found = [(p.dist.name if p.dist else p.module, p) for p in entry_points(group=PROJECT)]
        # The first to claim a name keeps it, so installing a package changes no known name.
        for package, point in sorted(found, key=lambda f: (f[0] != PROJECT, f[0], f[1].name)):
            registry._load(point.load, point.name, package, is_installed=True)
        return registry

    def register(self, source: object, *, package: str = "(registered from Python)") -> None:
        """Add a plugin class, a plugin instance, or a module or object with hooks.

        A fault lands in `broken`. Registering a class again, as a notebook does, replaces it.
        """
        name = getattr(source, "name", None) or getattr(source, "__name__", type(source).__name__)
        self._load(lambda: source, str(name), package)

    def load_file(self, path: str | os.PathLike[str]) -> None:
        """Run a Python file and register its hooks."""
        file = Path(path)
        if not file.is_file():
            raise InputError(f"{file}: no such plugin file")
        self._load(partial(import_file, file), file.stem, file.name)

    def all(self, contract: type[P] | Callable[..., P]) -> list[Entry[P]]:
        """Every plugin of one kind, by falling priority."""
        kind = cast("type[P]", contract).kind
        found = [entry for entry in self.entries if entry.plugin.kind == kind]
        return cast("list[Entry[P]]", sorted(found, key=lambda entry: -entry.plugin.priority))

    def names(self, contract: type[P] | Callable[..., P]) -> list[str]:
        """The names of the plugins of one kind, each once."""
        return list(dict.fromkeys(entry.name for entry in self.all(contract)))

    def find(self, contract: type[P] | Callable[..., P], name: str | None = None) -> Entry[P]:
        """The plugin of that name, or without a name the default of its kind."""
        for entry in self.all(contract):
            if entry.plugin.default if name is None else entry.name == name:
                return entry
        kind = cast("type[P]", contract).kind
        if name is None:
            raise InputError(f"no default {kind} is installed and switched on; name one")
        if name in self.disabled:
            raise InputError(f"{kind} {name} is switched off")
        for broken in self.broken:
            if broken.name == name:
                raise InputError(f"{name} ({broken.package}) failed to load: {broken.error}")
        raise InputError(f"unknown {kind} {name!r}{suggestion(name, self.names(contract))}")

    def find_for(
        self, contract: type[M] | Callable[..., M], name: str, problem: Problem
    ) -> Entry[M]:
        """Of the methods of that name, the one for this architecture and sense of blocking."""
        named = [entry for entry in self.all(contract) if entry.name == name]
        if not named:
            self.find(contract, name)  # which says why there is none
        needs = sorted(set(named[0].plugin.required_features) - problem.features)
        named = [e for e in named if problem.features.issuperset(e.plugin.required_features)]
        if not named:
            raise NotApplicableError(f"it is for problems with {listed(needs)}")
        named = [entry for entry in named if is_for_architecture(entry.plugin, problem)]
        if not named:
            raise NotApplicableError(f"it is not for the architecture {problem.architecture.name}")
        named = [entry for entry in named if {problem.blocking, ANY} & set(entry.plugin.blocking)]
        if not named:
            raise NotApplicableError(f"it is not for {problem.blocking} nonblocking")
        return min(named, key=lambda e: _generality(e.plugin))

    def entry_of(self, plugin: P) -> Entry[P]:
        """The entry of an instance, made up on the spot if its class is not registered."""
        packages = (entry.package for entry in self.entries if entry.plugin is type(plugin))
        return Entry(type(plugin), next(packages, type(plugin).__module__.split(".")[0]), plugin)

    def _is_off(self, *names: str) -> bool:
        matched = self.disabled.intersection(names)
        self.switched_off |= matched
        return bool(matched)

    def _load(
        self, load: Callable[[], object], name: str, package: str, *, is_installed: bool = False
    ) -> None:
        if self._is_off(name, package):
            return
        try:
            source = load()
        except FAULTS as error:
            self.broken.append(BrokenPlugin(name, package, describe_fault(error)))
            return
        for item in load_entries(source, name, package):
            if isinstance(item, BrokenPlugin):
                self.broken.append(item)
            elif not self._is_off(item.name):
                self._add(attrs.evolve(item, is_installed=is_installed))

    def _add(self, entry: Entry[Plugin]) -> None:
        rival = next((other for other in self.entries if entry.clashes_with(other)), None)
        if rival is None:
            self.entries.append(entry)
        elif not entry.is_installed and _origin(rival) == _origin(entry):
            self.entries[self.entries.index(rival)] = entry
        else:
            self.broken.append(
                BrokenPlugin(entry.name, entry.package, f"its name is taken by {rival}")
            )


def _generality(method: type[Method]) -> tuple[int, bool, bool]:
    return -len(method.required_features), ANY in method.architectures, ANY in method.blocking


def _origin(entry: Entry[Plugin]) -> tuple[str, str]:
    return entry.package, entry.plugin.__qualname__
