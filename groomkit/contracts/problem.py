"""A problem: the ring, the traffic it must carry, and what it may be built from."""

from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, get_args

import attrs
import numpy as np

from groomkit.contracts.base import PLAIN_RING
from groomkit.contracts.breaches import breach_of
from groomkit.contracts.features import (
    EQUIPMENT_LIMITS,
    HUBS,
    INSTALLED_ADMS,
    LIVE_SERVICES,
    PRICES,
    REAL_EQUIPMENT,
    RESERVE,
    SERVICES,
    STOCK,
)
from groomkit.contracts.fittings import completed, ends_in_service, items_of
from groomkit.contracts.limited_traffic import LimitedTraffic
from groomkit.contracts.orders import pins_in, rows_of
from groomkit.contracts.reserve import Reserve
from groomkit.contracts.traffic import TrafficClass, listed_on
from groomkit.contracts.workload import Workload
from groomkit.errors import InputError, suggestion
from groomkit.input_limits import FIBRE_WAVELENGTHS, MAX_WAVELENGTHS, whole_number
from groomkit.model.card import Card
from groomkit.model.design import Design
from groomkit.model.item import Fitting, Item
from groomkit.model.node_limits import NodeLimits
from groomkit.model.plan import Plan, PlanError
from groomkit.model.price_list import require_one_list
from groomkit.model.ring import Ring
from groomkit.model.routing import Circuit
from groomkit.model.series import Series
from groomkit.model.wavelength_names import names_with_pins
from groomkit.text import name_key

if TYPE_CHECKING:
    from groomkit.contracts.architecture import Architecture

Blocking = Literal["rearrangeable", "wide-sense", "strict"]
BLOCKING_SENSES: tuple[Blocking, ...] = get_args(Blocking)


def sense_of_blocking(name: object) -> Blocking:
    for sense in BLOCKING_SENSES:
        if sense == name:
            return sense
    raise InputError(f"unknown sense of blocking {name!r}{suggestion(str(name), BLOCKING_SENSES)}")


@attrs.frozen(kw_only=True)
class Equipment:
    """What the planner fixes or caps. None leaves it open."""

    wavelengths: int | None = None
    max_wavelengths: int | None = None
    max_nodes_per_wavelength: int | None = None

    def __attrs_post_init__(self) -> None:
        for what, value, most in (
            ("the number of wavelengths", self.wavelengths, MAX_WAVELENGTHS),
            ("the most wavelengths", self.max_wavelengths, MAX_WAVELENGTHS),
            ("the most nodes per wavelength", self.max_nodes_per_wavelength, None),
        ):
            if value is not None:
                whole_number(value, what, 1, most)
        if self.wavelengths and self.max_wavelengths and self.wavelengths > self.max_wavelengths:
            raise InputError(
                f"--wavelengths {self.wavelengths} is more than "
                f"--max-wavelengths {self.max_wavelengths}"
            )

    def overriding(self, saved: "Equipment") -> "Equipment":
        """These limits, and the saved ones where these leave them open."""
        counts = self if self.wavelengths or self.max_wavelengths else saved
        nodes = self.max_nodes_per_wavelength or saved.max_nodes_per_wavelength
        return attrs.evolve(counts, max_nodes_per_wavelength=nodes)


