"""What the core lends a plugin while it works on one problem."""

import os
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, TypeVar

import attrs

from groomkit.contracts.architecture import Architecture
from groomkit.contracts.base import PLAIN_RING
from groomkit.contracts.methods import Strategy
from groomkit.contracts.options import refuse_unknown
from groomkit.contracts.problem import Problem
from groomkit.contracts.reserve import Reserve
from groomkit.engine import proposals, selection, verdicts, wavelengths
from groomkit.engine.best_design import BestDesign
from groomkit.engine.bounds import KnownBounds
from groomkit.engine.clock import Clock
from groomkit.input_limits import MAX_JOBS, whole_number
from groomkit.model.design import Design
from groomkit.model.plan import Plan
from groomkit.model.verdict import Bound, Verdict
from groomkit.registry.registry import Registry

T = TypeVar("T")


@attrs.frozen
class Progress:
    """The best proved design so far."""

    adms: int
    lower_bound: int
    seconds: float
    cost: Decimal | None = None
    """In a priced problem, with `cost_lower_bound`."""
    cost_lower_bound: Decimal | None = None


@attrs.frozen
class Findings:
    """What is known about one problem so far. Copies of a context for that problem share it."""

    best: BestDesign = attrs.Factory(BestDesign)
    bounds: KnownBounds = attrs.Factory(lambda self: KnownBounds(self.best), takes_self=True)
    proposals: dict[object, Design | None] = attrs.Factory(dict)
    cache: dict[object, Any] = attrs.Factory(dict)


