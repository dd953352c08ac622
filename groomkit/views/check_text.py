"""What `check` found, in words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from groomkit.contracts.problem import Problem
from groomkit.model.design import Design
from groomkit.model.placement import Hub
from groomkit.model.ring import Ring
from groomkit.model.sellable import Sellable
from groomkit.model.verdict import Verdict
from groomkit.text import counted, listed, printable
from groomkit.views.design_text import (
    amount_words,
    bound_scope,
    evidence,
    problem_lines,
    verdict_words,
)
from groomkit.views.text_table import text_table

if TYPE_CHECKING:
    from groomkit.jobs.check import Headroom
    from groomkit.jobs.result import Result

_MOST_PAIRS_NAMED, _SITES_PER_BAND = 8, 16


def describe_check(
    problem: Problem,
    design: Design,
    cost: Decimal | int,
    own_cost: Decimal | None,
    verdict: Verdict,
    hubs: Sequence[Hub],
    best: Result | None,
    room: Headroom | str | None,
) -> str:
    lines = problem_lines(problem, design, hubs)
    lines.append(("ADMs", f"{design.adms} on {counted(len(design.wavelengths), 'wavelength')}"))
    if problem.cards:
        words = amount_words(problem, cost)
        if own_cost is not None:
            words = (
                f"{amount_words(problem, own_cost)} at its own prices, and {words} at the list's"
            )
        lines.append(("Cost", words))
    lines.append(("Verdict", verdict_words(problem, verdict)))
    for key in ("missing", "needless"):
        if items := verdict.details.get(key):
            lines.append((key.capitalize(), _items_words(problem, items)))
    if best is not None:
        basis = "" if own_cost is None else "at the list's prices, "
        lines.append(("Least", basis + _least_words(cost, verdict, best)))
    if room is not None:
        lines.append(("Headroom", _headroom_words(room)))
    parts = [text_table(lines), *evidence(problem.ring, verdict)]
    if problem.stock is not None and design.adms:
        heading = "With what is missing:" if verdict.details.get("missing") else "The wiring:"
        parts.append(f"{heading}\n{_wiring(problem, design)}")
    return "\n\n".join(parts)


def _items_words(problem: Problem, items: Sequence[Mapping[str, Any]]) -> str:
    names = [f"{own['quantity']} x {own['item']} at {own['site']}" for own in items]
    price = sum(problem.item(own["item"]).price * own["quantity"] for own in items)
    return f"{listed(names)}, worth {amount_words(problem, price)}"


def _wiring(problem: Problem, design: Design) -> str:
    rows = [("Wavelength", "Card", "Sites")]
    for number, (card, sites) in enumerate(zip(design.cards, design.wavelengths, strict=True), 1):
        rows.append((str(number), str(card), ", ".join(problem.ring.names(sorted(sites)))))
    return text_table(rows)


def _least_words(cost: Decimal | int, verdict: Verdict, best: Result) -> str:
    """How a given design compares with the best that was found."""
    problem = best.problem
    least = best.bill.cost
    words = f"the best design found has {amount_words(problem, least)}"
    if problem.cards:
        words = f"the best design found has a cost of {amount_words(problem, least)}"
    if best.optimal:
        words += f", which is optimal {bound_scope(best)}"
    else:
        bound = amount_words(problem, best.bound.value)
        words += f", and none {bound_scope(best)} has less than {bound}"
    if not verdict.feasible:
        return words
    excess = cost - least
    if excess < 0:
        return f"{words}; this one costs less, but has items that are not sold"
    if excess == 0:
        return f"{words}; this one is as good"
    share = f" ({excess / least:.1%})" if least else ""
    return f"{words}; this one is {amount_words(problem, excess)}{share} dearer"


def _headroom_words(room: Headroom | str) -> str:
    if isinstance(room, str):
        return room
    amount = f"{'' if room.exact else 'at least '}{room.to_json()['value']}"
    return f"the largest {room.measure} that it carries is {amount}"


def describe_sellable(problem: Problem, kinds: Sequence[Sellable]) -> list[str]:
    """Paragraphs: the limits of all kinds, and a grid of pairs for each that has any room."""
    if not kinds:
        return []
    ring = problem.ring
    rows = [("Service", "At every site", "A batch that fails at the next")]
    for own in kinds:
        limit = f"{'' if own.exact else 'at least '}{own.limit:,}"
        rows.append((own.service, limit, _batch_words(ring, own)))
    heading = (
        "What can still be sold, with no new card and no service moved. Each kind is taken alone,\n"
        "and its orders come as one batch"
    )
    if problem.workload is not None and len(problem.workload.scenarios) > 1:
        heading += ", in any scenario"
    parts = [f"{heading}:\n{text_table(rows, '<><')}"]
    for own in kinds:
        name = printable(own.service)
        if own.pairs.any():
            least = "" if own.are_pairs_exact else ", at least"
            parts.append(f"Further {name} for each pair alone{least}:\n{_pair_grid(ring, own)}")
        elif own.are_pairs_exact:
            parts.append(f"No pair has room for another {name}.")
        else:
            parts.append(f"No pair is proved to have room for another {name}.")
    return parts


def _batch_words(ring: Ring, own: Sellable) -> str:
    if (batch := own.counterexample) is None:
        return "none was found"
    pairs = [
        f"{batch[pair]:,} x {'-'.join(ring.names(pair))}" for pair in ring.pairs if batch[pair]
    ]
    if (more := len(pairs) - _MOST_PAIRS_NAMED) > 0:
        pairs[_MOST_PAIRS_NAMED:] = [f"{counted(more, 'more pair')}, which --json lists"]
    return listed(pairs)


def _pair_grid(ring: Ring, own: Sellable) -> str:
    """In bands that fit a terminal."""
    bands = []
    for first in range(0, ring.size, _SITES_PER_BAND):
        columns = range(first, min(first + _SITES_PER_BAND, ring.size))
        rows: list[list[object]] = [["", *ring.names(columns)]]
        for site, name in enumerate(ring.nodes):
            cells = ["-" if other == site else own.pairs[site, other] or "." for other in columns]
            rows.append([name, *cells])
        bands.append(text_table(rows, "<>", gap=1))
    return "\n\n".join(bands)
