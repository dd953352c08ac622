"""Planning trials, and running them here or on a cluster."""

import logging
import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from itertools import product
from typing import Any

import attrs

from groomkit.contracts.features import SERVICES
from groomkit.contracts.methods import Checker, LowerBound, Strategy
from groomkit.contracts.option_values import option_values
from groomkit.contracts.options import option_key, option_keys
from groomkit.contracts.problem import Problem
from groomkit.engine.context import Context, available_cores
from groomkit.engine.selection import method_option_keys, select_strategy
from groomkit.errors import InputError, NotApplicableError, PluginError
from groomkit.input_limits import MAX_JOBS, whole_number
from groomkit.jobs.option_use import strategies_reached
from groomkit.jobs.trials.journal import Fingerprints, Journal, digest
from groomkit.jobs.trials.trial import Outcome, Trial, packed_plugins, pickled
from groomkit.registry.registry import Registry
from groomkit.text import counted

logger = logging.getLogger(__name__)


@attrs.frozen
class Entrant:
    """A strategy as it is to be run."""

    label: str
    strategy: str | Strategy
    options: Mapping[str, Any] = attrs.Factory(dict)


@attrs.frozen
class Task:
    problem: Problem
    entrant: Entrant
    seed: int
    process_group: object = None
    cards: str | None = None
    """The name of the problem's price list."""


def combinations(vary: Mapping[str, Iterable[Any]] | None) -> list[dict[str, Any]]:
    ranges = {option_key(key): list(values) for key, values in (vary or {}).items()}
    if not all(ranges.values()):
        raise InputError("an option to vary has no values")
    return [dict(zip(ranges, values, strict=True)) for values in product(*ranges.values())]


