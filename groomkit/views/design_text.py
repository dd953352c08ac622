"""A design, its verdict and its bound, in words."""

from __future__ import annotations

import string
from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from groomkit.contracts.problem import Problem
from groomkit.model.bill import CARD, WAVELENGTH
from groomkit.model.design import Design
from groomkit.model.item import OPTIC, SHELF
from groomkit.model.placement import Hub
from groomkit.model.ring import Ring
from groomkit.model.verdict import Bound, Verdict
from groomkit.text import counted, listed, money, printable
from groomkit.views.changes_text import change_lines, describe_changes
from groomkit.views.hub_text import WITHIN_HUBS, hub_words
from groomkit.views.reserve_text import price_lines, reserve_lines
from groomkit.views.text_table import text_table

if TYPE_CHECKING:
    from groomkit.jobs.result import Result

_WAVELENGTHS_PER_BAND = 24
NEVER_PRICED = ("fibre", "amplifiers", "filters", "licences", "spares")
_ITEM_WORDS = {SHELF: "shelves", OPTIC: "client optics"}
_BUYERS_LABELS = {"Upgrade": "To buy", "Lower bound": "Least possible", "Verdict": "Check"}
_BUYERS_VERDICTS = {
    "feasible": "Proved",
    "infeasible": "This equipment does not carry the traffic",
    "unknown": "This equipment is not proved to carry the traffic",
}


def describe_result(result: Result) -> str:
    parts = [design_grid(result), describe_changes(result), text_table(_findings(result).items())]
    return "\n\n".join([*filter(None, parts), *evidence(result.problem.ring, result.verdict)])


def _findings(result: Result) -> dict[str, str]:
    problem = result.problem
    lines = dict(problem_lines(problem, result.design, result.hubs))
    lines["ADMs"] = f"{result.adms} on {counted(len(result.design.wavelengths), 'wavelength')}"
    if problem.cards:
        lines["Cards"] = _card_words(result)
        if others := _other_items(result):
            lines["Also"] = others
        lines["Cost"] = amount_words(problem, result.bill.cost)
    if upgrade := upgrade_words(result):
        lines["Upgrade"] = upgrade
    lines |= change_lines(result)
    if not problem.reserves:
        lines["Saving"] = saving_words(result)
    elif result.verdict.feasible:
        lines |= price_lines(result)
    lines |= reserve_lines(result)
    lines["Lower bound"] = bound_words(result)
    lines["Strategy"] = result.strategy
    if result.interrupted:
        lines["Strategy"] += " (interrupted)"
    lines["Verdict"] = verdict_words(problem, result.verdict)
    return lines


def report_lines(result: Result) -> list[tuple[str, str]]:
    """The findings, for a page or a workbook. A priced one goes to a buyer, and names no plugin."""
    lines = _findings(result)
    del lines["ADMs"]
    labels = {}
    if result.problem.cards:
        labels = _BUYERS_LABELS
        del lines["Strategy"], lines["Cards"]
        lit = result.bill.of_kind(WAVELENGTH).quantity
        lines["Cost"] += f", for {counted(result.adms, 'card')} on {counted(lit, 'wavelength')}"
        if others := lines.pop("Also", None):
            lines["Cost"] += f", with {others}"
        lines["Lower bound"] = bound_words(result, with_sources=False)
        finding = _BUYERS_VERDICTS[result.verdict.status]
        lines["Verdict"] = f"{finding}: {_reason(result.problem, result.verdict)}"
        if not result.problem.architecture.is_open:
            lines["Clockwise"] = ", ".join(result.problem.ring.nodes)
        lines["Not priced"] = _unpriced_words(result)
    if not result.verdict.feasible:
        lines.pop("Saving", None)
        del lines["Lower bound"]
    if result.bill.why_undated:
        lines["Dates"] = f"not used, so all is listed at once. {result.bill.why_undated}"
    return [(labels.get(name, name), words) for name, words in lines.items()]


def _other_items(result: Result) -> str | None:
    others = result.bill.where(lambda row: row.kind not in (CARD, WAVELENGTH))
    counts = [
        counted(part.quantity, kind, "shelves" if kind == SHELF else None)
        for kind, part in others.by(lambda row: row.kind).items()
    ]
    return listed(counts) if counts else None


