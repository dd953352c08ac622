"""A problem: the ring, the traffic it must carry, and what it may be built from."""

from typing import TYPE_CHECKING, Literal, get_args

import attrs
import numpy as np

from groomkit.contracts.traffic import TrafficClass, listed_on
from groomkit.errors import InputError, suggestion
from groomkit.limits import MAX_WAVELENGTHS, whole_number
from groomkit.model.design import Design
from groomkit.model.ring import Ring
from groomkit.model.series import Series

if TYPE_CHECKING:
    from groomkit.contracts.architecture import Architecture

Blocking = Literal["rearrangeable", "wide-sense", "strict"]
BLOCKING_SENSES: tuple[Blocking, ...] = get_args(Blocking)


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


@attrs.frozen
class Problem:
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
        if self.blocking not in BLOCKING_SENSES:
            hint = suggestion(str(self.blocking), BLOCKING_SENSES)
            raise InputError(f"unknown sense of blocking {self.blocking!r}{hint}")

    @property
    def most_nodes_per_wavelength(self) -> int:
        return min(self.equipment.max_nodes_per_wavelength or self.ring.size, self.ring.size)

    def listed_matrices(self) -> Series | None:
        """The traffic's `matrices`, if it lists them, in the order of the ring's nodes."""
        return listed_on(self.traffic, self.ring)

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
