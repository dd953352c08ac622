"""What is set aside for further orders, and what can still be sold, as tables."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from groomkit.model.reserve_pool import ReservePool
from groomkit.text import slot_runs
from groomkit.views.tables import (
    BOTH_WAYS,
    Rows,
    has_scenarios,
    table_of,
    wavelength_labels,
    without_blank,
)

if TYPE_CHECKING:
    from groomkit.jobs.result import Result

RESERVED = "Reserved for "
"""It opens the cell Service of a row that is no service. The workbook's reader knows it too."""


def reserve_captions(result: Result) -> dict[str, str]:
    pools = (
        "Each pool has slots for some orders between any two of its sites, and ports at each. "
        "A semicolon parts the slots of one order from the next. A pool with a hub holds legs to "
        "that hub, where they are patched. "
    )
    if result.problem.reserves:
        pools += "Selling any of these for something else breaks the promise."
    else:
        pools += "This reserve was not renewed, and services may have taken part of it."
    headroom = (
        "What can be sold as one batch with no new card, shelf or wavelength, and with no service "
        "moved. Each kind is counted alone, and optics are extra."
    )
    if result.problem.reserves:
        headroom += " The reserve counts as free here, so selling any kind may use it up."
    return {
        "Reserve": pools,
        "Headroom": headroom,
        "Headroom by pair": "How many more each pair of sites could have, if no other had any.",
    }


def reserve_tables(result: Result) -> dict[str, Rows]:
    tables = {}
    if result.pools:
        tables["Reserve"] = _pools(result)
    if result.sellable:
        tables["Headroom"] = _headroom(result)
        tables["Headroom by pair"] = _pairs(result)
    return tables


def promised_pools(result: Result) -> Iterator[tuple[ReservePool, dict[str, object]]]:
    """Each with the cells that mark its rows among those of services."""
    workload = result.problem.workload
    if workload is None or not result.problem.reserves:
        return
    labels = wavelength_labels(result)
    for number, pool in enumerate(result.pools, 1):
        cells: dict[str, object] = {
            "Scenario": workload.scenarios[pool.scenario],
            "Service": RESERVED + pool.service,
            "Label": f"pool {number}",
            "Wavelength": labels[pool.wavelength],
            "Path": pool.direction or BOTH_WAYS,
        }
        yield pool, cells


def all_slots(pool: ReservePool) -> tuple[int, ...]:
    return tuple(sorted(slot for own in pool.slots for slot in own))


def _pools(result: Result) -> Rows:
    """A row for each site of each pool. A kept workbook's pools are read from it."""
    workload = result.problem.workload
    assert workload is not None
    nodes = result.problem.ring.nodes
    labels = wavelength_labels(result)
    records = [
        {
            "Pool": number,
            "Scenario": workload.scenarios[pool.scenario] if has_scenarios(result) else None,
            "Service": pool.service,
            "Wavelength": labels[pool.wavelength],
            "Orders": pool.room,
            "Slots": "; ".join(map(slot_runs, pool.slots)),
            "Path": pool.direction or BOTH_WAYS,
            "Hub": None if pool.hub is None else nodes[pool.hub],
            "Site": nodes[site],
            "Ports": slot_runs(ports),
        }
        for number, pool in enumerate(result.pools, 1)
        for site, ports in zip(pool.sites, pool.port_numbers, strict=True)
    ]
    return without_blank(table_of(list(records[0]), records), "Scenario", "Hub")


def _headroom(result: Result) -> Rows:
    rows: Rows = [["Service", "At every site at once", "One more at every site", "Pairs"]]
    for own in result.sellable:
        more = "fails for some batch" if own.exact else "is not proved to fit"
        pairs = "exact" if own.are_pairs_exact else "at least as shown"
        rows.append([own.service, own.limit, more, pairs])
    return rows


def _pairs(result: Result) -> Rows:
    nodes = result.problem.ring.nodes
    rows: Rows = [["Service", "Site", *nodes]]
    for own in result.sellable:
        for site, counts in enumerate(own.pairs.tolist()):
            counts[site] = ""
            rows.append([own.service, nodes[site], *counts])
    return rows


def pair_grids(result: Result) -> dict[str, Rows]:
    """For the page: the grid of each kind that some pair can have."""
    header, *rows = _pairs(result)
    return {
        own.service: [header[1:], *(row[1:] for row in rows if row[0] == own.service)]
        for own in result.sellable
        if own.pairs.any()
    }
