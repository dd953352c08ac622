"""Strategies propose, checkers decide, lower bounds say how good a design can be."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any, ClassVar

from groomkit.contracts.base import Method
from groomkit.contracts.features import ANY, EQUIPMENT_LIMITS, HOT_SPOTS, PLAN_FEATURES, SERVICES
from groomkit.contracts.problem import Problem
from groomkit.model.design import Design
from groomkit.model.plan import Plan
from groomkit.model.sellable import Sellable
from groomkit.model.verdict import Verdict

if TYPE_CHECKING:
    from groomkit.engine.context import Context


class Strategy(Method, ABC):
    """A way to place ADMs."""

    kind = "strategy"
    handled_features: ClassVar[tuple[str, ...]] = (HOT_SPOTS, EQUIPMENT_LIMITS)
    upgrades: ClassVar[bool] = False
    """Whether it keeps the ADMs of `problem.keep`: short for handling "installed-adms"."""
    hands_options_to: ClassVar[tuple[str, ...]] = ()
    """The names of other strategies that it runs with the user's options; `("*",)` means all
    that are `automatic`."""
    is_final: ClassVar[bool] = False
    """Whether the default strategy tries no other after it, once it has given a design."""

    def automatic(self, problem: Problem, context: "Context") -> bool:
        """Whether the default strategy should try this one: only if it is quick and often best."""
        return False

    def baseline_cost(self, problem: Problem, context: "Context") -> Decimal | None:
        """In a priced problem, what a planner would pay without grooming, if this one knows.

        The saving is measured against it.
        """
        return None

    @abstractmethod
    def propose(self, problem: Problem, context: "Context") -> Design | Plan | None:
        """A design on one of the counts in `context.wavelengths`, or None if none was found.

        For a problem that has a `workload`, a `Plan` will do: the design follows from it.

        Raise `InfeasibleError` only with a proof that none exists, and
        `NotApplicableError` when it turns out late that the method does not apply.
        """


class PlanStrategy(Strategy, ABC):
    """A strategy for priced lists of services, which returns a `Plan`.

    It is given every problem that a `PlanBuilder` can plan. The builder keeps the rules, so the
    strategy needs no change when a later release adds one.
    """

    architectures = (ANY,)
    blocking = (ANY,)
    required_features = (SERVICES,)
    handled_features = PLAN_FEATURES


class Checker(Method, ABC):
    """A way to prove or refute that a design carries all allowed traffic."""

    kind = "checker"

    @abstractmethod
    def check(self, problem: Problem, design: Design, context: "Context") -> Verdict:
        """The verdict; "unknown" when nothing is proved by the time `context.stopped()`."""

    def certificate(
        self, problem: Problem, design: Design, context: "Context"
    ) -> Mapping[str, Any] | None:
        """For a design that it proves: the certificate's field `fits`, if it can give one.

        Under the key `traffic` it may also state traffic that the core cannot.
        """
        return None

    def sellable(
        self, problem: Problem, design: Design, context: "Context"
    ) -> Sequence[Sellable] | None:
        """For a list of services: what further orders of each kind the design is proved to take.

        With `context.in_a_hurry`, lower figures that are quick to prove will do.
        """
        return None


class LowerBound(Method, ABC):
    """A proof that every design needs at least so many ADMs."""

    kind = "bound"
    blocking = (ANY,)  # a stricter sense only needs more ADMs
    costly: ClassVar[bool] = False
    """Whether to run it only while the cheap bounds leave a gap."""

    @abstractmethod
    def bound(self, problem: Problem, wavelengths: int, context: "Context") -> int | None:
        """ADMs that every design on at most that many wavelengths needs; None if it cannot say.

        Raise `InfeasibleError` with a proof that there is no such design.
        """

    def cost_bound(self, problem: Problem, wavelengths: int, context: "Context") -> Decimal | None:
        """As `bound`, for the cost of a priced problem, with any installed cards counted."""
        return None

    def certificate(
        self, problem: Problem, wavelengths: int, context: "Context"
    ) -> Mapping[str, Any] | None:
        """An entry for the certificate's field `bounds`, if it can give one."""
        return None
