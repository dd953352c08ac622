"""Architectures. Each is an entry point of its own, with its checker, router and search."""