def _unpriced_words(result: Result) -> str:
    problem = result.problem
    kinds = {item.kind for item in problem.items}
    lacking = [words for kind, words in _ITEM_WORDS.items() if kind not in kinds]
    if any(hub.patches for hub in result.hubs):
        lacking.append("patch cords")
    words = listed([*lacking, *NEVER_PRICED])
    if note := problem.architecture.unpriced_note:
        words += f"; also {note}"
    return words


def report_title(result: Result, title: str | None) -> str:
    usual = "Ring upgrade" if result.problem.keep else "Ring design"
    if result.problem.cards:
        return title or f"{usual}: bill of materials"
    wavelengths = counted(len(result.design.wavelengths), "wavelength")
    return f"{title or usual}: {counted(result.adms, 'ADM')} on {wavelengths}"


def problem_lines(
    problem: Problem, design: Design, hubs: Sequence[Hub] = ()
) -> list[tuple[str, str]]:
    ring = problem.ring
    if problem.cards:
        capacity = f"{counted(len(problem.cards), 'kind')} of card"
        if ring.circuit:
            capacity += f" for {ring.circuit} circuits"
    else:
        capacity = f"{counted(ring.granularity, 'circuit')} per wavelength"
        if ring.circuit and ring.line:
            capacity += f" ({ring.circuit} on {ring.line})"
    traffic = problem.traffic.describe(ring)
    if problem.blocking != "rearrangeable" and not problem.reserves:
        traffic += f"; {problem.blocking} nonblocking"
    architecture = problem.architecture.describe(problem, design)
    lines = [("Ring", f"{ring.size} nodes, {capacity}; {architecture}")]
    if problem.architecture.is_open:
        lines.append(("In order", ", ".join(ring.nodes)))
    lines.append(("Traffic", traffic))
    if problem.hubs:
        lines.append(("Hubs", hub_words(problem.hubs, hubs)))
    return lines


def amount_words(problem: Problem, amount: Decimal | int) -> str:
    """A cost, which without prices is a count of ADMs."""
    return money(amount, problem.currency) if problem.cards else counted(int(amount), "ADM")


def size_words(result: Result) -> str:
    amount = amount_words(result.problem, result.bill.cost)
    return f"cost {amount}" if result.problem.cards else amount


def _card_words(result: Result) -> str:
    by_item = result.bill.of_kind(CARD).by(lambda row: row.item)
    names = [card.name for card in result.problem.cards if card.name in by_item]
    return listed(f"{by_item[name].quantity} {name}" for name in names)


def upgrade_words(result: Result) -> str | None:
    if (keep := result.problem.keep) is None:
        return None
    added = result.bill.added
    if not added.quantity:
        return f"adds nothing to the {counted(keep.adms, 'ADM')} installed"
    words = f"{counted(added.of_kind(CARD).quantity, 'ADM')} added to the {keep.adms} installed"
    if not result.problem.cards:
        return words
    if others := added.where(lambda row: row.kind not in (CARD, WAVELENGTH)).quantity:
        words += f", and {counted(others, 'other item')}"
    return f"{words}, for {amount_words(result.problem, added.cost)}"


def is_priced_upgrade(result: Result) -> bool:
    """Then the saving and the gap are those of the new spend."""
    return bool(result.problem.cards and result.problem.installed.adms)


def saving_words(result: Result) -> str:
    way = "wavelengths for each pair alone" if result.problem.cards else "no grooming"
    baseline = result.added_baseline
    if is_priced_upgrade(result) and not (result.added_cost or baseline):
        return "none: there is no new spend"
    if baseline is None and result.problem.cards:
        return (
            f"not shown: no design with {way} is proved the cheapest; the limits rule one out, "
            "or it was not found in time"
        )
    if baseline is None:
        return "unknown: it is not proved how many wavelengths no grooming needs"
    amount = amount_words(result.problem, baseline)
    if baseline == 0:
        return f"none: it costs {amount} with {way}"
    if is_priced_upgrade(result):
        return f"{result.saving:.1%} of the new spend, against {amount} with {way}"
    return f"{result.saving:.1%} against {amount} with {way}"


def bound_scope(result: Result) -> str:
    """The designs for which its bound holds."""
    problem = result.problem
    scope = f"on {counted(result.bound_wavelengths, 'wavelength')} or fewer"
    conditions = []
    if problem.equipment.max_nodes_per_wavelength:
        conditions.append("within the equipment limits")
    if problem.installed.adms:
        conditions.append("keeping the installed ADMs")
    if problem.hubs:
        conditions.append(WITHIN_HUBS)
    return f"{scope} ({', '.join(conditions)})" if conditions else scope


