"""Routes in words."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from groomkit.model.ring import Ring
from groomkit.model.routing import Circuit
from groomkit.text import counted, printable, slot_runs
from groomkit.views.hub_text import hub_words
from groomkit.views.text_table import text_table

if TYPE_CHECKING:
    from groomkit.jobs.route import Routes


def describe_routes(routes: Routes, *, in_full: bool) -> str:
    steps = routes.steps
    circuits = sum(len(step.routing.circuits) for step in steps)
    moved = sum(step.moved for step in steps)
    summary = (
        f"{counted(circuits, 'circuit')} of {counted(len(steps), 'matrix', 'matrices')} placed; "
        f"{counted(moved, 'live circuit')} moved"
    )
    if routes.hubs:
        summary += f"\nHubs: {printable(hub_words((), routes.hubs))}"
    return "\n\n".join([*(_steps(routes) if in_full else ()), summary])


def _steps(routes: Routes) -> Iterator[str]:
    ring = routes.ring
    for step, moves in routes.steps_with_moves():
        was = {after: before for before, after in moves}
        rows = [
            (
                ring.nodes[c.source],
                ring.nodes[c.target],
                _place(ring, c),
                f"moved from {_place(ring, was[c])}" if c in was else "",
            )
            for c in step.routing.circuits
        ]
        title = (
            f"Matrix {printable(step.label)}: {counted(len(rows), 'circuit')}, {step.moved} moved"
        )
        tuning = [
            (f"Tuned to {n}:", ", ".join(ring.names(nodes)))
            for n, nodes in enumerate(step.routing.tuning or (), 1)
        ]
        table = text_table([("From", "To", "Wavelength/slot", ""), *rows])
        yield "\n".join(filter(None, [title, text_table(tuning), table]))


def _place(ring: Ring, circuit: Circuit) -> str:
    words = ""
    for leg in circuit.legs:
        if words and circuit.service:
            how = "patched" if leg.source in circuit.patches else "switched"
            words += f", {how} at {ring.nodes[leg.source]} to "
        elif words:
            words += f", at {ring.nodes[leg.source]} to "
        slots = slot_runs(leg.slots or circuit.slots or [leg.slot])
        words += f"{leg.wavelength + 1}/{slots} {leg.direction or ''}".strip()
    if service := circuit.service:
        words += f" ({service.kind}) {service.id or ''}".rstrip()
    return words
