"""A planner's list of services."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from math import ceil

import attrs

from groomkit import (
    MAX_SCENARIOS,
    MAX_SERVICES,
    InputError,
    Ring,
    Service,
    ServiceKind,
    TrafficClass,
    at_place,
    counted,
    listed,
    name_key,
    option,
    service_kind,
    suggestion,
)


def _as_tuple(services: Iterable[Service]) -> tuple[Service, ...]:
    return tuple(services)


def _key(name: str) -> str:
    kind = service_kind(name) or service_kind(f"ODUflex {name}")
    return name_key(kind.name if kind else name).replace(" ", "")


@attrs.frozen(slots=False)
class Services(TrafficClass):
    """Whole services of several sizes, protected or not, in one or several scenarios."""

    name = "services"
    added_features = ("services",)
    services: tuple[Service, ...] = attrs.field(converter=_as_tuple, repr=False)
    service: tuple[str, ...] = option(
        (),
        flags=["--service"],
        metavar="NAME=SIZE",
        help="Add or resize a service. SIZE is a count of slots, or another service.",
    )

    def whole_services(self, ring: Ring) -> list[tuple[Service, ServiceKind]]:
        return self._with_kinds

    def defined_services(self) -> list[ServiceKind]:
        return [kind for _, kind in map(_defined, self.service)]

    @cached_property
    def _with_kinds(self) -> list[tuple[Service, ServiceKind]]:
        own = dict(map(_defined, self.service))
        kinds = {
            name: own.get(_key(name)) or service_kind(name)
            for name in {s.kind for s in self.services}
        }
        scenarios = list(dict.fromkeys(s.scenario for s in self.services if s.scenario)) or ["1"]
        rows = []
        for service in self.services:
            if (kind := kinds[service.kind]) is None:
                unknown = ServiceKind.unknown(service.kind, [kind.name for kind in own.values()])
                raise InputError(f"{service.origin}: {unknown} (--service NAME=SLOTS adds one)")
            if service.scenario is not None:
                rows.append((service, kind))
            else:
                rows += [(attrs.evolve(service, scenario=scenario), kind) for scenario in scenarios]
        return [row for row in rows if row[0].quantity]

    def validate(self, ring: Ring) -> None:
        rows = [service for service, _ in self._with_kinds]
        if (count := sum(service.quantity for service in rows)) > MAX_SERVICES:
            raise InputError(f"{count:,} services are past the limit of {MAX_SERVICES:,}")
        if len({service.scenario for service in rows}) > MAX_SCENARIOS:
            raise InputError(f"the scenarios are past the limit of {MAX_SCENARIOS}")
        nodes = set(map(name_key, ring.nodes))
        for service in rows:
            service.require_known_protection()
            ends = {name_key(service.source), name_key(service.target)}
            with at_place(service.origin):
                for name in service.sites:
                    if name_key(name) not in nodes:
                        raise InputError(f"unknown node {name!r}{suggestion(name, ring.nodes)}")
                if len(ends) < 2 or service.quantity < 0:
                    raise InputError(
                        "a service needs two different sites, and a quantity from 0 up"
                    )
                if not service.wavelength and (
                    service.slots or service.source_port or service.target_port
                ):
                    raise InputError("it has slots or ports, but no wavelength")

    def most_circuits(self, ring: Ring) -> int:
        """The services of the largest scenario, whatever their sizes."""
        counts = Counter[str | None]()
        for service, _ in self._with_kinds:
            counts[service.scenario] += service.quantity
        return max(counts.values(), default=0)

    def scaled_by(self, ring: Ring, factor: Fraction) -> "Services":
        return Services(Service.scaled(self.services, factor), self.service)

    def describe(self, ring: Ring) -> str:
        counts = Counter[str]()
        for service, kind in self._with_kinds:
            counts[kind.name] += service.quantity
        scenarios = len({service.scenario for service, _ in self._with_kinds})
        kinds = listed(f"{count:,} {name}" for name, count in counts.most_common())
        words = counted(counts.total(), "service")
        if scenarios > 1:
            words += f" in {scenarios} scenarios"
        if homed := sum(row.quantity for row, _ in self._with_kinds if row.second_target):
            kinds += f"; {homed:,} dual-homed, each routed as two"
        return f"{words}: {kinds}"


def _defined(text: str) -> tuple[str, ServiceKind]:
    name, _, size = (part.strip() for part in text.rpartition("="))
    if name and size.isascii() and size.isdigit() and 0 < int(size[:9]) < 10_000:
        slots = int(size)
        otn_slots = slots, slots, slots, slots, ceil(slots / 4)  # those of an OTUCn are of 5G
        return _key(name), ServiceKind(name, Fraction(0), otn_slots, Fraction(slots), slots)
    if name and (like := service_kind(size)):
        return _key(name), attrs.evolve(like, name=name)
    raise InputError(
        f"--service takes NAME=SLOTS or NAME=SERVICE, such as FC8=ODU2, not {text!r:.40}"
    )
