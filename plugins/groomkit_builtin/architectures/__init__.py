"""Architectures, each with its checker, router and search."""
