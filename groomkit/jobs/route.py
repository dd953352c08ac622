"""Routing a series of matrices: the look-up table."""

import os
from collections.abc import Callable, Iterator
from typing import Any

import attrs

from groomkit.contracts.architecture import Architecture
from groomkit.contracts.base import PLAIN_RING
from groomkit.contracts.features import HOT_SPOTS
from groomkit.contracts.problem import Problem
from groomkit.engine.context import Context
from groomkit.engine.placements import hubs_of
from groomkit.engine.verdicts import malformed
from groomkit.errors import (
    InfeasibleError,
    InputError,
    NotApplicableError,
    PluginError,
    UndecidedError,
)
from groomkit.files.output import json_text, write_atomically
from groomkit.files.sheets import output_kind, write_sheets
from groomkit.model.design import Design
from groomkit.model.placement import Hub
from groomkit.model.ring import Ring
from groomkit.model.routing import Circuit, Routing
from groomkit.model.series import Matrix, Series
from groomkit.registry.registry import Registry
from groomkit.text import slot_runs

ROUTE_FILES = (".json", ".csv", ".xlsx")
MOST_CIRCUITS = 20_000_000  # each becomes an object


@attrs.frozen
class RouteStep:
    label: str
    routing: Routing
    moved: int
    """Circuits that stay up from the matrix before, in another place."""


@attrs.frozen
class Routes:
    """The result of `route`: for each matrix a step, with its `label`, `routing` and `moved`."""

    ring: Ring
    steps: tuple[RouteStep, ...] = attrs.field(repr=False)
    hubs: tuple[Hub, ...] = attrs.field(default=(), kw_only=True)

    def to_json(self) -> dict[str, Any]:
        routes = []
        for step, moves in self.steps_with_moves():
            route: dict[str, Any] = {
                "label": step.label,
                "moved": step.moved,
                "moves": [
                    {"from": a.to_json(self.ring), "to": b.to_json(self.ring)} for a, b in moves
                ],
                "circuits": [circuit.to_json(self.ring) for circuit in step.routing.circuits],
            }
            if step.routing.tuning is not None:
                route["tuning"] = [self.ring.names(nodes) for nodes in step.routing.tuning]
            routes.append(route)
        return {"nodes": list(self.ring.nodes), "routes": routes}

    def rows(self) -> Iterator[list[object]]:
        """A header, then a row for each leg of each circuit."""
        leg_fields = ["source", "target", "wavelength", "slot", "direction"]
        header: list[object] = ["matrix", "circuit", *leg_fields, "moved"]
        if any(c.service for step in self.steps for c in step.routing.circuits[:1]):
            header += ["service", "id", "protected", "slots"]
        ports = ["source_port", "target_port"] if self.hubs else []
        yield [*header, *ports]
        for step, moves in self.steps_with_moves():
            moved = {after for _, after in moves}
            for number, circuit in enumerate(step.routing.circuits, 1):
                for leg in circuit.legs:
                    fields = leg.to_json(self.ring)
                    row = [step.label, number, *map(fields.get, leg_fields), int(circuit in moved)]
                    if service := circuit.service:
                        row += [
                            service.kind,
                            service.id,
                            int(service.is_protected),
                            slot_runs(leg.slots or circuit.slots),
                        ]
                    yield [*row, *map(fields.get, ports)]

    def save(self, path: str | os.PathLike[str]) -> None:
        """As .json, .csv or .xlsx, by the name."""
        if output_kind(path, ROUTE_FILES) == ".json":
            write_atomically(path, json_text(self.to_json()))
        else:
            write_sheets(path, {"Routes": self.rows()})

    def steps_with_moves(self) -> Iterator[tuple[RouteStep, list[tuple[Circuit, Circuit]]]]:
        """Each step, with the circuits that it moves, as (before, after)."""
        for before, step in zip([None, *self.steps], self.steps, strict=False):
            yield step, step.routing.moves_from(before.routing) if before else []


def route(
    problem: Problem,
    design: Design,
    series: Series | None = None,
    *,
    fixed_slots: bool = False,
    time_limit: float | None = None,
    registry: Registry | None = None,
) -> Routes:
    """Give every circuit of each matrix a place, moving few from one matrix to the next.

    Parameters
    ----------
    problem
        What must be carried, from `make_problem`.
    design
        The ADMs to route on.
    series
        The matrices. Default: the problem's own.
    fixed_slots
        Give each pair slots of its own, so that nothing ever moves. The design must then carry
        every pair's peak at once.
    time_limit
        Seconds to work.
    registry
        The plugins to use. Default: all that are installed.

    Returns
    -------
    Routes
        One step for each matrix.

    Raises
    ------
    InfeasibleError
        If it is proved that some matrix does not fit.
    UndecidedError
        If no routes were found, although they may exist.

    Examples
    --------
    >>> problem = groomkit.make_problem([[0, 2], [2, 0]], granularity=2)
    >>> step = groomkit.route(problem, groomkit.Design([[0, 1]])).steps[0]
    >>> [circuit.legs[0].slot for circuit in step.routing.circuits]
    [0, 1]
    """
    context = routing_context(problem, registry=registry, time_limit=time_limit)
    return route_in(context, design, series, fixed_slots=fixed_slots)


