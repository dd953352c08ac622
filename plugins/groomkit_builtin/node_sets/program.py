"""The node-set bound: a linear program on how many wavelengths have each set of nodes.

Unlike the textbook program it has no symmetry between wavelengths, which is why it is so much
stronger. Its rows and its columns are brought in as they are needed.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from groomkit import Context
from groomkit_builtin.node_sets.pricer import FEW_NODES, SetPricer
from groomkit_builtin.node_sets.rows import Row, coefficients
from groomkit_builtin.node_sets.separation import Separator
from groomkit_builtin.support.bits import word_of
from groomkit_builtin.support.solver import Relaxation, relaxation
from groomkit_builtin.support.value_bound import (
    MARGINS,
    Ceilings,
    holding,
    least_cost,
    neighbours,
    sizes_of,
)

SCALE = 1 << 32  # the whole value of one ADM
NEW_COLUMNS, BEAM = 60, 120
LONGEST_STEP, SHARE_FOR_PROOF = 0.35, 0.35
CLOSE_ENOUGH = 0.95  # rows are added once the bound is this near to the program's value
PATIENCE = 4  # it ends if so many times its latest rise would not reach the next count

Point = dict[Row, float]
"""A multiplier for each of some rows."""


@attrs.frozen
class Source:
    """Where wavelengths come from: the new ones, or one that is installed."""

    installed: int
    count: int
    sizes: range

    def cost(self, size: int) -> int:
        return size - (self.installed % (1 << 64)).bit_count()


@attrs.frozen(eq=False)
class Proof:
    """Whole multipliers of rows, and the ADMs that they show must be added."""

    rows: list[Row] = attrs.Factory(list)
    multipliers: list[int] = attrs.Factory(list)
    factor: Fraction = Fraction(1)
    """Multipliers times this, over `SCALE`, are in ADMs."""
    gains: list[Fraction] = attrs.Factory(list)
    """By source: the most that one of its wavelengths carries beyond its cost."""
    added: Fraction = Fraction(0)


def program_of(context: Context) -> "NodeSetProgram":
    """One program serves every count of wavelengths, so that each starts where the last ended."""
    return context.cached(NodeSetProgram, lambda: NodeSetProgram(context))


class NodeSetProgram:
    def __init__(self, context: Context) -> None:
        self._problem, self._ring = context.problem, context.problem.ring
        self.separator = Separator(context.derive(blocking="rearrangeable"))
        self.rows = dict.fromkeys(self.separator.first_rows())
        self.proofs: dict[int, Proof] = {}
        self._columns: dict[tuple[int, int], None] = {}  # a source's place, and a set of nodes
        self._own_work, self._lasting, self._last_cost = 0, len(self.rows), math.inf

    @property
    def work(self) -> int:
        return self._own_work + self.separator.work

    def sources(self, wavelengths: int) -> list[Source]:
        most = self._problem.most_nodes_per_wavelength
        lit = [members for members in self._problem.installed.wavelengths if members]
        return [
            Source(0, max(wavelengths - len(lit), 0), range(2, most + 1)),
            *(Source(word_of(m), 1, range(max(len(m), 2), max(most, len(m)) + 1)) for m in lit),
        ]

    def fewest_adms(self, wavelengths: int, enough: int, work: float, context: Context) -> int:
        """It stops early on reaching `enough`."""
        kept, start = self._problem.installed.adms, self.work
        self._sources, self._goal = self.sources(wavelengths), enough - kept
        self._proof = self.proofs.get(wavelengths, Proof())
        self._seed(context)
        self._centre: Point = {}
        self._step = LONGEST_STEP  # from the centre towards the program's multipliers
        self._promise = 0.0  # the bound at the centre, if the best sets have all been seen
        share = 1.0 if self._ring.size <= FEW_NODES else 1 - SHARE_FOR_PROOF
        if self.rows:
            self._improve(start + work * share, context.share(share))
        for margin in MARGINS if self._centre else ():
            self._rents = self._centre_rents
            if math.ceil(self._proof.added) < min(self._promise / margin, self._goal):
                self._prove(self._centre, max(start + work - self.work, 0) * 0.6, margin, context)
        self.proofs[wavelengths] = self._proof
        return kept + math.ceil(self._proof.added)

    def _seed(self, context: Context) -> None:
        ends = self._ring.pairs
        sets = [word_of(ends[row.pairs[0]]) for row in self.rows if len(row.pairs) == 1]
        sets += map(word_of, context.best.wavelengths if context.best else ())
        for place, source in enumerate(self._sources):
            own = holding(
                np.array([*sets, word_of(range(self._ring.size))]),
                source.installed,
                self._ring.size,
            )
            own = own[np.isin(sizes_of(own), source.sizes)]
            self._columns |= dict.fromkeys((place, members) for members in own.tolist())

    def _improve(self, deadline: float, context: Context) -> None:
        values: list[float] = []  # of the program, each time that rows were added
        while (solved := self._solved(context)) is not None:
            multipliers = zip(self.rows, solved.multipliers, strict=False)
            duals = {row: y / row.cap for row, y in multipliers if y > 1e-9}
            self._rents = solved.multipliers[len(self.rows) :] * SCALE
            used = np.flatnonzero(solved.values[: len(self._columns)] > 1e-6)
            sets = np.array([members for _, members in self._columns], np.int64)[used]
            is_stalled = abs(solved.cost - self._last_cost) < 1e-3 * solved.cost
            self._drop_idle(solved)
            columns, within_reach = len(self._columns), math.ceil(solved.cost - 1e-6)
            for step in (self._step, 0.6, 1) if self._centre else (1,):
                if len(self._columns) < columns + 5:
                    self._add_columns(_mixed(self._centre, duals, 1 - step), duals, sets)
            if self._promise > self._goal - 1 or self.work > deadline or context.stopped():
                return
            is_done = len(self._columns) == columns
            if is_done or is_stalled or self._promise > solved.cost * CLOSE_ENOUGH:
                values.append(solved.cost)
                rise = values[-1] - values[-4] if len(values) > 3 else math.inf
                if (
                    self._promise > within_reach - 1
                    and 0 <= PATIENCE * rise < within_reach - values[-1]
                ):
                    return
                found = self.separator.broken_rows(sets, solved.values[used], list(duals))
                if is_done and not found:
                    left = deadline - self.work
                    if not (
                        found := self.separator.any_broken_rows(sets, solved.values[used], left)
                    ):
                        return
                self.rows |= dict.fromkeys(found)

    def _solved(self, context: Context) -> Relaxation | None:
        """Each row is in units of its cap, and may also stay unmet, at a high price."""
        rows, (places, sets) = (
            list(self.rows),
            np.array(list(self._columns), np.int64).reshape(-1, 2).T.copy(),
        )
        caps = np.array([row.cap for row in rows])
        counting = sparse.coo_array(-1.0 * (places == np.arange(len(self._sources))[:, None]))
        covering = sparse.coo_array(coefficients(rows, sets, self._ring) / caps[:, None])
        blocks: Any = [[covering, sparse.eye_array(len(rows))], [counting, None]]
        self._matrix = sparse.block_array(blocks, format="csc")
        kept = np.array([-source.cost(0) for source in self._sources])
        self._costs = np.r_[sizes_of(sets) - kept[places], [4.0 * self._goal + 4] * len(rows)]
        self._least = np.r_[[r.least / r.cap for r in rows], [-s.count for s in self._sources]]
        solved = relaxation(self._costs, self._matrix, self._least, context)
        self._own_work += 2_000_000 + 20 * len(rows) * len(sets) + (solved.work if solved else 0)
        return solved

    def _drop_idle(self, solved: Relaxation) -> None:
        """The solver starts afresh each time, so a small program matters more than a full one."""
        most = 2 * int((solved.values > 1e-6).sum()) + 60
        has_fallen, self._last_cost = solved.cost < self._last_cost - 1e-3, solved.cost
        if len(self._columns) > 1.5 * most + len(self.rows) // 2 and has_fallen:  # or it may cycle
            slack = (self._costs - solved.multipliers @ self._matrix)[: len(self._columns)]
            is_kept = slack <= max(np.partition(slack, most)[most], 1e-7)
            self._columns = {
                c: None for c, keeps in zip(self._columns, is_kept, strict=True) if keeps
            }
        if len(self.rows) > self._lasting + most:
            is_kept = (self._matrix @ solved.values - self._least)[: len(self.rows)] < 0.02
            is_kept[: self._lasting] = True
            self.rows = {row: None for row, keeps in zip(self.rows, is_kept, strict=True) if keeps}

    def _to_beat(self, place: int, sizes: NDArray[np.int64]) -> NDArray[np.int64]:
        """The value above which a set of each size improves the program."""
        costs = (sizes + self._sources[place].cost(0)) * SCALE + self._rents[place]
        values: NDArray[np.int64] = (costs + SCALE * 1e-6).astype(np.int64)
        return values

    def _pricer(self, point: Point) -> tuple[SetPricer, list[int]]:
        multipliers = [int(multiplier * SCALE) for multiplier in point.values()]
        return SetPricer(list(point), multipliers, self._ring), multipliers

    def _candidates(self, pricer: SetPricer, used: NDArray[np.int64]) -> NDArray[np.int64]:
        """Every set of a small ring. Else those near the sets in use, and some grown greedily."""
        nodes = self._ring.size
        if nodes <= FEW_NODES:
            return np.arange(1 << nodes)
        bits = np.int64(1) << np.arange(nodes)
        found = [
            neighbours(used.tolist(), nodes),
            np.array([members for _, members in self._columns]),
        ]
        growing = bits
        for size in range(2, self._problem.most_nodes_per_wavelength + 1):
            larger = np.unique(growing[:, None] | bits)
            found.append(larger := larger[sizes_of(larger) == size])
            growing = larger[np.argsort(-pricer.values(larger), kind="stable")[: BEAM // size + 1]]
        return np.unique(np.concatenate(found))

    def _add_columns(self, point: Point, duals: Point, used: NDArray[np.int64]) -> None:
        """Add the sets that are best at the point, as far as they improve the program."""
        (pricer, multipliers), (judge, _) = self._pricer(point), self._pricer(duals)
        near, ceilings = self._candidates(pricer, used), []
        for place, source in enumerate(self._sources):
            sets = holding(near, source.installed, self._ring.size)
            sets = sets[np.isin(sizes_of(sets), source.sizes)]
            sizes, values = sizes_of(sets), pricer.values(sets)
            most = np.zeros(self._ring.size + 1, np.int64)
            np.maximum.at(most, sizes, values)
            ceilings.append([(int(most[size]), source.cost(size) * SCALE) for size in source.sizes])
            to_beat = self._to_beat(place, sizes)
            best = np.argsort(-values / to_beat, kind="stable")[: 3 * NEW_COLUMNS]
            best = best[judge.values(sets[best]) > to_beat[best]][
                : NEW_COLUMNS // (1 + 3 * bool(place))
            ]
            self._columns |= {(place, members): None for members in sets[best].tolist()}
        self._own_work += 2_000_000 + 300 * len(near) + int(pricer.state.work + judge.state.work)
        proof = self._drawn(point, multipliers, ceilings)
        is_better = proof.added > self._promise
        self._step = (
            min(self._step * 1.5, LONGEST_STEP) if is_better else max(self._step * 0.7, 0.03)
        )
        if is_better or not self._centre:
            self._promise, self._centre_rents = float(proof.added), np.array(proof.gains, float)
            self._centre = {row: y * min(float(proof.factor), 1) for row, y in point.items()}
        if self._ring.size <= FEW_NODES:  # no set was left out
            self._proof = max(self._proof, proof, key=lambda found: found.added)

    def _prove(self, point: Point, work: float, margin: float, context: Context) -> None:
        """Bound the value of every set of nodes, and draw a bound on the ADMs from that."""
        (pricer, multipliers), ceilings = self._pricer(point), list[list[tuple[int, int]]]()
        for place, source in enumerate(self._sources):
            ceilings.append([])
            beaten = self._to_beat(place, np.array(source.sizes, np.int64)).tolist()
            for size, to_beat in zip(source.sizes, beaten, strict=True):
                seconds = context.time_left()
                left = min(work - pricer.state.work, math.inf if seconds is None else seconds * 5e8)
                most, sets = pricer.ceiling(source.installed, size, int(to_beat * margin), left / 3)
                ceilings[-1].append((most, source.cost(size) * SCALE))
                self._columns |= {(place, members): None for members in sets[-6:]}
        self._own_work += int(pricer.state.work)
        proof = self._drawn(point, multipliers, ceilings)
        self._proof = max(self._proof, proof, key=lambda found: found.added)

    def _drawn(self, point: Point, multipliers: list[int], ceilings: Sequence[Ceilings]) -> Proof:
        total = sum(y * row.least for y, row in zip(multipliers, point, strict=True))
        least, factor = least_cost(total, [source.count for source in self._sources], ceilings)
        gains = [max([Fraction(0), *(factor * v - c for v, c in own)]) for own in ceilings]
        return Proof(list(point), multipliers, factor, gains, least / SCALE)


def _mixed(centre: Point, duals: Point, weight: float) -> Point:
    """The program's multipliers jump about, and a mix with the best so far converges sooner."""
    mixed = {r: weight * centre.get(r, 0) + (1 - weight) * duals.get(r, 0) for r in centre | duals}
    return {row: y for row, y in mixed.items() if y * row.cap > 1e-5}
