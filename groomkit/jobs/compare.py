"""Strategies, and architectures, side by side."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import attrs

from groomkit.contracts.architecture import Architecture
from groomkit.contracts.base import Method, Plugin, is_for_architecture
from groomkit.contracts.features import ANY
from groomkit.contracts.methods import Strategy
from groomkit.contracts.problem import Problem
from groomkit.errors import InputError, PluginError
from groomkit.jobs.trials.runner import Task, TrialRunner, with_best_bounds
from groomkit.jobs.trials.trial import Outcome
from groomkit.registry.entries import Entry
from groomkit.registry.registry import Registry


@attrs.frozen
class Comparison:
    """The result of `compare`. It prints as the command does."""

    problem: Problem = attrs.field(repr=False)
    results: tuple[Outcome, ...]
    descriptions: Mapping[str, str] = attrs.field(factory=dict, eq=False, repr=False, kw_only=True)
    """What each plugin does, by its kind and name, such as "architecture hub"."""

    def to_json(self) -> dict[str, Any]:
        return {"results": [outcome.to_json() for outcome in self.results]}

    def __str__(self) -> str:
        from groomkit.views.comparison_text import describe_outcomes

        return describe_outcomes(self.results)


def compare(
    problem: Problem,
    strategies: Iterable[str | Strategy] | None = None,
    *,
    architectures: Iterable[str | Architecture] | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    registry: Registry | None = None,
    progress: Callable[[int, int], None] | None = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    **options: Any,
) -> Comparison:
    """Run strategies one after another, each in a process that is stopped if it overruns.

    Parameters
    ----------
    problem
        What must be carried, from `make_problem`.
    strategies
        Names or instances. Default: every registered one or, across several architectures, the
        default one.
    architectures
        Names or instances. Default: the problem's own.
    seed
        Without a time limit, one seed always gives one result.
    time_limit
        Seconds for each strategy.
    jobs
        Cores to use. Default: all.
    scheduler
        The address of a Dask scheduler. Default: run on this machine.
    registry
        The plugins to use. Default: all that are installed.
    progress
        Called with the number done so far and the number in all.
    vary
        Values for some options of the methods, such as ``{"effort": [1, 10]}``. A strategy gets a
        row for each.
    **options
        Options of strategies, checkers and bounds, such as ``effort=2``.

    Returns
    -------
    Comparison
        One outcome for each strategy and architecture, skipped and failed ones included.

    Raises
    ------
    InputError
        If a name or an option is unknown.

    Examples
    --------
    >>> problem = groomkit.make_problem(nodes=5, granularity=2, limit=2)
    >>> [row.adms for row in groomkit.compare(problem, ["no-grooming", "paper"]).results]
    [15, 12]
    """
    registry = registry or Registry.discover()
    runner = TrialRunner(registry, time_limit, scheduler, options)
    chosen = list(architectures or [problem.architecture])
    usual = [registry.find(Strategy).name] if len(chosen) > 1 else None
    entrants, planned = runner.entrants(strategies or usual, vary), list[Task | Outcome]()
    for architecture in chosen:
        if isinstance(architecture, str):
            entry = registry.find(Architecture, architecture)
            try:
                is_own = entry.name == problem.architecture.name
                architecture = problem.architecture if is_own else entry.create()
            except (InputError, PluginError) as error:
                skipped = partial(Outcome, architecture=entry.name, status="skipped", seed=seed)
                planned += [skipped(strategy=e.label, reason=str(error)) for e in entrants]
                continue
        on_this_ring = attrs.evolve(problem, architecture=architecture)
        planned += [Task(on_this_ring, entrant, seed) for entrant in entrants]
    tasks = [item for item in planned if isinstance(item, Task)]
    cores = 1 if scheduler and not jobs else jobs
    finished = iter(runner.outcomes(tasks, workers=1, cores=cores, progress=progress))
    outcomes = [next(finished) if isinstance(item, Task) else item for item in planned]
    entries = sorted(registry.entries, key=lambda entry: _applies(entry, problem))
    return Comparison(
        problem,
        with_best_bounds(outcomes),
        descriptions={
            f"{entry.kind} {entry.name}": entry.summary or entry.name for entry in entries
        },
    )


def _applies(entry: Entry[Plugin], problem: Problem) -> tuple[bool, int, bool]:
    """Of methods that share a name, the one for this problem sorts last."""
    if not issubclass(entry.plugin, Method):
        return True, 0, True
    required = entry.plugin.required_features
    is_named = ANY not in entry.plugin.architectures and is_for_architecture(entry.plugin, problem)
    return problem.features.issuperset(required), len(required), is_named
