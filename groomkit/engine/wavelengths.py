"""How many wavelengths a design needs, and how many it may have."""

from typing import TYPE_CHECKING

import attrs

from groomkit.engine.clock import Clock
from groomkit.errors import InfeasibleError, InputError
from groomkit.input_limits import MAX_WAVELENGTHS
from groomkit.model.design import Design
from groomkit.text import counted

if TYPE_CHECKING:
    from groomkit.engine.context import Context

BASELINE_SECONDS = 20.0


@attrs.frozen
class Fewest:
    """No fewer wavelengths carry the traffic on the plain ring."""

    count: int
    is_enough: bool
    """Whether it is proved that this many do."""


def fewest_on_plain_ring(context: "Context") -> Fewest:
    return context.cached(Fewest, lambda: _fewest(context))


def no_grooming_adms(context: "Context") -> int | None:
    """The unpriced baseline: every node on each of the fewest wavelengths, if that is proved."""
    if context.problem.cards:
        return None
    fewest = fewest_on_plain_ring(context)
    return context.problem.ring.size * fewest.count if fewest.is_enough else None


def _fewest(context: "Context") -> Fewest:
    traffic, ring = context.problem.traffic, context.problem.ring
    with context.registry.entry_of(traffic).blamed():
        if (services := traffic.whole_services(ring)) is not None:
            return Fewest(
                min(len(services) + len(context.problem.reserves), 1), False
            )  # the bounds on cost say more
        if (circuits := traffic.most_circuits(ring)) is not None:
            return Fewest(-(-int(circuits) // ring.granularity), True)
        peaks = traffic.peaks(ring)
    enough = None if peaks is None else -(-(sum(map(int, peaks)) // 2) // ring.granularity)
    # This is part of stating the problem, so a short time limit must not cut it off.
    left = context.time_left()
    clock = Clock(None if left is None else max(left, BASELINE_SECONDS))
    plain = attrs.evolve(context, clock=clock).derive(
        architecture=None, blocking="rearrangeable", cards=()
    )
    count = 0
    with context.clock.paused():
        # A full design fails only on a matrix too large for it, which tells how many to try next.
        while count != enough and count <= MAX_WAVELENGTHS:
            verdict = plain.check(Design.full(ring.size, count))
            if verdict.status != "infeasible":
                return Fewest(count if verdict.feasible else max(count, 1), verdict.feasible)
            matrix = verdict.counterexample
            circuits = 0 if matrix is None else int(matrix.sum()) // 2
            count = max(count + 1, -(-circuits // ring.granularity))
    return Fewest(count, count == enough)


def open_counts(context: "Context") -> range:
    problem, on_plain_ring = context.problem, context.min_wavelengths
    equipment = problem.equipment
    with context.registry.entry_of(problem.architecture).blamed():
        needed = int(problem.architecture.fewest_wavelengths(problem, on_plain_ring))
        usual = int(problem.architecture.most_wavelengths(problem, on_plain_ring))
    if needed > MAX_WAVELENGTHS:
        raise InputError(
            f"this traffic needs at least {needed:,} wavelengths, "
            f"past the limit of {MAX_WAVELENGTHS}"
        )
    installed = len(problem.installed.wavelengths)
    fewest = max(needed, installed)
    most = problem.most_wavelengths or max(usual, fewest)
    if most < fewest:
        cause = "the traffic needs at least" if most < needed else "the installed ring has"
        raise InfeasibleError(
            f"no design exists on {counted(most, 'wavelength')}: {cause} {fewest}"
        )
    return range(equipment.wavelengths or fewest, min(most, MAX_WAVELENGTHS) + 1)
