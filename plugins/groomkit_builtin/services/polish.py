"""Among plans of one cost: the direct route, the shorter arc, and the later purchase."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import attrs

from groomkit import Context, Design, InputError, Leg, Order, Place, Plan, PlanBuilder, Workload

Card = tuple[int, int]
"""By its wavelength and its site."""


def offer_polished(context: Context) -> None:
    """Improve the best design so far, even a little past the time limit."""
    workload = context.problem.workload
    graceful = attrs.evolve(context, clock=context.clock.with_grace())
    if workload and context.best and (plan := _polished(workload, context.best, graceful)):
        graceful.offer(plan)


def _polished(workload: Workload, design: Design, context: Context) -> Plan | None:
    """A plan on the same cards, or on fewer. None if there is nothing to prefer."""
    try:
        ranks = [-1 if date is None else date.rank for date in workload.dates]
    except InputError:
        ranks = [-1] * len(workload.orders)
    has_dates = len(set(ranks)) > 1
    has_arcs = any(len(need.ways) > 1 for need in workload.counts)
    if not (has_dates or has_arcs or workload.problem.hubs):
        return None
    if (plan := workload.plan_of(design)) is None:
        return None
    polish = _Polish(workload, design, plan, ranks, context)
    polish.go_direct()
    for _ in range(2):
        if has_arcs:
            polish.shorten_arcs()
        if has_dates:
            polish.delay_cards()
    return polish.builder.plan()


class _Polish:
    def __init__(
        self, workload: Workload, design: Design, plan: Plan, ranks: list[int], context: Context
    ) -> None:
        self._problem = workload.problem
        self._design = design
        self._ranks = ranks
        self._context = context
        self._legs: dict[int, Sequence[Leg]] = {}
        self._on_card: dict[Card, list[Order]] = defaultdict(list)
        self._movable: list[Order] = []
        self._indirect: list[Order] = []
        circuits = []
        for order, circuit in zip(workload.orders, plan.circuits, strict=True):
            if order.need.ports == (None, None) and (not order.live or order.has_moved(circuit)):
                legs = [
                    attrs.evolve(leg, source_port=None, target_port=None) for leg in circuit.legs
                ]
                circuit = attrs.evolve(circuit, legs=tuple(legs))
                (self._indirect if circuit.stops else self._movable).append(order)
            self._note(order, circuit.legs)
            circuits.append(circuit)
        self._is_movable = {order.index for order in self._movable}
        self.builder = PlanBuilder(self._problem, attrs.evolve(plan, circuits=circuits))

    def go_direct(self) -> None:
        """A service depends on its hubs, so it keeps them only if it needs them."""
        for order in self._indirect:
            wavelengths = self._ready_for(order, self._legs[order.index][0])
            if not order.need.via and self._move(order, self._problem.ring.size, wavelengths):
                self._movable.append(order)
                self._is_movable.add(order.index)

    def shorten_arcs(self) -> None:
        for order in self._movable:
            (leg,) = self._legs[order.index]
            if 2 * self._hops(leg) > self._problem.ring.size and leg.direction is not None:
                self._move(order, self._hops(leg) - 1, self._ready_for(order, leg))

    def delay_cards(self) -> None:
        """Move the first services of a card to others that are needed by then anyway."""
        firsts = {card: self._first_orders(card) for card in list(self._on_card)}
        for card in sorted(firsts, key=lambda card: (self._due(card), len(firsts[card]))):
            first = self._first_orders(card)
            if self._due(card) < max(self._ranks) and not self._is_installed(card):
                for order in first:
                    if order.index not in self._is_movable or not self._leave(order):
                        break

    def _leave(self, order: Order) -> bool:
        (leg,) = self._legs[order.index]
        others = [w for w in self._ready_for(order, leg) if w != leg.wavelength]
        if self._move(order, self._hops(leg), others):
            return True
        for w in others:  # an equal service that is due later can take its place
            for other in self._on_card[w, leg.source]:
                is_later = self._ranks[other.index] > self._ranks[order.index]
                if is_later and other.need == order.need and other.index in self._is_movable:
                    there = self._take_out(other)
                    self._put(other, self._take_out(order))
                    self._put(order, there)
                    return True
        return False

    def _move(self, order: Order, most_hops: int, wavelengths: list[int]) -> bool:
        if not wavelengths or self._context.stopped():
            return False
        old = self._take_out(order)
        leg = next(self._places(order, most_hops, wavelengths), None)
        self._put(order, [leg] if leg else old)
        return leg is not None

    def _places(self, order: Order, most_hops: int, wavelengths: list[int]) -> Iterator[Leg]:
        for w in wavelengths:
            for place in self.builder.places(order, [w]):
                is_same_card = place.card.name == self._design.cards[place.leg.wavelength]
                if (
                    place.leg.wavelength == w
                    and is_same_card
                    and self._hops(place.leg) <= most_hops
                ):
                    yield place.leg

    def _ready_for(self, order: Order, leg: Leg) -> list[int]:
        """The wavelengths whose cards at both ends are there when the service is due."""
        ends = order.need.ends
        common = sorted(self._design.common(*ends), key=lambda w: w != leg.wavelength)
        rank = self._ranks[order.index]
        return [w for w in common if all(self._due((w, site)) <= rank for site in ends)]

    def _hops(self, leg: Leg) -> int:
        return len(leg.spans(self._problem.ring.size))

    def _is_installed(self, card: Card) -> bool:
        installed = self._problem.installed.wavelengths
        return card[0] < len(installed) and card[1] in installed[card[0]]

    def _due(self, card: Card) -> int:
        if self._is_installed(card):
            return -1
        return min((self._ranks[o.index] for o in self._on_card[card]), default=len(self._ranks))

    def _first_orders(self, card: Card) -> list[Order]:
        due = self._due(card)
        return [order for order in self._on_card[card] if self._ranks[order.index] == due]

    def _note(self, order: Order, legs: Sequence[Leg]) -> None:
        self._legs[order.index] = legs
        for card in _cards_of(legs):
            self._on_card[card].append(order)

    def _put(self, order: Order, legs: Sequence[Leg]) -> None:
        names = self._design.cards
        first, *others = (Place(leg, self._problem.card(names[leg.wavelength])) for leg in legs)
        self.builder.place(order, attrs.evolve(first, further=tuple(others)))
        self._note(order, legs)

    def _take_out(self, order: Order) -> Sequence[Leg]:
        self.builder.remove(order)
        legs = self._legs.pop(order.index)
        for card in _cards_of(legs):
            self._on_card[card] = [other for other in self._on_card[card] if other is not order]
        return legs


def _cards_of(legs: Sequence[Leg]) -> set[Card]:
    return {(leg.wavelength, site) for leg in legs for site in (leg.source, leg.target)}
