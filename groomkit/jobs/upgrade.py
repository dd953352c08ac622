"""What becomes of a kept plan's services: they are live, and carry customers' traffic."""

import logging
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

import attrs

from groomkit.contracts.cross_connects import cross_connect_sites
from groomkit.contracts.features import SERVICES
from groomkit.contracts.fittings import as_fittings, ends_of, stock_of, with_patches
from groomkit.contracts.optics import optics_for
from groomkit.contracts.problem import Problem
from groomkit.contracts.traffic import listed_rows, with_rows
from groomkit.errors import InputError, at_place
from groomkit.files.plan_json import from_lower_node
from groomkit.jobs import unstated_protection
from groomkit.jobs.changed_ports import renumbered, without_ports
from groomkit.jobs.live_check import require_sound_live_services
from groomkit.jobs.load import DesignFile
from groomkit.model.dates import dates_of
from groomkit.model.design import Design
from groomkit.model.item import CROSS_CONNECT, OPTIC, SHELF
from groomkit.model.plan import Plan, PlanError
from groomkit.model.routing import Circuit, Leg
from groomkit.model.service import Service
from groomkit.text import counted, listed, name_key

logger = logging.getLogger(__name__)


@attrs.frozen(kw_only=True)
class Upgrade:
    """The user's options for a kept plan. `make_problem` describes them."""

    new_orders: bool = False
    cease_missing: bool = False
    rearrange: bool = False
    as_of: str | None = None

    @property
    def flags(self) -> list[str]:
        """Those that are given, as the command line spells them."""
        given = [name for name, value in attrs.asdict(self).items() if value]
        return ["--" + name.replace("_", "-") for name in given]

    def applied(self, problem: Problem, file: DesignFile | None, *, has_list: bool) -> Problem:
        """The problem with the kept plan's services live, and with those that its list lacks."""
        circuits = services_in(file) if file and SERVICES in problem.features else None
        self._refuse_idle(file, circuits, has_list)
        if circuits is None:
            if file and SERVICES in problem.features and file.design.adms:
                note = "the kept ring has no slot plan, so only rows that name a wavelength stay"
                return with_note(problem, note)
            return problem
        assert file is not None
        if numbers := [str(own + 1) for own in sorted(renumbered(circuits, file, problem))]:
            note = (
                "the price list's ports are not those of the kept plan, so the live services "
                f"of wavelength {listed(numbers)} get new port numbers"
            )
            problem = with_note(problem, note)
        circuits = on_new_ring(circuits, file, problem)
        if not file.knows_protection:
            stated = () if self.new_orders else listed_rows(problem.traffic)
            circuits = unstated_protection.with_listed_protection(circuits, stated)
            problem = with_note(problem, unstated_protection.NOTE)
        if problem.architecture.is_open and not self.cease_missing:
            _refuse_protected(circuits)
        live = circuits
        if self.as_of is not None:
            live = _due(circuits, self.as_of)
            built = _built_by_then(problem, file, circuits, live)
            problem = attrs.evolve(problem, keep=built, later=_not_due(problem, circuits, live))
            if has_list and not self.new_orders and (later := len(circuits) - len(live)):
                note = (
                    f"the kept plan has {counted(later, 'service')} due after {self.as_of}; "
                    "such a service is planned again only if the list has it"
                )
                problem = with_note(problem, note)
        elif len({own.date for own in _services(circuits) if own.date}) > 1:
            note = "the whole plan counts as installed; --as-of DATE keeps only what is due by then"
            problem = with_note(problem, note)
        rows = _in_live_scenarios([*listed_rows(problem.traffic)], circuits, self)
        if self.new_orders:
            _refuse_live_ids(rows, circuits)
            rows = [*_as_rows(circuits), *rows]
        problem = attrs.evolve(
            problem, live=tuple(live), rearrange=self.rearrange, as_of=self.as_of
        )
        problem = self._with_left_out(_with_rows(problem, rows))
        # Cards that have shrunk in a new price list may be the very reason to rearrange.
        if file.is_table and not (self.rearrange and problem.cards != file.cards):
            require_sound_live_services(problem)
        return problem

    def _refuse_idle(
        self, file: DesignFile | None, circuits: list[Circuit] | None, has_list: bool
    ) -> None:
        if self.flags and circuits is None:
            lack = "this one has no slot plan" if file else "give it with --keep"
            raise InputError(f"{self.flags[0]} is for the live services of a kept plan; {lack}")
        if self.new_orders and self.cease_missing:
            raise InputError(
                "--new-orders keeps every live service, so --cease-missing cannot apply"
            )
        if (self.new_orders or self.cease_missing) and not has_list:
            raise InputError(f"{self.flags[0]} says what a list of services means; give that list")

    def _with_left_out(self, problem: Problem) -> Problem:
        assert problem.workload is not None
        left_out = problem.workload.left_out
        if not left_out or self.cease_missing:
            return problem
        warning = (
            f"the list leaves out {counted(len(left_out), 'live service')}, which will stay; "
            "--new-orders says that the list holds only additions, and --cease-missing that they "
            "have ended"
        )
        logger.warning("%s", warning)
        problem = attrs.evolve(problem, notes=(*problem.notes, warning))
        return _with_rows(problem, [*listed_rows(problem.traffic), *_as_rows(left_out)])


