"""Which circuits go through the hub, and the legs that the ring then carries."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from groomkit import (
    MAX_CIRCUITS,
    Context,
    Design,
    Detail,
    InfeasibleError,
    Matrix,
    Problem,
    Ring,
)
from groomkit_builtin.support.solver import Program

DIRECT_PAIRS: Detail[list[tuple[int, int]]] = Detail(
    "direct",
    lambda pairs, ring: [(ring.index(str(a)), ring.index(str(b))) for a, b in pairs],
    lambda pairs, ring: [ring.names(pair) for pair in pairs],
)


def possible_hubs(problem: Problem, design: Design) -> list[int]:
    """The hub that the user or the design names; failing that any node, the best equipped first."""
    ring = problem.ring
    name = getattr(problem.architecture, "hub", None) or design.hub
    if name is not None:
        return [ring.index(str(name))]
    return sorted(range(ring.size), key=lambda node: -design.adms_at(node))


def direct_mask(size: int, pairs: Iterable[tuple[int, int]]) -> NDArray[np.bool_]:
    mask = np.zeros((size, size), np.bool_)
    for first, second in pairs:
        mask[first, second] = mask[second, first] = True
    return mask


def hinted_direct(ring: Ring, design: Design) -> NDArray[np.bool_]:
    """The pairs that the design says bypass the hub."""
    return direct_mask(ring.size, DIRECT_PAIRS.of(design, ring) or ())


def legs_of(
    circuits: NDArray[np.int32], switched: NDArray[np.int32], hub: int
) -> NDArray[np.int32]:
    """The plain traffic when the `switched` part of one or more matrices goes through the hub.

    A count is cut down to `MAX_CIRCUITS`, which is already more than any ring carries.
    """
    legs = circuits - switched
    to_hub = np.minimum(legs[..., hub, :] + switched.sum(axis=-1, dtype=np.int64), MAX_CIRCUITS)
    to_hub[..., hub] = 0
    legs[..., hub, :] = legs[..., :, hub] = to_hub
    return legs


def star(peaks: Iterable[int], hub: int) -> Matrix:
    """Every node's peak, all to the hub."""
    row = np.array([min(peak, MAX_CIRCUITS) for peak in peaks], np.int32)
    matrix = np.zeros((len(row), len(row)), np.int32)
    matrix[hub], matrix[hub, hub] = row, 0
    return matrix + matrix.T


def switched_exactly(
    ring: Ring, design: Design, matrix: Matrix, hub: int, context: Context
) -> Matrix:
    """How many circuits of each pair to switch so that all fit, by an integer program."""
    if (circuits := int(matrix.sum()) // 2) > ring.granularity * len(design.wavelengths):
        raise InfeasibleError(f"{circuits:,} circuits are more than all the wavelengths hold")
    program, on_wavelength = Program(), defaultdict(list)

    def legs(first: int, second: int) -> list[tuple[int, int]]:
        variables = {wavelength: program.variable() for wavelength in design.common(first, second)}
        for wavelength, variable in variables.items():
            on_wavelength[wavelength].append(variable)
        return [(variable, 1) for variable in variables.values()]

    pairs = [pair for pair in ring.pairs if matrix[pair] and hub not in pair]
    through = {pair: program.variable(int(matrix[pair]), cost=1) for pair in pairs}
    for pair, variable in through.items():
        program.require([*legs(*pair), (variable, 1)], matrix[pair], matrix[pair])
    for node in set(range(ring.size)) - {hub}:
        passing = [(variable, -1) for pair, variable in through.items() if node in pair]
        program.require([*legs(node, hub), *passing], matrix[node, hub], matrix[node, hub])
    for variables in on_wavelength.values():
        program.require_sum(variables, most=ring.granularity)
    values = program.solution(context)
    if values is None:
        raise InfeasibleError(
            f"no mix of direct circuits and circuits switched at {ring.nodes[hub]} fits"
        )
    switched = np.zeros_like(matrix)
    for pair, variable in through.items():
        switched[pair] = values[variable]
    return switched + switched.T