@attrs.frozen
class TrialRunner:
    """The settings that all trials of a comparison, a sweep or a benchmark share."""

    registry: Registry
    time_limit: float | None
    scheduler: str | None
    options: Mapping[str, Any]

    def entrants(
        self,
        chosen: Iterable[str | Strategy] | None,
        vary: Mapping[str, Iterable[Any]] | None = None,
    ) -> list[Entrant]:
        """Each strategy, once for each combination of the varied options that it takes."""
        given = [chosen] if isinstance(chosen, str | Strategy) else list(chosen or ())
        given = given or list(self.registry.names(Strategy))
        takes = [self._option_keys(strategy) for strategy in given]
        found: list[Entrant] = []
        for strategy, keys in zip(given, takes, strict=True):
            of_others = set().union(*takes) - keys
            for options in combinations(vary):
                own = {key: value for key, value in options.items() if key not in of_others}
                entrant = Entrant(getattr(strategy, "name", str(strategy)), strategy, own)
                if entrant not in found:
                    found.append(entrant)
        return _labelled(found)

    def _option_keys(self, strategy: str | Strategy) -> set[str]:
        """The options that are known to bear on a strategy's run."""
        if isinstance(strategy, str):
            entry = self.registry.find(Strategy, strategy)
        elif isinstance(strategy, Strategy):
            entry = self.registry.entry_of(strategy)
        else:
            raise InputError(f"a strategy is a name or a Strategy instance, not {strategy!r:.40}")
        entries = [
            entry,
            *strategies_reached([entry.name, *entry.plugin.hands_options_to], self.registry),
            *self.registry.all(Checker),
            *self.registry.all(LowerBound),
        ]
        return option_keys((entry.name, entry.plugin) for entry in entries)

    def outcomes(
        self,
        tasks: Sequence[Task],
        *,
        workers: int,
        cores: int | None,
        journal: str | os.PathLike[str] | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> list[Outcome]:
        """Run so many tasks at once, each on so many cores. Those in the journal are not run."""
        from groomkit.jobs.trials import cluster, local

        planned = self._planned(tasks, cores)
        notes = Journal(journal) if journal else None
        keys = self._keys(tasks, cores) if journal else []
        done = {i: item for i, item in enumerate(planned) if isinstance(item, Outcome)}
        noted = {i: notes.outcomes[k] for i, k in enumerate(keys) if notes and k in notes.outcomes}
        if noted:
            logger.info("resuming: %s finished already", counted(len(noted), "trial"))
        elif notes and notes.outcomes:
            logger.info("starting afresh: a plugin, an option or a problem has changed")
        done |= noted
        waiting = {i: t for i, t in enumerate(planned) if isinstance(t, Trial) and i not in done}
        indices = list(waiting)
        if self.scheduler:
            finished = cluster.run_on_cluster(list(waiting.values()), self.scheduler)
        else:
            finished = local.run_locally(list(waiting.values()), workers)
        with closing(finished):
            if progress is not None and done:
                progress(len(done), len(planned))
            for place, outcome in finished:
                done[indices[place]] = outcome
                if notes and outcome.status != "failed":
                    notes.add(keys[indices[place]], outcome)
                if progress is not None:
                    progress(len(done), len(planned))
        return [
            attrs.evolve(
                done[index],
                cards=task.cards,
                currency=task.problem.currency,
                hubs=task.problem.hubs,
            )
            for index, task in enumerate(tasks)
        ]

    def _planned(self, tasks: Sequence[Task], cores: int | None) -> list[Trial | Outcome]:
        """For each task a trial, or its outcome if that is clear without running it."""
        plugins = packed_plugins(self.registry)
        problems = {id(task.problem): task.problem for task in tasks}
        packed = {key: pickled(problem, self.registry) for key, problem in problems.items()}
        planned: list[Trial | Outcome] = []
        refusals = []
        lists = [problem for problem in problems.values() if SERVICES in problem.features]
        rings = {(problem.architecture.name, problem.hubs) for problem in lists}
        for task in tasks:
            strategy, options = self._configured(task.entrant)
            settings: dict[str, Any] = {
                "seed": task.seed,
                "time_limit": self.time_limit,
                "jobs": cores,
                "options": options,
            }
            trial = Trial(
                strategy=task.entrant.label,
                choice=pickled(strategy, self.registry),
                architecture=task.problem.architecture.name,
                problem=packed[id(task.problem)],
                plugins=plugins,
                process_group=task.process_group,
                **settings,
            )
            context = None
            try:
                context = Context.create(task.problem, registry=self.registry, **settings)
                select_strategy(context, strategy)
                planned.append(trial)
            except NotApplicableError as error:
                planned.append(trial.ended("skipped", str(error)))
            except PluginError as error:
                planned.append(trial.ended("failed", str(error)))
            except InputError as error:
                if context is not None or (task.cards is None and len(rings) < 2):
                    raise
                # One price list may lack a card for some service, while another has it; and a row
                # may ask for a hub, or for protection, that only some of the rings have.
                refusals.append(error)
                planned.append(trial.ended("failed" if len(rings) < 2 else "skipped", str(error)))
        if refusals and not any(isinstance(item, Trial) for item in planned):
            raise refusals[0]
        return planned

    def _configured(self, entrant: Entrant) -> tuple[str | Strategy, dict[str, Any]]:
        """Its strategy, and the options to run it with. An instance takes its own at once."""
        options = {option_key(k): v for k, v in {**self.options, **entrant.options}.items()}
        if isinstance(entrant.strategy, str):
            return entrant.strategy, options
        strategy = self.registry.entry_of(entrant.strategy).create(entrant.options)
        own = option_keys([(strategy.name, type(strategy))]) - method_option_keys(self.registry)
        for key in own.intersection(entrant.options):
            del options[key]
        return strategy, options

    def _keys(self, tasks: Sequence[Task], cores: int | None) -> list[str]:
        """Equal for two tasks only if they ask the same of the same code."""
        prints = Fingerprints()
        common = (
            prints.of_registry(self.registry),
            self.time_limit,
            cores,
            sorted(self.options.items()),
        )
        problems = {id(task.problem): task.problem for task in tasks}
        stated = {key: prints.of_problem(problem) for key, problem in problems.items()}
        keys = []
        for task in tasks:
            label, strategy, options = attrs.astuple(task.entrant, recurse=False)
            code = strategy if isinstance(strategy, str) else prints.of_plugin(strategy)
            keys.append(digest(common, stated[id(task.problem)], label, code, options, task.seed))
        return keys


def _labelled(entrants: Sequence[Entrant]) -> list[Entrant]:
    """Entrants of one name are told apart by their options, or else by a number."""
    names = Counter(entrant.label for entrant in entrants)
    labelled: dict[str, Entrant] = {}
    for entrant in entrants:
        shown = {} if isinstance(entrant.strategy, str) else option_values(entrant.strategy)
        details = ", ".join(f"{k}={v}" for k, v in {**shown, **entrant.options}.items())
        label = entrant.label
        if names[label] > 1 and details:
            label += f" ({details})"
        if label in labelled:
            label += f" #{len(labelled) + 1}"
        labelled[label] = attrs.evolve(entrant, label=label)
    return list(labelled.values())


def cores_of(jobs: int | None) -> int:
    return (
        available_cores() if jobs is None else whole_number(jobs, "the number of jobs", 1, MAX_JOBS)
    )


def with_best_bounds(outcomes: Sequence[Outcome]) -> tuple[Outcome, ...]:
    """A bound that one run proved holds for every design on as many wavelengths or fewer."""
    sound = [o for o in outcomes if o.status == "ok" and o.lower_bound is not None]

    def covers(wider: Outcome, other: Outcome) -> bool:
        is_alike = wider.architecture == other.architecture and wider.cards == other.cards
        is_alike = is_alike and wider.hubs == other.hubs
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
