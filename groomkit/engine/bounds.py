"""The best lower bound that the bound plugins and the strategies have proved."""

import logging
from numbers import Integral
from typing import TYPE_CHECKING

from groomkit.contracts.methods import LowerBound
from groomkit.engine.selection import applicable
from groomkit.errors import InfeasibleError, NotApplicableError, PluginError, UndecidedError
from groomkit.model.verdict import Bound
from groomkit.registry.entries import Entry

if TYPE_CHECKING:
    from groomkit.engine.context import Context, Findings

logger = logging.getLogger(__name__)


def best_bound(context: "Context", found: "Findings", wavelengths: int, *, thorough: bool) -> Bound:
    ceiling = _proved_adms(found, wavelengths)

    def so_far() -> Bound:
        for bound in [b for b in found.bounds if b.wavelengths >= wavelengths]:
            if ceiling is not None and bound.adms > ceiling:
                logger.warning(
                    "%s claims a lower bound of %d, yet a design with %d ADMs is proved; ignored",
                    *(bound.source, bound.adms, ceiling),
                )
                found.bounds.remove(bound)
        keep = context.problem.keep
        least = (
            Bound(keep.adms, wavelengths, "installed") if keep else Bound(0, wavelengths, "none")
        )
        valid = [bound for bound in found.bounds if bound.wavelengths >= wavelengths]
        return max([least, *valid], key=lambda bound: bound.adms)

    for entry, plugin in sorted(applicable(context, LowerBound), key=lambda e: e[1].costly):
        if (entry.name, wavelengths) in found.bounds_asked:
            continue
        if plugin.costly and (not thorough or context.stopped() or so_far().adms == ceiling):
            continue
        # Marked first, so that a bound may build on the others without asking itself.
        found.bounds_asked.add((entry.name, wavelengths))
        try:
            adms = _ask(context, entry, plugin, wavelengths)
        except InfeasibleError as error:
            if ceiling is None:
                found.bounds_asked.discard((entry.name, wavelengths))
                raise
            logger.warning("%s denies a proved design (%s); ignored", entry, error)
        else:
            found.bounds.append(Bound(adms, wavelengths, entry.name))
    return so_far()


def _proved_adms(found: "Findings", wavelengths: int) -> int | None:
    best, verdict = found.best, found.verdict
    if best and verdict and verdict.feasible and len(best.wavelengths) <= wavelengths:
        return best.adms
    return None


def _ask(context: "Context", entry: Entry[LowerBound], plugin: LowerBound, wavelengths: int) -> int:
    try:
        with entry.blamed():
            adms: object = plugin.bound(context.problem, wavelengths, context)
        if adms is not None and not isinstance(adms, Integral):
            raise PluginError(f"{entry} returned {adms!r:.40}, which is not a whole number")
    except PluginError as error:
        logger.warning("%s", error)
        return 0
    except (NotApplicableError, UndecidedError):
        return 0
    return int(adms or 0)