def routing_context(problem: Problem, *, registry: Registry | None, **settings: Any) -> Context:
    """Hot spots say which traffic is allowed, so they don't bear on routing given matrices."""
    registry = registry or Registry.discover()
    if HOT_SPOTS in problem.architecture.added_features:
        problem = attrs.evolve(
            problem, architecture=registry.find(Architecture, PLAIN_RING).create()
        )
    return Context.create(problem, registry=registry, **settings)


def require_usable(problem: Problem, design: Design, verb: str) -> None:
    """Refuse a design that is not for this ring, or that its equipment cannot be built as."""
    if fault := malformed(problem, design):
        raise InputError(f"can't {verb} {fault}")
    if breach := attrs.evolve(problem, keep=None).breach(design):
        raise InfeasibleError(f"the design breaks its limits: {breach}")


def route_in(
    context: Context,
    design: Design,
    series: Series | None,
    *,
    fixed_slots: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Routes:
    if context.problem.cards:
        require_usable(context.problem, design, "route on")
        if (plain := _on_own_card(context.problem, design)) is None:
            if series is not None or fixed_slots:
                raise InputError(
                    "this design routes its problem's own traffic, and no --fixed-slots"
                )
            return _planned_routes(context, design)
        context = context.derive(ring=plain.ring, equipment=plain.equipment, keep=None, cards=())
    problem, ring = context.problem, context.problem.ring
    series = series or problem.listed_matrices()
    if series is None:
        raise InputError("give the traffic files to route: the design's traffic lists no matrices")
    require_usable(problem, design, "route on")
    series = series.on_nodes(ring.nodes)
    if (total := int(series.circuits.sum()) // 2) > MOST_CIRCUITS:
        raise InputError(f"{total:,} circuits are past the limit of {MOST_CIRCUITS:,} to list")
    plan = None
    if fixed_slots:
        peaks = series.circuits.max(axis=0)
        plan = route_matrix(context, design, peaks, None, "with each pair's peak at once")
    steps: list[RouteStep] = []
    for label, matrix in zip(series.labels, series, strict=True):
        previous = steps[-1].routing if steps else None
        if plan is None:
            routing = route_matrix(context, design, matrix, previous, f"in matrix {label}")
        else:
            used = (
                c for pair, circuits in plan.by_pair().items() for c in circuits[: matrix[pair]]
            )
            routing = attrs.evolve(plan, circuits=tuple(used))
        steps.append(
            RouteStep(label, routing, len(routing.moves_from(previous)) if previous else 0)
        )
        if progress is not None:
            progress(len(steps), len(series))
    return Routes(ring, tuple(steps))


def _on_own_card(problem: Problem, design: Design) -> Problem | None:
    cards = {problem.card(name) for name in design.cards if name}
    return attrs.evolve(problem, keep=None).on_card(cards.pop()) if len(cards) == 1 else None


def circuit_problem(problem: Problem, design: Design) -> Problem:
    """The problem in which calls can come and go: a priced one needs one size and one card."""
    plain = _on_own_card(problem, design) if problem.cards else problem
    if plain is None:
        raise NotApplicableError(
            "calls that come and go are circuits of one size on cards of one kind; "
            "whole services, mixed cards and ports that can run out have only their slot plan"
        )
    return plain


def _planned_routes(context: Context, design: Design) -> Routes:
    """Whole services are proved by their slot plan, so the checker's plan is the routing."""
    verdict, steps = context.check(design), list[RouteStep]()
    if verdict.plan is None:
        raise (InfeasibleError if verdict.status == "infeasible" else UndecidedError)(
            verdict.reason
        )
    for label, routing in verdict.plan.items():
        moved = len(routing.moves_from(steps[-1].routing)) if steps else 0
        steps.append(RouteStep(label, routing, moved))
    hubs = hubs_of(context.problem, design, verdict.plan)
    return Routes(context.problem.ring, tuple(steps), hubs=tuple(hubs))


def route_matrix(
    context: Context, design: Design, matrix: Matrix, previous: Routing | None, where: str
) -> Routing:
    problem = context.problem
    entry = context.registry.entry_of(problem.architecture)
    try:
        if context.stopped():
            raise UndecidedError("time ran out")
        with entry.blamed():
            routing: object = problem.architecture.route(problem, design, matrix, previous, context)
    except (InfeasibleError, UndecidedError) as error:
        raise type(error)(f"{where}, {error}") from None
    if not isinstance(routing, Routing) or len(routing.circuits) != matrix.sum() // 2:
        raise PluginError(f"{entry} did not return a Routing with every circuit {where}")
    return routing