def with_note(problem: Problem, note: str) -> Problem:
    if note in problem.notes:
        return problem
    logger.info("%s", note)
    return attrs.evolve(problem, notes=(*problem.notes, note))


def services_in(file: DesignFile) -> list[Circuit] | None:
    """The slot plan that a file holds. Only services of one scenario among several name theirs."""
    if file.services is not None:
        return list(file.services)
    if file.problem is None or SERVICES not in file.problem.features:
        return None
    assert file.problem.workload is not None
    workload = file.problem.workload.for_design(file.design)
    try:
        plan = workload.plan_of(file.design)
    except PlanError as error:
        raise InputError(f"the slot plan of the kept design is damaged: {error}") from None
    if plan is None:
        return None
    labels = workload.scenarios if len(workload.scenarios) > 1 else [None]
    return [
        attrs.evolve(own, service=attrs.evolve(order.service, scenario=labels[order.need.scenario]))
        for order, own in zip(workload.orders, plan.circuits, strict=True)
    ]


def on_new_ring(circuits: Sequence[Circuit], file: DesignFile, problem: Problem) -> list[Circuit]:
    """With the nodes numbered as now. Ports are kept while the price list's card has them."""
    ring = problem.ring
    place = [ring.index(name) for name in file.ring.nodes]
    if any(leg.direction for circuit in circuits for leg in circuit.legs):
        _require_same_order(place, file, problem)
    wavelengths = renumbered(circuits, file, problem)
    circuits = [without_ports(circuit, wavelengths) for circuit in circuits]

    def moved(leg: Leg) -> Leg:
        return attrs.evolve(leg, source=place[leg.source], target=place[leg.target])

    return [
        from_lower_node(attrs.evolve(own, legs=tuple(map(moved, own.legs)))) for own in circuits
    ]


def _require_same_order(place: list[int], file: DesignFile, problem: Problem) -> None:
    """A ring may start at another site, also when it is opened or closed. A chain may not."""
    is_chain = file.architecture.is_open and problem.architecture.is_open
    first = 0 if is_chain else place.index(min(place))
    if place[first:] + place[:first] != sorted(place):
        raise InputError(
            f"live services take arcs of the {'chain' if is_chain else 'ring'} "
            f"{', '.join(file.ring.nodes)}; --nodes may add sites to it, but must keep that order"
        )


def _refuse_protected(circuits: Sequence[Circuit]) -> None:
    for own in _services(circuits):
        if own.is_protected:
            raise InputError(
                f"the kept plan has a protected {own.kind} {own.source}-{own.target}, and a chain "
                "protects nothing; --cease-missing ends such services, and plans the list's rows "
                "afresh"
            )


def _services(circuits: Sequence[Circuit]) -> list[Service]:
    return [circuit.service for circuit in circuits if circuit.service]


def _due(circuits: Sequence[Circuit], as_of: str) -> list[Circuit]:
    with at_place("the kept plan"):
        dates = dates_of(_services(circuits), earliest=as_of)
    return [
        circuit
        for circuit, service in zip(circuits, _services(circuits), strict=True)
        if dates.get(service.date or "", dates[as_of]) == dates[as_of]
    ]


