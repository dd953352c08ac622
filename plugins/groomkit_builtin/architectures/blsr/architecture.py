"""The bidirectional rings and the chain, and their lower bound."""

from contextlib import suppress
from typing import Any, ClassVar

import attrs
import numpy as np

from groomkit import (
    Architecture,
    Context,
    Design,
    Direction,
    InfeasibleError,
    LowerBound,
    Matrix,
    NotApplicableError,
    Problem,
    Ring,
    Routing,
    Series,
    Service,
    UndecidedError,
    counted,
)
from groomkit_builtin.architectures.blsr.router import Router
from groomkit_builtin.architectures.blsr.routes import ROUTES, routes_of, routing_of
from groomkit_builtin.architectures.verdicts import refuse_stricter_blocking
from groomkit_builtin.support.features import WHOLE_SERVICES

HEAVIEST_MATRICES = 200
MOST_NODES_IN_A_BLSR = 16  # its protection protocol gives a node four bits
BIDIRECTIONAL = ("blsr", "blsr-2f", "chain")


def series_of(problem: Problem) -> Series:
    series = problem.listed_matrices()
    if series is None:
        raise NotApplicableError(
            f"architecture {problem.architecture.name} needs a set of matrices, not traffic "
            f"{problem.traffic.name}: its routing is no flow, so each matrix needs routes of its "
            "own as proof"
        )
    return series


def working_ring(problem: Problem) -> Ring:
    """The ring with only the slots that may carry traffic when nothing has failed."""
    ring = problem.ring
    return attrs.evolve(ring, granularity=problem.architecture.working_slots(ring.granularity))


def ways_of(problem: Problem) -> int:
    """How many arcs join two nodes."""
    return 1 if problem.architecture.is_open else 2


def router_for(problem: Problem, design: Design, context: Context) -> Router:
    return Router(working_ring(problem), ways_of(problem), design, context)


def adms_for_own_circuits(problem: Problem) -> list[int]:
    """For each node. An ADM ends one span's worth on each side, and on a chain no side is spare."""
    ring = working_ring(problem)
    if not problem.architecture.is_open:
        peaks = problem.traffic.peaks(problem.ring) or ()
        return [-(-int(peak) // (2 * ring.granularity)) for peak in peaks]
    circuits = series_of(problem).circuits
    sides = [side(circuits).sum(axis=2).max(axis=0, initial=0) for side in (np.tril, np.triu)]
    return [-(-int(peak) // ring.granularity) for peak in np.maximum(*sides)]


@attrs.frozen
class Blsr(Architecture):
    """A bidirectional ring that uses every slot: unprotected, or protected on four fibres."""

    name = "blsr"
    handled_features = WHOLE_SERVICES
    adm_sides: ClassVar[int] = 2
    protection_note = "unprotected on two fibres"
    unpriced_note: ClassVar[str | None] = (
        "protection, which takes a second pair of fibres and its optics"
    )

    def restate(self, problem: Problem) -> Problem:
        refuse_stricter_blocking(problem)
        if "services" not in problem.features:
            series_of(problem)
        return problem

    def fewest_wavelengths(self, problem: Problem, on_plain_ring: int) -> int:
        """All traffic into or out of a run of nodes crosses the two spans at its ends.

        On a chain, a run that starts at the first node has only one such span.
        """
        if "services" in problem.features:
            return on_plain_ring
        circuits = series_of(problem).circuits
        circuits = circuits[np.argsort(-circuits.sum(axis=(1, 2)))[:HEAVIEST_MATRICES]].astype(
            np.int64
        )
        sums = np.pad(circuits.cumsum(axis=1).cumsum(axis=2), [(0, 0), (1, 0), (1, 0)])
        corners, ends = sums.diagonal(axis1=1, axis2=2), sums[:, :, -1]
        inside = corners[:, :, None] + corners[:, None, :] - 2 * sums
        crossing = np.abs(ends[:, :, None] - ends[:, None, :]) - inside
        if self.is_open:
            crossing = crossing[:, 0]
        return -(-int(crossing.max()) // (ways_of(problem) * working_ring(problem).granularity))

    def adopt(self, problem: Problem, design: Design, context: Context) -> Design:
        """The design with routes for each matrix, which are its proof."""
        if problem.cards:
            return design
        router = router_for(problem, design, context)
        routes = []
        with suppress(InfeasibleError, UndecidedError):  # the checker will say why
            for index, matrix in enumerate(series_of(problem)):
                if router.holds_in_bulk(matrix):
                    break
                routes.append(router.saved(matrix, index) or router.find(matrix))
        return ROUTES.attach(design, routes, problem.ring)

    def route(
        self,
        problem: Problem,
        design: Design,
        matrix: Matrix,
        previous: Routing | None,
        context: Context,
    ) -> Routing:
        router = router_for(problem, design, context)
        live = routes_of(previous) if previous else []
        series = None if live else problem.listed_matrices()
        # Saved routes may have been hard to find.
        same: Any = (
            () if series is None else np.flatnonzero((series.circuits == matrix).all(axis=(1, 2)))
        )
        saved = router.saved(matrix, int(same[0])) if len(same) else None
        return routing_of(saved or router.find(matrix, live))

    def describe(self, problem: Problem, design: Design) -> str:
        return "bidirectional with every slot in use: unprotected, or protected on four fibres"


@attrs.frozen
class TwoFibreBlsr(Blsr):
    """A protected bidirectional ring on two fibres (MS-SPRing): half of each span is kept free."""

    name = "blsr-2f"
    protection_note = "protected, on two fibres"
    unpriced_note = None
    restores_arcs = True
    adm_sides = 1

    def working_slots(self, slots: int) -> int:
        return slots // 2

    def restate(self, problem: Problem) -> Problem:
        if problem.ring.granularity < 2:
            raise NotApplicableError(
                "architecture blsr-2f keeps half of the slots free, so it needs at least 2"
            )
        if problem.most_nodes_per_wavelength > MOST_NODES_IN_A_BLSR:
            # Each wavelength is a ring of its own to the protection protocol.
            limits = attrs.evolve(problem.equipment, max_nodes_per_wavelength=MOST_NODES_IN_A_BLSR)
            problem = attrs.evolve(problem, equipment=limits)
        return super().restate(problem)

    def describe(self, problem: Problem, design: Design) -> str:
        slots = counted(problem.ring.granularity // 2, "working slot")
        slots = "half of the slots" if problem.cards else slots
        is_capped = problem.ring.size > MOST_NODES_IN_A_BLSR
        cap = f", at most {MOST_NODES_IN_A_BLSR} ADMs on a wavelength" if is_capped else ""
        return f"bidirectional, protected on two fibres: {slots} on each span{cap}"


@attrs.frozen
class Chain(Blsr):
    """An open ring: there is no span from the last node to the first, and nothing is protected."""

    name = "chain"
    protection_note = "unprotected"
    unpriced_note = None
    is_open = True

    def ways(self, service: Service) -> tuple[Direction | None, ...]:
        return ("clockwise",)

    def describe(self, problem: Problem, design: Design) -> str:
        nodes = problem.ring.nodes
        return f"a chain from {nodes[0]} to {nodes[-1]}: unprotected"


@attrs.frozen
class BothWays(LowerBound):
    """An ADM ends one span's worth of circuits on each side: bidirectional rings and chains."""

    name = "both-ways"
    architectures = BIDIRECTIONAL

    def bound(self, problem: Problem, wavelengths: int, context: Context) -> int:
        needed = adms_for_own_circuits(problem)
        return sum(max(adms, problem.installed.adms_at(node)) for node, adms in enumerate(needed))
