"""What the core lends a plugin while it works on one problem."""

import os
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import attrs

from groomkit.contracts.architecture import Architecture
from groomkit.contracts.base import is_for_architecture
from groomkit.contracts.methods import Checker, LowerBound, Strategy
from groomkit.contracts.options import option_keys, refuse_unknown
from groomkit.contracts.problem import Problem
from groomkit.engine import bounds, selection, verdicts, wavelengths
from groomkit.engine.clock import Clock
from groomkit.errors import InfeasibleError, PluginError
from groomkit.limits import MAX_JOBS, whole_number
from groomkit.model.design import Design
from groomkit.model.verdict import Bound, Verdict
from groomkit.registry.registry import Registry

T = TypeVar("T")


@attrs.frozen
class Progress:
    """The best proved design so far."""

    adms: int
    lower_bound: int
    seconds: float


@attrs.define
class Findings:
    """What is known about one problem so far."""

    best: Design | None = None
    verdict: Verdict | None = None
    bounds: list[Bound] = attrs.Factory(list)
    bounds_asked: set[tuple[str, int]] = attrs.Factory(set)
    proposals: dict[object, Design | None] = attrs.Factory(dict)
    cache: dict[object, Any] = attrs.Factory(dict)


def method_option_keys(registry: Registry) -> set[str]:
    """The option keys of strategies, checkers and bounds."""
    kinds = {Strategy.kind, Checker.kind, LowerBound.kind}
    return option_keys((e.name, e.plugin) for e in registry.entries if e.kind in kinds)


