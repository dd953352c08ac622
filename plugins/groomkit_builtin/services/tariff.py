"""Prices in the form that the kernels read. This module loads them, so import it late."""

from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from groomkit import Card, Fitting, Workload
from groomkit_builtin.services.kernels import sites
from groomkit_builtin.services.prices import price_step
from groomkit_builtin.services.units import Units
from groomkit_builtin.support.bits import word_of

NO_SHELF = 1 << 48


class Tariff:
    """What a search pays for new cards and shelves, in whole steps.

    With an offer's stock, what is beyond that costs `dearer` times its price.
    """

    def __init__(self, units: Units, wavelengths: int, dearer: int = 1) -> None:
        self._workload = workload = units.workload
        problem = workload.problem
        self._dearer = dearer
        shelves = workload.shelving.shelves if workload.shelving else ()
        items = problem.items if problem.hubs else shelves
        prices = [*(card.cost(1) for card in problem.cards), *(item.price for item in items)]
        self.step = max(price_step(problem), max(prices) * dearer / 2**30)
        """Very fine prices are rounded, so that sums fit a word."""
        slot_price = min((shelf.price / shelf.width for shelf in shelves), default=Decimal(0))
        cards = [
            (
                problem.cards.index(own.card),
                own.slots,
                units.meters.slot_cell(own),
                own.most_sites,
                self._bought(own.card.price),
                int(own.card.price / self.step),
                self._bought(own.card.price + own.card.width * slot_price),
                int(own.card.wavelength_price / self.step),
            )
            for own in workload.capacities
        ]
        self.cards = np.array(cards, sites.CARD)
        self.dearest_shelf = max((self._bought(shelf.price) for shelf in shelves), default=0)
        self._divisors = workload.shelving.divisors if workload.shelving else ()
        widest = max([0, *(item.width for item in problem.items if item.kind == "cross-connect")])
        self._shelf_prices = self._tables(
            wavelengths * max(card.width for card in problem.cards) + widest
        )
        self.installed_switches = workload.cross_connects_in(problem.installed)

    def patch_prices(self, units: Units) -> list[int]:
        """For each unit, of the optics at one end of a patch. Scenarios share them."""
        workload = self._workload
        prices = {
            kind: self._bought(optic.price / len(workload.scenarios))
            for kind in {need.kind for need in workload.counts}
            if (optic := workload.optic(kind))
        }
        return [prices.get(own[0].need.kind, 0) * len(own) for own in units.members]

    def switch_price(self, site: int) -> int:
        """Of a hub's cross-connect, less its shelf."""
        item = self._workload.cross_connect(site)
        if item is None or site in self.installed_switches:
            return 0
        is_offered = Fitting(site, item.name) in (self._workload.problem.stock or ())
        return int(item.price / self.step) if is_offered else self._bought(item.price)

    def switch_weights(self, site: int) -> list[int]:
        """What a hub's new cross-connect adds to each load of its shelves."""
        item = self._workload.cross_connect(site)
        width = item.width if item and site not in self.installed_switches else 0
        return [width // own for own in self._divisors]

    def _bought(self, price: Decimal) -> int:
        if not price.is_finite():
            return NO_SHELF
        steps = int(price / self.step)
        return steps if self._dearer == 1 else max(steps, 1) * self._dearer

    def _tables(self, most: int) -> NDArray[np.int64]:
        shelving = self._workload.shelving
        nodes = self._workload.problem.ring.size
        tables = np.zeros((nodes, len(self._divisors), most + 1), np.int64)
        for row, divisor in enumerate(self._divisors if shelving else ()):
            assert shelving is not None
            prices = [0, *map(self._bought, shelving.least_prices(divisor, most)[1:])]
            for site in range(nodes):
                tables[site, row] = ([0] * shelving.room(site, divisor) + prices)[: most + 1]
        return tables

    def new_sites(self) -> sites.Sites:
        problem = self._workload.problem
        weights = [[card.width // own for own in self._divisors] for card in problem.cards]
        stock = np.zeros((len(problem.cards), problem.ring.size), np.int32)
        for fitting in problem.stock or ():
            if isinstance(card := problem.item(fitting.item), Card):
                stock[problem.cards.index(card), fitting.site] += fitting.quantity
        return sites.Sites(
            len(self._divisors),
            np.array(weights, np.int32),
            np.zeros(self._shelf_prices.shape[:2], np.int32),
            self._shelf_prices,
            int(problem.stock is not None),
            stock,
            np.array([[word_of(np.flatnonzero(row)), 0] for row in stock], np.int64),
        )


def cards_on_sale(workload: Workload) -> int:
    """As a set of capacities. An offer may hold any card."""
    return word_of(i for i, own in enumerate(workload.capacities) if own.is_available)
