"""The search's plan with pools. This module loads the kernels, so import it late."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

import attrs
import numpy as np

from groomkit import NodeLimits, Plan, ReservePool, Service, make_problem
from groomkit_builtin.node_limits.kernels.prover_state import WAVELENGTHS
from groomkit_builtin.node_limits.theorem_one import prover_for
from groomkit_builtin.reserve.first_pools import Pools, first_pools
from groomkit_builtin.reserve.kernels import moves
from groomkit_builtin.reserve.kernels.drafts import Draft
from groomkit_builtin.reserve.starts import Start
from groomkit_builtin.services.annealer import Annealer, Layout
from groomkit_builtin.services.kernels.loads import POOL
from groomkit_builtin.services.tariff import Tariff
from groomkit_builtin.services.units import Units
from groomkit_builtin.support.bits import members_of, word_of
from groomkit_builtin.support.compiler import Record
from groomkit_builtin.support.handles import handle_of

POOL_MOVES = 25  # of 100
# In prices of the average card: for all the room of a wavelength, and for a site of a pool.
ROOM_PRICE = 0.1
MEMBER_PRICE = 0.005
WORK_PER_SQUARED_SITE = 1e7  # of one cooling


class PoolAnnealer(Annealer):
    """It has one of `starts` for each reserve, and begins with their `first` pools."""

    def __init__(
        self,
        starts: Sequence[Start],
        first: Mapping[int, Pools],
        units: Units,
        tariff: Tariff,
        wavelengths: int,
        seed: int,
    ) -> None:
        super().__init__(units, tariff, wavelengths, seed)
        self._starts = starts
        self._drafts = [_draft(own, number, wavelengths) for number, own in enumerate(starts)]
        self._provers = [
            prover_for(own.limits or NodeLimits((1, 1)), own.bundle, WAVELENGTHS) for own in starts
        ]
        self._price = 0.0
        self.state.pool_moves = POOL_MOVES
        pools = np.zeros_like(self._loads.pools)
        for w, own in first.items():
            for number, (room, members) in own.items():
                pools[w, number] = room, word_of(members)
        self._set_pools(pools)

    def _set_pools(self, pools: Record) -> None:
        for w, number in np.argwhere(pools != self._loads.pools).tolist():
            room, sites = pools[w, number].tolist()
            moves.set_pool(self.state, self._handles[0], self._drafts[number], w, room, sites)

    def set_scale(self, price: float) -> None:
        super().set_scale(price)
        self._price = price

    @property
    def cooling_work(self) -> float:
        return super().cooling_work + WORK_PER_SQUARED_SITE * self.units.nodes**2

    def _run(self, work: int) -> None:
        weights = self._loads.legs["weight"][-len(self._drafts) :]
        for draft, (prover, stack), weight in zip(
            self._drafts, self._provers, weights, strict=True
        ):
            self.state.room_price = ROOM_PRICE * self._price * weight
            self.state.member_price = MEMBER_PRICE * self._price
            share = work // len(self._drafts) + 1
            moves.anneal(self.state, *self._handles, draft, prover, stack, share)

    @property
    def best(self) -> Layout:
        return attrs.evolve(super().best, pools=self._scratch.best_pools.copy())

    def layout_for(self, plan: Plan) -> Layout | None:
        """None for a plan whose pools are not of the form that this search keeps."""
        workload = self.units.workload
        kinds = [need.kind for need in workload.reserve_needs]
        pools = np.zeros_like(self._loads.pools)
        for pool in plan.pools:
            pools[pool.wavelength, kinds.index(workload.need_of(pool).kind)] = (
                pool.room,
                word_of(pool.sites),
            )
        layout = super().layout_for(plan)
        bare = [attrs.evolve(pool, slots=(), port_numbers=()) for pool in plan.pools]
        is_in_bundles = not (pools["room"] % [start.bundle for start in self._starts]).any()
        if layout is None or not is_in_bundles or set(bare) != set(self._pools_of(pools)):
            return None
        return attrs.evolve(layout, pools=pools)

    def set_layout(self, layout: Layout) -> None:
        self._set_pools(layout.pools)
        super().set_layout(layout)

    def plan(self, layout: Layout) -> Plan | None:
        plan = super().plan(layout)
        return plan and attrs.evolve(plan, pools=self._pools_of(layout.pools))

    def _pools_of(self, pools: Record) -> Iterator[ReservePool]:
        workload = self.units.workload
        for w, number in np.argwhere(pools["room"]).tolist():
            room, sites = pools[w, number].tolist()
            peaks = self._starts[number].peaks
            ports = {site: min(room, peaks[site]) for site in members_of(sites)}
            service = workload.problem.reserves[number].service
            for scenario in range(len(workload.scenarios)):
                yield ReservePool(service, w, room, ports, scenario=scenario)


def _draft(start: Start, number: int, wavelengths: int) -> Draft:
    alike = np.zeros(len(start.peaks), np.int64)
    for sites in start.limits.alike if start.limits else ():
        alike[sites] = word_of(sites)
    draft = Draft(
        np.zeros(wavelengths, POOL),
        np.zeros(wavelengths, POOL),
        np.array(start.peaks, np.int64),
        alike,
        np.array([word_of(np.flatnonzero(start.peaks))], np.int64),
        number,
        start.bundle,
        int(start.is_provable),
    )
    return handle_of(draft)


@cache
def load() -> None:
    """Compile the kernels, or read them from the cache."""
    workload = make_problem([Service("A", "B", "1GE")], line="OTU2", reserve="1GE=1").workload
    assert workload is not None
    units = Units(workload)
    start = Start([1, 1], [frozenset([0, 1])], 1, NodeLimits((1, 1)), is_provable=True)
    annealer = PoolAnnealer([start], first_pools(workload, [start]), units, Tariff(units, 1), 1, 0)
    annealer.anneal(1)
    annealer.plan(annealer.best)
