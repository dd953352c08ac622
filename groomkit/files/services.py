"""Taking plain demands for whole services."""

import re
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from groomkit.contracts.demands import Demands
from groomkit.contracts.source import Source
from groomkit.errors import InputError
from groomkit.input_limits import MAX_NODES, MAX_SERVICES, whole_number
from groomkit.model.service import Service
from groomkit.model.service_kinds import service_kind
from groomkit.model.units import parse_unit


def as_services(demands: Demands, source: Source) -> Demands:
    """The same traffic with every demand as a service: a count of its unit, or one of its rate."""
    whole_number(len(demands.values), "the number of services", 0, MAX_SERVICES)
    is_directed = len(set(demands.cells)) > len({_pair(cell) for cell in demands.cells})
    if is_directed and not demands.services and not source.settings.add_directions:
        source.note("a pair that is given both ways alike has those services once")
        skipped = _repeated_ways(demands)
    else:
        skipped = set()
    whole = Demands(demands.label, nodes=demands.nodes)
    labels = list(demands.labels)
    units = list(demands.units)
    services = []
    for label in labels:
        whole.add_matrix(label)
    for row, (cell, value) in enumerate(zip(demands.cells, demands.values, strict=True)):
        if cell in skipped:
            continue
        if row in demands.services:
            services.append(demands.services[row])
            continue
        first, second = (demands.nodes[n % MAX_NODES] for n in (cell // MAX_NODES, cell))
        place = f"{first}-{second}"
        unit = parse_unit(units[demands.unit_of[row]] or source.settings.unit or "circuits")
        amount = Fraction(repr(value)) * unit.count
        if unit.megabits is None:
            raise InputError(
                f"{place}: no service is named; add a column of services such as 10GE, give "
                "--unit 10GE or a rate's unit, such as --unit kbit/s, or count circuits of one "
                "size with --circuit"
            )
        if unit.kind and amount.denominator != 1:
            raise InputError(f"{place}: {value:g} is not a whole number of {unit.name} services")
        if unit.kind:
            kind = unit.name
            quantity = int(amount)
        else:
            kind = f"{float(amount * unit.megabits):g} Mbit/s"
            quantity = 1
        label = labels[cell // MAX_NODES**2]
        services.append(Service(first, second, kind, quantity, scenario=label, place=place))
    if (scale := source.settings.scale) != 1:
        source.note(
            f"each pair's count of each service is scaled by {float(scale):g}, and rounded up"
        )
        services = Service.scaled(services, scale)
    for service in services:
        whole.add_service(service)
    return whole


def count_a_kind_each(lists: Sequence[Demands]) -> bool:
    """Whether each counts another kind of service, as ODU0.csv and ODU2.csv do."""
    if len(lists) < 2:
        return False
    kinds = set()
    for demands in lists:
        named = set(map(service_kind, [demands.label, *re.split(r"[\s_-]", demands.label)]))
        names = {service.kind for service in demands.services.values()}
        used = {index for row, index in enumerate(demands.unit_of) if row not in demands.services}
        names |= {unit or "" for unit, index in demands.units.items() if index in used}
        own = set(map(service_kind, names))
        may_be_period = demands.services or re.search(r"\d", demands.label)
        if len(own) != 1 or None in own or (may_be_period and not own <= named):
            return False
        kinds |= own
    return len(kinds) == len(lists)


def _pair(cell: int) -> int:
    """The same cell for both directions."""
    matrix, ends = divmod(cell, MAX_NODES**2)
    first, second = divmod(ends, MAX_NODES)
    return (matrix * MAX_NODES + min(first, second)) * MAX_NODES + max(first, second)


def _repeated_ways(demands: Demands) -> set[int]:
    """A full grid, or a planning tool's file, shows each duplex service in both directions."""
    ways: dict[int, dict[int, Counter[tuple[int, float]]]] = {}
    for cell, value, unit in zip(demands.cells, demands.values, demands.unit_of, strict=True):
        ways.setdefault(_pair(cell), {}).setdefault(cell, Counter())[unit, value] += 1
    repeated = set()
    for pair, both in ways.items():
        if len(both) == 2:
            (one, first), (_, second) = both.items()
            if first != second:
                names = "-".join(demands.nodes[n % MAX_NODES] for n in (pair // MAX_NODES, pair))
                raise InputError(
                    f"{names} has other services than the way back; they are duplex, so give "
                    "one way, or add the two with --add-directions"
                )
            repeated.add(one)
    return repeated
