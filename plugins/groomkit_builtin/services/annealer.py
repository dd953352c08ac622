"""The Python side of the compiled search. This module loads the kernels, so import it late."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cache
from itertools import compress

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit import Design, Need, Order, Plan, Service, make_problem
from groomkit_builtin.routing.kernels import slot_assignment
from groomkit_builtin.services.kernels import loads, ruin_and_recreate
from groomkit_builtin.services.kernels.wavelength_runs import STEP, Scratch, assign_slots
from groomkit_builtin.services.plans import Choice, Runs, Spot, choices_of, plan_from
from groomkit_builtin.services.tariff import Tariff, cards_on_sale
from groomkit_builtin.services.units import ARCS, WAYS, Units
from groomkit_builtin.support.bits import word_of
from groomkit_builtin.support.compiler import Record, new_record
from groomkit_builtin.support.handles import handle_of

MOST_REMOVED, MORE_FOR_EACH_SCENARIO = 200, 20
CALL_WORK = 20_000
WORK_PER_SQUARED_UNIT = 30_000  # of one cooling
TOLL = 0.3  # the most for a change of wavelength
STARS = 12  # of 100 moves


@attrs.frozen(eq=False)
class Layout:
    """A plan without its slots, as the kernels hold it."""

    places: NDArray[np.int32]
    """For each leg its wavelength, or -1 if it is not in use; 1 if it goes counterclockwise; and
    its two ends, which only a spare leg needs."""
    cards: Sequence[int] = ()
    """For each wavelength its place in `Workload.capacities`. Default: the cheapest."""
    switches: frozenset[int] = frozenset()
    """The hubs with a cross-connect, besides those that are installed."""
    pools: Record = None
    """With a reserve: as `Loads.pools`."""


class Annealer:
    """One plan under change. With `fixed`, it only packs the services onto that design."""

    def __init__(
        self, units: Units, tariff: Tariff, wavelengths: int, seed: int, fixed: Design | None = None
    ) -> None:
        self.units = units
        scenarios = len(units.workload.scenarios)
        shared_cells = len(units.shared_kinds) * units.nodes**2
        self._loads = loads.Loads(
            units.legs.copy(),
            np.zeros(wavelengths + 1, loads.WAVELENGTH),
            tariff.cards.copy(),
            tariff.new_sites(),
            units.terms,
            units.allowing,
            np.zeros((wavelengths, scenarios, units.meters.cells), np.int32),
            np.full((wavelengths + 1, scenarios), -1, np.int32),
            np.zeros((wavelengths, scenarios, shared_cells), loads.SHARERS),
            units.sizes,
            units.starts,
            units.nodes,
            scenarios,
            units.no_terms,
            np.zeros((wavelengths, len(units.workload.reserve_needs)), loads.POOL),
            len(units.workload.reserve_needs),
        )
        self._tariff = tariff
        self._switches = self.favoured = frozenset[int]()
        self._scratch = _new_scratch(units, wavelengths)
        self._handles = handle_of(self._loads), handle_of(self._scratch)
        cards = tariff.cards
        self.state = state = new_record(ruin_and_recreate.ANNEALER)
        state.random = seed
        state.units = len(units)
        state.may_add = fixed is None
        state.has_long_runs = (units.legs["run"] > 1).any()
        state.most_removed = MOST_REMOVED + MORE_FOR_EACH_SCENARIO * (scenarios - 1)
        state.best_cost = loads.NO_PRICE
        state.enough = -1
        state.lowest_price = cards["stock_price"].min()
        state.step = 0.5
        state.move_price = 1.0
        state.moves = state.insertions = 1
        dearest = int((cards["lighting"] + units.nodes * cards["estimate"]).max())
        self.unplaced_penalty = 3 * dearest + 3 * tariff.dearest_shelf + 3
        legs = self._loads.legs
        urgency = 1 + 2 * legs["weight"] + 4 * ((legs["pin"] >= 0) | (legs["is_direct"] == 0))
        legs["patch_price"][: len(units)] = tariff.patch_prices(units)
        legs["penalty"] = self.unplaced_penalty * urgency
        self._install(fixed or units.workload.problem.installed)
        state.switches = word_of(tariff.installed_switches)
        if fixed is not None:
            state.switches = word_of(units.workload.cross_connects_in(fixed))
            self.favour(units.workload.problem.hub_sites)
        waiting = _no_places(units)
        waiting[: len(units), 0] = wavelengths
        ruin_and_recreate.set_places(state, self._handles[0], waiting)

    def favour(self, hubs: Collection[int], *, explores: bool = False) -> None:
        """Let services change wavelength there and, if it `explores`, at times at other hubs."""
        self.favoured = frozenset(hubs)
        self.state.favoured_hubs = word_of(hubs)
        self.state.explores = explores

    def _buy_switches(self, switches: frozenset[int]) -> None:
        """A cross-connect is paid for whether it is used or not."""
        sites = self._loads.sites
        for site in switches ^ self._switches:
            sign = 1 if site in switches else -1
            rows = np.arange(sites.divisors)
            before = sites.shelf_prices[site, rows, sites.shelf_loads[site]].max(initial=0)
            sites.shelf_loads[site] += sign * np.array(self._tariff.switch_weights(site), np.int32)
            after = sites.shelf_prices[site, rows, sites.shelf_loads[site]].max(initial=0)
            self.state.cost += sign * self._tariff.switch_price(site) + after - before
        if switches != self._switches:  # a record does not say which it had
            self.state.best_cost = loads.NO_PRICE
        self._switches = switches
        self.state.switches = word_of(switches | self._tariff.installed_switches)

    def _install(self, design: Design) -> None:
        workload = self.units.workload
        wavelengths = self._loads.wavelengths
        wavelengths["card"] = wavelengths["preferred_card"] = wavelengths["holding"] = -1
        wavelengths["allowed"] = cards_on_sale(workload)
        lit = zip(wavelengths, design.wavelengths, design.cards, strict=False)
        for wavelength, sites, name in lit:
            if sites:
                own = [workload.capacities.index(each) for each in workload.capacities_of(name)]
                card = self._loads.cards[own[0]]
                wavelength["sites"] = wavelength["installed"] = word_of(sites)
                wavelength["card"] = own[0]
                wavelength["allowed"] = word_of(own)
                wavelength["estimate"] = card["lighting"] + len(sites) * card["estimate"]
                wavelength["is_closed"] = not workload.problem.card(name).orderable
        if not self.state.may_add:  # whether the design keeps to its limits is not asked here
            wavelengths["is_closed"] = True
            self._loads.cards["sites"] = self.units.nodes

    def anneal(self, work: int) -> int:
        """Returns the work that it did."""
        before = int(self.state.work)
        self._run(work)
        return int(self.state.work) - before + CALL_WORK

    def _run(self, work: int) -> None:
        ruin_and_recreate.anneal(self.state, *self._handles, work)

    def set_scale(self, price: float) -> None:
        """Of the average card, which the soft prices of the search are shares of."""
        self.state.most_toll = TOLL * price
        self.state.stars = STARS

    @property
    def cooling_work(self) -> float:
        return WORK_PER_SQUARED_UNIT * len(self.units) ** 2

    @property
    def is_building(self) -> bool:
        """Whether some units have not yet had their first turn."""
        return bool(self.state.built < len(self.units))

    @property
    def has_plan(self) -> bool:
        return bool(self.state.best_cost < loads.NO_PRICE)

    @property
    def best(self) -> Layout:
        scratch = self._scratch
        return Layout(scratch.best_places.copy(), scratch.best_cards.tolist(), self._switches)

    def layout_for(self, plan: Plan) -> Layout | None:
        return self.layout_of(choices_of(self.units.workload, plan), plan.cards)

    def layout_of(self, choices: Sequence[Choice], cards: Sequence[str | None] = ()) -> Layout:
        """From the place of each order, and the card of each wavelength."""
        units = self.units
        places = _no_places(units)
        capacities = [-1] * len(self._scratch.best_cards)
        switches = set[int]()
        for unit, orders in enumerate(units.members):
            choice = choices[orders[0].index]
            first = units.legs["chain"][unit] if choice[1:] else unit
            home = units.legs["home"][unit]
            if home >= 0 and choice[0][0] == units.needs[home][0]:
                first = home
            for leg, (need, (wavelength, way)) in enumerate(choice, first):
                places[leg] = wavelength, WAYS[way], *need.ends
                switches.update(compress(need.ends, need.switched))
                if cards:
                    capacity = units.workload.capacity(cards[wavelength], way)
                    capacities[wavelength] = units.workload.capacities.index(capacity)
        return Layout(places, capacities, frozenset(switches) - self._tariff.installed_switches)

    def set_switches(self, switches: frozenset[int]) -> None:
        """Services that ran through a cross-connect that is now gone wait for another place."""
        if switches == self._switches:
            return
        legs = self._loads.legs
        places = np.stack([legs[name] for name in ("wavelength", "way", "first", "second")], 1)
        is_gone = np.isin(places[:, 2:], list(self._switches - switches)) & (legs["switched"] > 0)
        lost = legs["unit"][(places[:, 0] >= 0) & is_gone.any(axis=1)]
        places[np.isin(legs["unit"], lost), 0] = -1
        places[lost, 0] = len(self._scratch.best_cards)
        self._buy_switches(switches)
        ruin_and_recreate.set_places(self.state, self._handles[0], places)

    def set_layout(self, layout: Layout) -> None:
        sites = self._loads.sites
        wavelengths = self._loads.wavelengths
        if sites.divisors or sites.has_stock:  # else the cheapest card is always the best
            wavelengths["preferred_card"][: len(layout.cards)] = layout.cards
        if self.state.may_add:
            self._buy_switches(layout.switches)
        ruin_and_recreate.set_places(self.state, self._handles[0], layout.places)
        self.state.built = len(self.units)

    def plan(self, layout: Layout) -> Plan | None:
        """The plan, if the cards hold this layout and slots are found for it."""
        self.set_layout(layout)
        units = self.units
        choices: dict[int, list[tuple[Need, Spot]]] = defaultdict(list)
        groups: dict[int, tuple[object, Spot]] = {}
        for leg in np.flatnonzero(layout.places[:, 0] >= 0).tolist():
            orders = units.members[units.legs["unit"][leg]]
            needs = units.needs[leg] if leg < len(units.needs) else self._spare_needs(leg, orders)
            wavelength, way = layout.places[leg, :2].tolist()
            spot = wavelength, ARCS[way] if needs[0].is_on_arc else None
            groups[leg] = needs[0].slot_group, spot
            for order, need in zip(orders, needs, strict=True):
                choices[order.index].append((need, spot))
        if (runs := self._runs(groups)) is None:
            return None
        capacities = units.workload.capacities
        cards = self._loads.wavelengths["card"][:-1].tolist()
        names = [capacities[card].card.name if card >= 0 else None for card in cards]
        return plan_from(units.workload, names, [choices[i] for i in sorted(choices)], runs)

    def _spare_needs(self, leg: int, orders: Sequence[Order]) -> list[Need]:
        own = self._loads.legs[leg]
        direct = self.units.needs[own["unit"]][0]
        first, second = map(bool, own["switched"])
        ends = int(own["first"]), int(own["second"])
        ways = (ARCS[own["way"]],) if direct.is_on_arc else direct.ways
        return [attrs.evolve(direct, ends=ends, ways=ways, switched=(first, second))] * len(orders)

    def _runs(self, groups: dict[int, tuple[object, Spot]]) -> Runs | None:
        runs: Runs = defaultdict(list)
        for wavelength, scenario in np.argwhere(self._loads.heads[:-1] >= 0).tolist():
            if self._loads.wavelengths["card"][wavelength] < 0:
                return None
            if (count := assign_slots(*self._handles, wavelength, scenario)) < 0:
                return None
            for leg, slot in self._scratch.runs[["leg", "slot"]][:count].tolist():
                if leg in groups:  # and not a pool, which takes what the services leave
                    runs[groups[leg]].append(slot)
        return runs


def _no_places(units: Units) -> NDArray[np.int32]:
    return np.full((len(units.legs), 4), [-1, 0, 0, 0], np.int32)


def _new_scratch(units: Units, wavelengths: int) -> Scratch:
    slots = max(capacity.slots for capacity in units.workload.capacities)
    runs = np.zeros(slots * units.nodes, slot_assignment.RUN)
    runs["ways"] = 1
    legs = len(units.legs)
    return Scratch(
        np.zeros(1, slot_assignment.ASSIGNER),
        slot_assignment.new_board(1, slots, units.nodes, len(runs)),
        runs,
        order=np.zeros(legs, np.int32),
        removed=np.zeros(len(units), np.int32),
        touched=np.zeros(wavelengths + 1, np.int32),
        log=np.zeros(2 * legs, STEP),
        best_places=_no_places(units),
        best_pools=np.zeros((wavelengths, len(units.workload.reserve_needs)), loads.POOL),
        best_cards=np.zeros(wavelengths, np.int32),
        checked=np.zeros((wavelengths, len(units.workload.scenarios)), np.int64),
    )


@cache
def load() -> None:
    """Compile the kernels, or read them from the cache."""
    workload = make_problem([Service("A", "B", "1GE")], line="OTU2").workload
    assert workload is not None
    units = Units(workload)
    annealer = Annealer(units, Tariff(units, 1), 1, 0)
    annealer.anneal(1)
    annealer.plan(annealer.best)
