"""The most orders that each site may end."""

from groomkit import Context, Reserve
from groomkit_builtin.inequalities.derived import peaks_of

UNLIMITED = 10**6
WIDE_GRANULARITY = 400  # so that no traffic that a fibre could carry is cut off


def site_peaks(context: Context, reserve: Reserve) -> list[int]:
    """Where the traffic class does not say, more than any pool holds."""

    def worked_out() -> list[int]:
        peaks = peaks_of(context.for_reserve(reserve, WIDE_GRANULARITY))
        size = context.problem.ring.size
        return [UNLIMITED] * size if peaks is None else [min(int(n), UNLIMITED) for n in peaks]

    return context.cached((site_peaks, reserve.service), worked_out)
