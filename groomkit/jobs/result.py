"""The outcome of designing."""

import math
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from os import PathLike
from typing import Any

import attrs

from groomkit.contracts.problem import Problem
from groomkit.engine.bill import bill_of, spares_of
from groomkit.engine.changes import changes_of
from groomkit.engine.placements import cuts_of, hubs_of, placements_of
from groomkit.engine.pools import lapsed_reserves, reserve_hubs
from groomkit.engine.proposals import as_given
from groomkit.files.design_json import result_to_json
from groomkit.files.output import json_text, write_atomically
from groomkit.model.bill import Bill, Spare
from groomkit.model.changes import Changes
from groomkit.model.design import Design
from groomkit.model.placement import Cut, Hub, Placement
from groomkit.model.plan import Plan, PlanError
from groomkit.model.reserve_pool import ReservePool
from groomkit.model.sellable import Sellable
from groomkit.model.verdict import Bound, Verdict
from groomkit.views.design_text import describe_result


@attrs.frozen
class Claim:
    """The bound that a design file records. Anyone may have edited it."""

    bound: Bound
    optimal: bool


@attrs.frozen(kw_only=True)
class Result:
    """A design with its verdict and its bound. It prints as the `design` command does."""

    problem: Problem = attrs.field(repr=False)
    design: Design
    verdict: Verdict
    bound: Bound
    no_grooming: int | None
    """The ADMs of the plain ring with every node on each of the fewest wavelengths.

    None where no checker can prove how many wavelengths that takes.
    """
    strategy: str
    strategy_options: Mapping[str, Any] = attrs.field(factory=dict, hash=False)
    seed: int = 0
    interrupted: bool = False
    seconds: float = attrs.field(default=0.0, eq=False)
    """Not saved, so that one seed gives one file."""
    packages: Mapping[str, str] = attrs.field(factory=dict, eq=False, repr=False)
    """The packages behind the traffic class and the architecture, by kind. Those of a reserve
    have its service first, as in "10GE traffic"."""
    claim: Claim | None = attrs.field(default=None, eq=False, repr=False)
    """What a design file says of this design's bound, where that has not been proved again."""
    baseline_cost: Decimal | None = None
    """In a priced problem: the cheapest way to give each pair wavelengths of its own.

    In an upgrade that is for the services that are not live, and what is installed is added.
    None where that is not proved: the limits rule it out, or it was not found in time.
    """
    cost_without_reserve: Decimal | None = None
    """With a reserve: the cheapest plan of the list alone that a short search found."""
    cost_with_hub: Decimal | None = None
    """With a reserve and no hub: the cheapest that a short search found with `suggested_hub`."""
    suggested_hub: str | None = None
    sellable: tuple[Sellable, ...] = attrs.field(default=(), eq=False, repr=False)
    """What is left after an upgrade that does not renew a reserve. `sellable` works it out."""

    @property
    def plan(self) -> Plan | None:
        """The place of every service, as the design holds it. None without a sound one."""
        workload = self.problem.workload
        design = as_given(self.problem, self.design)
        if workload is None or "plan" not in design.details:
            return None
        return workload.for_design(design).plan_of(design)

    @cached_property
    def pools(self) -> tuple[ReservePool, ...]:
        """What is set aside. If the reserve was not renewed, services may have taken part of it."""
        workload = self.problem.workload
        if workload is None or "pools" not in self.design.details:
            return ()
        with suppress(PlanError):
            if self.problem.reserves:
                return tuple(self.plan.pools) if self.plan else ()
            lit = len(self.design.wavelengths)
            return tuple(own for own in workload.pools_in(self.design) if 0 <= own.wavelength < lit)
        return ()

    @property
    def reserve_hubs(self) -> dict[str, str]:
        """For each kind of reserve that spare legs carry, their hub."""
        return dict(reserve_hubs(self.problem, self.pools))

    @property
    def lapsed_reserves(self) -> list[str]:
        """The kinds for which the kept plan had a reserve that was not asked for again."""
        return lapsed_reserves(self.problem)

    @cached_property
    def bill(self) -> Bill:
        """What it is built from. The dates come from `verdict.plan`, which `load` leaves out."""
        return bill_of(self.problem, self.design, self.verdict.plan or {})

    @cached_property
    def changes(self) -> Changes | None:
        """For an upgrade: services added, ceased and moved, and items to buy and to free."""
        if self.problem.keep is None:
            return None
        return changes_of(self.problem, self.design, self.plan, self.bill)

    @cached_property
    def placements(self) -> list[Placement]:
        """Each service with its label, ports and optics. Empty without a `verdict.plan`."""
        return placements_of(self.problem, self.design, self.verdict.plan or {})

    @property
    def cuts(self) -> list[Cut]:
        """What a cut of each span takes down, in each scenario. Empty without a `verdict.plan`."""
        return list(cuts_of(self.problem, self.placements))

    @cached_property
    def hubs(self) -> list[Hub]:
        """How each hub switches, and how many depend on it. Empty without a `verdict.plan`."""
        return hubs_of(self.problem, self.design, self.verdict.plan or {})

    @property
    def spares(self) -> list[Spare]:
        """The free slots and ports of each lit wavelength, beyond any reserve. Needs a plan."""
        pools = self.pools if self.problem.reserves else ()
        return list(spares_of(self.problem, self.design, self.verdict.plan or {}, pools))

    @property
    def cost(self) -> Decimal | None:
        """Of all its cards and wavelengths, installed ones included. None without prices."""
        return Decimal(self.problem.cost(self.design)) if self.problem.cards else None

    @property
    def added_cost(self) -> Decimal | None:
        """The cost, less what is installed and so already paid for."""
        return self.bill.added.cost if self.problem.cards else None

    @property
    def cost_lower_bound(self) -> Decimal | None:
        """No design within the equipment limits costs less. None without prices."""
        return self.bound.cost

    @property
    def adms(self) -> int:
        return self.design.adms

    @property
    def lower_bound(self) -> int:
        """Holds for this architecture and equipment, on no more wavelengths than this design."""
        return self.bound.adms

    @property
    def bound_wavelengths(self) -> int:
        """The bound holds on this many or fewer: all that are allowed, if there are prices."""
        if self.problem.cards:
            return self.problem.most_wavelengths or 0
        return len(self.design.wavelengths)

    @property
    def optimal(self) -> bool:
        """Whether the design is proved and meets its bound. From `load`: what the file says."""
        if self.claim and self.is_as_recorded and not self.claim.optimal:
            return False
        return self.verdict.feasible and self.problem.cost(self.design) == self.bound.value

    @property
    def is_as_recorded(self) -> bool:
        """Whether its verdict and its bound are a file's word, and not worked out here."""
        return self.claim is not None and self.claim.bound == self.bound

    @property
    def gap(self) -> Decimal:
        """The most that a better design could save, in cost or else in ADMs."""
        return self.bill.cost - self.bound.value

    @property
    def relative_gap(self) -> float:
        """`gap` as a share of its own cost; in a priced upgrade, of the new spend."""
        spend = self.bill.cost - self._already_paid
        return float(self.gap / spend) if spend else 0.0

    @property
    def _already_paid(self) -> Decimal | int:
        return self.problem.cost(self.problem.installed) if self.problem.cards else 0

    @property
    def baseline(self) -> Decimal | int | None:
        """What its saving is against: `baseline_cost` or, without prices, `no_grooming`."""
        return self.baseline_cost if self.problem.cards else self.no_grooming

    @property
    def added_baseline(self) -> Decimal | int | None:
        """`baseline`, less the cost of what is installed in a priced upgrade."""
        if self.baseline is None:
            return None
        return max(self.baseline - self._already_paid, 0)

    @property
    def saving(self) -> float:
        """The share of the baseline that is saved: NaN if that is unknown, and 0 if it is free.

        In a priced upgrade, what is installed is left out of both.
        """
        if self.baseline is None:
            return math.nan
        if not (spend := self.added_baseline):
            return 0.0
        return float((self.baseline - self.problem.cost(self.design)) / spend)

    def added_wavelengths(self, node: int) -> list[int]:
        """In an upgrade, the wavelengths on which a node gets a new fixed ADM."""
        if self.problem.keep is None:
            return []
        now = self.design.wavelengths
        before = self.problem.keep.padded(len(now)).wavelengths
        return [w for w, members in enumerate(now) if node in members - before[w]]

    def to_json(self) -> dict[str, Any]:
        return result_to_json(self)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the design file, whole or not at all."""
        write_atomically(path, json_text(self.to_json()))

    def __str__(self) -> str:
        return describe_result(self)

    def _repr_html_(self) -> str:
        from groomkit.views.pages import notebook_fragment  # it loads the templates

        return notebook_fragment(self)
