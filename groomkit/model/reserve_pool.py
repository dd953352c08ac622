"""Slots and ports that a plan sets aside for orders that are not known yet."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache

import attrs

from groomkit.model.routing import Direction, spans_between
from groomkit.model.service_kinds import ServiceKind, service_key, service_kind


def _counts(ports: Mapping[int, int] | Iterable[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
    return tuple(sorted((int(site), int(count)) for site, count in dict(ports).items()))


@lru_cache(maxsize=1000)
def _is_name_of(service: str, name: str) -> bool:
    usual = service_kind(service)
    return service_key(name) in map(service_key, [service, usual.name if usual else service])


@attrs.frozen
class ReservePool:
    """Room for some orders of one kind on one wavelength, between any two of its sites.

    Examples
    --------
    >>> pool = groomkit.ReservePool("10GE", wavelength=0, room=3, ports={0: 2, 1: 2, 4: 1})
    >>> [sorted(sites) for sites in pool.places([2] * 5)]
    [[0, 1, 4], [0, 1], [0, 1]]
    """

    service: str
    """The name of the kind, as in `Reserve.service`."""
    wavelength: int
    room: int
    """How many orders its slots hold."""
    ports: tuple[tuple[int, int], ...] = attrs.field(converter=_counts)
    """Each of its sites, with the number of client ports that it keeps free."""
    scenario: int = attrs.field(default=0, kw_only=True)
    direction: Direction | None = attrs.field(default=None, kw_only=True)
    """If its slots are free on one arc only: the way from its lowest site to its highest."""
    hub: int | None = attrs.field(default=None, kw_only=True)
    """If it is one of two sites: the room is for legs to this hub, where an order is patched."""
    slots: tuple[tuple[int, ...], ...] = attrs.field(default=(), kw_only=True)
    """Those of each order. If there are none, the check of the plan chooses them."""
    port_numbers: tuple[tuple[int, ...], ...] = attrs.field(default=(), kw_only=True)
    """For each of its sites. If there are none, the check of the plan chooses them."""

    @property
    def sites(self) -> tuple[int, ...]:
        return tuple(site for site, _ in self.ports)

    def is_for(self, kind: ServiceKind) -> bool:
        """Whether its orders are of that kind, however either is spelt."""
        return _is_name_of(self.service, kind.name)

    def spans(self, nodes: int) -> list[int]:
        """Those on which it holds its slots."""
        return spans_between(self.sites[0], self.sites[-1], self.direction, nodes)

    def places(self, peaks: Sequence[int]) -> Iterator[frozenset[int]]:
        """For each order that it has room for, the sites whose ports cannot run out before it.

        `peaks` has the most orders that each site may end. These sets are the wavelengths of the
        paper's ring with a granularity of 1.
        """
        for place in range(self.room):
            yield frozenset(s for s, count in self.ports if count > place or count >= peaks[s])
