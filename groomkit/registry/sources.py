"""From a module or object to entries. Whatever is wrong with one plugin stays with it."""

import hashlib
import importlib.util
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import ModuleType

import pluggy

from groomkit import hookspecs
from groomkit.contracts.base import Plugin
from groomkit.errors import PluginError, one_line, suggestion
from groomkit.hookspecs import CONTRACTS, PROJECT
from groomkit.registry.entries import BrokenPlugin, Entry, make_entry

FAULTS = (Exception, SystemExit)


def describe_fault(error: BaseException) -> str:
    return str(error) if isinstance(error, PluginError) else one_line(error)


def import_file(path: Path) -> ModuleType:
    """Run a plugin file. Its module name follows from its content, so it is the same anywhere."""
    name = "groomkit_plugin_" + hashlib.sha256(path.read_bytes()).hexdigest()[:12]
    if name in sys.modules:
        return sys.modules[name]
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None:
        raise PluginError("a plugin file must be Python source, ending in .py")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        exec(compile(path.read_bytes(), path, "exec", dont_inherit=True), vars(module))
    except BaseException:
        del sys.modules[name]
        raise
    return module


def load_entries(source: object, name: str, package: str) -> Iterator[Entry[Plugin] | BrokenPlugin]:
    """What a plugin class, a plugin instance, or a module or object with hooks offers."""
    try:
        offers = _offers(source)
    except FAULTS as error:
        yield BrokenPlugin(name, package, describe_fault(error))
        return
    for offered, contract in offers:
        try:
            yield make_entry(offered, contract, package)
        except FAULTS as error:
            yield BrokenPlugin(name, package, describe_fault(error))


def _contracts_of(thing: object) -> list[type[Plugin]]:
    plugin = thing if isinstance(thing, type) else type(thing)
    return [contract for contract in CONTRACTS.values() if issubclass(plugin, contract)]


def _offers(source: object) -> list[tuple[object, type[Plugin]]]:
    if contracts := _contracts_of(source):
        return [(source, contracts[0])]
    # A manager of its own: pluggy can leave a rejected plugin half registered.
    manager = pluggy.PluginManager(PROJECT)
    manager.add_hookspecs(hookspecs)
    try:
        manager.register(source() if isinstance(source, type) else source)
    except pluggy.PluginValidationError as error:
        cause = " ".join(str(error).split("\n")[1:]) or str(error)
        raise PluginError(f"a hook has the wrong signature: {cause}") from None
    hooks = {hook: caller for hook, caller in vars(manager.hook).items() if caller.get_hookimpls()}
    for hook, caller in hooks.items():
        if hook not in CONTRACTS and not all(i.optionalhook for i in caller.get_hookimpls()):
            raise PluginError(f"unknown hook {hook!r}{suggestion(hook, CONTRACTS)}")
    if not hooks:
        raise PluginError("it implements no hook; mark one with @groomkit.hookimpl")
    return [
        (offered, CONTRACTS[hook])
        for hook in CONTRACTS
        if hook in hooks
        for offered in _returned(hook, hooks[hook]())
    ]


def _returned(hook: str, results: list[object]) -> Iterator[object]:
    for result in results or [None]:
        if _contracts_of(result):
            yield result
        elif isinstance(result, Iterable) and not isinstance(result, str | bytes):
            yield from result
        else:
            raise PluginError(f"{hook} must return a list of plugins, not {result!r:.40}")
