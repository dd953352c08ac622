from collections.abc import Iterator

import attrs

from groomkit import Inequality, Ring, TrafficClass, hookimpl, option


@attrs.frozen
class Regional(TrafficClass):
    """Each node ends a limited number of circuits, all to nodes nearby on the ring."""

    name = "regional"
    per_node: int = option(minimum=0, help="The most circuits that a node ends.")
    reach: int = option(1, minimum=1, help="The most hops that a circuit spans.")

    def inequalities(self, ring: Ring) -> Iterator[Inequality]:
        for node in range(ring.size):
            yield Inequality({pair: 1 for pair in ring.pairs if node in pair}, self.per_node)
        for first, second in ring.pairs:
            if min(second - first, ring.size + first - second) > self.reach:
                yield Inequality({(first, second): 1}, 0)


@hookimpl
def groomkit_traffic_classes() -> list[type[TrafficClass]]:
    return [Regional]
