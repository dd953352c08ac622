"""The best lower bound that the bound plugins and the strategies have proved."""

import logging
from numbers import Integral
from typing import TYPE_CHECKING

import attrs

from groomkit.contracts.methods import LowerBound
from groomkit.engine.best_design import BestDesign
from groomkit.engine.selection import applicable
from groomkit.errors import InfeasibleError, NotApplicableError, PluginError, UndecidedError
from groomkit.model.verdict import Bound
from groomkit.registry.entries import Entry

if TYPE_CHECKING:
    from groomkit.engine.context import Context

logger = logging.getLogger(__name__)


@attrs.define
class KnownBounds:
    """The bounds of one problem. Each plugin is asked once for each count of wavelengths."""

    best: BestDesign
    proved: list[Bound] = attrs.Factory(list)
    _asked: set[tuple[str, int]] = attrs.Factory(set)

    def highest(self, context: "Context", wavelengths: int, *, thorough: bool) -> Bound:
        design = self.best.proved_within(wavelengths)
        for entry, plugin in sorted(applicable(context, LowerBound), key=lambda e: e[1].costly):
            if (entry.name, wavelengths) in self._asked:
                continue
            if plugin.costly and (not thorough or context.stopped()):
                continue
            if plugin.costly and design and self._so_far(context, wavelengths).adms == design.adms:
                continue
            # Marked first, so that a bound may build on the others without asking itself.
            self._asked.add((entry.name, wavelengths))
            try:
                adms = _ask(context, entry, plugin, wavelengths)
            except InfeasibleError as error:
                if design is None:
                    self._asked.discard((entry.name, wavelengths))
                    raise
                logger.warning("%s denies a proved design (%s); ignored", entry, error)
            else:
                self.proved.append(Bound(adms, wavelengths, entry.name))
        return self._so_far(context, wavelengths)

    def _so_far(self, context: "Context", wavelengths: int) -> Bound:
        """The highest bound at hand. One that a proved design beats is false, and is dropped."""
        design, keep = self.best.proved_within(wavelengths), context.problem.keep
        valid = [Bound(keep.adms if keep else 0, wavelengths, "installed" if keep else "none")]
        for bound in [b for b in self.proved if b.wavelengths >= wavelengths]:
            if design and bound.adms > design.adms:
                logger.warning(
                    "%s claims a lower bound of %d, yet a design with %d ADMs is proved; ignored",
                    *(bound.source, bound.adms, design.adms),
                )
                self.proved.remove(bound)
            else:
                valid.append(bound)
        return max(valid, key=lambda bound: bound.adms)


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
