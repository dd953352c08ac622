"""Drafting other pools for one reserve. Each draft that takes something away is proved.

The orders see a pool as that many wavelengths of granularity 1, so Theorem 1's prover serves.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groomkit_builtin.node_limits.kernels.branch_and_bound import (
    PROVED,
    begin,
    explore,
    set_members,
)
from groomkit_builtin.node_limits.kernels.prover_state import WAVELENGTHS
from groomkit_builtin.services.kernels.loads import Loads
from groomkit_builtin.services.kernels.ruin import dark_wavelength, wavelength_with
from groomkit_builtin.support.bits import count_bits, random_below, random_bit
from groomkit_builtin.support.compiler import Record, inlined, inner

PROOF_WORK = 400_000
TRIES = 4  # to shrink, for each draft


class Draft(NamedTuple):
    pools: Record
    """By wavelength."""
    before: Record
    peaks: NDArray[np.int64]
    """By site."""
    alike: NDArray[np.int64]
    """By site: those that it may change places with."""
    ordering_sites: NDArray[np.int64]
    """One set: those with a peak."""
    reserve: int
    bundle: int
    """Every room is a multiple of this, which is the prover's granularity."""
    is_provable: int
    """Whether the prover knows this traffic. If not, pools only move, divide and swap sites."""


@inner
def is_proved(state: Record, draft: Draft, prover: Record, stack: Record) -> bool:
    count = 0
    for w in range(state.top + 1):
        if w < len(draft.pools):
            for _ in range(draft.pools[w].room // draft.bundle):
                if count == WAVELENGTHS:
                    return False
                set_members(prover, count, draft.pools[w].sites)
                count += 1
    prover.wavelengths = count
    prover.planes = 1
    while count >> prover.planes:
        prover.planes += 1
    prover.focus_node = -1
    prover.focus_partners = 0
    begin(prover, stack, -1)
    outcome = explore(prover, stack, PROOF_WORK)
    state.work += prover.work
    prover.work = 0
    return outcome == PROVED


@inlined
def _some_pool(state: Record, draft: Draft) -> int:
    chosen = -1
    seen = 0
    for w in range(min(state.top + 1, len(draft.pools))):
        if draft.pools[w].room:
            seen += 1
            chosen = w if random_below(state, seen) == 0 else chosen
    return chosen


@inlined
def _some_room(state: Record, draft: Draft, most: int) -> int:
    """Mostly a little, and at times all."""
    bundles = max(most // draft.bundle, 1)
    if random_below(state, 4) == 0:
        return bundles * draft.bundle
    return (1 + random_below(state, 1 + random_below(state, bundles))) * draft.bundle


@inlined
def _take_room(pool: Record, room: int) -> None:
    pool.room -= room
    if not pool.room:
        pool.sites = 0


@inlined
def _move_room(state: Record, loads: Loads, draft: Draft, w: int) -> None:
    """To a wavelength that has many of the pool's sites, or to a new one."""
    pool = draft.pools[w]
    least = max(count_bits(pool.sites) - random_below(state, 4), 2)
    other = wavelength_with(state, loads, pool.sites, least)
    if other < 0 or other == w or random_below(state, 8) == 0:
        other = dark_wavelength(state, loads)
    if other < 0 or not (draft.is_provable or draft.pools[other].sites in (0, pool.sites)):
        return
    room = _some_room(state, draft, pool.room)
    draft.pools[other].room += room
    draft.pools[other].sites |= pool.sites
    _take_room(pool, room)
    state.top = max(state.top, other + 1)


@inlined
def _swap_sites(state: Record, draft: Draft, w: int) -> None:
    first = random_bit(state, draft.pools[w].sites)
    second = random_bit(state, draft.alike[first] & ~draft.pools[w].sites)
    for other in range(state.top if second >= 0 else 0):
        both = 1 << first | 1 << second
        if count_bits(draft.pools[other].sites & both) == 1:
            draft.pools[other].sites ^= both


@inlined
def _grow(state: Record, loads: Loads, draft: Draft, w: int) -> None:
    kind = random_below(state, 10)
    if kind < 3:  # a pool on the cards of any wavelength, or more room in one
        other = wavelength_with(state, loads, draft.ordering_sites[0], 2)
        if other >= 0:
            pool = draft.pools[other]
            pool.room += _some_room(state, draft, 3 * draft.bundle)
            pool.sites |= loads.wavelengths[other].sites & draft.ordering_sites[0]
        return
    pool = draft.pools[w]
    others = draft.ordering_sites[0] & ~pool.sites
    if kind < 5 or not others:
        pool.room += _some_room(state, draft, 2 * draft.bundle)
        return
    if others & loads.wavelengths[w].sites and random_below(state, 2):
        others &= loads.wavelengths[w].sites
    pool.sites |= 1 << random_bit(state, others)


@inlined
def _shrink(state: Record, loads: Loads, draft: Draft, prover: Record, stack: Record) -> bool:
    """Take a site or some room from one pool, if that is proved to do."""
    w = _some_pool(state, draft)
    pool = draft.pools[w]
    room = pool.room
    sites = pool.sites
    if random_below(state, 2) or count_bits(sites) < 3:
        _take_room(pool, _some_room(state, draft, room))
    else:
        site = random_bit(state, sites)
        other = random_bit(state, sites)
        ends_at = loads.wavelengths[w].ends_at
        pool.sites &= ~(1 << (site if ends_at[site] <= ends_at[other] else other))
    if is_proved(state, draft, prover, stack):
        return True
    pool.room = room
    pool.sites = sites
    return False


@inlined
def redraft(state: Record, loads: Loads, draft: Draft, prover: Record, stack: Record) -> bool:
    """Change `draft.pools`. Returns whether that is worth a try."""
    w = _some_pool(state, draft)
    kind = random_below(state, 100)
    if w < 0:
        return False
    if kind < 6 or (kind < 50 and not draft.is_provable):
        _swap_sites(state, draft, w)
        return True
    if kind < 16 or not draft.is_provable:
        _move_room(state, loads, draft, w)
    else:
        for _ in range(random_below(state, 3)):
            _grow(state, loads, draft, _some_pool(state, draft))
    has_shrunk = False
    for _ in range(TRIES if draft.is_provable else 0):
        has_shrunk |= _shrink(state, loads, draft, prover, stack)
    return has_shrunk or kind < 16 or random_below(state, 4) == 0
