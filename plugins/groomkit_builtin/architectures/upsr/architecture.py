"""The plain unidirectional ring."""

import attrs

from groomkit import MAX_WAVELENGTHS, Architecture, Design, Problem


@attrs.frozen
class Upsr(Architecture):
    """A unidirectional ring: a circuit takes one slot all the way round."""

    name = "upsr"
    default = True

    def most_wavelengths(self, problem: Problem, on_plain_ring: int) -> int:
        return on_plain_ring if problem.traffic.on_fewest_wavelengths else MAX_WAVELENGTHS

    def describe(self, problem: Problem, design: Design) -> str:
        return "unidirectional"
