"""Working out a design's bill of materials, and what its plan leaves spare."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

import attrs

from groomkit.contracts.fittings import stock_of
from groomkit.contracts.optics import Ends, optics_for
from groomkit.contracts.problem import Problem
from groomkit.errors import InputError
from groomkit.model.bill import CARD, WAVELENGTH, Bill, BillRow, Spare, earliest
from groomkit.model.dates import InServiceDate, dates_of
from groomkit.model.design import Design
from groomkit.model.item import OPTIC, SHELF
from groomkit.model.reserve_pool import ReservePool
from groomkit.model.routing import Circuit, Direction, Routing

Routings = Mapping[str, Routing]
"""By scenario. Empty for a design without a slot plan."""
Dated = tuple[Circuit, InServiceDate | None]
Dates = dict[tuple[int | None, str | None], InServiceDate | None]
"""The first date that needs each wavelength (with no site), its card at each site, and each
cross-connect (with no wavelength)."""


def bill_of(problem: Problem, design: Design, plan: Routings) -> Bill:
    why_undated = None
    try:
        dated = _dated_circuits(problem, design, plan)
    except InputError as doubt:  # such a list is refused, but an older design file may hold one
        why_undated = str(doubt)
        dated = []
    needs = defaultdict[tuple[int | None, str | None], set[InServiceDate | None]](set)
    for circuit, date in dated:
        for wavelength, site in circuit.equipment():
            needs[wavelength, None].add(date)
            needs[wavelength, problem.ring.nodes[site]].add(date)
    dates = {place: earliest(own) for place, own in needs.items()}
    rows = [*_rows(problem, design, dates), *_shelf_rows(problem, design, dates)]
    rows = list(_in_place(problem, design, plan, rows))
    optics = _optic_rows(problem, design, dated)
    rows += sorted(optics, key=lambda row: (problem.ring.index(row.site or ""), row.item))
    return Bill(rows, currency=problem.currency, why_undated=why_undated)


def _in_place(
    problem: Problem, design: Design, plan: Routings, rows: list[BillRow]
) -> Iterator[BillRow]:
    """The rows with each shelf's number, and each card's slot and the way that it faces."""
    nodes = problem.ring.nodes
    shelves = Counter[str | None]()
    slots: dict[tuple[str | None, int | None], tuple[int, int]] = {}
    for fitting in design.fittings:
        if problem.item(fitting.item).kind == SHELF:
            site = nodes[fitting.site]
            slots |= {(site, w): (shelves[site], slot) for slot, w in fitting.slots}
            shelves[site] += fitting.quantity
    ways = _ways_faced(problem, design, plan)
    shelves.clear()
    for row in rows:
        if row.kind == SHELF:
            yield attrs.evolve(row, shelf=shelves[row.site])
            shelves[row.site] += 1
        else:
            shelf, slot = slots.get((row.site, row.wavelength), (None, None))
            faces = ways.get((row.site, row.wavelength))
            yield attrs.evolve(row, shelf=shelf, slot=slot, faces=faces)


def _ways_faced(
    problem: Problem, design: Design, plan: Routings
) -> dict[tuple[str | None, int | None], Direction | None]:
    """By site and wavelength, for cards with one line port. All their legs take one arc."""
    circuits = (circuit for routing in plan.values() for circuit in routing.circuits)
    legs = {leg.wavelength: leg for circuit in circuits for leg in circuit.legs}
    return {
        (problem.ring.nodes[leg.source], wavelength): leg.direction
        for wavelength, there in legs.items()
        if problem.cards and problem.card(design.cards[wavelength]).line_ports == 1
        for leg in (there, there.reversed())
    }


def _dated_circuits(problem: Problem, design: Design, plan: Routings) -> list[Dated]:
    circuits = [circuit for routing in plan.values() for circuit in routing.circuits]
    workload = problem.workload and problem.workload.for_design(design)
    if workload and circuits and (problem.live or problem.as_of):
        orders = sorted(workload.orders, key=lambda order: order.need.scenario)
        return [(c, workload.dates[order.index]) for c, order in zip(circuits, orders, strict=True)]
    known = dates_of(circuit.service for circuit in circuits if circuit.service)
    return [(c, known.get(c.service.date or "") if c.service else None) for c in circuits]


def fitting_row(problem: Problem, site: int, name: str, quantity: int) -> BillRow:
    item = problem.item(name)
    return BillRow(
        item=item.name,
        kind=item.kind,
        site=problem.ring.nodes[site],
        wavelength=None,
        quantity=quantity,
        price=item.price,
        part=item.part,
        description=item.description,
    )


def _shelf_rows(problem: Problem, design: Design, dates: Dates) -> Iterator[BillRow]:
    """One for each shelf and cross-connect. A new shelf is bought with the first thing in it."""
    installed = stock_of(problem.installed.fittings)
    for fitting in design.fittings:
        if problem.item(fitting.item).kind != OPTIC:
            for _ in range(fitting.quantity):
                row = fitting_row(problem, fitting.site, fitting.item, 1)
                installed[fitting.site, fitting.item] -= 1
                if installed[fitting.site, fitting.item] >= 0:
                    yield attrs.evolve(row, is_installed=True)
                else:
                    held = [w for _, w in fitting.slots] if row.kind == SHELF else [None]
                    due = (dates.get((wavelength, row.site)) for wavelength in held)
                    yield attrs.evolve(row, date=earliest(due))


def _optic_rows(problem: Problem, design: Design, dated: list[Dated]) -> Iterator[BillRow]:
    """The installed ones, and then those that each date adds."""
    left = stock_of(own for own in design.fittings if problem.item(own.item).kind == OPTIC)
    at_hand = stock_of(problem.installed.fittings)
    for key, count in (left & at_hand).items():
        yield attrs.evolve(fitting_row(problem, *key, count), is_installed=True)
    owned = left & at_hand
    if problem.workload is not None and dated and left - owned:
        orders = sorted(problem.workload.for_design(design).orders, key=lambda o: o.need.scenario)
        by_date = defaultdict(list)
        for order, (circuit, date) in zip(orders, dated, strict=True):
            for site in (*order.need.ends, *circuit.patches, *circuit.patches):
                by_date[date].append((site, order.need.scenario, order.need.kind))
        ends = Ends()
        for date in sorted(by_date, key=lambda date: -1 if date is None else date.rank):
            ends.update(by_date[date])
            due = (optics_for(problem, ends, at_hand) & left) - owned
            owned += due
            for key, count in due.items():
                yield attrs.evolve(fitting_row(problem, *key, count), date=date)
    for key, count in (left - owned).items():
        yield fitting_row(problem, *key, count)


def _rows(problem: Problem, design: Design, dates: Dates) -> Iterator[BillRow]:
    installed = problem.installed
    before = installed.padded(len(design.wavelengths)).wavelengths
    is_tunable = any(design.tunable_adms)

    def row(site: str | None, wavelength: int | None, is_old: bool, quantity: int = 1) -> BillRow:
        item = "ADM"
        line = problem.ring.line
        price = Decimal(site is not None)
        part = description = None
        if problem.cards:  # tunable cards are all of one kind
            card = problem.card(design.cards[0 if is_tunable else wavelength or 0])
            item = card.name
            line = card.line
            price = card.wavelength_price if site is None else card.price
            if site is not None:
                part = card.part
                description = card.description
        return BillRow(
            item=item,
            kind=WAVELENGTH if site is None else CARD,
            site=site,
            wavelength=wavelength,
            quantity=quantity,
            price=price,
            is_installed=is_old,
            date=None if is_old or wavelength is None else dates.get((wavelength, site)),
            line=line,
            part=part,
            description=description,
        )

    for wavelength, members in enumerate(design.wavelengths):
        if members or is_tunable:
            was_tuned = any(installed.tunable_adms) and wavelength < len(installed.wavelengths)
            yield row(None, wavelength, was_tuned or bool(before[wavelength]))
        for node in sorted(members):
            yield row(problem.ring.nodes[node], wavelength, node in before[wavelength])
    for node, count in enumerate(design.tunable_adms):
        kept = sum(node in old & new for old, new in zip(before, design.wavelengths, strict=False))
        old_count = min(count, installed.adms_at(node) - kept)
        if old_count:
            yield row(problem.ring.nodes[node], None, True, old_count)
        if count > old_count:
            yield row(problem.ring.nodes[node], None, False, count - old_count)


def spares_of(
    problem: Problem, design: Design, plan: Routings, pools: Sequence[ReservePool] = ()
) -> Iterator[Spare]:
    """One for each lit wavelength of a design with a slot plan."""
    if not plan:
        return
    busiest = Counter[int]()
    ports = Counter[tuple[int, int]]()
    for scenario, routing in enumerate(plan.values()):
        held = defaultdict[tuple[int, int], set[int]](set)
        ends = Counter[tuple[int, int]]()
        for pool in (pool for pool in pools if pool.scenario == scenario):
            ends.update({(pool.wavelength, site): count for site, count in pool.ports})
            for span in pool.spans(problem.ring.size):
                held[pool.wavelength, span].update(*pool.slots)
        for circuit in routing.circuits:
            with_ports = {circuit.source, circuit.target, *circuit.patches}
            for leg in circuit.legs:
                ends.update((leg.wavelength, end) for end in {leg.source, leg.target} & with_ports)
                for span in leg.spans(problem.ring.size):
                    held[leg.wavelength, span].update(leg.slots or circuit.slots)
        ports |= ends
        for (wavelength, _), slots in held.items():
            busiest[wavelength] = max(busiest[wavelength], len(slots))
    for wavelength, members in enumerate(design.wavelengths):
        if members:
            card = problem.card(design.cards[wavelength])
            working = problem.architecture.working_slots(card.slots)
            yield Spare(
                wavelength=wavelength,
                card=card.name,
                slots=working,
                spare_slots=working - busiest[wavelength],
                spare_ports={
                    problem.ring.nodes[node]: card.ports and card.ports - ports[wavelength, node]
                    for node in sorted(members)
                },
            )
