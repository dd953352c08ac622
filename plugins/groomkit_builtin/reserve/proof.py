"""Proving that some pools take every allowed batch of a reserve."""

from collections import Counter
from collections.abc import Sequence
from math import gcd

from groomkit import MAX_WAVELENGTHS, Context, Design, Reserve, ReservePool, Verdict
from groomkit_builtin.reserve.peaks import site_peaks


def verdict_on_pools(context: Context, reserve: Reserve, pools: Sequence[ReservePool]) -> Verdict:
    """For that reserve's pools in one scenario. Only "feasible" says anything of the plan."""
    peaks = site_peaks(context, reserve)
    for hub in dict.fromkeys(pool.hub for pool in pools if pool.hub is not None):
        legs = Counter[int]()
        for pool in pools:
            legs.update(dict(pool.ports) if pool.hub == hub else {})
        if all(legs[site] >= peak for site, peak in enumerate(peaks) if site != hub):
            name = context.problem.ring.nodes[hub]
            return Verdict(
                "feasible", f"each site has a spare leg to {name} for each of its orders"
            )
    direct = [pool for pool in pools if pool.hub is None]
    granularity, design = as_design(direct, peaks)
    if design is None:
        return Verdict("unknown", "the pools are too many and too uneven to be proved")
    key = verdict_on_pools, reserve.service, granularity, design.wavelengths
    return context.cached(key, lambda: context.for_reserve(reserve, granularity).check(design))


def as_design(pools: Sequence[ReservePool], peaks: Sequence[int]) -> tuple[int, Design | None]:
    """The pools as a ring of the paper, after its granularity; None if that is too large."""
    places = Counter(sites for pool in pools for sites in pool.places(peaks) if len(sites) > 1)
    granularity = gcd(*places.values()) or 1
    wavelengths = [sites for sites, count in places.items() for _ in range(count // granularity)]
    return granularity, Design(wavelengths) if len(wavelengths) <= MAX_WAVELENGTHS else None
