"""Prices as whole numbers, and the part of the cost that no plan changes."""

from decimal import Decimal
from math import gcd

import attrs

from groomkit import Problem

PRICE_SCALE = 10_000  # a price has at most four decimals


def price_step(problem: Problem) -> Decimal:
    """Every cost beyond `fixed_cost` is a whole multiple of this."""
    prices = [price for card in problem.cards for price in (card.price, card.wavelength_price)]
    prices += [item.price for item in problem.items if item.kind == "shelf" or problem.hubs]
    return Decimal(gcd(*(int(price * PRICE_SCALE) for price in prices)) or 1) / PRICE_SCALE


def fixed_cost(problem: Problem) -> Decimal:
    """Of what is installed, and of the optics at the ends of all services."""
    installed = problem.installed
    if problem.workload is not None:
        # Without its plan, whose patches a new one need not have.
        installed = problem.workload.fitted(attrs.evolve(installed, details={}))
    return Decimal(problem.cost(installed))
