"""The suites for strategies, checkers and lower bounds."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, ClassVar

import attrs
import numpy as np

from groomkit.contracts.architecture import Architecture
from groomkit.contracts.features import ANY, HUBS, INSTALLED_ADMS, RESERVE, SERVICES
from groomkit.contracts.problem import Problem
from groomkit.engine.context import Context
from groomkit.errors import InfeasibleError, InputError, NotApplicableError
from groomkit.jobs.design import design
from groomkit.jobs.make_problem import make_problem
from groomkit.model.design import Design
from groomkit.model.series import Series
from groomkit.model.verdict import Verdict
from groomkit.testing.base import (
    PluginSuite,
    long_list,
    random_series,
    routed_lists,
    service_lists,
    thinned_designs,
)
from groomkit.testing.reference import carries, routing_fault
from groomkit.testing.stopping import overruns


class MethodSuite(PluginSuite):
    def problems(self) -> Iterator[Problem]:
        """Small problems of many kinds. Override this if the plugin applies to none of them."""
        star = Series(5, [2 * np.not_equal.outer(*[np.arange(5) == 0] * 2)])
        cases: list[tuple[tuple[Any, ...], dict[str, Any]]] = [
            *(
                ((), {"nodes": n, "granularity": g, "limit": t})
                for n, g, t in [(5, 2, 2), (7, 2, 1), (4, 2, 5), (6, 2, 3)]
            ),
            ((), {"nodes": 4, "granularity": 3, "limit": [5, 3, 2, 1]}),
            *(
                ((series,), {"granularity": 4})
                for series in (random_series(5, 3, 1), random_series(4, 1, 2), star)
            ),
        ]
        if self.plugin.required_features or SERVICES in self.plugin.handled_features:
            cases += [((services,), {"cards": cards}) for services, cards in service_lists()]
        names = [None if name == ANY else name for name in self.plugin.architectures] or [None]
        senses: list[Any] = [
            "rearrangeable" if sense == ANY else sense for sense in self.plugin.blocking
        ]
        trials = [(name, *case) for name in names for case in cases]
        if HUBS in self.plugin.handled_features:
            if ANY in self.plugin.architectures:
                names.append("chain")
            trials += [(name, (rows,), own) for name in names for rows, own in routed_lists()]
        if RESERVE in self.plugin.required_features:
            trials = [
                (name, (rows,), {"cards": cards, "reserve": f"{rows[0].kind}=1"})
                for name in names
                for rows, cards in islice(service_lists(), 2)
            ]
        for name, sources, settings in trials:
            yield make_problem(
                *sources, architecture=name, blocking=senses[0], registry=self.registry, **settings
            )

    def contexts(self) -> list[Context]:
        """One for each problem that the plugin applies to."""
        contexts = []
        for problem in self.problems():
            with suppress(NotApplicableError):
                context = Context.create(problem, registry=self.registry)
                is_meant = context.problem.features.issuperset(self.plugin.required_features)
                if is_meant and not self.instance.skip_reason(context.problem):
                    contexts.append(context)
        assert contexts, "it applies to none of the problems; override `problems`"
        return contexts


class StrategySuite(MethodSuite):
    """Tests that a strategy gives feasible designs, repeats with a seed, and stops on time."""

    repeats: ClassVar[bool] = True
    """Whether one seed gives one design when there is no time limit."""

    def test_its_designs_are_feasible_and_repeat(self) -> None:
        designed = 0
        for context in self.contexts():
            with suppress(NotApplicableError):
                result = design(context.problem, self.instance, seed=1, registry=self.registry)
                assert result.verdict.feasible, f"{result.verdict.reason}, for {context.problem}"
                designed += 1
                if self.repeats and designed <= 2:
                    again = design(
                        context.problem, self.instance, seed=1, jobs=1, registry=self.registry
                    )
                    assert again.design == result.design, (
                        "one seed gave two designs; use context.seed"
                    )
        assert designed, "it designed for none of the problems; override `problems`"

    def test_it_stops_when_told(self) -> None:
        """On large problems too, since a small one is over before any time limit."""
        small = self.contexts()[0].problem
        settings: dict[str, Any] = {"granularity": 16, "registry": self.registry}
        settings |= {"architecture": small.architecture, "blocking": small.blocking}
        large = [
            make_problem(nodes=15, limit=21, **settings),
            make_problem(random_series(14, 4, 0), **settings),
        ]
        if SERVICES in small.features:
            del settings["granularity"]
            settings["reserve"] = small.reserves
            large.append(make_problem(long_list(), cards=small.cards, **settings))
        for problem in [small, *large]:
            with suppress(NotApplicableError, InputError):
                assert not overruns(self.instance, problem, self.registry), (
                    "it ignores context.stopped()"
                )

    def test_it_keeps_installed_adms_if_it_says_so(self) -> None:
        if {ANY, INSTALLED_ADMS} & self.registry.entry_of(self.instance).handled_features:
            problem = self.contexts()[0].problem
            problem = attrs.evolve(problem, keep=_with_a_card(Design([[0, 1], [1, 2]]), problem))
            with suppress(NotApplicableError):
                assert design(problem, self.instance, registry=self.registry).verdict.feasible


class CheckerSuite(MethodSuite):
    """Tests a checker's verdicts against plain routing."""

    def test_its_verdicts_stand(self) -> None:
        for context in self.contexts():
            for thinned in thinned_designs(context.problem.ring, context.min_wavelengths, 12):
                candidate = _with_a_card(thinned, context.problem)
                verdict = self.instance.check(context.problem, candidate, context)
                assert isinstance(verdict, Verdict)
                assert verdict.reason, "a verdict needs a reason"
                self._confirm(verdict, candidate, context)

    def _confirm(self, verdict: Verdict, candidate: Design, context: Context) -> None:
        problem, ring = context.problem, context.problem.ring
        if verdict.counterexample is not None and problem.reserves:
            assert verdict.status == "infeasible"
            alone = (context.for_reserve(reserve).problem for reserve in problem.reserves)
            answers = [own.traffic.allows(own.ring, verdict.counterexample) for own in alone]
            assert any(answer is not False for answer in answers), "its batch is not allowed"
        elif verdict.counterexample is not None:
            assert verdict.status == "infeasible"
            assert problem.traffic.allows(ring, verdict.counterexample) is not False, (
                "its counterexample is not allowed"
            )
            assert not _routes(problem.architecture, candidate, verdict.counterexample, context), (
                f"{candidate} carries its counterexample"
            )
        elif verdict.feasible and SERVICES in problem.features:
            assert context.check(candidate).feasible, f"no slot plan is found for {candidate}"
        elif verdict.feasible:
            for matrix in allowed_matrices(problem):
                assert _routes(problem.architecture, candidate, matrix, context), (
                    f"{candidate} is called feasible, and fails on {matrix.tolist()}"
                )
        if problem.blocking == "rearrangeable" and verdict.status == "infeasible":
            assert not context.check(candidate).details.get("disagreement"), (
                f"another checker proves {candidate}"
            )


