"""What a plan has set aside, as its outputs need it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from groomkit.contracts.problem import Problem
from groomkit.model.design import Design
from groomkit.model.plan import PlanError
from groomkit.model.reserve_pool import ReservePool

FIGURES = ("cost_without_reserve", "with_hub")
"""A strategy leaves these in a design's details. They are true of that run's problem alone."""


def figures_in(design: Design) -> dict[str, Any]:
    """Those, as the fields of a `Result`."""
    figures: dict[str, Any] = {}
    if (without := design.details.get("cost_without_reserve")) is not None:
        figures["cost_without_reserve"] = Decimal(without)
    if hubbed := design.details.get("with_hub"):
        figures["cost_with_hub"] = Decimal(hubbed["cost"])
        figures["suggested_hub"] = hubbed["hub"]
    return figures


def lapsed_reserves(problem: Problem) -> list[str]:
    """The kinds for which the kept plan has pools, and the problem no reserve."""
    workload = problem.workload
    if workload is None or problem.keep is None:
        return []
    kinds = []
    with suppress(PlanError):
        for pool in workload.pools_in(problem.keep):
            try:
                workload.need_of(pool)
            except PlanError:
                kinds.append(pool.service)
    return list(dict.fromkeys(kinds))


def reserve_hubs(problem: Problem, pools: Sequence[ReservePool]) -> Iterator[tuple[str, str]]:
    """Each kind for which every site has a spare leg for each order, with the hub of those legs."""
    workload = problem.workload
    if workload is None:
        return
    for reserve, need in zip(problem.reserves, workload.reserve_needs, strict=True):
        plain = reserve.architecture.restate(reserve.as_circuits(problem))
        peaks = plain.traffic.peaks(plain.ring)
        own = [pool for pool in pools if workload.need_of(pool).kind == need.kind]
        if peaks is None or not own or (hub := own[0].hub) is None:
            continue
        legs = [Counter[int]() for _ in workload.scenarios]
        for pool in (pool for pool in own if pool.hub == hub):
            legs[pool.scenario].update(dict(pool.ports))
        sites = [site for site in range(problem.ring.size) if site != hub]
        if all(counts[site] >= peaks[site] for counts in legs for site in sites):
            yield reserve.service, problem.ring.nodes[hub]