def _not_due(problem: Problem, circuits: Sequence[Circuit], due: Sequence[Circuit]) -> Plan:
    later = (Counter(circuits) - Counter(due)).elements()
    switches = cross_connect_sites(problem, problem.installed)
    return Plan(tuple(later), problem.installed.cards, cross_connects=switches)


def _built_by_then(
    problem: Problem, file: DesignFile, circuits: Sequence[Circuit], due: Sequence[Circuit]
) -> Design:
    """The kept design without what only its later services need."""
    design = problem.installed
    place = [problem.ring.index(name) for name in file.ring.nodes]
    before = file.keep or Design([])
    early = _cards_of(due) | {(w, place[n]) for w, on in enumerate(before.wavelengths) for n in on}
    early |= {(None, place[site]) for site in cross_connect_sites(problem, before)}
    late = _cards_of(circuits) - early
    sites = [[n for n in on if (w, n) not in late] for w, on in enumerate(design.wavelengths)]
    cards = [name if on else None for name, on in zip(design.cards, sites, strict=True)]
    shelves = []
    owned = stock_of(attrs.evolve(own, site=place[own.site]) for own in before.fittings)
    for own in design.fittings:
        if problem.item(own.item).kind == SHELF:
            slots = [(slot, w) for slot, w in own.slots if (w, own.site) not in late]
            if slots or not own.slots or owned[own.site, own.item] > 0:
                shelves.append(attrs.evolve(own, slots=slots))
            owned[own.site, own.item] -= 1
    optics = Counter({key: n for key, n in owned.items() if problem.item(key[1]).kind == OPTIC})
    ends = ends_of(problem, with_patches(due, problem.ring))
    optics |= optics_for(problem, ends, stock_of(design.fittings))
    switches = [own for own in design.fittings if problem.item(own.item).kind == CROSS_CONNECT]
    switches = [own for own in switches if (None, own.site) not in late]
    fittings = [*shelves, *switches, *as_fittings(optics)]
    return attrs.evolve(design, wavelengths=sites, cards=cards, fittings=fittings)


def _cards_of(circuits: Sequence[Circuit]) -> set[tuple[int | None, int]]:
    return {place for circuit in circuits for place in circuit.equipment()}


def _with_rows(problem: Problem, rows: Sequence[Service]) -> Problem:
    if tuple(rows) == listed_rows(problem.traffic):
        return problem
    return attrs.evolve(problem, traffic=with_rows(problem.traffic, rows))


def _as_rows(circuits: Sequence[Circuit]) -> list[Service]:
    """Neighbours that are alike become one row. Their live places hold them, and no pin."""
    services = (attrs.evolve(own.unpinned(), quantity=1) for own in _services(circuits))
    return [attrs.evolve(row, quantity=len([*alike])) for row, alike in groupby(services)]


def _in_live_scenarios(
    rows: list[Service], circuits: Sequence[Circuit], upgrade: Upgrade
) -> list[Service]:
    """A list without scenarios of its own is meant for each scenario of the plan."""
    old = dict.fromkeys(own.scenario for own in _services(circuits) if own.scenario)
    new = dict.fromkeys(row.scenario for row in rows if row.scenario)
    if not old or new == old:
        return rows
    if new and new.keys() < old.keys():  # the plan's other scenarios stay, unless they have ceased
        labels = new if upgrade.cease_missing else old
        shared = [row for row in rows if not row.scenario]
        own = [row for row in rows if row.scenario]
        return own + [attrs.evolve(row, scenario=label) for label in labels for row in shared]
    if len(new) < 2:
        return [attrs.evolve(row, scenario=label) for label in old for row in rows]
    if not upgrade.rearrange:
        raise InputError(
            f"the kept plan has live services in the scenarios {listed(old)}, and none in "
            f"{listed(label for label in new if label not in old)}; give --rearrange, or keep "
            "only its equipment list"
        )
    return rows


def _refuse_live_ids(rows: Sequence[Service], circuits: Sequence[Circuit]) -> None:
    known = {name_key(service.id) for service in _services(circuits) if service.id}
    for row in rows:
        if row.id and name_key(row.id) in known:
            raise InputError(
                f"{row.origin}: {row.id} is in the kept plan already, and --new-orders says that "
                "the list holds only additions"
            )
