"""Reading files of which the user does not say what they hold."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from groomkit.contracts.file_reading import refuse_idle_choices
from groomkit.contracts.reader import NO_PRICE_LIST
from groomkit.errors import InputError, at_place
from groomkit.files.json_fields import file_bytes
from groomkit.files.tables import equipment_in, price_list_in
from groomkit.jobs.inputs import Inputs
from groomkit.jobs.load import opened
from groomkit.jobs.reading_options import refuse_idle_reading
from groomkit.jobs.request import Request
from groomkit.registry.registry import Registry

LONGEST_PRICE_LIST = 1_000_000  # bytes


def read_as_found(request: Request, registry: Registry) -> tuple[Request, Inputs]:
    """Its sources are traffic, unless one is a price list or a table of equipment."""
    options = request.reading_options(registry)
    offer = None
    while True:
        try:
            inputs = request.inputs(registry, offer)
            break
        except InputError as error:
            name = next((own for own in request.sources if str(error).startswith(f"{own}: ")), "")
            if not Path(name).is_file() or Path(name).stat().st_size > LONGEST_PRICE_LIST:
                raise
            # A faulty grid of traffic may pass for equipment, and its fault would be hidden.
            is_no_traffic = re.search("no (table|sheet) of traffic", str(error))
            if not request.cards and _is_price_list(name, registry, options):
                request = attrs.evolve(request, cards=name)
            elif is_no_traffic and offer is None and _is_offer(name, registry, options):
                offer = opened(name, registry, options)
            else:
                raise
            others = tuple(own for own in request.sources if own != name)
            request = attrs.evolve(request, sources=others)
    if inputs.series is None:
        refuse_idle_choices(options, inputs.tables)
        refuse_idle_reading(inputs.for_traffic, (), registry, "is for traffic files")
    return request, inputs


def _is_price_list(name: str, registry: Registry, options: Mapping[str, Any]) -> bool:
    """One that is refused is a price list all the same."""
    try:
        price_list_in(name, registry, options)
    except InputError as error:
        return NO_PRICE_LIST not in str(error)
    return True


def _is_offer(name: str, registry: Registry, options: Mapping[str, Any]) -> bool:
    with at_place(name):
        return equipment_in(name, file_bytes(Path(name)), registry, options) is not None
