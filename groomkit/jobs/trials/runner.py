"""Planning trials, and running them here or on a cluster."""

from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import closing
from typing import Any

import attrs

from groomkit.contracts.methods import Strategy
from groomkit.contracts.options import option_key
from groomkit.contracts.problem import Problem
from groomkit.engine.context import Context, available_cores
from groomkit.engine.selection import select_strategy
from groomkit.errors import NotApplicableError, PluginError
from groomkit.jobs.trials.trial import Outcome, Trial, packed_plugins, pickled
from groomkit.registry.registry import Registry


@attrs.frozen
class TrialRunner:
    """The settings that all trials of a comparison or a sweep share."""

    registry: Registry
    seed: int
    time_limit: float | None
    jobs: int | None
    scheduler: str | None
    options: Mapping[str, Any]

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
                is_failure = isinstance(error, PluginError)
                planned.append(trial.ended("failed" if is_failure else "skipped", str(error)))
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

    def covers(wider: Outcome, other: Outcome) -> bool:
        is_alike = wider.architecture == other.architecture
        is_wider = (wider.wavelengths or 0) >= (other.wavelengths or 0)
        return is_alike and (is_wider or wider.cost is not None)  # a cost is bounded for any count

    def is_refuted(claim: Outcome) -> bool:
        proved = [o.value or 0 for o in sound if o.verdict == "feasible" and covers(claim, o)]
        return any(value < (claim.least_value or 0) for value in proved)

    def best(outcome: Outcome) -> Outcome:
        if outcome not in sound:
            return outcome
        valid = [o for o in sound if covers(o, outcome) and not is_refuted(o)]
        adms = max((o.lower_bound or 0 for o in valid), default=0)
        cost = max((o.cost_lower_bound or 0 for o in valid), default=0)
        return attrs.evolve(
            outcome, lower_bound=adms, cost_lower_bound=None if outcome.cost is None else cost
        )

    return tuple(map(best, outcomes))
