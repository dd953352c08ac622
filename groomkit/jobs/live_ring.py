"""A ring in service: calls are connected and disconnected one by one."""

from collections.abc import Mapping, Sequence
from itertools import count

import attrs
import numpy as np

from groomkit.contracts.problem import Problem
from groomkit.engine.context import Context
from groomkit.errors import InfeasibleError, InputError, suggestion
from groomkit.jobs.route import circuit_problem, require_usable, route_matrix
from groomkit.model.design import Design
from groomkit.model.routing import Circuit, Routing
from groomkit.registry.registry import Registry


class BlockedError(InfeasibleError):
    """A call finds no place."""


@attrs.frozen
class Move:
    call: int
    before: Circuit
    after: Circuit


@attrs.frozen
class Connection:
    """A call that `LiveRing.connect` has set up."""

    call: int
    """The handle for `disconnect`."""
    circuit: Circuit
    moves: tuple[Move, ...]
    """Live calls that made room. On the plain ring: the fewest, in an order that is safe."""


class LiveRing:
    """A ring in service. It connects whatever fits the design, within the traffic class or not.

    Parameters
    ----------
    problem
        What must be carried, from `make_problem`.
    design
        The installed ADMs.
    rearrange
        Whether live calls may be moved to make room.
    rule
        One of the architecture's `assignment_rules`. Default: the first.
    seed
        For rules that choose at random.
    registry
        The plugins to use. Default: all that are installed.

    Raises
    ------
    InputError
        If the design is not for this ring.

    Examples
    --------
    >>> problem = groomkit.make_problem(nodes=5, granularity=2, limit=2)
    >>> design = groomkit.Design.full(nodes=5, wavelengths=3)
    >>> ring = groomkit.LiveRing(problem, design)
    >>> call = ring.connect("1", "4")
    >>> call.circuit.legs[0].wavelength, call.moves
    (0, ())
    >>> ring.disconnect(call)
    """

    def __init__(
        self,
        problem: Problem,
        design: Design,
        *,
        rearrange: bool = True,
        rule: str | None = None,
        seed: int = 0,
        registry: Registry | None = None,
    ) -> None:
        context = Context.create(circuit_problem(problem, design), registry=registry, seed=seed)
        require_usable(context.problem, design, "connect calls on")
        architecture = context.problem.architecture
        rules = context.problem.architecture.assignment_rules
        if rule is not None and rule not in rules:
            raise InputError(
                f"architecture {architecture.name} has no rule {rule!r}{suggestion(rule, rules)}"
            )
        self.rule = rule or next(iter(rules), None)
        with context.registry.entry_of(architecture).blamed():
            board = architecture.switchboard(context.problem, design, self.rule, context)
        self._board = board or _Rerouter(context, design)
        self._ring, self._rearrange, self._handles = problem.ring, rearrange, count(1)
        self._circuits: dict[int, Circuit] = {}
        self._calls: dict[Circuit, int] = {}

    @property
    def calls(self) -> Mapping[int, Circuit]:
        """Each live call, and where it is now."""
        return dict(self._circuits)

    def connect(self, source: str | int, target: str | int) -> Connection:
        """A call between two nodes, given by name or by index.

        Raises `BlockedError`, or `UndecidedError` if a place is neither found nor ruled out.
        """
        first, second = sorted(
            self._ring.index(n) if isinstance(n, str) else n for n in (source, target)
        )
        if not 0 <= first < second < self._ring.size:
            raise InputError(
                f"a call needs two different nodes of the ring, not {source} and {target}"
            )
        placed = self._board.connect(first, second, rearrange=self._rearrange)
        if placed is None:
            raise BlockedError(f"no room for a call {'-'.join(self._ring.names((first, second)))}")
        circuit, shifts = placed
        moves = tuple(Move(self._calls.pop(before), before, after) for before, after in shifts)
        call = next(self._handles)
        for handle, place in [*((move.call, move.after) for move in moves), (call, circuit)]:
            self._circuits[handle], self._calls[place] = place, handle
        return Connection(call, circuit, moves)

    def disconnect(self, call: int | Connection) -> None:
        """End a call. Nothing moves."""
        handle = call.call if isinstance(call, Connection) else call
        if handle not in self._circuits:
            raise InputError(f"call {handle} is not up")
        circuit = self._circuits.pop(handle)
        del self._calls[circuit]
        self._board.disconnect(circuit)


class _Rerouter:
    """A switchboard for any architecture: it routes the whole matrix again for each call."""

    def __init__(self, context: Context, design: Design) -> None:
        self._context, self._design, self._routing = context, design, Routing(())

    def connect(
        self, first: int, second: int, *, rearrange: bool
    ) -> tuple[Circuit, Sequence[tuple[Circuit, Circuit]]] | None:
        size = self._context.problem.ring.size
        matrix = np.zeros((size, size), np.int32)
        for pair in [(first, second), *((c.source, c.target) for c in self._routing.circuits)]:
            matrix[pair] += 1
        try:
            routing = route_matrix(
                self._context, self._design, matrix + matrix.T, self._routing, "live"
            )
        except InfeasibleError:
            return None
        moves = routing.moves_from(self._routing)
        if moves and not rearrange:
            return None
        (circuit,) = (
            set(routing.circuits)
            - (set(self._routing.circuits) - {old for old, _ in moves})
            - {new for _, new in moves}
        )
        self._routing = routing
        return circuit, moves

    def disconnect(self, circuit: Circuit) -> None:
        rest = tuple(other for other in self._routing.circuits if other != circuit)
        self._routing = attrs.evolve(self._routing, circuits=rest)
