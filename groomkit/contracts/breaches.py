"""How a design breaks a problem's equipment limits, or disturbs what is installed."""

from typing import TYPE_CHECKING

from groomkit.contracts.fittings import fittings_fault
from groomkit.model.design import Design

if TYPE_CHECKING:
    from groomkit.contracts.problem import Problem


def breach_of(problem: "Problem", design: Design) -> str | None:
    if breach := _past_limits(problem, design) or _changed_card(problem, design):
        return breach
    if problem.keep and (dropped := _dropped_adm(problem, design, problem.keep)):
        return dropped
    if problem.items and problem.workload and design is not problem.keep and problem.stock is None:
        return fittings_fault(problem, problem.completed(design), problem.workload.ends_in(design))
    return None


def _past_limits(problem: "Problem", design: Design) -> str | None:
    count = len(design.wavelengths)
    most = problem.most_wavelengths
    if most is not None and count > most:
        return f"it has {count} wavelengths, and the limit is {most}"
    for number, members in enumerate(design.wavelengths, 1):
        limit = problem.most_nodes_per_wavelength
        if problem.cards and design.cards and members:
            limit = min(limit, problem.card(design.cards[number - 1]).max_nodes or limit)
        if len(members) > limit:
            return f"wavelength {number} has {len(members)} nodes, and the limit is {limit}"
    return None


def _changed_card(problem: "Problem", design: Design) -> str | None:
    pairs = zip(problem.installed.cards, design.cards, strict=False)
    for number, (old, new) in enumerate(pairs, 1):
        if problem.cards and None not in (old, new) and problem.card(old) != problem.card(new):
            return f"wavelength {number} has {old} installed, and not {new}"
    return None


def _dropped_adm(problem: "Problem", design: Design, keep: Design) -> str | None:
    ring = problem.ring
    if design.tunable_adms or keep.tunable_adms:
        lost = {n for n in range(ring.size) if design.adms_at(n) < keep.adms_at(n)}
    else:
        now = design.padded(len(keep.wavelengths)).wavelengths
        lost = {n for old, new in zip(keep.wavelengths, now, strict=False) for n in old - new}
    return f"it drops an installed ADM at node {ring.nodes[min(lost)]}" if lost else None
