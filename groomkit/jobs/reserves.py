"""Beside a list, a traffic class and its options describe the reserve."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import attrs

from groomkit.contracts.architecture import Architecture
from groomkit.contracts.features import HOT_SPOTS, SERVICES
from groomkit.contracts.file_reading import values_of
from groomkit.contracts.options import option_key, option_keys
from groomkit.contracts.reserve import Reserve
from groomkit.contracts.traffic import TrafficClass
from groomkit.errors import InputError, at_place
from groomkit.jobs.load import DesignFile
from groomkit.model.ring import Ring
from groomkit.registry.registry import Registry
from groomkit.text import name_key

if TYPE_CHECKING:
    from groomkit.jobs.request import Request

Reserves = str | Reserve | Iterable[str | Reserve]
LIMIT = "limit"
"""The option for which 10GE=2 is short."""


@attrs.frozen
class ReserveChoice:
    """A request, divided into what it says of the list and what it says of further orders."""

    for_list: "Request"
    for_orders: "Request"
    wanted: tuple[str | Reserve, ...]

    @classmethod
    def of(
        cls, request: "Request", registry: Registry, saved: DesignFile | None
    ) -> "ReserveChoice":
        """A plan that is checked has its own reserve. One that is kept does not renew it."""
        given = request.reserve
        wanted = (given,) if isinstance(given, str | Reserve) else tuple(given)
        if not wanted and saved:
            wanted = saved.reserves
        plain = type(request)()
        if [own for own in wanted if isinstance(own, str) and name_key(own) == "none"]:
            if wanted[1:]:
                raise InputError("--reserve none leaves no room for another reserve")
            wanted = ()
        if not wanted:
            return cls(request, plain, ())
        classes = [e for e in registry.all(TrafficClass) if SERVICES not in e.plugin.added_features]
        rings = [e for e in registry.all(Architecture) if HOT_SPOTS in e.plugin.added_features]
        keys = option_keys((entry.name, entry.plugin) for entry in [*classes, *rings])
        own = {key: value for key, value in request.options.items() if option_key(key) in keys}
        parts: dict[str, Any] = {}
        for part, entries in (("traffic", classes), ("architecture", rings)):
            chosen = getattr(request, part)
            is_for_list = SERVICES in getattr(chosen, "added_features", ())
            names = [entry.name for entry in entries]
            if getattr(chosen, "name", chosen) in names or (
                isinstance(chosen, TrafficClass) and not is_for_list
            ):
                parts[part] = chosen
        others = {key: value for key, value in request.options.items() if key not in own}
        unset: dict[str, Any] = dict.fromkeys(parts)
        for_list = attrs.evolve(request, options=others, **unset)
        return cls(for_list, attrs.evolve(plain, options=own, **parts), wanted)

    def reserves(self, ring: Ring, registry: Registry) -> list[Reserve]:
        request = attrs.evolve(self.for_orders, nodes=ring.nodes, granularity=1)
        has_bare = any(not isinstance(own, str) or "=" not in own for own in self.wanted)
        return [_reserve(own, request, registry, has_bare=has_bare) for own in self.wanted]


def _reserve(
    wanted: str | Reserve, request: "Request", registry: Registry, *, has_bare: bool
) -> Reserve:
    """`has_bare` says that the request's own traffic is meant for a kind that has no number."""
    options = {key: value for key, value in request.options.items() if value is not None}
    if isinstance(wanted, Reserve):
        service = wanted.service
        traffic = request.traffic or wanted.traffic
        request = attrs.evolve(request, traffic=traffic)
        if HOT_SPOTS in wanted.architecture.added_features:
            request = attrs.evolve(request, architecture=wanted.architecture)
    else:
        service, sign, limit = (part.strip() for part in wanted.partition("="))
        if sign and has_bare:
            request = attrs.evolve(request, traffic=None, architecture=None, options={LIMIT: limit})
        elif sign:
            given = options.get(LIMIT)
            others = [given] if isinstance(given, int) else values_of(options, LIMIT)
            request = attrs.evolve(request, options={**options, LIMIT: [limit, *map(str, others)]})
        elif not (request.traffic or options):
            raise InputError(
                f"--reserve {service} needs the most orders at each site, as in "
                f"--reserve {service}=2, or --traffic and its options"
            )
    with at_place(f"the reserve of {service}"):
        plain = request.build(registry)
    return Reserve(service, plain.traffic, plain.architecture)
