"""What a priced problem offers a strategy: its services one by one, and what its cards hold."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

import attrs

from groomkit.contracts import plan_check, plan_details
from groomkit.contracts.capacity import Capacity
from groomkit.contracts.client_ports import require_own_ports
from groomkit.contracts.cross_connects import cross_connect_for, cross_connect_sites
from groomkit.contracts.features import HUBS, LIVE_SERVICES
from groomkit.contracts.fittings import as_fittings, fitted, fitted_from_stock, items_of, stock_of
from groomkit.contracts.live_services import matched
from groomkit.contracts.optics import Ends, optic_for, optics_in_use
from groomkit.contracts.orders import orders_of, pins_in, reserve_needs_of
from groomkit.contracts.racks import Turns, shelving_of
from groomkit.contracts.routes import kept_apart
from groomkit.contracts.shelving import Shelving
from groomkit.errors import InputError
from groomkit.model.dates import InServiceDate, dates_of
from groomkit.model.design import Design
from groomkit.model.item import SHELF, Fitting, Item
from groomkit.model.order import Need, Order
from groomkit.model.plan import Plan, PlanError
from groomkit.model.reserve_pool import ReservePool
from groomkit.model.routing import Circuit, Direction, Routing
from groomkit.model.service import Service
from groomkit.model.service_kinds import ServiceKind
from groomkit.model.wavelength_names import names_with_pins, place_of, with_names

if TYPE_CHECKING:
    from groomkit.contracts.problem import Problem


@attrs.frozen(slots=False, eq=False)
class Workload:
    """The services of a priced problem, and the rules for placing them; see `Problem.workload`.

    Examples
    --------
    >>> problem = groomkit.make_problem([groomkit.Service("A", "B", "1GE", 2)], line="OTU2")
    >>> [str(order) for order in problem.workload.orders]
    ['the 1GE A-B', 'the 1GE A-B']
    """

    problem: "Problem" = attrs.field(repr=False)
    rows: Sequence[tuple[Service, ServiceKind]] = attrs.field(repr=False)
    """The list's rows, each with the kind that gives its size."""
    wavelength_names: Sequence[str] = ()
    """The names by which a row may be pinned."""
    _by_name: dict[str | None, list[Capacity]] = attrs.field(factory=dict, init=False, repr=False)
    _proved: list[tuple[Design, Plan]] = attrs.field(factory=list, init=False, repr=False)
    """The last design whose plan was checked, since each is asked about several times."""

    @cached_property
    def scenarios(self) -> tuple[str, ...]:
        """Their labels, in the order of the list."""
        labels = tuple(dict.fromkeys(service.scenario or "" for service, _ in self.rows))
        return labels or (("1",) if self.problem.reserves else ())

    @cached_property
    def reserve_needs(self) -> tuple[Need, ...]:
        """For each reserve: what one order needs, all the way round and between any two sites."""
        return tuple(reserve_needs_of(self.problem))

    def need_of(self, pool: ReservePool) -> Need:
        """What each order needs in a pool. Raises `PlanError` if it is for no reserve."""
        for reserve, need in zip(self.problem.reserves, self.reserve_needs, strict=True):
            if pool.service in (reserve.service, need.kind.name):
                return attrs.evolve(need, scenario=pool.scenario, ways=(pool.direction,))
        raise PlanError(f"it has a pool for {pool.service!r:.30}, and there is no such reserve")

    @cached_property
    def pins(self) -> dict[str, int | None]:
        """Each cell that holds a row to a wavelength, with that wavelength if there is one."""
        return {pin: place_of(pin, self.wavelength_names) for pin in pins_in(self.rows)}

    @property
    def orders(self) -> tuple[Order, ...]:
        """Every service of every scenario."""
        return self._matched[0]

    @property
    def left_out(self) -> tuple[Circuit, ...]:
        """The live services that are not in the list, and so have ceased."""
        return self._matched[1]

    @cached_property
    def _matched(self) -> tuple[tuple[Order, ...], tuple[Circuit, ...]]:
        orders = kept_apart(list(orders_of(self)), self.problem)
        left_out: list[Circuit] = []
        if self.problem.live or self.problem.later.circuits:
            orders, left_out = matched(self, orders)
            kept_apart(orders, self.problem)  # where they are live, they may share a span
        require_own_ports(orders, self.problem.ring.nodes)
        return tuple(orders), tuple(left_out)

    @cached_property
    def counts(self) -> Counter[Need]:
        """How many orders have each need."""
        return Counter(order.need for order in self.orders)

    @cached_property
    def free_counts(self) -> Counter[Need]:
        """As `counts`, without any pin. Needs that could share a slot are one. It is for bounds."""
        counts = Counter[Need]()
        for order in orders_of(self, with_pins=False):
            need = order.need
            if need.sharing > 1 and need.is_on_arc:
                need = attrs.evolve(need, is_protected=False)
            counts[need] += 1
        return counts

    @cached_property
    def new_counts(self) -> Counter[Need]:
        """As `counts`, for services with no live place: free to take any wavelength, and direct."""
        free = orders_of(self, with_pins=False)
        if not (self.problem.features & {LIVE_SERVICES, HUBS}):
            return Counter(order.need for order in free)
        return Counter(
            attrs.evolve(own.need, ways=order.need.ways, group=order.need.group, hubs=(), via=())
            for own, order in zip(free, self.orders, strict=True)
            if order.home is None
        )

    @cached_property
    def capacities(self) -> tuple[Capacity, ...]:
        """What each card of the price list can hold."""
        kinds = [*(kind for _, kind in self.rows), *(need.kind for need in self.reserve_needs)]
        return tuple(Capacity.all_of(self.problem, dict.fromkeys(kinds)))

    def capacities_of(self, name: str | None) -> list[Capacity]:
        """Those of the card with this name: one, or two if it has a single line port."""
        if name not in self._by_name:
            card = self.problem.card(name)
            self._by_name[name] = [own for own in self.capacities if own.card is card]
        return self._by_name[name]

    def capacity(self, name: str | None, direction: Direction | None = None) -> Capacity:
        """That of the card with this name, facing that way if it has a single line port."""
        own = self.capacities_of(name)
        return own[-1] if own[-1].direction == direction else own[0]

    @cached_property
    def shelving(self) -> Shelving | None:
        """What the shelves can hold beside the installed cards. None without shelves."""
        problem = self.problem
        stock = [own for own in problem.stock or () if problem.item(own.item).kind == SHELF]
        return shelving_of(problem, problem.installed, [*problem.installed.fittings, *stock])

    @cached_property
    def ends(self) -> Ends:
        """The client ports that the services take, by site, scenario and kind."""
        ends = Ends()
        for need, count in self.free_counts.items():
            for site in need.ends:
                ends[site, need.scenario, need.kind] += count
        return ends

    def ends_in(self, design: Design) -> Ends:
        """`ends`, and those of the patches in the design's plan."""
        with suppress(PlanError, InputError):
            if self.problem.hubs and (plan := self.for_design(design).plan_of(design)):
                return self._ends_of(plan)
        return self.ends

    def _ends_of(self, plan: Plan) -> Ends:
        ends = self.ends.copy()
        for order, circuit in zip(self.orders, plan.circuits, strict=True):
            for site in circuit.patches:
                ends[site, order.need.scenario, order.need.kind] += 2
        return ends

    def optic(self, kind: ServiceKind) -> Item | None:
        """The cheapest that is sold for a client port of that kind."""
        return optic_for(self.problem, kind)

    def cross_connect(self, site: int) -> Item | None:
        """The one that a hub has or is offered, or else the cheapest that is sold."""
        return cross_connect_for(self.problem, site)

    def cross_connects_in(self, design: Design) -> frozenset[int]:
        """The sites at which a design has a cross-connect."""
        return cross_connect_sites(self.problem, design)

    def fitted(self, design: Design) -> Design:
        """The design with the installed shelves and optics, and the cheapest others needed."""
        if not self.problem.items:
            return design
        return self._fitted(design, self.problem.installed.fittings, self.ends_in(design), {})

    def _fitted(self, design: Design, base: Sequence[Fitting], ends: Ends, turns: Turns) -> Design:
        if self.problem.stock is not None:
            return fitted_from_stock(self.problem, design, ends, turns)
        return fitted(self.problem, design, base, ends, turns)

    def optics_in_use(self, design: Design) -> Counter[tuple[int, int, ServiceKind, str]]:
        """`ends_in` a design, each with the name of the design's optic that serves it."""
        return optics_in_use(self.problem, self.ends_in(design), stock_of(design.fittings))

    def missing(self, design: Design) -> tuple[Fitting, ...]:
        """The cards and other items of a design that `Problem.stock` lacks."""
        return as_fittings(items_of(design) - stock_of(self.problem.stock or ()))

    def needless(self, design: Design) -> tuple[Fitting, ...]:
        """Those of `Problem.stock` that a design does not use."""
        return as_fittings(stock_of(self.problem.stock or ()) - items_of(design))

    def for_design(self, design: Design) -> "Workload":
        """This workload, with its pins read by the names that a design gives its wavelengths."""
        if not (self.pins and design.wavelength_names):
            return self
        names = names_with_pins(design, self.pins)
        places = {pin: place_of(pin, names) for pin in self.pins}
        # A proposal has the installed names, and perhaps none yet for its new wavelengths.
        own = design.wavelength_names
        if own == list(self.wavelength_names[: len(own)]):
            places = {pin: place for pin, place in places.items() if place is not None}
        if places.items() <= self.pins.items():
            return self
        return attrs.evolve(self, wavelength_names=names)

    def design_of(self, plan: Plan, base: Design | None = None) -> Design:
        """The design that a plan needs, with the plan saved in it.

        Parameters
        ----------
        plan
            Ports that it leaves as None are chosen here.
        base
            Equipment that stays even where the plan does not use it. Default: what is installed.

        Raises
        ------
        PlanError
            With the service and the cause, if the plan breaks a rule.
        """
        design, plan = plan_check.checked(self, plan, base or self.problem.installed)
        if self.problem.items:
            ends = self._ends_of(plan)
            design = self._fitted(design, design.fittings, ends, first_turns(self, plan))
        if base is None:
            design = with_names(design, self.wavelength_names, self.problem.installed, self.pins)
        design = plan_details.with_plan(design, plan)
        if self.problem.reserves:  # else those of a kept plan stay, for the orders still to come
            design = plan_details.with_pools(design, plan.pools, self)
        self._proved[:] = [(design, plan)]
        return design

    def plan_of(self, design: Design) -> Plan | None:
        """The plan that is saved in a design, or None if it has none.

        Raises `PlanError` if that plan does not carry these services on this design.
        """
        for known, plan in self._proved:
            if known == design:
                return plan
        if (saved := plan_details.saved_plan(design, self.orders)) is None:
            return None
        needed, plan = plan_check.checked(self, saved, design)
        if needed.fittings != design.fittings:
            raise PlanError("it lacks a cross-connect that a live service runs through")
        if needed.wavelengths != design.wavelengths:
            for order, circuit in zip(self.orders, plan.circuits, strict=True):
                for leg in circuit.legs:
                    if leg.wavelength not in design.common(leg.source, leg.target):
                        number = leg.wavelength + 1
                        raise PlanError(
                            f"{order}: one of its ends has no card on wavelength {number}"
                        )
        if self.problem.reserves:
            with suppress(PlanError):  # the checker looks for others
                pooled = attrs.evolve(saved, pools=self.pools_in(design))
                needed, pooled = plan_check.checked(self, pooled, design)
                plan = pooled if needed.wavelengths == design.wavelengths else plan
        self._proved[:] = [(design, plan)]
        return plan

    def pools_in(self, design: Design) -> tuple[ReservePool, ...]:
        """Those that are saved in a design, unchecked. Later orders may have taken part of them."""
        return plan_details.saved_pools(design, self)

    @cached_property
    def dates(self) -> list[InServiceDate | None]:
        """For each order, when its equipment is needed. None is at once, or live already.

        Raises `InputError` if the order of the dates is in doubt.
        """
        waiting = [order.service for order in self.orders if order.live is None]
        known = dates_of(waiting, earliest=self.problem.as_of)
        first = known.get(self.problem.as_of or "")
        return [
            first if order.live else known.get(order.service.date or "", first)
            for order in self.orders
        ]

    def routings(self, plan: Plan) -> dict[str, Routing]:
        """A plan's circuits by scenario, as `Verdict.plan` and `route` give them."""
        circuits: list[list[Circuit]] = [[] for _ in self.scenarios]
        for order, circuit in zip(self.orders, plan.circuits, strict=True):
            circuits[order.need.scenario].append(circuit)
        return {
            label: Routing(tuple(own)) for label, own in zip(self.scenarios, circuits, strict=True)
        }


def first_turns(workload: Workload, plan: Plan) -> Turns:
    """By wavelength and site, the rank of the first date that needs the card there."""
    turns: dict[tuple[int | None, int], int] = {}
    with suppress(InputError):  # an older file's dates may have no clear order
        for circuit, date in zip(plan.circuits, workload.dates, strict=True):
            rank = -1 if date is None else date.rank
            for key in circuit.equipment():
                turns[key] = min(rank, turns.get(key, rank))
    return turns