class BoundSuite(MethodSuite):
    """Tests that no proved design beats a lower bound."""

    def test_no_proved_design_beats_it(self) -> None:
        for context in self.contexts():
            found = design(context.problem, registry=self.registry)
            count = len(found.design.wavelengths)
            for wavelengths in (count, count + 1):
                bound = self.instance.bound(context.problem, wavelengths, context)
                assert bound is None or isinstance(bound, int | np.integer)
                assert (bound or 0) <= found.adms, f"{found.design} has fewer ADMs than {bound}"
                if found.cost is not None:
                    cost = self.instance.cost_bound(context.problem, wavelengths, context)
                    assert (cost or 0) <= found.cost, f"{found.design} costs less than {cost}"


def _with_a_card(candidate: Design, problem: Problem) -> Design:
    return candidate.with_card(problem.cards[-1].name) if problem.cards else candidate


def allowed_matrices(problem: Problem, count: int = 20) -> list[np.ndarray[Any, Any]]:
    """Listed ones, or else samples, or else matrices grown at random while they are allowed."""
    ring, traffic, random = problem.ring, problem.traffic, np.random.default_rng(0)
    if (series := problem.listed_matrices()) is not None:
        return list(series.circuits[:count])
    with suppress(NotImplementedError):
        return list(problem.sampled_matrices(count))
    grown = []
    for _ in range(count):
        matrix = np.zeros((ring.size, ring.size), np.int32)
        for first, second in random.permutation(ring.pairs * 4):
            larger = matrix.copy()
            larger[first, second] = larger[second, first] = matrix[first, second] + 1
            matrix = larger if traffic.allows(ring, larger) else matrix
        grown.append(matrix)
    return grown


def _routes(
    architecture: Architecture, candidate: Design, matrix: np.ndarray[Any, Any], context: Context
) -> bool:
    ring = context.problem.ring
    if context.problem.is_on_plain_ring:
        return carries(ring, candidate, matrix)
    try:
        routing = architecture.route(context.problem, candidate, matrix, None, context)
    except InfeasibleError:
        return False
    return routing_fault(ring, candidate, matrix, routing) is None