def bound_words(result: Result, *, with_sources: bool = True) -> str:
    """The bound, what it means for this design, and where it holds."""

    def figure(bound: Bound) -> str:
        amount = money(bound.value, result.problem.currency)
        return f"{amount} ({bound.source})" if with_sources else amount

    if not result.bound.value and result.gap and result.claim is None:
        return "none is known, so a better design may exist"
    head = figure(result.bound)
    scope = bound_scope(result)
    if result.is_as_recorded:
        return f"{head} {scope}, as the file claims; `groomkit report` works it out again"
    if result.optimal:
        return f"{head}: this design is optimal {scope}"
    if not result.verdict.feasible:
        return f"{head} {scope}"
    gap = amount_words(result.problem, result.gap)
    if is_priced_upgrade(result):
        gap += f" ({result.relative_gap:.1%} of the new spend)"
    elif result.problem.cards:
        gap += f" ({result.relative_gap:.1%})"
    words = f"{head}: no design {scope} saves more than another {gap}"
    if result.claim is not None:
        words += f". The file claims {figure(result.claim.bound)}, which is not confirmed here"
    return words


def verdict_words(problem: Problem, verdict: Verdict) -> str:
    checker = f" ({verdict.checker})" if verdict.checker else ""
    return f"{verdict.status}: {_reason(problem, verdict)}{checker}"


def _reason(problem: Problem, verdict: Verdict) -> str:
    if problem.hubs and verdict.status == "infeasible":
        return f"{verdict.reason}; this holds {WITHIN_HUBS}"
    return verdict.reason


def design_grid(result: Result) -> str:
    """Nodes down, wavelengths across, in bands that fit a terminal. A + is an added ADM."""
    ring = result.problem.ring
    design = result.design
    if design.tunable_adms and not any(design.wavelengths):
        counts = zip(ring.nodes, design.tunable_adms, strict=True)
        return text_table([("Node", "Tunable ADMs"), *counts], "<>")
    count = len(design.wavelengths)
    rows: list[list[object]] = [["Node \\ wavelength", *range(1, count + 1), " ADMs"]]
    for node, name in enumerate(ring.nodes):
        marks = ["#" if node in members else "." for members in design.wavelengths]
        for wavelength in result.added_wavelengths(node):
            marks[wavelength] = "+"
        rows.append([name, *marks, design.adms_at(node)])
    rows.append(["ADMs", *map(len, design.wavelengths), design.adms])
    legend = ""
    if len(result.problem.cards) > 1:
        names = [card.name for card in result.problem.cards if card.name in design.cards]
        letters = dict(zip(names, string.ascii_letters, strict=False))
        rows.append(["Card", *(letters.get(name or "", "") for name in design.cards), ""])
        legend = "\n" + ", ".join(f"{letters[name]} is {printable(name)}" for name in letters)
    bands = []
    for first in range(1, max(count, 1) + 1, _WAVELENGTHS_PER_BAND):
        end = first + _WAVELENGTHS_PER_BAND
        if end > count:  # the last band has the totals
            end += 1
        bands.append(text_table([[row[0], *row[first:end]] for row in rows], "<>", gap=1))
    return "\n\n".join(bands) + legend


def evidence_table(ring: Ring, verdict: Verdict) -> tuple[str, list[list[object]]] | None:
    """The traffic behind a refusal: a heading, and rows under a header."""
    rows: list[list[object]]
    if (matrix := verdict.counterexample) is not None:
        rows = [[*ring.names(pair), matrix[pair]] for pair in ring.pairs if matrix[pair]]
        return "Allowed traffic that it can't carry", [["From", "To", "Circuits"], *rows]
    if verdict.blocking_state is None:
        return None
    rows = [
        [ring.nodes[leg.source], ring.nodes[leg.target], leg.wavelength + 1, leg.slot + 1]
        for circuit in verdict.blocking_state.circuits
        for leg in circuit.legs
    ]
    pair = "-".join(ring.names(verdict.blocked_pair or ()))
    heading = f"Live circuits that block a new circuit {pair}"
    return heading, [["From", "To", "Wavelength", "Slot"], *rows]


def evidence(ring: Ring, verdict: Verdict) -> list[str]:
    """The same as a paragraph, if there is one."""
    if (found := evidence_table(ring, verdict)) is None:
        return []
    heading, rows = found
    return [f"{printable(heading)}:\n{text_table(rows, '<<>')}"]