@attrs.frozen
class Problem:
    """A ring, the traffic that it must carry, and what it may be built from; see `make_problem`."""

    ring: Ring
    traffic: TrafficClass
    architecture: "Architecture"
    equipment: Equipment = attrs.field(factory=Equipment, kw_only=True)
    keep: Design | None = attrs.field(default=None, kw_only=True)
    """Installed ADMs, which stay on their wavelengths."""
    blocking: Blocking = attrs.field(default="rearrangeable", kw_only=True)
    notes: tuple[str, ...] = attrs.field(default=(), eq=False, kw_only=True)
    """What was assumed in reading the traffic."""
    reading: Mapping[str, Any] | None = attrs.field(default=None, eq=False, kw_only=True)
    """The options with which the traffic files were read; None if that is not known."""

    cards: tuple[Card, ...] = attrs.field(default=(), kw_only=True)
    """The price list. With one, the aim is the least cost and not the fewest ADMs."""
    items: tuple[Item, ...] = attrs.field(default=(), kw_only=True)
    """The price list's shelves, optics and cross-connects."""
    live: tuple[Circuit, ...] = attrs.field(default=(), kw_only=True, repr=False)
    """The services that run on `keep`. One that is not in the traffic has ceased."""
    rearrange: bool = attrs.field(default=False, kw_only=True)
    """Whether live services may move, where that saves money."""
    as_of: str | None = attrs.field(default=None, kw_only=True)
    """The date of an upgrade. Nothing new is bought before it."""
    later: Plan = attrs.field(default=Plan((), ()), eq=False, kw_only=True, repr=False)
    """The kept plan's services that are due after that date, with the cards that it gave them."""
    stock: tuple[Fitting, ...] | None = attrs.field(default=None, kw_only=True)
    """For checking an offer without wavelengths: its count of each item at each site."""
    hubs: tuple[str, ...] = attrs.field(default=(), kw_only=True, converter=tuple[str, ...])
    """The sites at which whole services may change wavelength."""
    reserves: tuple[Reserve, ...] = attrs.field(
        default=(), kw_only=True, converter=tuple[Reserve, ...]
    )
    """Further orders, of which any allowed batch must fit beside the services with no new card."""

    def __attrs_post_init__(self) -> None:
        sense_of_blocking(self.blocking)
        require_one_list(self.cards, self.items)

    @cached_property
    def features(self) -> frozenset[str]:
        """What a plugin must handle to be given this problem, such as "installed-adms"."""
        is_list = SERVICES in self.traffic.added_features
        rows = (self.traffic.whole_services(self.ring) or ()) if is_list else ()
        has_new_pins = any(row.has_route for row, _ in rows)
        own = {
            INSTALLED_ADMS: self.keep is not None,
            PRICES: bool(self.cards),
            EQUIPMENT_LIMITS: self.equipment != Equipment(),
            REAL_EQUIPMENT: bool(self.items) or not all(card.is_plain for card in self.cards),
            LIVE_SERVICES: bool(self.live) or has_new_pins,
            STOCK: self.stock is not None,
            HUBS: bool(self.hubs),
            RESERVE: bool(self.reserves),
        }
        added = [*self.traffic.added_features, *self.architecture.added_features]
        return frozenset([*filter(own.get, own), *added])

    @cached_property
    def workload(self) -> Workload | None:
        """Its services one by one, with what its cards hold.

        None without prices, and for traffic that lists neither services nor a modest number of
        circuits.
        """
        rows = rows_of(self) if self.cards else None
        if rows is None:
            return None
        return Workload(self, rows, names_with_pins(self.keep or Design([]), pins_in(rows)))

    @cached_property
    def hub_sites(self) -> tuple[int, ...]:
        """`hubs` by their numbers, in ring order."""
        return tuple(sorted(set(map(self.ring.index, self.hubs))))

    @cached_property
    def installed(self) -> Design:
        """The equipment of `keep`; for a new ring, an empty design.

        If it names no shelves it has the cheapest, and if no optics, those of its live services.
        """
        if self.keep is None or not self.items:
            return self.keep or Design([])
        return completed(self, self.keep, ends_in_service(self, self.keep))

    @property
    def currency(self) -> str | None:
        """That of the price list, if it names one."""
        entries: list[Card | Item] = [*self.cards, *self.items]
        return next((entry.currency for entry in entries if entry.currency), None)

    @property
    def is_on_plain_ring(self) -> bool:
        """Whether its architecture is `upsr`: unidirectional, with no switching and no tuning."""
        return self.architecture.name == PLAIN_RING

    @property
    def most_nodes_per_wavelength(self) -> int:
        return min(self.equipment.max_nodes_per_wavelength or self.ring.size, self.ring.size)

    def card(self, name: str | None) -> Card:
        """The card of that name in the price list, whatever the letter case."""
        for card in self.cards:
            if card.name == name or name_key(card.name) == name_key(name or ""):
                return card
        raise InputError(
            f"unknown card {name!r}{suggestion(str(name), (c.name for c in self.cards))}"
        )

    def item(self, name: str) -> Card | Item:
        """The card or other item of that name in the price list, whatever the letter case."""
        if (entry := self._entries.get(name) or self._entries.get(name_key(name))) is None:
            known = (entry.name for entry in self._entries.values())
            raise InputError(f"{name!r} is not in the price list{suggestion(name, known)}")
        return entry

    @cached_property
    def _entries(self) -> dict[str, Card | Item]:
        entries: list[Card | Item] = [*self.cards, *self.items]
        return {key: own for own in entries for key in (name_key(own.name), own.name)}

    def completed(self, design: Design) -> Design:
        """A given design, with the cheapest shelves and optics if it names none."""
        if not self.items or self.workload is None:
            return design
        if not design.fittings:
            design = attrs.evolve(design, fittings=self.installed.fittings)
            with suppress(PlanError):
                return self.workload.fitted(design)
        return completed(self, design, self.workload.ends_in(design))

    def cost(self, design: Design) -> Decimal | int:
        """What designs are ranked by: the price of all that it names, or else its ADMs."""
        if not self.cards:
            return design.adms
        lit = zip(design.wavelengths, design.cards, strict=False)
        if any(design.tunable_adms):
            card = self.card(design.cards[0])
            return design.adms * card.price + len(design.wavelengths) * card.wavelength_price
        cards = (self.card(name).cost(len(members)) for members, name in lit if members)
        others = (self.item(own.item).price * own.quantity for own in design.fittings)
        return sum(cards, Decimal(0)) + sum(others)

    def unsold(self, design: Design) -> list[str]:
        """What a design has beyond the installed equipment, although it is not sold.

        A design that is only checked may have such things, but a proposal may not.
        """
        entries: list[Card | Item] = [*self.cards, *self.items]
        if all(entry.orderable for entry in entries):
            return []
        added = {self.item(name) for _, name in items_of(design) - items_of(self.installed)}
        return [entry.name for entry in entries if entry in added and not entry.orderable]

    def on_card(self, card: Card) -> "Problem | None":
        """The unpriced problem of carrying these circuits with that card alone.

        None if that is not the same problem: for whole services, where other cards are
        installed, or where the card's ports could run out.
        """
        granularity = card.granularity(self.ring.circuit) if self.ring.circuit else None
        if (
            SERVICES in self.features
            or not granularity
            or {*self.installed.cards} - {None, card.name}
        ):
            return None
        most_ends = granularity * self.architecture.adm_sides
        if card.ports is not None and card.ports < most_ends:
            peaks = self.traffic.peaks(self.ring) if self.is_on_plain_ring else None
            if peaks is None or card.ports < max(peaks):
                return None
        limits = self.equipment
        nodes = min(filter(None, [limits.max_nodes_per_wavelength, card.max_nodes]), default=None)
        is_open = not limits.wavelengths and (nodes or not self.traffic.on_fewest_wavelengths)
        count = limits.max_wavelengths or (self.most_wavelengths if is_open else None)
        return attrs.evolve(
            self,
            ring=attrs.evolve(self.ring, granularity=granularity, line=card.line),
            equipment=attrs.evolve(limits, max_wavelengths=count, max_nodes_per_wavelength=nodes),
            keep=self.keep and attrs.evolve(self.keep, cards=()),
            cards=(),
        )

    @property
    def most_wavelengths(self) -> int | None:
        """The limit that the user sets; for a priced ring, a fibre's 96 unless they say."""
        fibre = max(FIBRE_WAVELENGTHS, len(self.installed.wavelengths)) if self.cards else None
        return self.equipment.wavelengths or self.equipment.max_wavelengths or fibre

    def listed_matrices(self) -> Series | None:
        """The traffic's `matrices`, if it lists them, in the order of the ring's nodes."""
        return listed_on(self.traffic, self.ring)

    def node_limits(self) -> NodeLimits | None:
        """The traffic's `node_limits`, if it is a `LimitedTraffic`."""
        if not isinstance(self.traffic, LimitedTraffic):
            return None
        return self.traffic.node_limits(self.ring)

    def sampled_matrices(self, count: int, seed: int = 0) -> Series:
        """That many draws from the traffic's `sample`, checked."""
        random = np.random.default_rng(seed)
        return Series(
            self.ring.nodes, [self.traffic.sample(self.ring, random) for _ in range(count)]
        )

    def breach(self, design: Design) -> str | None:
        """How a design breaks the equipment limits or drops an installed ADM, if it does."""
        return breach_of(self, design)
