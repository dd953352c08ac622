"""Offers and installed rings."""
