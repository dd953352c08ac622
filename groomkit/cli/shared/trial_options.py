"""What `compare`, `sweep` and `bench` share."""

import logging
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import attrs
import click
import platformdirs

from groomkit.cli.shared.invocation import Invocation
from groomkit.cli.shared.ranges import varied_options
from groomkit.contracts.architecture import Architecture
from groomkit.contracts.methods import Checker, LowerBound, Strategy
from groomkit.contracts.options import option_key, option_keys
from groomkit.contracts.traffic import TrafficClass
from groomkit.jobs.hubs import HUB
from groomkit.jobs.load import opened
from groomkit.jobs.option_use import refuse_idle
from groomkit.jobs.request import Request
from groomkit.jobs.trials.journal import digest

logger = logging.getLogger(__name__)

F = TypeVar("F", bound=Callable[..., int])


def trial_options(function: F) -> F:
    for decorate in reversed(
        [
            click.argument("files", nargs=-1, metavar="[FILE]..."),
            click.option("--strategy", multiple=True, metavar="NAME,...", help="Default: all."),
            click.option(
                "--architecture", multiple=True, metavar="NAME,...", help="One or several, or all."
            ),
            click.option(
                "--cards", multiple=True, metavar="FILE", help="A price list. Repeat for several."
            ),
            click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler."),
        ]
    ):
        function = decorate(function)
    return function


def names_in(values: Iterable[str]) -> list[str]:
    return list(
        dict.fromkeys(name.strip() for value in values for name in value.split(",") if name.strip())
    )


def is_of_services(invocation: Invocation, cards: Sequence[str]) -> bool:
    """Whether the traffic will be whole services, as far as is known before it is read."""
    values = invocation.values
    if values["granularity"] or values["circuit"]:
        return False
    is_priced = bool(cards or values["line"])
    if values["keep"]:
        registry = invocation.registry
        options = Request(options=invocation.problem_options).reading_options(registry)
        file = opened(values["keep"], registry, options)
        return not file.ring.circuit and (is_priced or bool(file.cards))
    return is_priced


def shared_options(invocation: Invocation, cards: Sequence[str]) -> set[str]:
    """The keys of one architecture's options that hold for all: any ring of services has hubs."""
    keys = invocation.problem_options.keys() & {HUB, f"{HUB}.{HUB}"}
    return keys if keys and is_of_services(invocation, cards) else set()


def architecture_names(
    invocation: Invocation, values: Sequence[str], shared: Collection[str] = ()
) -> list[str]:
    """The default first. An option of an architecture that is not among them is refused."""
    registry = invocation.registry
    names = names_in(values)
    if not names:
        return []
    if names == ["all"]:
        names = registry.names(Architecture)
    chosen = [registry.find(Architecture, name) for name in names]
    keys = option_keys((entry.name, entry.plugin) for entry in registry.all(Architecture))
    keys -= option_keys((entry.name, entry.plugin) for entry in registry.all(TrafficClass))
    keys -= set(shared)
    options = {key: value for key, value in invocation.problem_options.items() if key in keys}
    refuse_idle(options, chosen, registry)
    return sorted(names, key=lambda name: name != registry.find(Architecture).name)


def price_lists(invocation: Invocation, paths: Sequence[str]) -> dict[str, Invocation]:
    """The command line as if it gave each price list alone, by the list's name."""
    names = Counter(Path(path).name for path in set(paths))
    lists = {}
    for path in paths:
        name = Path(path).name if names[Path(path).name] == 1 else path
        rivals = tuple(other for other in paths if other != path)
        lists[name] = invocation.with_values(cards=path, rival_cards=rivals)
    return lists


def for_architecture(
    invocation: Invocation, name: str | None, among: Sequence[str], shared: Collection[str] = ()
) -> Invocation:
    """The command line as if it named this architecture alone, less the options of the others."""

    def keys(names: Iterable[str]) -> set[str]:
        return option_keys((n, invocation.registry.find(Architecture, n).plugin) for n in names)

    foreign = keys(among) - keys([name] if name else []) - set(shared)
    options = {k: v for k, v in invocation.problem_options.items() if option_key(k) not in foreign}
    return attrs.evolve(invocation.with_values(architecture=name), problem_options=options)


def trial_settings(
    invocation: Invocation, strategy: Sequence[str], scheduler: str | None, *, runs_all: bool
) -> dict[str, Any]:
    """Keywords for `compare`, `sweep` and `bench`.

    Where no strategy is named, all of them run, or else the default one.
    """
    registry = invocation.registry
    strategies = names_in(strategy)
    if not strategies:
        strategies = registry.names(Strategy) if runs_all else [registry.find(Strategy).name]
    invocation.refuse_idle_methods(Checker, LowerBound, strategies=strategies)
    settings: dict[str, Any] = {**invocation.run_settings, "strategies": strategies}
    vary = varied_options(invocation)
    fixed = {key: value for key, value in settings.pop("options").items() if key not in vary}
    return {**fixed, **settings, "scheduler": scheduler, "vary": vary}


@contextmanager
def journal_for(output: Sequence[str], command_line: object) -> Iterator[Path | None]:
    """Beside the first output, or else in the user's cache. It is deleted once all is saved."""
    journal = Path(f"{output[0]}.partial") if output else None
    with suppress(OSError):
        if journal is None:
            folder = platformdirs.user_cache_path("groomkit", ensure_exists=True)
            (cached := folder / f"runs-{digest(command_line)[:16]}.partial").touch()
            journal = cached
    try:
        yield journal
    except KeyboardInterrupt:
        if journal is not None and journal.exists():
            logger.warning("the finished runs are kept in %s; the same command resumes", journal)
        raise
    if journal is not None:
        journal.unlink(missing_ok=True)
