"""Comparisons and sweeps as tables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from groomkit.text import listed, money, printable
from groomkit.views.design_text import NEVER_PRICED
from groomkit.views.text_table import text_table

if TYPE_CHECKING:
    from groomkit.jobs.cheapest import Cheapest
    from groomkit.jobs.compare import Comparison
    from groomkit.jobs.sweep import Point, Sweep
    from groomkit.jobs.trials.trial import Outcome


def is_priced(outcomes: Sequence[Outcome]) -> bool:
    return any(outcome.cost is not None for outcome in outcomes)


def differ_in(outcomes: Sequence[Outcome], field: str) -> bool:
    return len({getattr(outcome, field) for outcome in outcomes}) > 1


def bound_scope(outcomes: Sequence[Outcome]) -> str:
    whose = "price list, architecture" if differ_in(outcomes, "cards") else "architecture"
    if any(outcome.hubs for outcome in outcomes):
        return (
            f"A bound holds for its {whose}, equipment and hubs, for at most three legs, on the "
            "wavelengths allowed."
        )
    if is_priced(outcomes):
        return f"A bound holds for its {whose} and equipment, on the wavelengths allowed."
    return f"A bound holds for its {whose} and equipment, on no more wavelengths than that design."


def ranked(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """The best first; then the failed, then the skipped."""
    order = {"ok": 0, "failed": 1, "skipped": 2}
    return sorted(outcomes, key=lambda o: (order[o.status], o.verdict != "feasible", o.value or 0))


def in_order_shown(comparison: Comparison) -> list[Outcome]:
    """Ranked; but price lists of different currencies stay in the order given."""
    outcomes = ranked(comparison.results)
    if len(comparison.currencies) > 1:
        names = [outcome.cards for outcome in comparison.results]
        outcomes.sort(key=lambda outcome: names.index(outcome.cards))
    return outcomes


def currency_words(outcomes: Sequence[Outcome], currencies: Sequence[str]) -> str:
    """Why the price lists are not ranked, or what is assumed in ranking them."""
    lists = {outcome.cards: outcome.currency for outcome in outcomes if outcome.status == "ok"}
    if len(currencies) > 1:
        stated = listed(f"{name} is in {own}" for name, own in lists.items() if own)
        return f"The price lists are not ranked, since their currencies differ: {stated}."
    if currencies and (bare := [name for name, own in lists.items() if not own]):
        return f"No currency is named in {listed(bare)}, so {currencies[0]} is assumed."
    return ""


def figure_cells(outcome: Outcome) -> dict[str, object]:
    """The numbers of an outcome that has a design, by their headings."""
    cells: dict[str, object] = {}
    if outcome.cost is not None:
        cells["Cost"] = money(outcome.cost, outcome.currency)
    is_saving_known = outcome.saving is not None or outcome.no_grooming is not None
    return cells | {
        "ADMs": outcome.adms,
        "Wavelengths": outcome.wavelengths,
        "Saving": f"{outcome.saving or 0:.1%}" if is_saving_known else "?",
        "Bound": money(outcome.least_value or 0, outcome.currency),
        "Gap": money(outcome.gap or 0, outcome.currency),
    }


def unpriced_rows(outcomes: Sequence[Outcome]) -> list[list[object]]:
    """A header, and what each architecture's count leaves out; nothing if that is no news."""
    notes = {o.architecture: o for o in ranked(outcomes) if o.status == "ok"}
    if len(notes) < 2 and not any(outcome.unpriced for outcome in notes.values()):
        return []
    rows: list[list[object]] = [["Architecture", "Protection", "Not priced"]]
    for name, outcome in notes.items():
        besides = outcome.unpriced or ("nothing more" if outcome.protection else "not stated")
        rows.append([name, outcome.protection or "not stated", besides])
    never = listed(NEVER_PRICED) if is_priced(outcomes) else "wavelengths, fibre and client ports"
    return [*rows, ["all", "", never]]


def cheapest_words(cheapest: Cheapest) -> str:
    name = cheapest.cards
    cost = money(cheapest.cost, cheapest.currency)
    if cheapest.settled:
        bound = money(min(filter(None, cheapest.bounds.values())), cheapest.currency)
        return (
            f"The bounds settle it: {name} is the cheapest, at {cost}. "
            f"No design with another price list costs less than {bound}."
        )
    if cheapest.is_unbeaten:
        return (
            f"No price list is cheaper than {name}, at {cost}, "
            f"but the bounds allow {listed(cheapest.rivals)} to cost the same."
        )
    doubts = []
    for rival in cheapest.rivals:
        if (least := cheapest.bounds[rival]) is None:
            doubts.append(f"{rival} has no bound")
        else:
            doubts.append(f"{rival} may cost as little as {money(least, cheapest.currency)}")
    return (
        f"The bounds do not settle it: {name} has the cheapest design found, at {cost}, "
        f"but {listed(doubts)}."
    )


