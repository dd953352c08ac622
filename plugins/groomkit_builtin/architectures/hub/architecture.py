"""The ring with a hub."""

from typing import Any

import attrs

from groomkit import (
    Architecture,
    Context,
    Design,
    InputError,
    Matrix,
    Problem,
    Routing,
    listed,
    option,
)
from groomkit_builtin.architectures.hub.checker import best_hub
from groomkit_builtin.architectures.hub.legs import possible_hubs
from groomkit_builtin.architectures.hub.router import route_through
from groomkit_builtin.architectures.upsr.architecture import Upsr
from groomkit_builtin.architectures.verdicts import refuse_stricter_blocking
from groomkit_builtin.support.features import PRICED_CIRCUITS


def _one_node(names: Any) -> str | None:
    """For whole services the core takes this option, and any ring may have several hubs."""
    if isinstance(names, list | tuple):
        if len(set(names)) > 1:
            raise InputError(
                f"--hub takes one value for circuits, and is given {listed(map(repr, names))}; "
                "several hubs are for whole services"
            )
        names = next(iter(names), None)
    return None if names is None else str(names)


@attrs.frozen
class Hub(Architecture):
    """A unidirectional ring on which one node has a cross-connect."""

    name = "hub"
    handled_features = PRICED_CIRCUITS
    protection_note = Upsr.protection_note
    unpriced_note = "the cross-connect at the hub"
    hub: str | tuple[str, ...] | None = option(
        None,
        flags=["--hub"],
        metavar="NODE",
        implies=True,
        converter=_one_node,
        help="Where traffic may change wavelength. For services it repeats, or is 'all'.",
    )

    @property
    def _name(self) -> str | None:
        return _one_node(self.hub)

    def restate(self, problem: Problem) -> Problem:
        refuse_stricter_blocking(problem)
        if self._name is not None:
            problem.ring.index(self._name)
        elif problem.keep and problem.keep.hub:
            return attrs.evolve(problem, architecture=Hub(problem.keep.hub))  # it stays where it is
        return problem

    def adopt(self, problem: Problem, design: Design, context: Context) -> Design:
        if problem.cards:  # it was settled on the unpriced problem, and the checker finds it again
            return design.with_hub(self._name)
        return design.with_hub(problem.ring.nodes[self._hub(problem, design, context)])

    def route(
        self,
        problem: Problem,
        design: Design,
        matrix: Matrix,
        previous: Routing | None,
        context: Context,
    ) -> Routing:
        previous = previous or Routing(())
        in_use = next((c.legs[0].target for c in previous.circuits if len(c.legs) > 1), None)
        hub = self._hub(problem, design, context) if in_use is None else in_use
        return route_through(problem.ring, design, matrix, hub, previous, context)

    def node_equipment(self, problem: Problem, design: Design) -> dict[int, str]:
        hub = self._name or design.hub
        return {problem.ring.index(hub): "cross-connect"} if hub else {}

    def describe(self, problem: Problem, design: Design) -> str:
        hub = self._name or design.hub
        return "unidirectional, with a hub" + (f" at {hub}" if hub else "")

    @staticmethod
    def _hub(problem: Problem, design: Design, context: Context) -> int:
        hubs = possible_hubs(problem, design)
        return hubs[0] if len(hubs) == 1 else best_hub(problem, design, context)[0]
