"""Finding routes on the bidirectional ring, where a circuit keeps one slot from end to end."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property

import attrs

from groomkit import (
    Capacity,
    Card,
    Context,
    Design,
    InfeasibleError,
    Matrix,
    Need,
    Ring,
    Row,
    ServiceKind,
    UndecidedError,
)
from groomkit_builtin.architectures.blsr.routes import (
    DIRECTIONS,
    ROUTES,
    Route,
    along_chain,
    covering,
)
from groomkit_builtin.routing.plain_routing import carried, load_flows
from groomkit_builtin.routing.router import place_legs
from groomkit_builtin.services.packing_proofs import pack_by_program
from groomkit_builtin.services.pools import Pool

EJECTIONS_PER_CIRCUIT = 300
MOST_EJECTIONS = 200_000
MOST_CIRCUITS = 100_000  # of one matrix, to place one by one
ADM = Card("ADM", "STS-1", 1)
CIRCUIT = ServiceKind("circuit", Fraction(0))


@attrs.frozen
class Router:
    ring: Ring
    ways: int
    """How many of `DIRECTIONS` a circuit may take: both, or on a chain the first."""
    design: Design
    context: Context

    def saved(self, matrix: Matrix, index: int | None = None) -> list[Route] | None:
        """Routes for the matrix from those that the design carries, first from the `index`th."""
        saved, circuits = self._saved_routes, int(matrix.sum()) // 2
        for routes in saved if index is None or len(saved) == 1 else saved[index : index + 1]:
            used = (
                covering(self.ring, self.ways, self.design, routes, matrix)
                if len(routes) >= circuits
                else None
            )
            if used is not None:
                return used
        return None

    @cached_property
    def _saved_routes(self) -> list[list[Route]]:
        return ROUTES.of(self.design, self.ring) or []

    def holds_in_bulk(self, matrix: Matrix) -> bool:
        """For circuits too many to list: whether each can have a slot all the way round."""
        if matrix.sum() // 2 <= MOST_CIRCUITS:
            return False
        load_flows(self.context)
        return bool(carried(self.design, self.ring.granularity, matrix[None])[0])

    def find(self, matrix: Matrix, live: Sequence[Route] = ()) -> list[Route]:
        """Routes that keep most of the live ones. Whatever finds them, they pass the plain test."""
        for found in self._attempts(matrix, live):
            if found is None:
                continue
            if (routes := covering(self.ring, self.ways, self.design, found, matrix)) is not None:
                return routes
        raise UndecidedError("the spans have room, but no slots were found for the circuits")

    def _attempts(self, matrix: Matrix, live: Sequence[Route]) -> Iterator[list[Route] | None]:
        ring = self.ring
        for first, second in ring.pairs:
            if matrix[first, second] and not self.design.common(first, second):
                raise InfeasibleError(
                    f"nodes {ring.nodes[first]} and {ring.nodes[second]} share no wavelength"
                )
        if (circuits := int(matrix.sum()) // 2) > ring.size * ring.granularity * len(
            self.design.wavelengths
        ):
            raise InfeasibleError(f"{circuits:,} circuits are more than all the spans hold")
        for node, ends in enumerate(matrix.sum(axis=1).tolist()):
            if ends > (most := 2 * ring.granularity * self.design.adms_at(node)):
                raise InfeasibleError(
                    f"node {ring.nodes[node]} ends {ends:,} circuits, and its ADMs can end {most:,}"
                )
        if circuits <= MOST_CIRCUITS:
            if live:
                yield self._by_ejection(matrix, live)
            yield self._by_ejection(matrix, ())
        yield self.saved(matrix)
        # A slot all the way round for each circuit, as on the plain ring, always works.
        if circuits <= 10 * MOST_CIRCUITS and (legs := place_legs(ring, self.design, matrix, ())):
            yield [Route(leg.source, leg.target, leg.wavelength, leg.slot, 0) for leg in legs]
        yield self._exactly(matrix)

    def _by_ejection(self, matrix: Matrix, live: Sequence[Route]) -> list[Route] | None:
        with self.context.clock.paused():
            from groomkit_builtin.architectures.blsr import slotter
            from groomkit_builtin.routing.kernels.max_flow import words_of

            slotter.load()
        count = int(matrix.sum()) // 2
        placer = slotter.Slotter(self.ring, self.ways, len(self.design.wavelengths), count)
        placer.board.members[:] = words_of(self.design.wavelengths)
        circuits = placer.circuits(matrix, live)
        return (
            None if placer.left_over(circuits, most_ejections(count)) else placer.routes(circuits)
        )

    def _exactly(self, matrix: Matrix) -> list[Route]:
        """By the integer programs for services, with one size and one card."""
        slots = Row("slots", "span", self.ring.granularity, {CIRCUIT: 1})
        capacity = Capacity(ADM, self.ring.size, (slots,))
        pools = [Pool(capacity, sites, w) for w, sites in enumerate(self.design.wavelengths)]
        pairs = filter(matrix.__getitem__, self.ring.pairs)
        ways = DIRECTIONS[: self.ways]
        counts = {Need(0, pair, CIRCUIT, ways): int(matrix[pair]) for pair in pairs}
        try:
            choices, _ = pack_by_program(counts, pools, self.context, with_slots=False)
        except InfeasibleError:
            cause = "wherever the circuits go, some span of a wavelength is overloaded"
            raise InfeasibleError(cause) from None
        if self.ways == 1:
            legs = (choice[0] for need in counts for choice in choices[need])
            return along_chain((*need.ends, w) for need, (w, _) in legs)
        try:
            _, runs = pack_by_program(counts, pools, self.context, with_slots=True)
        except InfeasibleError:
            cause = "the spans have room, but not with each circuit in one slot from end to end"
            raise InfeasibleError(cause) from None
        return [
            Route(*need.ends, wavelength, slot, way)
            for need in counts
            for wavelength in range(len(pools))
            for way, direction in enumerate(DIRECTIONS)
            for slot in runs.get((need, (wavelength, direction)), ())
        ]


def most_ejections(circuits: int) -> int:
    return min(EJECTIONS_PER_CIRCUIT * circuits, MOST_EJECTIONS)
