"""A problem: the ring, the traffic it must carry, and what it may be built from."""

from typing import TYPE_CHECKING, Literal, get_args

import attrs
import numpy as np

from groomkit.contracts.base import PLAIN_RING
from groomkit.contracts.features import EQUIPMENT_LIMITS, INSTALLED_ADMS
from groomkit.contracts.limited_traffic import LimitedTraffic
from groomkit.contracts.traffic import TrafficClass, listed_on
from groomkit.errors import InputError, suggestion
from groomkit.limits import MAX_WAVELENGTHS, whole_number
from groomkit.model.design import Design
from groomkit.model.node_limits import NodeLimits
from groomkit.model.ring import Ring
from groomkit.model.series import Series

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

    def __attrs_post_init__(self) -> None:
        sense_of_blocking(self.blocking)

    @property
    def features(self) -> frozenset[str]:
        """What a plugin must handle to be given this problem, such as "installed-adms"."""
        own = {
            INSTALLED_ADMS: self.keep is not None,
            EQUIPMENT_LIMITS: self.equipment != Equipment(),
        }
        added = [*self.traffic.added_features, *self.architecture.added_features]
        return frozenset([*filter(own.get, own), *added])

    @property
    def installed(self) -> Design:
        """The ADMs of `keep`; for a new ring, an empty design."""
        return self.keep or Design([])

    @property
    def is_on_plain_ring(self) -> bool:
        """Whether its architecture is `upsr`: unidirectional, with no switching and no tuning."""
        return self.architecture.name == PLAIN_RING

    @property
    def most_nodes_per_wavelength(self) -> int:
        return min(self.equipment.max_nodes_per_wavelength or self.ring.size, self.ring.size)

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
        count = len(design.wavelengths)
        most = self.equipment.wavelengths or self.equipment.max_wavelengths
        if most is not None and count > most:
            return f"it has {count} wavelengths, and the limit is {most}"
        for number, members in enumerate(design.wavelengths, 1):
            if len(members) > self.most_nodes_per_wavelength:
                return (
                    f"wavelength {number} has {len(members)} nodes, "
                    f"and the limit is {self.most_nodes_per_wavelength}"
                )
        return self._dropped_adm(design, self.keep) if self.keep else None

    def _dropped_adm(self, design: Design, keep: Design) -> str | None:
        if design.tunable_adms or keep.tunable_adms:
            lost = {n for n in range(self.ring.size) if design.adms_at(n) < keep.adms_at(n)}
        else:
            now = design.padded(len(keep.wavelengths)).wavelengths
            lost = {n for old, new in zip(keep.wavelengths, now, strict=False) for n in old - new}
        return f"it drops an installed ADM at node {self.ring.nodes[min(lost)]}" if lost else None
