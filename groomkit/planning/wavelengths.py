"""How many wavelengths a design needs, and how many it may have."""

from typing import TYPE_CHECKING

from groomkit.errors import InfeasibleError, InputError
from groomkit.limits import MAX_WAVELENGTHS
from groomkit.model.design import Design
from groomkit.text import counted

if TYPE_CHECKING:
    from groomkit.planning.context import Context


def fewest_on_plain_ring(context: "Context") -> int:
    problem = context.problem
    ring = problem.ring
    with context.registry.entry_of(problem.traffic).blamed():
        circuits = problem.traffic.most_circuits(ring)
        if circuits is not None:
            return -(-int(circuits) // ring.granularity)
    # A full design fails only on a matrix too large for it, which tells how many to try next.
    plain = context.derive(architecture=None, blocking="rearrangeable")
    count = 1
    while count <= MAX_WAVELENGTHS:
        verdict = plain.check(Design.full(ring.size, count))
        if verdict.status != "infeasible":
            break
        circuits = 0 if verdict.counterexample is None else int(verdict.counterexample.sum()) // 2
        count = max(count + 1, -(-circuits // ring.granularity))
    return count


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
    installed = len(problem.keep.wavelengths) if problem.keep else 0
    fewest = max(needed, installed)
    most = equipment.wavelengths or equipment.max_wavelengths or max(usual, fewest)
    if most < fewest:
        cause = "the traffic needs at least" if most < needed else "the installed ring has"
        raise InfeasibleError(
            f"no design exists on {counted(most, 'wavelength')}: {cause} {fewest}"
        )
    return range(equipment.wavelengths or fewest, min(most, MAX_WAVELENGTHS) + 1)