@attrs.frozen(eq=False)
class Context:
    """What a plugin is given while it works on one problem. Make one with `Context.create`.

    `derive` and `with_seed` start with nothing found. `share` and `hurried` only change the
    pace, so a design that is offered to their result is offered to this context too.

    Examples
    --------
    >>> problem = groomkit.make_problem(nodes=5, granularity=2, limit=2)
    >>> context = groomkit.Context.create(problem)
    >>> context.offer(groomkit.Design.full(5, context.min_wavelengths)).status
    'feasible'
    >>> context.best.adms, context.lower_bound(3).adms
    (15, 11)
    """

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
        """Start work on a problem. The context's `problem` is as its architecture restates it.

        Parameters
        ----------
        problem
            What must be carried, from `make_problem`.
        registry
            The plugins to use. Default: all that are installed.
        seed
            Without a time limit, one seed always gives one result.
        time_limit
            Seconds to work, not counting start-up. Without it, effort is counted in work.
        jobs
            Cores to use. Default: all.
        options
            Options of strategies, checkers and bounds.
        progress
            Called each time that a better design is proved.
        """
        registry = registry or Registry.discover()
        refuse_unknown(options or {}, selection.method_option_keys(registry))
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
        """Make a context for a related problem, on the same clock and with nothing found yet.

        Parameters
        ----------
        **changes
            Fields of `Problem`. `architecture` may also be a name, or None for the plain ring.
        """
        architecture = changes.get("architecture", self.problem.architecture)
        if not isinstance(architecture, Architecture):
            changes["architecture"] = self.registry.find(
                Architecture, architecture or PLAIN_RING
            ).create()
        problem = selection.restated(attrs.evolve(self.problem, **changes), self.registry)
        found, fewest = Findings(), wavelengths.Fewest
        is_same = problem.traffic is self.problem.traffic and problem.ring == self.problem.ring
        if is_same and fewest in self._findings.cache:
            found.cache[fewest] = self._findings.cache[fewest]
        return attrs.evolve(self, problem=problem, progress=None, findings=found)

    def for_reserve(self, reserve: Reserve, granularity: int = 1, **changes: Any) -> "Context":
        """As `derive`, for `Reserve.as_circuits`: the paper's problem of those orders alone."""
        plain = reserve.as_circuits(self.problem, granularity)
        return self.derive(**(attrs.asdict(plain, recurse=False) | changes))

    def with_seed(self, seed: int) -> "Context":
        """A fresh start on the same problem and clock."""
        return attrs.evolve(self, seed=seed, progress=None, findings=Findings())

    def hurried(self) -> "Context":
        """This context with `in_a_hurry` set."""
        return attrs.evolve(self, in_a_hurry=True)

    def share(self, fraction: float) -> "Context":
        """This context with only a fraction of the time that is left, if time is limited."""
        left = self.time_left()
        return (
            self if left is None else attrs.evolve(self, clock=Clock(left * fraction, self.clock))
        )

    def time_left(self) -> float | None:
        """Seconds, or None without a limit: then count effort in work, so that a seed repeats."""
        return self.clock.remaining()

    def stopped(self) -> bool:
        """Whether the time is up. A plugin should ask often, and then return what it has."""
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
        """The best design offered so far: proved before unproved, then by cost and wavelengths."""
        return self._findings.best.design

    @property
    def is_solved(self) -> bool:
        """Whether the best design meets the bound for the most wavelengths that are allowed."""
        best = self._findings.best
        return best.design is not None and best.cost <= self.lower_bound(self.wavelengths[-1]).value

    def check(self, design: Design) -> Verdict:
        """The verdict of the checkers that apply. Equipment limits are `problem.breach`."""
        if design == self._findings.best.proved_within(len(design.wavelengths)):
            return self._findings.best.verdict
        return verdicts.verify(self, design)

    def offer(self, design: Design | Plan) -> Verdict:
        """Check a design or a plan, and keep it if it is the best: an interruption returns it."""
        return self._consider(proposals.offered(self, design))

    def run(self, strategy: str | Strategy) -> Design | None:
        """Run another strategy, and offer its proposal.

        Parameters
        ----------
        strategy
            A name, which gets the user's options, or an instance, which runs as it is.

        Returns
        -------
        Design or None
            The proposal, which may be infeasible; `check` tells.

        Raises
        ------
        NotApplicableError
            With the reason, if the strategy does not apply.
        """
        chooser = self if isinstance(strategy, str) else attrs.evolve(self, options={})
        entry, plugin = selection.select_strategy(chooser, strategy)
        key = strategy if isinstance(strategy, str) else object()
        if key not in self._findings.proposals:
            self._findings.proposals[key] = proposal = proposals.proposal_of(self, entry, plugin)
            if proposal is not None:
                attrs.evolve(self, clock=self.clock.with_grace())._consider(proposal)
        return self._findings.proposals[key]

    def strategies(self) -> list[Strategy]:
        """The strategies that apply to this problem, by falling priority."""
        return [strategy for _, strategy in selection.applicable(self, Strategy)]

    def lower_bound(self, wavelengths: int, *, thorough: bool = False) -> Bound:
        """Find the highest lower bound that any plugin proves.

        Parameters
        ----------
        wavelengths
            The bound holds for designs on at most this many. In a priced problem it always
            holds for the most that are allowed.
        thorough
            Whether to run the costly bounds too.

        Raises
        ------
        InfeasibleError
            If a plugin proves that there is no such design.
        """
        wavelengths = self.wavelengths[-1] if self.problem.cards else wavelengths
        return self._findings.bounds.highest(self, wavelengths, thorough=thorough)

    def report_bound(self, bound: Bound) -> None:
        """Hand in a bound that a strategy proved on its way."""
        whole_number(bound.adms, "a lower bound")
        self._findings.bounds.proved.append(bound)

    def _consider(self, design: Design) -> Verdict:
        if breach := self.problem.breach(design):
            return Verdict("infeasible", breach)
        if unsold := self.problem.unsold(design):
            return Verdict("infeasible", f"it needs another {unsold[0]}, which is not sold")
        verdict = self.check(design)
        if verdict.design is not None:
            design = proposals.offered(self, verdict.design)
        cost = self.problem.cost(design)
        is_best = self._findings.best.consider(design, verdict, self.problem)
        if is_best and verdict.feasible and self._progress:
            bound = self.lower_bound(len(design.wavelengths))
            price = Decimal(cost) if self.problem.cards else None
            self._progress(
                Progress(design.adms, bound.adms, self.clock.elapsed(), price, bound.cost)
            )
        return verdict


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
