"""Building a plan service by service, within the rules."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from decimal import Decimal
from itertools import count, pairwise

import attrs

from groomkit.contracts.client_ports import Stretch
from groomkit.contracts.plan_check import PlanCheck, stretches_of
from groomkit.contracts.problem import Problem
from groomkit.contracts.reserve import plain_pools
from groomkit.errors import NotApplicableError, UndecidedError
from groomkit.model.card import Card
from groomkit.model.order import Need, Order
from groomkit.model.plan import Plan, PlanError
from groomkit.model.reserve_pool import ReservePool
from groomkit.model.routing import Circuit, Leg


@attrs.frozen
class Place:
    """Somewhere that a service fits, from `PlanBuilder.places`."""

    leg: Leg
    """Its wavelength, its slots and its way round, from the leg's lower node."""
    card: Card
    added_cost: Decimal = Decimal(0)
    """Of the cards, the wavelength and the shelves that would have to be bought for it."""
    is_new: bool = False
    """Whether it lights a wavelength that is dark so far."""
    further: tuple["Place", ...] = ()
    """For a service that changes wavelength: its later legs. `added_cost` includes theirs."""


class PlanBuilder:
    """Says where a service fits and what that would cost, and places it.

    It starts from what is installed, with the live and pinned services already in their places, and
    with plain pools for any reserve. A
    wavelength keeps the card that it was lit with for as long as it carries a service.

    Parameters
    ----------
    problem
        One that has a `workload`.
    start
        A plan to begin with, such as `workload.plan_of(context.best)`.
    cross_connects
        Hubs at which a change of wavelength is to go through a cross-connect, and not a patch.

    Raises
    ------
    UndecidedError
        If it finds no room for the pinned services.

    Examples
    --------
    >>> problem = groomkit.make_problem([groomkit.Service("A", "B", "1GE", 2)], line="OTU2")
    >>> builder = groomkit.PlanBuilder(problem)
    >>> for order in builder.waiting:
    ...     builder.place(order, min(builder.places(order), key=lambda place: place.added_cost))
    >>> builder.cost, [circuit.legs[0].slots for circuit in builder.plan().circuits]
    (Decimal('2'), [(0,), (1,)])
    """

    def __init__(
        self, problem: Problem, start: Plan | None = None, *, cross_connects: Iterable[int] = ()
    ) -> None:
        if (workload := problem.workload) is None:
            raise NotApplicableError("a plan needs a price list, and traffic that is listed")
        self._workload = workload
        self._check = PlanCheck(workload, problem.installed)
        self._routes: dict[int, list[Stretch]] = {}
        self._switches = workload.cross_connects_in(problem.installed).union(cross_connects)
        self._pools: list[ReservePool] = []
        if start is not None:
            self._switches |= start.cross_connects
            self._pools += [
                self._check.set_aside(p, start.cards[p.wavelength]) for p in start.pools
            ]
            for order, circuit in zip(workload.orders, start.circuits, strict=True):
                self.place(order, self._place_of(circuit, start.cards))
        pinned = defaultdict(list)
        for order in self.waiting:
            if order.live and order.home and order.home.legs:
                self.place(order, self._place_of(order.live, problem.installed.cards))
            elif (wavelength := (order.home or order.need).wavelength) is not None:
                pinned[wavelength].append(order)
        for orders in pinned.values():
            self._place_pinned(orders)
        if start is None:
            dark = (w for w in count() if w not in self._check.loads)
            self._pools += [self._check.set_aside(*own) for own in plain_pools(workload, dark)]

    @property
    def waiting(self) -> list[Order]:
        """The services that have no place yet, in the order of the list."""
        return [order for order in self._workload.orders if order.index not in self._routes]

    @property
    def cost(self) -> Decimal:
        """Of the equipment so far, with what is installed and with the optics of all services.

        Cross-connects, and the optics of patches, count once no service is waiting.
        """
        workload = self._workload
        if workload.problem.hubs and not self.waiting:
            return Decimal(workload.problem.cost(workload.design_of(self.plan())))
        return Decimal(workload.problem.cost(workload.fitted(self._check.design())))

    def places(
        self,
        order: Order,
        wavelengths: Iterable[int] | None = None,
        *,
        via: Sequence[int] | None = None,
        further: Sequence[Iterable[int]] = (),
    ) -> list[Place]:
        """Everywhere that a service fits: each way on each lit wavelength, then on a new one.

        The lowest wavelength comes first, and on each the shorter way. A new wavelength is offered
        once for each card. The slots are the lowest that are free. `wavelengths` asks about those
        alone.

        The service is direct, unless its row names a hub or `via` gives one of `Need.routes`. Each
        later leg then goes where it adds the least, on a wavelength that `further` has for it.
        """
        stops = order.need.via if via is None else via
        if not order.need.allows(stops):
            return []
        first, *others = order.need.legs_via(stops, self._switches)
        places = self._leg_places(first, wavelengths)
        if not others:
            return places
        choices = [list(own) for own in further]
        found = (self._continued(order, place, [first, *others], choices) for place in places)
        return list(filter(None, found))

    def place(self, order: Order, place: Place) -> None:
        """Put a service in a place. Raises `PlanError` if it does not fit there, or no longer."""
        if order.index in self._routes:
            raise PlanError(f"{order}: it has a place already")
        parts = [place, *place.further]
        route = stretches_of(order, order.circuit([own.leg for own in parts]), self._switches)
        with ExitStack() as undo:
            for (need, leg), own in zip(route, parts, strict=True):
                self._add(order, need, leg, own.card)
                undo.callback(self._check.remove, need, leg)
            undo.pop_all()
        self._routes[order.index] = route

    def remove(self, order: Order) -> None:
        """Take a service out again, with any cards that only it needed."""
        if order.index not in self._routes:
            raise PlanError(f"{order}: it has no place")
        for need, leg in self._routes.pop(order.index):
            self._check.remove(need, leg)

    def plan(self) -> Plan:
        """The finished plan. Raises `PlanError` if a service is still waiting."""
        for order in self.waiting[:1]:
            raise PlanError(f"{order}: it has no place")
        circuits = [
            order.circuit([leg for _, leg in self._routes[order.index]])
            for order in self._workload.orders
        ]
        cards = self._check.design().cards
        return Plan(circuits, cards, cross_connects=self._switches, pools=self._pools)

    def _add(self, order: Order, need: Need, leg: Leg, card: Card) -> None:
        self._check.add(order, need, leg, self._workload.capacity(card.name, leg.direction))

    def _place_of(self, circuit: Circuit, cards: Sequence[str | None]) -> Place:
        card = self._workload.problem.card
        first, *others = (Place(leg, card(cards[leg.wavelength])) for leg in circuit.legs)
        return attrs.evolve(first, further=tuple(others))

    def _leg_places(self, need: Need, wavelengths: Iterable[int] | None) -> list[Place]:
        lit = self._check.loads
        if need.wavelength is not None:
            wavelengths = [need.wavelength]
        elif wavelengths is None:
            most = self._workload.problem.most_wavelengths or 0
            wavelengths = [*sorted(lit), *[w for w in range(most) if w not in lit][:1]]
        return [place for w in wavelengths for place in self._places_on(need, w)]

    def _continued(
        self, order: Order, start: Place, needs: Sequence[Need], choices: Sequence[list[int]]
    ) -> Place | None:
        parts = [start]
        with ExitStack() as undo:
            for number, (before, need) in enumerate(pairwise(needs)):
                self._add(order, before, parts[-1].leg, parts[-1].card)
                undo.callback(self._check.remove, before, parts[-1].leg)
                places = self._leg_places(need, choices[number] if choices else None)
                if not places:
                    return None
                parts.append(min(places, key=lambda place: place.added_cost))
        cost = sum((own.added_cost for own in parts), Decimal(0))
        return attrs.evolve(start, added_cost=cost, further=tuple(parts[1:]))

    def _places_on(self, need: Need, wavelength: int) -> Iterator[Place]:
        workload = self._workload
        lit = self._check.loads.get(wavelength)
        is_clockwise_longer = 2 * (need.ends[1] - need.ends[0]) > workload.problem.ring.size
        for card in [lit.capacity.card] if lit else workload.problem.cards:
            for way in reversed(need.ways) if is_clockwise_longer else need.ways:
                capacity = workload.capacity(card.name, way)
                load = self._check.load_for(wavelength, capacity)
                if not load.capacity.size(need) or not (slots := load.free_slots(need, way)):
                    continue
                first, second = need.ports
                leg = Leg(*need.ends, wavelength, slots[0], way, slots=slots)
                leg = attrs.evolve(leg, source_port=first, target_port=second)
                if self._check.fault(need, leg, capacity, load) is None:
                    new = [site for site in need.ends if site not in load.sites]
                    cost = card.cost(len(load.sites) + len(new)) - card.cost(len(load.sites))
                    cost += sum(self._added_shelves(site, card) for site in new)
                    if cost.is_finite():
                        yield Place(leg, card, cost, is_new=not load.sites)

    def _added_shelves(self, site: int, card: Card) -> Decimal:
        if (shelving := self._workload.shelving) is None:
            return Decimal(0)
        installed = self._workload.problem.installed.common(site, site)
        loads = self._check.loads
        widths = [
            loads[w].capacity.card.width
            for w in loads
            if site in loads[w].sites and w not in installed
        ]
        return shelving.price(site, [*widths, card.width]) - shelving.price(site, widths)

    def _place_pinned(self, orders: Sequence[Order]) -> None:
        """On one wavelength, with the cheapest card on which all of them find a place."""
        needs = {order.index: order.home or order.need for order in orders}
        orders = sorted(orders, key=lambda order: _turn(needs[order.index]))
        for card in sorted(self._workload.problem.cards, key=lambda card: card.price):
            for number, order in enumerate(orders):
                need = needs[order.index]
                places = self._places_on(need, need.wavelength or 0)
                if (place := next((own for own in places if own.card is card), None)) is None:
                    for placed in orders[:number]:
                        self.remove(placed)
                    break
                self.place(order, place)
            else:
                return
        raise UndecidedError(f"no room was found for {orders[0]} and those pinned beside it")


def _turn(need: Need) -> tuple[bool, int, bool]:
    return not need.slots, -need.run, need.is_on_arc
