"""What a card can hold.

This is the one description of that. The plan's check, the builder, the search, the integer
programs, the bounds and the baseline all read these rows, and know no rule of their own.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Literal, get_args

import attrs

from groomkit.model.card import Card
from groomkit.model.order import Need
from groomkit.model.routing import Direction
from groomkit.model.service_kinds import ServiceKind
from groomkit.text import listed

if TYPE_CHECKING:
    from groomkit.contracts.problem import Problem


@attrs.frozen(eq=False)
class Row:
    """A limit on the services of one wavelength, in each scenario: their weights add up to no more.

    A row for a `span` counts the services that cross it, and those that share a slot count once.
    A row for a `site` counts those that end there, and a row for the `wavelength` counts all.
    """

    name: str
    """What runs out, such as "ports"."""
    scope: Literal["span", "site", "wavelength"]
    limit: int
    weights: Mapping[ServiceKind, int]
    """A kind that is missing weighs nothing."""
    ports: frozenset[int] | None = None
    """If it counts only some of the card's client ports: their numbers."""

    def weight(self, need: Need, end: int = 0) -> int:
        """What one such service adds. For a site's row, `end` says which of its two ends."""
        if self.scope == "site" and need.switched[end]:
            return 0
        if self.ports is not None and need.ports[end] is not None:
            return int(need.ports[end] in self.ports)
        return self.weights.get(need.kind, 0)


@attrs.frozen(eq=False)
class Capacity:
    """What one wavelength with some card can hold, in one problem.

    A card with one line port has two of these, one for each way that it may face.

    Examples
    --------
    >>> cards = [groomkit.Card("ADM", "OTU2", 10, ports=4)]
    >>> problem = groomkit.make_problem([groomkit.Service("A", "B", "STM-16")], cards=cards)
    >>> [(row.name, row.scope, row.limit) for row in problem.workload.capacities[0].rows]
    [('slots', 'span', 8), ('ports', 'site', 4)]
    """

    card: Card
    most_sites: int
    rows: tuple[Row, ...]
    """The first is for the slots, and has a weight for each kind that the card takes."""
    direction: Direction | None = None
    """With one line port: the way that all its services take, from the lower node."""
    ports: Mapping[ServiceKind, tuple[int, ...]] = attrs.Factory(dict)
    """With typed ports: those that take each kind, the least flexible first."""
    is_available: bool = True
    """Whether more sites may get this card: it is sold, or an offer may hold it."""

    @classmethod
    def all_of(cls, problem: "Problem", kinds: Collection[ServiceKind]) -> Iterator["Capacity"]:
        """Work out the rows of a problem's cards for some kinds of service."""
        for card in problem.cards:
            slots = problem.architecture.working_slots(card.slots)
            sizes = {k: size for k in kinds if (size := card.size_of(k)) and size <= slots}
            ports = _ports_by_kind(card, sizes)
            if card.port_groups and len(problem.hubs) < 2:  # between two hubs it needs no port
                sizes = {kind: sizes[kind] for kind in ports}
            rows = [Row("slots", "span", slots, sizes), *_rows_for_typed_ports(ports)]
            one_each = dict.fromkeys(sizes, 1)
            if card.ports is not None and not card.port_groups:
                rows.append(Row("ports", "site", card.ports, one_each))
            if card.most_services is not None:
                rows.append(Row("room for services", "wavelength", card.most_services, one_each))
            most_sites = problem.most_nodes_per_wavelength
            most_sites = min(card.max_nodes or most_sites, most_sites)
            is_available = card.orderable or problem.stock is not None
            for direction in get_args(Direction) if card.line_ports == 1 else [None]:
                yield cls(card, most_sites, tuple(rows), direction, ports, is_available)

    @property
    def slots(self) -> int:
        """The slots that may carry traffic."""
        return self.rows[0].limit

    def ways(self, need: Need) -> tuple[Direction | None, ...]:
        """Those of the service's ways that it may take here."""
        if self.direction is None:
            return need.ways
        return (self.direction,) if self.direction in need.ways and not need.is_protected else ()

    def size(self, need: Need) -> int:
        """The slots that such a service takes here, or 0 if the card cannot take it."""
        if not self.ways(need) or (need.slots and not self.are_slots_for(need, need.slots)):
            return 0
        if any(port is not None and not self.port_takes(port, need.kind) for port in need.ports):
            return 0
        return self.rows[0].weights.get(need.kind, 0) if self.has_ports_for(need) else 0

    def has_ports_for(self, need: Need) -> bool:
        """Whether some client port takes it, unless it needs none."""
        return not self.card.port_groups or need.kind in self.ports or all(need.switched)

    def port_takes(self, port: int, kind: ServiceKind) -> bool:
        """Whether the card has a client port of that number, from 0, for that kind."""
        if self.card.port_groups:
            return port in self.ports.get(kind, ())
        return port >= 0 and (self.card.ports is None or port < self.card.ports)

    def are_slots_for(self, need: Need, slots: Sequence[int]) -> bool:
        """Whether these slots, in rising order, are as many as the service takes, and aligned."""
        if not slots or len(slots) != self.rows[0].weights.get(need.kind):
            return False
        starts = {slot - slot % need.run for slot in slots}
        whole_runs = [start + step for start in sorted(starts) for step in range(need.run)]
        return list(slots) == whole_runs and slots[0] >= 0 and slots[-1] < self.slots

    def most(self, need: Need) -> int:
        """How many such services one wavelength holds, if it carries nothing else."""
        if not self.size(need):
            return 0
        counts = []
        for row in self.rows:
            if row.scope == "site" and all(need.switched):
                continue
            if weight := row.weights.get(need.kind):
                copies = need.sharing * len(self.ways(need)) if row.scope == "span" else 1
                counts.append(row.limit // weight * copies)
        return min(counts)

    def room(self, need: Need, peak: int | None) -> int:
        """How many such services it holds between any sites, if none ends more than `peak`."""
        counts = {
            row: row.limit // weight for row in self.rows if (weight := row.weights.get(need.kind))
        }
        binding = [n for row, n in counts.items() if row.scope != "site" or not peak or n < peak]
        return min(binding) if self.size(need) else 0


def _ports_by_kind(card: Card, kinds: Iterable[ServiceKind]) -> dict[ServiceKind, tuple[int, ...]]:
    """Only for the kinds that some typed port takes."""
    groups = [group for group in card.port_groups for _ in range(group.count)]
    taken = {group: [kind for kind in kinds if group.takes(kind)] for group in card.port_groups}
    order = sorted(range(len(groups)), key=lambda port: len(taken[groups[port]]))
    ports = {kind: tuple(port for port in order if kind in taken[groups[port]]) for kind in kinds}
    return {kind: own for kind, own in ports.items() if own}


def _rows_for_typed_ports(ports: Mapping[ServiceKind, tuple[int, ...]]) -> Iterator[Row]:
    """Hall's condition: no set of ports has more services that can use only those.

    The sets that can be tight are those of single kinds, and the unions of such that overlap.
    """
    of_one_kind = list(dict.fromkeys(map(frozenset, ports.values())))
    sets = list(of_one_kind)
    for own in sets:  # it grows on the way
        for other in of_one_kind:
            if own & other and own | other not in sets:
                sets.append(own | other)
    for own in sets:
        kinds = [kind for kind in ports if own.issuperset(ports[kind])]
        name = f"ports for {listed(kind.name for kind in kinds)}"
        yield Row(name, "site", len(own), dict.fromkeys(kinds, 1), own)
