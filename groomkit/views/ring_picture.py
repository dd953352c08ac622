"""The geometry of the ring's picture: a circle for each wavelength, a spoke for each node."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import attrs

from groomkit.text import printable
from groomkit.views.equipment import node_equipment

if TYPE_CHECKING:
    from groomkit.jobs.result import Result

OUTER_RADIUS = 250.0
LONGEST_LABEL = 20
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#B8579A", "#B07A00", "#2F9BD6", "#6A51A3", "#555555"]


@attrs.frozen
class Orbit:
    radius: float
    colour: str
    adms: list[tuple[float, float, str, bool]]
    """The place of each, its node's name, and whether an upgrade adds it."""
    label: tuple[float, float] | None
    arc: str | None
    """On a chain: the path from its first node to its last, in place of a circle."""


@attrs.frozen
class Spoke:
    inner: tuple[float, float]
    outer: tuple[float, float]
    label: str
    label_at: tuple[float, float]
    rotation: float
    anchor: str
    other_equipment: str


@attrs.frozen
class Drawing:
    orbits: list[Orbit]
    spokes: list[Spoke]
    half_width: float
    half_height: float
    dot: float
    stroke: float
    font: float
    arc: str | None
    """As `Orbit.arc`, for a drawing without wavelengths."""


def colour_of(wavelength: int) -> str:
    return COLOURS[wavelength % len(COLOURS)]


def draw(result: Result, *, shows_wavelengths: bool = True) -> Drawing:
    ring = result.problem.ring
    design = result.design
    nodes = node_equipment(result)
    wavelengths = design.wavelengths if shows_wavelengths else ()
    count = len(wavelengths)
    is_crowded = ring.size > 20
    gap = min(34.0, (OUTER_RADIUS - max(70, ring.size * 1.5)) / max(count - 1, 1))
    inner = OUTER_RADIUS - gap * max(count - 1, 0)
    font = 10.0 if ring.size > 40 else 14.0

    def at(node: float, radius: float) -> tuple[float, float]:
        angle = 2 * math.pi * node / ring.size
        return round(radius * math.sin(angle), 1), round(-radius * math.cos(angle), 1)

    def arc(radius: float) -> str | None:
        if not result.problem.architecture.is_open:
            return None
        x, y = at(ring.size - 1, radius)
        return f"M0 {-radius:.1f}A{radius:.1f} {radius:.1f} 0 1 1 {x} {y}"

    def spoke(node: int, name: str) -> Spoke:
        label = name if len(name) <= LONGEST_LABEL else name[: LONGEST_LABEL - 1] + "…"
        if design.tunable_adms:
            label += f" ×{design.tunable_adms[node]}"
        if design.tunable_adms and result.problem.keep is not None:
            label += f" (+{nodes[node].adms - nodes[node].installed})"
        if nodes[node].other:
            label += f" ({nodes[node].other})"
        x, y = at(node, OUTER_RADIUS + 18)
        is_left = 2 * node > ring.size
        anchor = "end" if is_left else "start"
        rotation = 0.0
        if is_crowded:
            rotation = 360 * node / ring.size + (90 if is_left else -90)
        elif abs(x) < 1:
            anchor = "middle"
        return Spoke(
            at(node, inner - 10),
            at(node, OUTER_RADIUS + 10),
            label,
            (x, y),
            round(rotation, 1),
            anchor,
            nodes[node].other,
        )

    def label_at(radius: float) -> tuple[float, float]:
        """Between the last node and the first; on a chain, just before the arc starts."""
        return (-24.0, -radius) if result.problem.architecture.is_open else at(-0.5, radius)

    names = [printable(name) for name in ring.nodes]
    orbits = [
        Orbit(
            round(radius := OUTER_RADIUS - gap * index, 1),
            colour_of(index),
            [
                (*at(node, radius), names[node], index in nodes[node].added_wavelengths)
                for node in sorted(members)
            ],
            label_at(radius) if gap >= 13 and not is_crowded else None,
            arc(radius),
        )
        for index, members in enumerate(wavelengths)
    ]
    spokes = [spoke(node, name) for node, name in enumerate(names)]
    margin = 26 + font * max(sum(0.68 if c.isascii() else 1 for c in s.label) for s in spokes)
    return Drawing(
        orbits,
        spokes,
        half_width=round(OUTER_RADIUS + margin),
        half_height=round(OUTER_RADIUS + (margin if is_crowded else 34)),
        dot=round(max(min(7.0, gap * 0.36, math.pi * inner / ring.size * 0.7), 0.4), 2),
        stroke=round(min(2.0, gap / 7), 2),
        font=font,
        arc=arc(OUTER_RADIUS),
    )
