"""Strategies, architectures and price lists, side by side."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import attrs

from groomkit.contracts.architecture import Architecture
from groomkit.contracts.base import PLAIN_RING, Method, Plugin, is_for_architecture
from groomkit.contracts.features import ANY, SERVICES
from groomkit.contracts.methods import Strategy
from groomkit.contracts.problem import Problem
from groomkit.errors import InputError, PluginError
from groomkit.jobs.cheapest import Cheapest, cheapest_of, currencies_of
from groomkit.jobs.hub_savings import HubSaving, hub_savings
from groomkit.jobs.hubs import HUB, HubChoice
from groomkit.jobs.trials.runner import Task, TrialRunner, with_best_bounds
from groomkit.jobs.trials.trial import Outcome
from groomkit.registry.entries import Entry
from groomkit.registry.registry import Registry
from groomkit.views.comparison_text import describe_comparison


@attrs.frozen
class Comparison:
    """The result of `compare`. It prints as the command does."""

    problem: Problem = attrs.field(repr=False)
    """With several price lists, that of the first."""
    results: tuple[Outcome, ...]
    descriptions: Mapping[str, str] = attrs.field(factory=dict, eq=False, repr=False, kw_only=True)
    """What each plugin does, by its kind and name, such as "architecture hub"."""

    @property
    def cheapest(self) -> Cheapest | None:
        """Of several price lists: the name (`cards`) of the one with the cheapest proved design,
        that `cost`, the other lists' lower `bounds`, and whether the matter is `settled` by them.
        It is None for lists in different `currencies`.
        """
        return cheapest_of(self.results)

    @property
    def hub_savings(self) -> list[HubSaving]:
        """For each ring that is proved `with_hubs` and `without`: the `amount` that they save, its
        `share`, and whether it is `settled` by the bound that no design without them is as cheap.
        """
        return list(hub_savings(self.results))

    @property
    def currencies(self) -> list[str]:
        """Those that the price lists with a design name."""
        return currencies_of(self.results)

    def to_json(self) -> dict[str, Any]:
        document: dict[str, Any] = {
            "results": [outcome.to_json() for outcome in self.results],
            "cheapest": self.cheapest and self.cheapest.to_json(),
            "currencies": self.currencies,
        }
        if any(outcome.hubs for outcome in self.results):
            document["hub_savings"] = [saving.to_json() for saving in self.hub_savings]
        return document

    def __str__(self) -> str:
        return describe_comparison(self)


def compare(
    problem: Problem | Mapping[str, Problem],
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
        What must be carried, from `make_problem`. To compare price lists, a problem for each, by
        the list's name. One with hubs is designed with and without them.
    strategies
        Names or instances. Default: every registered one or, across several architectures or
        price lists and with hubs, the default one.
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
        One outcome for each strategy, architecture and price list, even if skipped or failed.

    Raises
    ------
    InputError
        If a name or an option is unknown, or a named problem has no price list.

    Examples
    --------
    >>> problem = groomkit.make_problem(nodes=5, granularity=2, limit=2)
    >>> [row.adms for row in groomkit.compare(problem, ["no-grooming", "paper"]).results]
    [15, 12]
    >>> services = [groomkit.Service("A", "B", "10GE")]
    >>> offers = {
    ...     name: groomkit.make_problem(services, cards=[groomkit.Card("ADM", "OTU2", price)])
    ...     for name, price in [("north", 5), ("south", 4)]
    ... }
    >>> cheapest = groomkit.compare(offers, ["no-grooming"]).cheapest
    >>> cheapest.cards, cheapest.settled
    ('south', True)
    """
    registry = registry or Registry.discover()
    runner = TrialRunner(registry, time_limit, scheduler, options)
    problems = _by_price_list(problem)
    chosen = list(architectures or ())
    has_hubs = any(own.hubs for own in problems.values())
    if not strategies and (len(chosen) > 1 or len(problems) > 1 or has_hubs):
        strategies = [registry.find(Strategy).name]
    entrants = runner.entrants(strategies, vary)
    planned: list[Task | Outcome] = []
    for cards, stated in problems.items():
        seen: list[tuple[Architecture, tuple[str, ...]]] = []
        for choice in chosen or [stated.architecture]:
            architecture = _architecture(choice, stated, registry)
            if isinstance(architecture, Architecture):
                for ring in _with_and_without_hubs(stated, architecture, registry):
                    if (key := (ring.architecture, ring.hubs)) not in seen:
                        planned += [Task(ring, e, seed, cards=cards) for e in entrants]
                        seen.append(key)
            else:
                name = choice if isinstance(choice, str) else choice.name
                skipped = partial(Outcome, architecture=name, cards=cards, status="skipped")
                planned += [
                    skipped(strategy=e.label, reason=architecture, seed=seed) for e in entrants
                ]
    tasks = [item for item in planned if isinstance(item, Task)]
    cores = 1 if scheduler and not jobs else jobs
    finished = iter(runner.outcomes(tasks, workers=1, cores=cores, progress=progress))
    outcomes = [next(finished) if isinstance(item, Task) else item for item in planned]
    first = next(iter(problems.values()))
    entries = sorted(registry.entries, key=lambda entry: _applies(entry, first))
    return Comparison(
        first,
        with_best_bounds(outcomes),
        descriptions={
            f"{entry.kind} {entry.name}": entry.summary or entry.name for entry in entries
        },
    )


def _by_price_list(problem: Problem | Mapping[str, Problem]) -> dict[str | None, Problem]:
    if isinstance(problem, Problem):
        return {None: problem}
    if not problem or not all(isinstance(p, Problem) and p.cards for p in problem.values()):
        raise InputError("to compare price lists, give a problem with cards for each name")
    return {str(name): priced for name, priced in problem.items()}


def _with_and_without_hubs(
    problem: Problem, architecture: Architecture, registry: Registry
) -> list[Problem]:
    """For services, the architecture "hub" is the plain ring with hubs."""
    if architecture.name == HUB and SERVICES in problem.features:
        if not problem.hubs:
            problem = HubChoice.of({}, architecture).applied(problem, None)
        architecture = registry.find(Architecture, PLAIN_RING).create()
    problem = attrs.evolve(problem, architecture=architecture)
    return [problem, attrs.evolve(problem, hubs=())] if problem.hubs else [problem]


def _architecture(
    choice: str | Architecture, problem: Problem, registry: Registry
) -> Architecture | str:
    """The architecture, or the reason why its name alone does not make one."""
    if not isinstance(choice, str):
        if choice.name == HUB and SERVICES in problem.features and not problem.hubs:
            return "for services, --hub names the hubs, and then each ring is shown with them too"
        return choice
    entry = registry.find(Architecture, choice)
    if choice == problem.architecture.name:
        return problem.architecture
    try:
        return entry.create()
    except (InputError, PluginError) as error:
        return str(error)


def _applies(entry: Entry[Plugin], problem: Problem) -> tuple[bool, int, bool]:
    """Of methods that share a name, the one for this problem sorts last."""
    if not issubclass(entry.plugin, Method):
        return True, 0, True
    required = entry.plugin.required_features
    is_named = ANY not in entry.plugin.architectures and is_for_architecture(entry.plugin, problem)
    return problem.features.issuperset(required), len(required), is_named
