"""Whole services, cards and prices: the class, slot plans, the search and the bounds."""