@attrs.frozen(eq=False)
class Context:
    """Make one with `Context.create`. `problem` is as its architecture restates it."""

    problem: Problem
    registry: Registry
    seed: int
    jobs: int
    clock: Clock
    options: Mapping[str, Any]
    _progress: Callable[[Progress], None] | None = None
    _findings: Findings = attrs.Factory(Findings)
    in_a_hurry: bool = False
    """Other strategies are waiting: one that could run for long should give up early."""

    @classmethod
    def create(
        cls,
        problem: Problem,
        *,
        registry: Registry | None = None,
        seed: int = 0,
        time_limit: float | None = None,
        jobs: int | None = None,
        options: Mapping[str, Any] | None = None,
        progress: Callable[[Progress], None] | None = None,
    ) -> "Context":
        registry = registry or Registry.discover()
        refuse_unknown(options or {}, method_option_keys(registry))
        return cls(
            selection.restated(problem, registry),
            registry,
            whole_number(seed, "the seed"),
            available_cores()
            if jobs is None
            else whole_number(jobs, "the number of jobs", 1, MAX_JOBS),
            Clock.from_user(time_limit),
            dict(options or {}),
            progress,
        )

    def derive(self, **changes: Any) -> "Context":
        """A context for this problem with some fields changed, on the same clock.

        `architecture` may be a name, or None for the default one.
        """
        architecture = changes.get("architecture", self.problem.architecture)
        if not isinstance(architecture, Architecture):
            changes["architecture"] = self.registry.find(Architecture, architecture).create()
        problem = selection.restated(attrs.evolve(self.problem, **changes), self.registry)
        found, fewest = Findings(), wavelengths.Fewest
        is_same = problem.traffic is self.problem.traffic and problem.ring == self.problem.ring
        if is_same and fewest in self._findings.cache:
            found.cache[fewest] = self._findings.cache[fewest]
        return attrs.evolve(self, problem=problem, progress=None, findings=found)

    def with_seed(self, seed: int) -> "Context":
        """A fresh start on the same problem and clock."""
        return attrs.evolve(self, seed=seed, progress=None, findings=Findings())

    def hurried(self) -> "Context":
        """This context, findings and all, with `in_a_hurry` set."""
        return attrs.evolve(self, in_a_hurry=True)

    def share(self, fraction: float) -> "Context":
        """This context, findings and all, with only a fraction of the time left, if limited."""
        left = self.time_left()
        return (
            self if left is None else attrs.evolve(self, clock=Clock(left * fraction, self.clock))
        )

    def time_left(self) -> float | None:
        """Seconds, or None without a limit: then count effort in work, so that a seed repeats."""
        return self.clock.remaining()

    def stopped(self) -> bool:
        return self.time_left() == 0

    def cached(self, key: object, compute: Callable[[], T]) -> T:
        """A value that is worked out once for this problem, and shared by all who use that key."""
        if key not in self._findings.cache:
            self._findings.cache[key] = compute()
        value: T = self._findings.cache[key]
        return value

    @property
    def min_wavelengths(self) -> int:
        """The fewest wavelengths on which the plain ring carries the traffic.

        Where no checker can prove any count to be enough, it is the fewest that are not ruled out.
        """
        return wavelengths.fewest_on_plain_ring(self).count

    @property
    def wavelengths(self) -> range:
        """The counts of wavelengths that a design may have."""
        return wavelengths.open_counts(self)

    @property
    def best(self) -> Design | None:
        """The best design offered so far: proved before unproved, then by ADMs and wavelengths."""
        return self._findings.best

    def check(self, design: Design) -> Verdict:
        """The verdict of the checkers that apply. Equipment limits are `problem.breach`."""
        if design == self._findings.best and (known := self._findings.verdict) and known.feasible:
            return known
        return verdicts.verify(self, design)

    def offer(self, design: Design) -> Verdict:
        """Check a design and remember it if it is the best, so that an interruption returns it."""
        return self._consider(self._adopted(design))

    def run(self, strategy: str | Strategy) -> Design | None:
        """The proposal of another strategy, offered already; `check` tells whether it holds.

        A name gets the user's options; an instance runs as it is. Raises `NotApplicableError`
        with the reason when the strategy does not apply.
        """
        chooser = self if isinstance(strategy, str) else attrs.evolve(self, options={})
        entry, plugin = selection.select_strategy(chooser, strategy)
        key = strategy if isinstance(strategy, str) else object()
        if key not in self._findings.proposals:
            with entry.blamed():
                proposal = self._proposal_of(plugin)
            if proposal is not None:
                if fault := verdicts.malformed(self.problem, proposal):
                    raise PluginError(f"{entry} returned {fault}")
                proposal = self._adopted(proposal)
                # A proposal often comes as time runs out; its proof gets a moment of its own.
                limit = self.clock.limit
                grace = self if limit is None else attrs.evolve(self, clock=_grace(self.clock))
                grace._consider(proposal)
            self._findings.proposals[key] = proposal
        return self._findings.proposals[key]

    def strategies(self) -> list[Strategy]:
        """The strategies that apply to this problem, by falling priority."""
        return [strategy for _, strategy in selection.applicable(self, Strategy)]

    def lower_bound(self, wavelengths: int, *, thorough: bool = False) -> Bound:
        """The best bound for designs on at most that many wavelengths.

        `thorough` also runs the costly bounds. Raises `InfeasibleError` if there is no design.
        """
        return bounds.best_bound(self, self._findings, wavelengths, thorough=thorough)

    def report_bound(self, bound: Bound) -> None:
        """Hand in a bound that a strategy proved on its way."""
        whole_number(bound.adms, "a lower bound")
        self._findings.bounds.append(bound)

    def _proposal_of(self, strategy: Strategy) -> Design | None:
        if is_for_architecture(type(strategy), self.problem):
            return strategy.propose(self.problem, self)
        # An instance that is meant for another architecture may propose, but it proves nothing.
        apart = self.with_seed(self.seed)
        try:
            return strategy.propose(self.problem, apart)
        except InfeasibleError:
            return None
        finally:
            if apart.best is not None:
                self.offer(apart.best)

    def _adopted(self, design: Design) -> Design:
        if fault := verdicts.malformed(self.problem, design):
            raise ValueError(f"offered {fault}")
        with self.registry.entry_of(self.problem.architecture).blamed():
            design = self.problem.architecture.adopt(self.problem, design, self)
        return design.padded(self.problem.equipment.wavelengths or 0)

    def _consider(self, design: Design) -> Verdict:
        if breach := self.problem.breach(design):
            return Verdict("infeasible", breach)
        verdict, found = self.check(design), self._findings
        if verdict.status != "infeasible" and (
            found.best is None
            or found.verdict is None
            or _rank(design, verdict) < _rank(found.best, found.verdict)
        ):
            found.best, found.verdict = design, verdict
            if self._progress is not None and verdict.feasible:
                bound = self.lower_bound(len(design.wavelengths))
                self._progress(Progress(design.adms, bound.adms, self.clock.elapsed()))
        return verdict

    def _verdict_on_best(self) -> Verdict | None:
        return self._findings.verdict


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _grace(clock: Clock) -> Clock:
    return Clock(max(clock.remaining() or 0.0, 0.5, (clock.limit or 0.0) / 20))


def _rank(design: Design, verdict: Verdict) -> tuple[bool, int, int]:
    return not verdict.feasible, design.adms, len(design.wavelengths)
