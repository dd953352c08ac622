"""Comparisons over ranges, in parallel, with a journal to resume from."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import attrs

from groomkit.contracts.methods import Strategy
from groomkit.contracts.problem import Problem
from groomkit.errors import InputError
from groomkit.files.output import json_text, write_atomically
from groomkit.files.sheets import output_kind, record_rows, write_sheets
from groomkit.jobs.cheapest import Cheapest, cheapest_of, currencies_of
from groomkit.jobs.trials.runner import Task, TrialRunner, combinations, cores_of, with_best_bounds
from groomkit.jobs.trials.trial import Outcome
from groomkit.registry.registry import Registry
from groomkit.text import listed
from groomkit.views.comparison_text import describe_sweep

SWEEP_FILES = (".csv", ".xlsx", ".json", ".png", ".svg")
RESERVE_KEY = "reserve "
"""With a kind of service, it names that reserve's limit in a point."""
Point = Mapping[str, Any]
"""The value of each swept parameter."""


@attrs.frozen
class Sweep:
    """The result of `sweep`: each point with its outcomes. It prints as the command does."""

    points: tuple[tuple[Point, tuple[Outcome, ...]], ...]
    title: str = ""
    reserves: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    """The kinds of further orders that its plans have room for."""

    @property
    def reserve_limits(self) -> list[str]:
        """The swept parameters that are limits of a reserve."""
        keys = self.points[0][0] if self.reserves else ()
        return [key for key in keys if key == "limit" or key.startswith(RESERVE_KEY)]

    def cost_without_reserve(self, point: Point) -> float | None:
        """The least that was found at any point that differs only in the reserve's limits."""
        rest = [key for key in point if key not in self.reserve_limits]
        figures = [
            outcome.cost_without_reserve
            for other, outcomes in self.points
            if all(other[key] == point[key] for key in rest)
            for outcome in outcomes
        ]
        return min((figure for figure in figures if figure is not None), default=None)

    @property
    def cheapest(self) -> list[tuple[Point, Cheapest]]:
        """As `Comparison.cheapest`, for each set of points that differ only in ``cards``."""
        groups: dict[str, tuple[Point, list[Outcome]]] = {}
        for point, outcomes in self.points:
            shared = {key: value for key, value in point.items() if key != "cards"}
            groups.setdefault(repr(shared), (shared, []))[1].extend(outcomes)
        return [(point, found) for point, rows in groups.values() if (found := cheapest_of(rows))]

    @property
    def currencies(self) -> list[str]:
        """Those that the price lists with a design name."""
        return currencies_of([outcome for _, outcomes in self.points for outcome in outcomes])

    def records(self) -> Iterator[dict[str, Any]]:
        """One flat record for each outcome, with its point's values."""
        for point, outcomes in self.points:
            without = self.cost_without_reserve(point) if self.reserves else None
            for outcome in outcomes:
                fields = outcome.figures()
                if without is not None and outcome.cost is not None:
                    fields["cost_without_reserve"] = without
                    fields["reserve_adds"] = round(outcome.cost - without, 4)
                # A sweep over the wavelengths allowed must not hide those used.
                yield {
                    f"swept_{k}" if k in fields and fields[k] != v else k: v
                    for k, v in point.items()
                } | fields

    def to_json(self) -> dict[str, Any]:
        parameters = list(self.points[0][0]) if self.points else []
        designs = (o.to_json()["design"] for _, outcomes in self.points for o in outcomes)
        results = [row | {"design": d} for row, d in zip(self.records(), designs, strict=True)]
        cheapest = [{"point": point, **found.to_json()} for point, found in self.cheapest]
        return {"parameters": parameters, "results": results, "cheapest": cheapest}

    def save(self, path: str | os.PathLike[str]) -> None:
        """As a table (.csv, .xlsx), as .json, or as a plot (.png, .svg), by the name."""
        kind = output_kind(path, SWEEP_FILES)
        if kind == ".json":
            write_atomically(path, json_text(self.to_json()))
        elif kind in (".csv", ".xlsx"):
            write_sheets(path, {"Sweep": record_rows(self.records())})
        else:
            from groomkit.views.plots import plot_sweep

            write_atomically(path, plot_sweep(self, kind[1:]))

    def __str__(self) -> str:
        return describe_sweep(self)


def sweep(
    problems: Sequence[tuple[Point, Problem]],
    strategies: Iterable[str | Strategy] | None = None,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    registry: Registry | None = None,
    progress: Callable[[int, int], None] | None = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    **options: Any,
) -> Sweep:
    """Run strategies on each of several problems, in parallel, each on one core.

    Parameters
    ----------
    problems
        Each with its point, such as ``({"limit": 10}, problem)``. The key ``cards`` names the
        price list.
    strategies
        Names or instances. Default: every registered one.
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
    vary
        Values for some options of the methods, such as ``{"effort": [1, 10]}``. Each problem gets a
        point for each.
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
    runner = TrialRunner(registry, time_limit, scheduler, options)
    if not problems:
        raise InputError("a sweep needs at least one point")
    entrants = runner.entrants(strategies)
    planned = [
        (dict(p), problem, varied) for p, problem in problems for varied in combinations(vary)
    ]
    tasks = [
        Task(problem, attrs.evolve(entrant, options=varied), seed, cards=point.get("cards"))
        for point, problem, varied in planned
        for entrant in entrants
    ]
    outcomes = iter(
        runner.outcomes(tasks, workers=cores_of(jobs), cores=1, journal=journal, progress=progress)
    )
    points = [
        (p | varied, with_best_bounds(list(islice(outcomes, len(entrants)))))
        for p, _, varied in planned
    ]
    kinds = dict.fromkeys(own.service for _, problem in problems for own in problem.reserves)
    title = _title([problem for _, problem in problems])
    return Sweep(tuple(points), title, reserves=tuple(kinds))


def _title(problems: Sequence[Problem]) -> str:
    """What all the points share."""
    facts: dict[str, set[object]] = {
        "{} nodes": {problem.ring.size for problem in problems},
        "granularity {}": {problem.ring.granularity for problem in problems if not problem.cards},
        "with a reserve of {}": {
            listed(own.service for own in problem.reserves)
            for problem in problems
            if problem.reserves
        },
    }
    return ", ".join(form.format(*values) for form, values in facts.items() if len(values) == 1)
