"""The plain model for whole services: counts by wavelength, card and way, within each span."""

from collections import Counter, defaultdict
from math import ceil

from ortools.sat.python import cp_model

from groomkit import Capacity, Card, Context, Design, Direction, Leg, Need, Row, Workload
from groomkit_cpsat.solving import WORK_WITHOUT_LIMIT, new_solver

PRICE_SCALE = 10_000  # prices have at most four decimals
Group = dict[Need, cp_model.IntVar]
"""Needs that draw on the same slots, each with its count on one wavelength and way."""


class ServicesModel:
    """It holds the cards' rows. The checker then looks for the slots themselves.

    Optics are left out: they cost the same in every plan, and the core adds them.
    """

    def __init__(self, workload: Workload, wavelengths: int) -> None:
        self.model = cp_model.CpModel()
        self._workload = workload
        self._nodes = range(workload.problem.ring.size)
        self._installed = workload.problem.installed.padded(wavelengths)
        self._placed: dict[Need, list[cp_model.IntVar]] = defaultdict(list)
        self._costs: list[cp_model.LinearExpr | int] = []
        self._new_cards: dict[int, list[tuple[Card, cp_model.IntVar]]] = defaultdict(list)
        self._exclusive: dict[tuple[int, str, int], list[cp_model.IntVar]] = defaultdict(list)
        """By diverse group: its services on each wavelength, and on each span."""
        self.sites = [self._wavelength(wavelength) for wavelength in range(wavelengths)]
        """By wavelength and capacity: whether each site has that card."""
        for need, count in workload.counts.items():
            self.model.add(sum(self._placed[need]) == count)
        for counts in self._exclusive.values():
            self.model.add(sum(counts) <= 1)
        if workload.shelving is not None:
            for site in self._nodes:
                self._add_shelves(site)
        self.model.minimize(sum(self._costs))

    def _wavelength(self, wavelength: int) -> dict[Capacity, list[cp_model.IntVar]]:
        workload = self._workload
        kept = self._installed.wavelengths[wavelength]
        capacities = [own for own in workload.capacities if own.card.orderable]
        if kept:
            capacities = workload.capacities_of(self._installed.cards[wavelength])
        is_lit = {capacity: self.model.new_bool_var("") for capacity in capacities}
        self.model.add_linear_constraint(sum(is_lit.values()), 1 if kept else 0, 1)
        sites = {}
        for capacity, lit in is_lit.items():
            sites[capacity] = self._cards(capacity, lit, kept)
            self._add_load(wavelength, capacity, lit, sites[capacity])
        return sites

    def _cards(
        self, capacity: Capacity, is_lit: cp_model.IntVar, kept: frozenset[int]
    ) -> list[cp_model.IntVar]:
        card = capacity.card
        has_card = [self.model.new_bool_var("") for _ in self._nodes]
        self.model.add(sum(has_card) <= capacity.most_sites * is_lit)
        self._costs.append(int(card.wavelength_price * PRICE_SCALE) * is_lit)
        self._costs.append(int(card.price * PRICE_SCALE) * sum(has_card))
        for site, has in enumerate(has_card):
            if site in kept:
                self.model.add(has == is_lit)
            elif card.orderable:
                self._new_cards[site].append((card, has))
            else:
                self.model.add(has == 0)
        return has_card

    def _add_load(
        self,
        wavelength: int,
        capacity: Capacity,
        is_lit: cp_model.IntVar,
        has_card: list[cp_model.IntVar],
    ) -> None:
        """The services of one wavelength with this card, within its rows."""
        model = self.model
        counts = self._workload.counts
        sums: dict[tuple[Row, int, int], list[cp_model.LinearExpr]] = defaultdict(list)
        groups: dict[tuple[object, Direction | None], Group] = defaultdict(dict)
        for need in filter(capacity.size, counts):
            if need.wavelength not in (None, wavelength):
                continue
            for way in capacity.ways(need):
                here = model.new_int_var(0, counts[need], "")
                self._placed[need].append(here)
                groups[need.slot_group, way][need] = here
                if need.group is not None:
                    self._exclusive[need.group, "wavelength", wavelength].append(here)
                    for span in self._spans(need, way):
                        self._exclusive[need.group, "span", span].append(here)
                for site in need.ends:
                    model.add(here <= counts[need] * has_card[site])
                for row in capacity.rows[1:]:
                    for end, place in enumerate(need.ends if row.scope == "site" else [0]):
                        sums[row, need.scenario, place].append(row.weight(need, end) * here)
        has_arcs = any(need.is_on_arc for need in counts)
        for (_, way), group in groups.items():
            need = next(iter(group))
            slots = capacity.size(need) * self._shares(group, is_lit)
            for span in self._spans(need, way) if has_arcs else [0]:
                sums[capacity.rows[0], need.scenario, span].append(slots)
        for (row, _, _), terms in sums.items():
            model.add(sum(terms) <= row.limit * is_lit)

    def _spans(self, need: Need, way: Direction | None) -> list[int]:
        return Leg(*need.ends, 0, 0, way).spans(len(self._nodes))

    def _shares(self, group: Group, is_lit: cp_model.IntVar) -> cp_model.IntVar:
        """How many of a group's services need slots of their own: one of 21 E1s does."""
        need = next(iter(group))
        if need.sharing == 1:
            return group[need]
        shares = self.model.new_int_var(0, sum(self._workload.counts[own] for own in group), "")
        self.model.add(sum(group.values()) <= need.sharing * shares)
        pinned = {own.slots for own in group if own.slots and len(own.ways) == 1}
        self.model.add(shares >= len(pinned) * is_lit)
        return shares

    def _add_shelves(self, site: int) -> None:
        """Where widths do not divide the shelves, the core may need more than these rows do."""
        shelving = self._workload.shelving
        assert shelving is not None
        bought = {own: self.model.new_int_var(0, len(self.sites), "") for own in shelving.shelves}
        self._costs += [int(own.price * PRICE_SCALE) * count for own, count in bought.items()]
        for divisor in shelving.divisors:
            needed = sum(card.width // divisor * has for card, has in self._new_cards[site])
            room = sum(own.width // divisor * count for own, count in bought.items())
            self.model.add(needed <= shelving.room(site, divisor) + room)


class _Solutions(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: ServicesModel, fixed: int) -> None:
        """The first `fixed` wavelengths keep their numbers, even if some are dark."""
        super().__init__()
        self._model = model
        self._fixed = fixed
        self.designs: list[Design] = []

    def on_solution_callback(self) -> None:
        found = [self._card_and_sites(choices) for choices in self._model.sites]
        found = [own for wavelength, own in enumerate(found) if own[1] or wavelength < self._fixed]
        self.designs.append(Design([sites for _, sites in found], cards=[c for c, _ in found]))

    def _card_and_sites(
        self, choices: dict[Capacity, list[cp_model.IntVar]]
    ) -> tuple[str | None, list[int]]:
        for capacity, has_card in choices.items():
            if sites := [node for node, has in enumerate(has_card) if self.value(has)]:
                return capacity.card.name, sites
        return None, []


def usual_wavelengths(workload: Workload) -> int:
    """Enough for the heaviest scenario on the largest card, and two more for each site."""
    largest = max(workload.capacities, key=lambda capacity: capacity.slots)
    slots = Counter[int]()
    for need, count in workload.counts.items():
        slots[need.scenario] += ceil(count / need.sharing) * (largest.size(need) or largest.slots)
    return ceil(max(slots.values(), default=0) / largest.slots) + 2 * workload.problem.ring.size


def solve(workload: Workload, context: Context) -> None:
    """Offer the cheapest of the solver's designs for which a slot plan is then found."""
    pins = [need.wavelength + 1 for need in workload.counts if need.wavelength is not None]
    fixed = max([len(workload.problem.installed.wavelengths), *pins])
    wavelengths = min(fixed + usual_wavelengths(workload), context.wavelengths[-1])
    model = ServicesModel(workload, wavelengths)
    solutions = _Solutions(model, fixed)
    new_solver(context.share(0.98), WORK_WITHOUT_LIMIT).solve(model.model, solutions)
    for design in reversed(solutions.designs):
        if context.offer(design).feasible or context.stopped():
            break
