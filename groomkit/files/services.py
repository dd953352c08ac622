"""Taking plain demands for whole services."""

from fractions import Fraction

from groomkit.contracts.demands import Demands
from groomkit.contracts.source import Source
from groomkit.errors import InputError
from groomkit.limits import MAX_NODES, MAX_SERVICES, whole_number
from groomkit.model.service import Service
from groomkit.model.units import parse_unit


def as_services(demands: Demands, source: Source) -> Demands:
    """The same traffic with every demand as a service: a count of its unit, or one of its rate."""
    whole_number(len(demands.values), "the number of services", 0, MAX_SERVICES)
    whole = Demands(demands.label, nodes=demands.nodes)
    labels, units = list(demands.labels), list(demands.units)
    for label in labels:
        whole.add_matrix(label)
    for row, (cell, value) in enumerate(zip(demands.cells, demands.values, strict=True)):
        if row in demands.services:
            whole.add_service(demands.services[row])
            continue
        first, second = (demands.nodes[n % MAX_NODES] for n in (cell // MAX_NODES, cell))
        place, stated = f"{first}-{second}", units[demands.unit_of[row]] or source.settings.unit
        unit = parse_unit(stated or "circuits")
        amount = Fraction(repr(value)) * unit.count
        if unit.megabits is None:
            raise InputError(
                f"{place}: no service is named; add a column of services such as 10GE, give "
                "--unit 10GE, or count circuits of one size with --circuit"
            )
        if unit.is_signal and amount.denominator != 1:
            raise InputError(f"{place}: {value:g} is not a whole number of {unit.name} services")
        kind = unit.name if unit.is_signal else f"{float(amount * unit.megabits):g} Mbit/s"
        quantity, label = int(amount) if unit.is_signal else 1, labels[cell // MAX_NODES**2]
        whole.add_service(Service(first, second, kind, quantity, scenario=label, place=place))
    return whole
