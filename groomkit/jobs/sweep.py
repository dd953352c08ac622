"""Comparisons over ranges, in parallel, with a journal to resume from."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from itertools import islice
from typing import Any

import attrs

from groomkit.contracts.problem import Problem
from groomkit.errors import InputError
from groomkit.files.output import json_text, write_atomically
from groomkit.files.sheets import output_kind, write_sheets
from groomkit.jobs.trials.journal import Journal, trial_key
from groomkit.jobs.trials.runner import TrialRunner, with_best_bounds
from groomkit.jobs.trials.trial import Outcome, Trial
from groomkit.registry.registry import Registry
from groomkit.text import counted

logger = logging.getLogger(__name__)
SWEEP_FILES = (".csv", ".xlsx", ".json", ".png", ".svg")
Point = Mapping[str, Any]
"""The value of each swept parameter."""


@attrs.frozen
class Sweep:
    """The result of `sweep`: each point with its outcomes. It prints as the command does."""

    points: tuple[tuple[Point, tuple[Outcome, ...]], ...]
    title: str = ""

    def records(self) -> Iterator[dict[str, Any]]:
        """One flat record for each outcome, with its point's values."""
        for point, outcomes in self.points:
            for outcome in outcomes:
                fields = outcome.to_json()
                # A sweep over the wavelengths allowed must not hide those used.
                yield {
                    f"swept_{k}" if k in fields and fields[k] != v else k: v
                    for k, v in point.items()
                } | fields

    def to_json(self) -> dict[str, Any]:
        parameters = list(self.points[0][0]) if self.points else []
        return {"parameters": parameters, "results": list(self.records())}

    def save(self, path: str | os.PathLike[str]) -> None:
        """As a table (.csv, .xlsx), as .json, or as a plot (.png, .svg), by the name."""
        kind = output_kind(path, SWEEP_FILES)
        if kind == ".json":
            write_atomically(path, json_text(self.to_json()))
        elif kind in (".csv", ".xlsx"):
            records = list(self.records())
            header = list(dict.fromkeys(key for record in records for key in record))
            write_sheets(
                path,
                {"Sweep": [header, *([record.get(key) for key in header] for record in records)]},
            )
        else:
            from groomkit.views.plots import plot_sweep

            write_atomically(path, plot_sweep(self, kind[1:]))

    def __str__(self) -> str:
        from groomkit.views.comparison_text import describe_sweep

        return describe_sweep(self)


def sweep(
    problems: Sequence[tuple[Point, Problem]],
    strategies: Iterable[str] | None = None,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    registry: Registry | None = None,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> Sweep:
    """Run strategies on each of several problems, in parallel, each on one core.

    Parameters
    ----------
    problems
        Each with its point, such as ``({"limit": 10}, problem)``.
    strategies
        Default: every registered one.
    seed
        Without a time limit, one seed always gives one result.
    time_limit
        Seconds for each strategy on each problem.
    jobs
        How many run at once. Default: one for each core.
    scheduler
        The address of a Dask scheduler. Default: run on this machine.
    journal
        A file in which finished runs are noted. Those found there are not run again.
    registry
        The plugins to use. Default: all that are installed.
    progress
        Called with the number done so far and the number in all.
    **options
        Options of strategies, checkers and bounds, such as ``effort=2``.

    Returns
    -------
    Sweep
        The outcomes at each point.

    Raises
    ------
    InputError
        If there are no problems, or a name or an option is unknown.

    Examples
    --------
    >>> points = [
    ...     ({"limit": t}, groomkit.make_problem(nodes=5, granularity=2, limit=t)) for t in (1, 2)
    ... ]
    >>> [row["adms"] for row in groomkit.sweep(points, ["paper"], jobs=1).records()]
    [5, 12]
    """
    registry = registry or Registry.discover()
    runner = TrialRunner(registry, seed, time_limit, jobs, scheduler, options)
    if not problems:
        raise InputError("a sweep needs at least one point")
    names = runner.strategy_names(strategies)
    planned = [item for _, problem in problems for item in runner.trials(problem, names, 1)]
    keys = (
        [trial_key(problem, runner, name) for _, problem in problems for name in names]
        if journal
        else []
    )
    notes = Journal(journal) if journal else None
    noted = {
        i: found
        for i, key in enumerate(keys)
        if notes and isinstance(planned[i], Trial) and (found := notes.get(key))
    }
    if noted:
        logger.info("resuming: %s finished already", counted(len(noted), "trial"))
    planned = [noted.get(index, item) for index, item in enumerate(planned)]
    outcomes: dict[int, Outcome] = {}
    with closing(runner.run(planned, runner.cores)) as finished:
        for index, outcome in finished:
            outcomes[index] = outcome
            if notes and isinstance(planned[index], Trial) and outcome.status != "failed":
                notes.add(keys[index], outcome)
            if progress is not None:
                progress(len(outcomes), len(planned))
    in_order = (outcomes[index] for index in range(len(planned)))
    points = [(dict(p), with_best_bounds(list(islice(in_order, len(names))))) for p, _ in problems]
    return Sweep(tuple(points), _title([problem for _, problem in problems]))


def _title(problems: Sequence[Problem]) -> str:
    """What all the points share."""
    facts = {
        "{} nodes": {problem.ring.size for problem in problems},
        "granularity {}": {problem.ring.granularity for problem in problems if not problem.cards},
    }
    return ", ".join(form.format(*values) for form, values in facts.items() if len(values) == 1)
