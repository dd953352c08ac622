"""Lower bounds that know the reserve."""

from contextlib import suppress
from decimal import Decimal

import attrs

from groomkit import (
    MAX_SERVICES,
    Context,
    Equipment,
    InfeasibleError,
    InputError,
    LowerBound,
    Need,
    Problem,
    Reserve,
    Workload,
)
from groomkit_builtin.reserve.batches import ease_by_list, hard_batches, orders_alone, rows_for
from groomkit_builtin.reserve.free_room import order_need
from groomkit_builtin.reserve.spare_legs import Rows, with_rows
from groomkit_builtin.services.bounds import least_shelves
from groomkit_builtin.services.prices import fixed_cost
from groomkit_builtin.support.features import WITH_RESERVE
from groomkit_builtin.support.proof_effort import proof_effort_option

BATCHES, EFFORT_FOR_A_BATCH, SHARE_OF_TIME = 2, 0.4, 0.25


@attrs.frozen
class HardBatches(LowerBound):
    """The list with one allowed batch of each reserve is a list, so its bounds hold."""

    name = "hard-batches"
    architectures = ("*",)
    handled_features = WITH_RESERVE
    required_features = ("prices", "reserve")
    costly = True
    proof_effort: float = proof_effort_option()

    def bound(self, problem: Problem, wavelengths: int, context: Context) -> None:
        return None

    def cost_bound(self, problem: Problem, wavelengths: int, context: Context) -> Decimal | None:
        workload = problem.workload
        # An order would be held to the place of a ceased service between the same sites.
        if workload is None or not self.proof_effort or workload.left_out:
            return None
        options = {**context.options, "proof_effort": self.proof_effort * EFFORT_FOR_A_BATCH}
        context = attrs.evolve(context.share(SHARE_OF_TIME), options=options)
        ease = ease_by_list(workload)
        batches = [
            hard_batches(orders_alone(context, reserve), ease, BATCHES)
            for reserve in problem.reserves
        ]
        least = Decimal(0)
        for _ in range(BATCHES):
            taken = [(place, next(own, None)) for place, own in enumerate(batches)]
            rows = [r for p, own in taken if own is not None for r in rows_for(workload, p, own)]
            count = sum(row.quantity for row, _ in rows)
            if count and count + len(workload.orders) <= MAX_SERVICES and not context.stopped():
                least = max(least, _least_with(workload, rows, wavelengths, context))
        return least


def _least_with(workload: Workload, rows: Rows, wavelengths: int, context: Context) -> Decimal:
    """Less the optics of those orders, at their ends and at any patches."""
    try:
        bound = with_rows(context, rows).lower_bound(wavelengths, thorough=True)
    except InfeasibleError as error:
        raise InfeasibleError(f"with an allowed batch of the reserve, {error}") from None
    ports = 2 + 2 * min(len(workload.problem.hubs), 2)
    optics = Decimal(0)
    for row, kind in rows:
        if row.scenario == workload.scenarios[0] and (optic := workload.optic(kind)):
            optics += ports * row.quantity * optic.price
    return bound.value - optics


@attrs.frozen
class OrdersAlone(LowerBound):
    """The cards that take a reserve's kind are a design for the paper's problem of its orders."""

    name = "orders-alone"
    handled_features = WITH_RESERVE
    required_features = ("prices", "reserve")
    costly = True
    priority = 1  # where it closes the gap, the dearer bounds need not run
    proof_effort: float = proof_effort_option()

    def skip_reason(self, problem: Problem) -> str | None:
        if problem.hubs:
            return "through a hub, two sites need no wavelength in common"
        return super().skip_reason(problem)

    def bound(self, problem: Problem, wavelengths: int, context: Context) -> None:
        return None

    def cost_bound(self, problem: Problem, wavelengths: int, context: Context) -> Decimal | None:
        workload = problem.workload
        if workload is None or not self.proof_effort:
            return None
        least = Decimal(0)
        for number, reserve in enumerate(problem.reserves):
            need = order_need(workload, number)
            with suppress(InputError):  # the paper's problem may be past its own limits
                own = _least_for(workload, reserve, need, wavelengths, context)
                least = max(least, own)
        return least


def _least_for(
    workload: Workload, reserve: Reserve, need: Need, wavelengths: int, context: Context
) -> Decimal:
    """As if each such card had the most room, the most sites and the least price of any."""
    problem = workload.problem
    capacities = [own for own in workload.capacities if own.size(need)]
    price = min(own.card.price for own in capacities)
    lighting = min(own.card.wavelength_price for own in capacities)
    others = Decimal(0) if problem.keep else fixed_cost(problem) + least_shelves(context)
    if (best := context.best) is not None:
        most = others + price * best.adms + lighting * len(best.wavelengths)
        if most <= context.lower_bound(wavelengths).value:
            return Decimal(0)
    room = need.sharing * max(own.slots // own.size(need) for own in capacities)
    sites = max(own.most_sites for own in capacities)
    limits = Equipment(
        max_wavelengths=wavelengths,
        max_nodes_per_wavelength=sites if sites < problem.ring.size else None,
    )
    share = context.share(SHARE_OF_TIME if workload.orders else 2 * SHARE_OF_TIME)
    plain = share.for_reserve(reserve, room, equipment=limits, blocking="rearrangeable")
    try:
        adms = plain.lower_bound(wavelengths, thorough=True).adms
    except InfeasibleError as error:
        raise InfeasibleError(f"for the reserve of {reserve.service} alone, {error}") from None
    return others + price * adms + lighting * plain.min_wavelengths
