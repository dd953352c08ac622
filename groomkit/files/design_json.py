"""A result as the JSON of the design file; docs/design-file.md describes it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import attrs

from groomkit.contracts.base import Plugin
from groomkit.contracts.option_values import option_values
from groomkit.contracts.problem import Problem
from groomkit.contracts.traffic import listed_rows
from groomkit.files.plan_json import (
    circuit_to_json,
    entry_to_json,
    fitting_to_json,
    move_to_json,
)
from groomkit.files.version_2 import fits_version_2
from groomkit.model.bill import Bill
from groomkit.model.design import Design
from groomkit.model.prices import money_json
from groomkit.model.ring import Ring

if TYPE_CHECKING:
    from groomkit.jobs.result import Result

VERSION = 3
"""The newest. A design is saved as the oldest version whose readers understand it."""


def result_to_json(result: Result) -> dict[str, Any]:
    problem, verdict = result.problem, result.verdict
    ring = problem.ring

    reserves = _reserves_to_json(problem, result.packages)
    document = {
        "version": _version(problem, result.design),
        "nodes": list(ring.nodes),
        "granularity": ring.granularity,
        "circuit": ring.circuit,
        "line": ring.line,
        **design_to_json(ring, result.design),
        "adms": result.adms,
        "no_grooming": result.no_grooming,
        "lower_bound": result.lower_bound,
        "lower_bound_source": result.bound.source,
        "optimal": result.optimal,
        "strategy": result.strategy,
        "strategy_options": dict(result.strategy_options),
        "seed": result.seed,
        "interrupted": result.interrupted,
        "blocking": problem.blocking,
        "equipment": attrs.asdict(problem.equipment),
        "keep": problem.keep and design_to_json(ring, problem.keep),
        "notes": list(problem.notes),
    }
    if problem.reading is not None:
        document["reading"] = dict(problem.reading)
    if problem.cards:
        document |= _priced_fields(result)
    return {
        **document,
        **attrs.evolve(verdict, details={}).to_json(ring),
        **({"verdict_details": dict(verdict.details)} if verdict.details else {}),
        "architecture": _plugin_to_json(problem.architecture, result.packages),
        "traffic": _plugin_to_json(problem.traffic, result.packages),
        **({"reserves": reserves} if reserves else {}),
    }


def _plugin_to_json(plugin: Plugin, packages: Mapping[str, str], owner: str = "") -> dict[str, Any]:
    package = packages.get(f"{owner} {plugin.kind}".strip())
    return {"name": plugin.name, "package": package, "options": option_values(plugin)}


def _reserves_to_json(problem: Problem, packages: Mapping[str, str]) -> list[dict[str, Any]]:
    return [
        {
            "service": own.service,
            "traffic": _plugin_to_json(own.traffic, packages, own.service),
            "architecture": _plugin_to_json(own.architecture, packages, own.service),
        }
        for own in problem.reserves
    ]


def _version(problem: Problem, design: Design) -> int:
    if not problem.cards:
        return 1
    return 2 if fits_version_2(problem, design) else 3


def _priced_fields(result: Result) -> dict[str, Any]:
    problem = result.problem
    ring = problem.ring
    figures = ("cost", "added_cost", "cost_lower_bound", "baseline_cost")
    document: dict[str, Any] = {name: money_json(getattr(result, name)) for name in figures}
    document["currency"] = problem.currency
    document["cards"] = list(result.design.cards)
    document["price_list"] = [
        *map(entry_to_json, problem.cards),
        *map(entry_to_json, problem.items),
    ]
    if problem.hubs:
        document["hubs"] = list(problem.hubs)
    if problem.reserves:
        document["cost_without_reserve"] = money_json(result.cost_without_reserve)
        document["cost_with_hub"] = money_json(result.cost_with_hub)
        document["suggested_hub"] = result.suggested_hub
    if result.sellable:
        document["sellable"] = [own.to_json(ring) for own in result.sellable]
    document["bill"] = bill_to_json(result.bill)
    remarks = [[list(pair) for pair in row.remarks] for row in listed_rows(problem.traffic)]
    if any(remarks):
        document["service_remarks"] = remarks
    if (changes := result.changes) is not None:
        document["live"] = [circuit_to_json(circuit, ring) for circuit in problem.live]
        document["rearrange"] = problem.rearrange
        document["as_of"] = problem.as_of
        document["moves"] = [move_to_json(move, ring) for move in changes.moved]
        document["changes"] = {
            "added": [circuit.to_json(ring) for circuit in changes.added],
            "ceased": [circuit.to_json(ring) for circuit in changes.ceased],
            "to_buy": bill_to_json(changes.to_buy),
            "to_free": bill_to_json(changes.to_free),
        }
    return document


def bill_to_json(bill: Bill) -> list[dict[str, Any]]:
    """A row for each item and site. The lighting of wavelengths has no site."""
    rows = []
    for part in bill.by(lambda row: (row.item, row.kind, row.site)).values():
        first = part.rows[0]
        row = {"item": first.item, "kind": first.kind, "site": first.site, "part": first.part}
        installed = part.quantity - part.added.quantity
        rows.append(
            row
            | {"quantity": part.quantity, "installed": installed, "price": money_json(first.price)}
        )
    return rows


def design_to_json(ring: Ring, design: Design) -> dict[str, Any]:
    document: dict[str, Any] = {"wavelengths": [ring.names(nodes) for nodes in design.wavelengths]}
    if design.tunable_adms:
        document["adms_per_node"] = {name: design.adms_at(i) for i, name in enumerate(ring.nodes)}
    if design.cards:
        document["cards"] = list(design.cards)
    if design.fittings:
        document["fittings"] = [fitting_to_json(fitting, ring) for fitting in design.fittings]
    if design.details:
        document["details"] = dict(design.details)
    return document
