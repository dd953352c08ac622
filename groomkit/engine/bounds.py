"""The best lower bound that the bound plugins and the strategies have proved."""

import logging
from decimal import Decimal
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
            if (
                plugin.costly
                and design
                and self._so_far(context, wavelengths).value == self.best.cost
            ):
                continue
            # Marked first, so that a bound may build on the others without asking itself.
            self._asked.add((entry.name, wavelengths))
            try:
                bound = _ask(context, entry, plugin, wavelengths)
            except InfeasibleError as error:
                if design is None:
                    self._asked.discard((entry.name, wavelengths))
                    raise
                logger.warning("%s denies a proved design (%s); ignored", entry, error)
            else:
                self.proved.append(bound)
        return self._so_far(context, wavelengths)

    def _so_far(self, context: "Context", wavelengths: int) -> Bound:
        """The highest bound at hand. One that a proved design beats is false, and is dropped."""
        design, problem = self.best.proved_within(wavelengths), context.problem
        cheapest = min((card.price for card in problem.cards), default=None)

        def priced(bound: Bound) -> Bound:
            if cheapest is None:
                return attrs.evolve(bound, cost=None)
            return attrs.evolve(bound, cost=max(bound.cost or Decimal(0), bound.adms * cheapest))

        keep = problem.installed
        source = "installed" if problem.keep else "none"
        valid = [priced(Bound(keep.adms, wavelengths, source, cost=Decimal(problem.cost(keep))))]
        for bound in [b for b in self.proved if b.wavelengths >= wavelengths]:
            if design and (bound.adms > design.adms or priced(bound).value > self.best.cost):
                proved = (
                    f"{design.adms} ADMs" if cheapest is None else f"a cost of {self.best.cost}"
                )
                logger.warning(
                    "%s claims a lower bound of %s, yet a design with %s is proved; ignored",
                    *(bound.source, priced(bound).value, proved),
                )
                self.proved.remove(bound)
            else:
                valid.append(priced(bound))
        highest = max(valid, key=lambda bound: bound.value)
        return attrs.evolve(highest, adms=max(bound.adms for bound in valid))


def _ask(
    context: "Context", entry: Entry[LowerBound], plugin: LowerBound, wavelengths: int
) -> Bound:
    problem = context.problem
    try:
        with entry.blamed():
            adms: object = plugin.bound(problem, wavelengths, context)
            cost: object = (
                plugin.cost_bound(problem, wavelengths, context) if problem.cards else None
            )
        if adms is not None and not isinstance(adms, Integral):
            raise PluginError(f"{entry} returned {adms!r:.40}, which is not a whole number")
        if cost is not None and not (isinstance(cost, int | Decimal) and Decimal(cost).is_finite()):
            raise PluginError(f"{entry} returned the cost {cost!r:.40}, which is not a Decimal")
    except PluginError as error:
        logger.warning("%s", error)
        adms = cost = None
    except (NotApplicableError, UndecidedError):
        adms = cost = None
    return Bound(int(adms or 0), wavelengths, entry.name, cost=Decimal(cost) if cost else None)
