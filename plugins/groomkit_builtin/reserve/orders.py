"""Keeping a reserve's promise: new orders take the slots and ports that were set aside."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import zip_longest

import attrs

from groomkit import (
    Circuit,
    Context,
    Design,
    InputError,
    NotApplicableError,
    Order,
    Plan,
    PlanError,
    Problem,
    ReservePool,
    Strategy,
    Workload,
)
from groomkit_builtin.reserve.order_flow import pools_for
from groomkit_builtin.reserve.vacancies import Vacancy, vacancies_in
from groomkit_builtin.support.features import WITH_HUBS

logger = logging.getLogger("groomkit.strategies")
Circuits = dict[int, Circuit]
"""By the index of the order."""


@attrs.frozen
class FromReserve(Strategy):
    """Gives new orders the slots and ports that a kept plan set aside, by a flow."""

    name = "from-reserve"
    priority = 90
    upgrades = True
    is_final = True  # a plan that costs no more may still spoil the rest of the reserve
    architectures = ("*",)
    blocking = ("*",)
    handled_features = WITH_HUBS
    required_features = ("prices", "services", "installed-adms")

    def skip_reason(self, problem: Problem) -> str | None:
        if not (problem.keep and problem.keep.details.get("pools")):
            return "it needs a kept plan that has a reserve"
        return super().skip_reason(problem)

    def automatic(self, problem: Problem, context: Context) -> bool:
        return True

    def propose(self, problem: Problem, context: Context) -> Design:
        assert problem.workload is not None
        try:
            design = _in_reserve(problem.workload)
        except PlanError as error:
            logger.warning("the reserve of the kept plan is not used: %s", error)
            raise NotApplicableError(str(error)) from None
        if design is not None:
            return design
        if not problem.rearrange and _fits_with_moves(problem):
            logger.info(
                "the new orders fit the reserve only if earlier ones move; --rearrange allows that"
            )
        raise NotApplicableError("the new services exceed what is left of the reserve")


def offer_kept_plan(context: Context) -> None:
    """For a reserve that is renewed: what the new orders leave of the old one may be enough."""
    problem = context.problem
    if not (problem.keep and problem.keep.details.get("pools")):
        return
    workload = attrs.evolve(problem, reserves=(), blocking="rearrangeable").workload
    with suppress(PlanError):
        if workload and (design := _in_reserve(workload)) and context.check(design).feasible:
            context.offer(design)


def _fits_with_moves(problem: Problem) -> bool:
    with suppress(PlanError, InputError):
        workload = attrs.evolve(problem, rearrange=True).workload
        return workload is not None and _in_reserve(workload) is not None
    return False


def _in_reserve(workload: Workload) -> Design | None:
    """Earlier orders of the reserve move only if the new ones do not fit otherwise."""
    problem = workload.problem
    settled = dict(_settled(workload))
    pools = list(_usable_pools(workload, settled))
    circuits = _placed(workload, pools, settled, {})
    if circuits is None and problem.rearrange:
        earlier = _earlier_orders(workload, pools, settled)
        others = {index: own for index, own in settled.items() if index not in earlier}
        circuits = _placed(workload, pools, others, earlier)
    if circuits is None:
        return None
    names = zip_longest(problem.installed.cards, problem.later.cards)
    plan = Plan(
        [circuits[order.index] for order in workload.orders],
        [installed or later for installed, later in names],
        cross_connects=problem.later.cross_connects,
    )
    with suppress(PlanError):  # such as for a diverse group, of which the pools know nothing
        return workload.design_of(plan)
    return None


def _settled(workload: Workload) -> Iterator[tuple[int, Circuit]]:
    """The live services stay, and so do those that the kept plan has for a later date."""
    for order in workload.orders:
        if circuit := order.live if order.home else order.planned:
            yield order.index, order.circuit(circuit.legs)


def _usable_pools(workload: Workload, settled: Circuits) -> Iterator[ReservePool]:
    """Without the sites whose cards were only planned, for services that are not listed now."""
    design = workload.problem.installed
    cards = {place for circuit in settled.values() for place in circuit.equipment()}
    cards |= {(w, site) for w, sites in enumerate(design.wavelengths) for site in sites}
    for pool in workload.pools_in(design):
        numbers = {
            site: own
            for site, own in zip(pool.sites, pool.port_numbers, strict=True)
            if (pool.wavelength, site) in cards
        }
        if len(numbers) > 1:
            ports = {site: len(own) for site, own in numbers.items()}
            yield attrs.evolve(pool, ports=ports, port_numbers=tuple(numbers.values()))


def _earlier_orders(
    workload: Workload, pools: Sequence[ReservePool], settled: Circuits
) -> Circuits:
    whole = vacancies_in([own for own in pools if own.hub is None], workload.problem.ring.size, ())
    return {
        index: circuit
        for index, circuit in settled.items()
        if any(own.holds(workload.orders[index], circuit) for own in whole)
    }


def _placed(
    workload: Workload, pools: Sequence[ReservePool], settled: Circuits, movable: Circuits
) -> Circuits | None:
    """A circuit for every order, or None if the pools are too few."""
    orders = workload.orders
    placed = [(orders[index], circuit) for index, circuit in settled.items()]
    vacancies = vacancies_in(pools, workload.problem.ring.size, placed)
    spare_legs = [own for own in vacancies if own.pool.hub is not None]
    direct = [own for own in vacancies if own.pool.hub is None]
    circuits = dict(settled)
    for order in orders:
        is_new = order.index not in settled and order.index not in movable
        if is_new and (circuit := _on_spare_legs(order, spare_legs)):
            circuits[order.index] = circuit
    waiting = [order for order in orders if order.index not in circuits]
    if any(order.need.via for order in waiting):
        return None
    homes = {
        index: next(own for own in direct if own.holds(orders[index], circuit))
        for index, circuit in movable.items()
    }
    if (chosen := pools_for(waiting, direct, homes)) is None:
        return None
    for index, home in homes.items():
        if chosen[index] is home:
            circuits[index] = movable[index]
            home.give_up(movable[index].legs[0])
    for order in waiting:
        if order.index not in circuits:
            circuits[order.index] = order.circuit([chosen[order.index].take(order.need)])
    return circuits


def _on_spare_legs(order: Order, spare_legs: Sequence[Vacancy]) -> Circuit | None:
    """One leg if it ends at the hub, and else two that are patched there."""
    for hub in dict.fromkeys(own.pool.hub for own in spare_legs):
        stops = [] if hub is None or hub in order.need.ends else [hub]
        if not order.need.allows(stops):
            continue
        needs = order.need.legs_via(stops)
        own = [vacancy for vacancy in spare_legs if vacancy.pool.hub == hub]
        choices = [[vacancy for vacancy in own if vacancy.has_room_for(need)] for need in needs]
        if all(choices):
            legs = [free[0].take(need) for free, need in zip(choices, needs, strict=True)]
            return order.circuit(legs)
    return None
