"""Comparisons over ranges, in parallel, with a journal to resume from."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from typing import Any

import attrs

from groomkit.contracts.problem import Problem
from groomkit.errors import InputError
from groomkit.files.output import json_text, write_atomically
from groomkit.files.sheets import output_kind, write_sheets
from groomkit.jobs.compare import Bench, with_best_bounds
from groomkit.jobs.trials.journal import Journal, trial_key
from groomkit.jobs.trials.trial import Outcome, Trial
from groomkit.registry.registry import Registry
from groomkit.text import counted

logger = logging.getLogger(__name__)
SWEEP_FILES = (".csv", ".xlsx", ".json", ".png", ".svg")
Point = Mapping[str, Any]
"""The value of each swept parameter."""


@attrs.frozen
class Sweep:
    points: tuple[tuple[Point, tuple[Outcome, ...]], ...]
    title: str = ""

    def records(self) -> Iterator[dict[str, Any]]:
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
    """Run strategies on each problem, `jobs` at a time, each on one core.

    `problems` pairs each with its point, such as `{"limit": 10}`. Finished trials are noted in
    the file `journal`, and those found there are not run again.
    """
    bench = Bench(
        registry=registry or Registry.discover(),
        seed=seed,
        time_limit=time_limit,
        jobs=jobs,
        options=options,
        scheduler=scheduler,
    )
    if not problems:
        raise InputError("a sweep needs at least one point")
    names = bench.strategy_names(strategies)
    planned = [item for _, problem in problems for item in bench.trials(problem, names, 1)]
    keys = (
        [trial_key(problem, bench, name) for _, problem in problems for name in names]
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
    with closing(bench.run(planned, bench.cores)) as finished:
        for index, outcome in finished:
            outcomes[index] = outcome
            if notes and isinstance(planned[index], Trial) and outcome.status != "failed":
                notes.add(keys[index], outcome)
            if progress is not None:
                progress(len(outcomes), len(planned))
    return Sweep(
        tuple(
            (
                dict(point),
                with_best_bounds([outcomes[place * len(names) + i] for i in range(len(names))]),
            )
            for place, (point, _) in enumerate(problems)
        ),
        _title([problem for _, problem in problems]),
    )


def _title(problems: Sequence[Problem]) -> str:
    """What all the points share."""
    facts = {
        "{} nodes": {problem.ring.size for problem in problems},
        "granularity {}": {problem.ring.granularity for problem in problems},
    }
    return ", ".join(form.format(*values) for form, values in facts.items() if len(values) == 1)
