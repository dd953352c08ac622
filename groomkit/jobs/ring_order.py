"""The order of the nodes, where the user does not give it."""

import logging
import re

from groomkit.errors import InputError
from groomkit.files.archives import natural_order
from groomkit.jobs.load import DesignFile
from groomkit.model.series import Series
from groomkit.text import name_key

logger = logging.getLogger(__name__)


def ring_order(
    installed: DesignFile | None, series: Series | None, is_of_services: bool, is_chain: bool
) -> tuple[str, ...]:
    """The installed nodes, then the traffic's."""
    known = installed.ring.nodes if installed else ()
    read = series.nodes if series else ()
    if series and is_of_services and not series.is_in_ring_order:
        read = _likely_order(series)
    keys = set(map(name_key, known))
    new = tuple(name for name in read if name_key(name) not in keys)
    if not (nodes := known + new):
        raise InputError("give --nodes, as a count or as names, or traffic files")
    if is_chain and series:
        logger.info("the chain runs %s; --nodes gives another order", ", ".join(nodes))
    elif is_of_services and series and not all(service.is_protected for service in series.services):
        logger.info(
            "unprotected services take the ring in the order %s; --nodes gives another",
            ", ".join(nodes),
        )
    return nodes


def _likely_order(series: Series) -> tuple[str, ...]:
    """Sites such as S1, S2 go by number. A horseshoe runs from one home to the other."""
    homes = [(row.target, row.second_target) for row in series.services if row.second_target]
    ends = homes[0] if len({frozenset(pair) for pair in homes}) == 1 else ()
    sites = [name for name in series.nodes if name not in ends]
    if len({re.sub(r"\d+", "0", name) for name in sites}) == 1:
        sites.sort(key=natural_order)
    return *ends[:1], *sites, *ends[1:]
