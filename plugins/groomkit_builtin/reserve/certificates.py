"""A reserve and its pools, as a certificate states them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from groomkit import Checker, Context, Design, Reserve, ReservePool, Workload
from groomkit_builtin.reserve.proof import as_design
from groomkit_builtin.services.certificates import SIGNS, proof_of


def certificate_of(design: Design, context: Context) -> dict[str, Any] | None:
    """The list's slot plan, the pools, and a short proof for each reserve that has one."""
    problem = context.problem
    verdict = context.check(design)
    if problem.workload is None or not verdict.feasible:
        return None
    design = attrs.evolve(design, details=(verdict.design or design).details)
    workload = problem.workload.for_design(design)
    if (plan := workload.plan_of(design)) is None:
        return None
    proof = proof_of(workload, design, plan)
    statements = []
    pools = []
    proofs = []
    for number, reserve in enumerate(problem.reserves):
        kind = workload.reserve_needs[number].kind
        own = [pool for pool in plan.pools if workload.need_of(pool).kind == kind]
        statements.append({"kind": kind.name, "orders": _orders(reserve, context)})
        pools += [_pool(pool, number, workload) for pool in own]
        for scenario, label in enumerate(workload.scenarios):
            in_it = [pool for pool in own if pool.scenario == scenario]
            if found := _proof(reserve, in_it, context):
                proofs.append([number, label, found])
    proof["traffic"]["reserves"] = statements
    return proof | {"pools": pools, "pool_proofs": proofs}


def _orders(reserve: Reserve, context: Context) -> dict[str, Any]:
    plain = context.for_reserve(reserve).problem
    if (limits := plain.node_limits()) is None:
        return {"description": plain.traffic.describe(plain.ring)}
    given = [None if n in limits.hot_spots else t for n, t in enumerate(limits.limits)]
    return {"limits": given, "hot_pair_limit": limits.hot_pair_limit}


def _pool(pool: ReservePool, reserve: int, workload: Workload) -> list[Any]:
    ports = [[site, list(own)] for site, own in zip(pool.sites, pool.port_numbers, strict=True)]
    place = [workload.scenarios[pool.scenario], pool.wavelength, SIGNS[pool.direction]]
    return [reserve, *place, list(map(list, pool.slots)), ports]


def _proof(
    reserve: Reserve, pools: Sequence[ReservePool], context: Context
) -> Mapping[str, Any] | None:
    """A hub to which there are legs enough, or else Theorem 1 on the pools' places."""
    if (limits := context.for_reserve(reserve).problem.node_limits()) is None:
        return None
    for hub in context.problem.hub_sites:
        legs = Counter[int]()
        for pool in (pool for pool in pools if pool.hub == hub):
            legs.update(dict(pool.ports))
        if all(legs[site] >= peak for site, peak in enumerate(limits.peaks) if site != hub):
            return {"hub": hub}
    granularity, design = as_design([pool for pool in pools if pool.hub is None], limits.peaks)
    if design is None or not design.wavelengths:
        return None
    plain = context.for_reserve(reserve, granularity, blocking="rearrangeable")
    verdict = plain.check(design)
    if not verdict.feasible:
        return None
    checker = plain.registry.find(Checker, verdict.checker).create(plain.options)
    fits = checker.certificate(plain.problem, verdict.design or design, plain)
    if not fits or not fits.keys() & {"tree", "blocks"}:
        return None
    places = [sorted(sites) for sites in design.wavelengths]
    return {"places": places, "granularity": granularity, "fits": dict(fits)}