def hub_saving_lines(comparison: Comparison) -> list[str]:
    lines = []
    for saving in comparison.hub_savings:
        row = saving.with_hubs
        hubs = f"{'hubs' if row.hubs[1:] else 'a hub'} at {listed(row.hubs)}"
        if differ_in(comparison.results, "architecture"):
            hubs += f" on {row.architecture}"
        if differ_in(comparison.results, "cards"):
            hubs += f" and {row.cards}"
        if saving.amount <= 0:
            lines.append(f"With {hubs}, no cheaper design was found than without.")
            continue
        is_upgrade = saving.without.added_cost not in (None, saving.without.cost)
        share = f"{saving.share:.1%} of the new spend" if is_upgrade else f"{saving.share:.1%}"
        words = f"With {hubs}, the design saves {money(saving.amount, row.currency)} ({share}). "
        if saving.settled:
            words += "No design without hubs is as cheap."
        else:
            bound = money(saving.without.cost_lower_bound or 0, row.currency)
            words += f"One without hubs may cost as little as {bound}."
        lines.append(words)
    return lines


def describe_comparison(comparison: Comparison) -> str:
    outcomes = in_order_shown(comparison)
    parts = []
    if any(outcome.status == "ok" for outcome in outcomes):
        parts += [_designs_table(outcomes), bound_scope(outcomes)]
    parts.append("\n".join(map(printable, hub_saving_lines(comparison))))
    if cheapest := comparison.cheapest:
        parts.append(printable(cheapest_words(cheapest)))
    parts.append(printable(currency_words(outcomes, comparison.currencies)))
    parts.append(text_table(unpriced_rows(outcomes)))
    reasons = ((o.status, _name(o, outcomes), o.reason) for o in outcomes if o.reason)
    parts.append(text_table(dict.fromkeys(reasons)))
    return "\n\n".join(filter(None, parts))


def _designs_table(outcomes: Sequence[Outcome]) -> str:
    rows = []
    for outcome in (outcome for outcome in outcomes if outcome.status == "ok"):
        names: dict[str, object] = {}
        if differ_in(outcomes, "cards"):
            names["Price list"] = outcome.cards
        names |= {"Strategy": outcome.strategy, "Architecture": outcome.architecture}
        if any(own.hubs for own in outcomes):
            names["Hubs"] = ", ".join(outcome.hubs) or "none"
        numbers = figure_cells(outcome)
        if any(own.cost_without_reserve is not None for own in outcomes):
            del numbers["Saving"]  # a plan with a reserve has no baseline
            numbers["Reserve adds"] = _reserve_cell(outcome, outcome.cost_without_reserve)
        numbers["Seconds"] = f"{outcome.seconds:.2f}"
        rows.append(names | numbers | {"Verdict": outcome.verdict})
    align = "".join(">" if heading in numbers else "<" for heading in rows[0])
    return text_table([list(rows[0]), *(list(row.values()) for row in rows)], align)


def describe_sweep(sweep: Sweep) -> str:
    everything = [outcome for _, outcomes in sweep.points for outcome in outcomes]
    names = list(dict.fromkeys(o.strategy for o in everything if o.status != "skipped"))
    rows: list[list[object]] = [[*sweep.points[0][0], *names, "lower bound"]]
    for point, outcomes in sweep.points:
        cells = {o.strategy: _cell(o) for o in outcomes}
        best = ranked(outcomes)[0]
        bound = money(best.least_value or 0, best.currency) if best.status == "ok" else "-"
        rows.append([*point.values(), *(cells[name] for name in names), bound])
        if sweep.reserves:
            rows[-1].append(_reserve_cell(best, sweep.cost_without_reserve(point)))
    if sweep.reserves:
        rows[0].append("reserve adds")
    reasons = {
        (o.status, f"{o.strategy} with {o.cards}" if o.cards else o.strategy): o.reason
        for o in reversed(everything)
        if o.status == "failed" or (o.status == "skipped" and o.strategy not in names)
    }
    measure = "Cost" if is_priced(everything) else "ADMs"
    parts = [
        text_table(rows, ">"),
        f"{measure} by strategy; - does not apply, ? is not proved. "
        f"The bound is for the best design.\n{bound_scope(everything)}",
        text_table([*_place(point), cheapest_words(found)] for point, found in sweep.cheapest),
        printable(currency_words(everything, sweep.currencies)),
        text_table(unpriced_rows(everything)),
        text_table((*key, reason) for key, reason in sorted(reasons.items())),
    ]
    return "\n\n".join(filter(None, parts))


def _reserve_cell(outcome: Outcome, without: float | None) -> str:
    """How much dearer it is than the cheapest plan that was found for the list alone."""
    if without is None or outcome.cost is None or outcome.verdict != "feasible":
        return "-"
    amount = money(round(outcome.cost - without, 4), outcome.currency)
    if not without or outcome.added_cost not in (None, outcome.cost):
        return amount
    return f"{amount} ({outcome.cost / without - 1:.0%})"


def _place(point: Point) -> list[str]:
    return [f"{key} {value}" for key, value in point.items()]


def _cell(outcome: Outcome) -> str:
    if outcome.status != "ok":
        return "-" if outcome.status == "skipped" else "failed"
    amount = money(outcome.value or 0, outcome.currency)
    return amount if outcome.verdict == "feasible" else f"{amount}?"


def _name(outcome: Outcome, among: Sequence[Outcome]) -> str:
    name = outcome.strategy
    if differ_in(among, "architecture"):
        name += f" on {outcome.architecture}"
    if differ_in(among, "cards"):
        name += f" with {outcome.cards}"
    twins = [o for o in among if (o.architecture, o.cards) == (outcome.architecture, outcome.cards)]
    if differ_in(twins, "hubs") and differ_in(twins, "reason"):
        name += ", with hubs" if outcome.hubs else ", without hubs"
    return name
