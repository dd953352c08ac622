"""Strategies, and architectures, side by side."""

from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from contextlib import closing
from typing import Any

import attrs

from groomkit.contracts.architecture import Architecture
from groomkit.contracts.methods import Strategy
from groomkit.contracts.options import option_key
from groomkit.contracts.problem import Problem
from groomkit.engine.context import Context, available_cores
from groomkit.engine.selection import select_strategy
from groomkit.errors import InputError, NotApplicableError, PluginError
from groomkit.jobs.trials.trial import Outcome, Trial, packed_plugins, pickled
from groomkit.registry.registry import Registry


@attrs.frozen
class Comparison:
    problem: Problem = attrs.field(repr=False)
    results: tuple[Outcome, ...]

    def to_json(self) -> dict[str, Any]:
        return {"results": [outcome.to_json() for outcome in self.results]}

    def __str__(self) -> str:
        from groomkit.views.comparison_text import describe_outcomes

        return describe_outcomes(self.results)


@attrs.frozen(kw_only=True)
class Bench:
    """The settings that all trials of a comparison or a sweep share."""

    registry: Registry
    seed: int = 0
    time_limit: float | None = None
    jobs: int | None = None
    options: Mapping[str, Any] = attrs.Factory(dict)
    scheduler: str | None = None

    def strategy_names(self, chosen: Iterable[str] | None) -> list[str]:
        names = [self.registry.find(Strategy, name).name for name in chosen or ()]
        return list(dict.fromkeys(names)) or self.registry.names(Strategy)

    def trials(
        self, problem: Problem, strategies: Sequence[str], jobs: int | None
    ) -> list[Trial | Outcome]:
        """For each strategy a trial, or its outcome if that is clear without running it."""
        options = {option_key(key): value for key, value in self.options.items()}
        common: dict[str, Any] = {
            "seed": self.seed,
            "time_limit": self.time_limit,
            "options": options,
        }
        packed: dict[str, Any] = {
            "problem": pickled(problem, self.registry),
            "plugins": packed_plugins(self.registry),
        }
        planned: list[Trial | Outcome] = []
        for name in strategies:
            trial = Trial(
                strategy=name, architecture=problem.architecture.name, jobs=jobs, **packed, **common
            )
            try:
                select_strategy(
                    Context.create(problem, registry=self.registry, jobs=self.jobs, **common), name
                )
                planned.append(trial)
            except (NotApplicableError, PluginError) as error:
                planned.append(
                    trial.ended(
                        "failed" if isinstance(error, PluginError) else "skipped", str(error)
                    )
                )
        return planned

    def run(
        self, planned: Sequence[Trial | Outcome], workers: int
    ) -> Generator[tuple[int, Outcome], None, None]:
        """Each item's index and outcome, as they finish."""
        from groomkit.jobs.trials import cluster, local

        yield from (
            (index, item) for index, item in enumerate(planned) if isinstance(item, Outcome)
        )
        waiting = {index: item for index, item in enumerate(planned) if isinstance(item, Trial)}
        indices, trials = list(waiting), list(waiting.values())
        finished = (
            cluster.run_on_cluster(trials, self.scheduler)
            if self.scheduler
            else local.run_locally(trials, workers)
        )
        with closing(finished):
            yield from ((indices[place], outcome) for place, outcome in finished)

    @property
    def cores(self) -> int:
        return self.jobs or available_cores()


def with_best_bounds(outcomes: Sequence[Outcome]) -> tuple[Outcome, ...]:
    """A bound that one run proved holds for every design on as many wavelengths or fewer."""
    sound = [o for o in outcomes if o.status == "ok" and o.lower_bound is not None]

    def best(outcome: Outcome) -> Outcome:
        peers = [o for o in sound if o.architecture == outcome.architecture]
        bounds = [
            o.lower_bound or 0
            for o in peers
            if (o.wavelengths or 0) >= (outcome.wavelengths or 0)
            and not any(
                p.verdict == "feasible"
                and (p.wavelengths or 0) <= (o.wavelengths or 0)
                and (p.adms or 0) < (o.lower_bound or 0)
                for p in peers
            )
        ]
        return (
            attrs.evolve(outcome, lower_bound=max(bounds, default=0))
            if outcome in sound
            else outcome
        )

    return tuple(map(best, outcomes))


def compare(
    problem: Problem,
    strategies: Iterable[str] | None = None,
    *,
    architectures: Iterable[str | Architecture] | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    registry: Registry | None = None,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> Comparison:
    """Run strategies one after another, each in a process that is stopped if it overruns.

    By default that is every registered strategy or, across several `architectures`, the default
    one. The time limit is for each. `scheduler` is the address of a Dask scheduler.
    """
    bench = Bench(
        registry=registry or Registry.discover(),
        seed=seed,
        time_limit=time_limit,
        jobs=jobs,
        options=options,
        scheduler=scheduler,
    )
    chosen = list(architectures or [problem.architecture])
    names = bench.strategy_names(
        strategies or ([bench.registry.find(Strategy).name] if len(chosen) > 1 else None)
    )
    planned: list[Trial | Outcome] = []
    for architecture in chosen:
        if isinstance(architecture, str):
            entry = bench.registry.find(Architecture, architecture)
            try:
                architecture = (
                    problem.architecture
                    if entry.name == problem.architecture.name
                    else entry.create()
                )
            except (InputError, PluginError) as error:
                planned += [
                    Outcome(
                        strategy=name, architecture=entry.name, status="skipped", reason=str(error)
                    )
                    for name in names
                ]
                continue
        planned += bench.trials(
            attrs.evolve(problem, architecture=architecture),
            names,
            1 if scheduler and not jobs else jobs,
        )
    outcomes: dict[int, Outcome] = {}
    with closing(bench.run(planned, workers=1)) as finished:
        for index, outcome in finished:
            outcomes[index] = outcome
            if progress is not None:
                progress(len(outcomes), len(planned))
    return Comparison(problem, with_best_bounds([outcomes[index] for index in range(len(planned))]))
