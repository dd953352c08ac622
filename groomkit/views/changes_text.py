"""What a priced upgrade changes, as one table for the terminal, the page and the workbook."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from groomkit.model.bill import CARD, WAVELENGTH, Bill
from groomkit.model.changes import Changes
from groomkit.model.placement import legs_as_typed
from groomkit.model.routing import Circuit
from groomkit.text import counted, listed, slot_runs
from groomkit.views.tables import (
    Rows,
    has_scenarios,
    site_counts,
    table_of,
    wavelength_labels,
    without_blank,
)
from groomkit.views.text_table import text_table

if TYPE_CHECKING:
    from groomkit.jobs.result import Result

_HEADER = ("Change", "Scenario", "Id", "What", "Quantity", "Where", "Was", "Now")
_MOST_SHOWN = 20
"""Of the added services, and of the ceased, in the terminal. Every move is shown."""


def _changes(result: Result) -> Changes | None:
    return result.changes if result.problem.cards else None


def change_lines(result: Result) -> dict[str, str]:
    """The counts of services, and the idle cards by name."""
    if (changes := _changes(result)) is None:
        return {}
    lines = {}
    if result.problem.live and result.plan is not None:
        lines["Changes"] = (
            f"{counted(len(changes.added), 'service')} added, {len(changes.ceased):,} ceased and "
            f"{len(changes.moved):,} moved"
        )
    labels = wavelength_labels(result)
    if idle := changes.to_free.of_kind(CARD).rows:
        lines["Idle"] = listed(f"{r.item} at {r.site} on {labels[r.wavelength or 0]}" for r in idle)
    return lines


def change_rows(result: Result) -> Rows | None:
    """None unless it is a priced upgrade that changes something."""
    if (changes := _changes(result)) is None:
        return None
    labels = wavelength_labels(result)
    records = [
        *_services(result, changes, labels),
        *_items("to buy", changes.to_buy, labels, "Now"),
        *_items("to free", changes.to_free, labels, "Was"),
    ]
    return without_blank(table_of(_HEADER, records), *_HEADER) if records else None


def describe_changes(result: Result) -> str:
    if (rows := change_rows(result)) is None:
        return ""
    seen = Counter[object]()
    shown = []
    for row in rows:
        seen[row[0]] += 1
        if row[0] not in ("added", "ceased") or seen[row[0]] <= _MOST_SHOWN:
            shown.append(row)
    text = text_table(shown)
    if more := len(rows) - len(shown):
        text += f"\nand {counted(more, 'more service')}; `groomkit report` lists them all"
    return text


def _services(result: Result, changes: Changes, labels: list[str]) -> Iterator[dict[str, object]]:
    def place(circuit: Circuit | None) -> str | None:
        if circuit is None:
            return None
        parts: list[str] = []
        for leg in legs_as_typed(circuit, result.problem.ring):
            noun = "slots" if len(leg.slots) > 1 else "slot"
            words = [labels[leg.wavelength], f"{noun} {slot_runs(leg.slots)}"]
            if parts:
                words[0] = f"from {result.problem.ring.nodes[leg.source]} {words[0]}"
            if leg.direction:
                words.append(leg.direction)
            if ports := [str(port + 1) for port in leg.ports if port is not None]:
                words.append(f"{'ports' if ports[1:] else 'port'} {' and '.join(ports)}")
            parts.append("; ".join(words))
        return ", then ".join(parts)

    def record(change: str, before: Circuit | None, after: Circuit | None) -> dict[str, object]:
        circuit = after or before
        assert circuit is not None
        assert circuit.service is not None
        service = circuit.service
        return {
            "Change": change,
            "Scenario": service.scenario if has_scenarios(result) else None,
            "Id": service.id,
            "What": service.kind,
            "Where": f"{service.source} – {service.target}",
            "Was": place(before),
            "Now": place(after),
        }

    yield from (record("moved", before, after) for before, after in changes.moved)
    yield from (record("ceased", before, None) for before in changes.ceased)
    if result.problem.live or result.problem.as_of:  # else nothing says which are new
        yield from (record("added", None, after) for after in changes.added)


def _items(change: str, bill: Bill, labels: list[str], column: str) -> Iterator[dict[str, object]]:
    for part in bill.by(lambda row: (row.wavelength, row.kind, row.item)).values():
        first = part.rows[0]
        yield {
            "Change": change,
            "What": f"Wavelength for {first.item}" if first.kind == WAVELENGTH else first.item,
            "Quantity": part.quantity,
            "Where": site_counts(part),
            column: None if first.wavelength is None else labels[first.wavelength],
        }
