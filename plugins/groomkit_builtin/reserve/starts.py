"""The pools that a search begins with: a design of the paper's problem for the orders alone."""

from collections.abc import Sequence
from math import ceil
from typing import TYPE_CHECKING

import attrs

from groomkit import (
    Context,
    Equipment,
    Need,
    Reserve,
    Strategy,
    UndecidedError,
    Workload,
)
from groomkit_builtin.inequalities.derived import model_of
from groomkit_builtin.reserve.peaks import site_peaks
from groomkit_builtin.support.related import related_design

if TYPE_CHECKING:
    from groomkit_builtin.node_limits.linear_limits import Limits

MOST_BUNDLES = 100  # of all pools together, since the prover takes each for a wavelength


@attrs.frozen
class Start:
    peaks: Sequence[int]
    """The most orders that each site may end."""
    wavelengths: Sequence[frozenset[int]]
    room: int
    """Of each."""
    limits: "Limits | None"
    """The traffic, if the compiled prover can take it."""
    is_provable: bool
    """Whether that prover then settles the sense of blocking that is asked for."""

    @property
    def bundle(self) -> int:
        least = min(ceil(self.room * len(self.wavelengths) / MOST_BUNDLES), self.room)
        return next(size for size in range(max(least, 1), self.room + 1) if not self.room % size)


def start_for(
    workload: Workload, reserve: Reserve, need: Need, context: Context, effort: float
) -> Start:
    """With the card that seems the cheapest. Raises `UndecidedError` if no design is found."""
    peaks = site_peaks(context, reserve)
    sites = sum(map(bool, peaks))
    most = workload.problem.most_wavelengths or 0
    options = []
    for capacity in workload.capacities:
        is_installed = capacity.card.name in workload.problem.installed.cards
        if (capacity.is_available or is_installed) and (room := capacity.room(need, max(peaks))):
            members = min(capacity.most_sites, sites)
            # Wavelengths for the load, or for all pairs to meet.
            count = max(sum(min(peak, 256 * room) for peak in peaks) / 2 / room, 1)
            count = max(count, (sites * (sites - 1)) / max(members * (members - 1), 1))
            options.append((count * float(capacity.card.cost(members)), room, capacity.most_sites))
    for _, room, members in sorted(options):
        is_open = members < sites or context.problem.blocking != "rearrangeable"
        limits = Equipment(max_nodes_per_wavelength=members if members < sites else None)
        if is_open:
            limits = attrs.evolve(limits, max_wavelengths=most)
        plain = context.for_reserve(reserve, room, equipment=limits)
        plain = attrs.evolve(plain, options={**plain.options, "effort": effort})
        design = related_design(plain, context.registry.find(Strategy).name)
        if design is not None and len(design.wavelengths) <= most:
            model = model_of(plain)
            traffic = plain.problem.node_limits() or (model.limits if model else None)
            is_provable = traffic is not None and context.problem.blocking == "rearrangeable"
            used = [own.intersection(s for s in own if peaks[s]) for own in design.wavelengths]
            return Start(peaks, [own for own in used if len(own) > 1], room, traffic, is_provable)
    raise UndecidedError(f"no design was found for the reserve of {reserve.service} alone")
