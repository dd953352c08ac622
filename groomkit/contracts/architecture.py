"""An architecture: what the equipment can do with a circuit."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, ClassVar, Protocol

from groomkit.contracts.base import Plugin
from groomkit.contracts.features import FIRST_FEATURES
from groomkit.contracts.problem import Problem
from groomkit.errors import NotApplicableError
from groomkit.input_limits import MAX_WAVELENGTHS
from groomkit.model.design import Design
from groomkit.model.routing import Circuit, Direction, Routing
from groomkit.model.series import Matrix
from groomkit.model.service import Service

if TYPE_CHECKING:
    from groomkit.engine.context import Context


class Switchboard(Protocol):
    """The live circuits of one design."""

    def connect(
        self, first: int, second: int, *, rearrange: bool
    ) -> tuple[Circuit, Sequence[tuple[Circuit, Circuit]]] | None:
        """The new circuit, and each moved one as (before, after). None if it is blocked."""

    def disconnect(self, circuit: Circuit) -> None:
        """End a circuit that `connect` gave."""


class Architecture(Plugin):
    """A kind of ring and equipment.

    Either `restate` its problems for another architecture, or bring a checker and `route`.
    """

    kind = "architecture"
    assignment_rules: ClassVar[tuple[str, ...]] = ()
    """The ways in which its `switchboard` can choose a wavelength; the first is the default."""
    handled_features: ClassVar[tuple[str, ...]] = FIRST_FEATURES
    """Every job refuses it a problem with any other of `Problem.features`."""
    added_features: ClassVar[tuple[str, ...]] = ()
    """The features that it gives a problem."""
    protection_note: ClassVar[str | None] = None
    """How its circuits survive a fibre cut, if at all, in a few words for comparisons."""
    unpriced_note: ClassVar[str | None] = None
    """What it needs besides ADMs and wavelengths, which a count of ADMs leaves out."""
    restores_arcs: ClassVar[bool] = False
    """Whether a protected service that takes one arc survives a cut on it."""
    is_open: ClassVar[bool] = False
    """Whether the span from the last node to the first is missing, so that nothing is protected."""

    adm_sides: ClassVar[int] = 1
    """How many wavelengths' worth of circuits one ADM can end."""

    def skip_reason(self, problem: Problem) -> str | None:
        """Why nothing can be designed for this problem, or None when something can."""
        return None

    def restate(self, problem: Problem) -> Problem:
        """The problem that methods are given. It must have the same feasible designs.

        This is also the place to raise `InputError` for options that don't fit the ring.
        """
        return problem

    def fewest_wavelengths(self, problem: Problem, on_plain_ring: int) -> int:
        """A count below which no design exists, given the fewest that the plain ring needs."""
        return on_plain_ring

    def most_wavelengths(self, problem: Problem, on_plain_ring: int) -> int:
        """The most wavelengths to use when the user sets no number."""
        return MAX_WAVELENGTHS

    def adopt(self, problem: Problem, design: Design, context: "Context") -> Design:
        """Put a proposal in the form in which it is checked and saved.

        Calling this on its own result must change nothing.
        """
        return design

    def route(
        self,
        problem: Problem,
        design: Design,
        matrix: Matrix,
        previous: Routing | None,
        context: "Context",
    ) -> Routing:
        """A place for every circuit, moving few of those in `previous`.

        Raise `InfeasibleError` if there is provably none, and `UndecidedError` if none was found.
        """
        raise NotApplicableError(f"architecture {self.name} has no router")

    def switchboard(
        self, problem: Problem, design: Design, rule: str | None, context: "Context"
    ) -> Switchboard | None:
        """A quick way to connect calls one by one. With None, the core uses `route` for each."""
        return None

    def scaled_by(self, factor: Fraction) -> "Architecture":
        """This architecture with any traffic that its own options state multiplied."""
        return self

    def working_slots(self, slots: int) -> int:
        """How many of a wavelength's slots may carry traffic while nothing has failed."""
        return slots

    def ways(self, service: Service) -> tuple[Direction | None, ...]:
        """The ways that a whole service may take, from its lower node to its higher.

        None stands for all the way round. By default it takes either arc.
        """
        return "clockwise", "counterclockwise"

    def node_equipment(self, problem: Problem, design: Design) -> Mapping[int, str]:
        """What some nodes need besides their ADMs, such as a cross-connect, for reports."""
        return {}

    def describe(self, problem: Problem, design: Design) -> str:
        """The architecture in a few words."""
        return self.name
