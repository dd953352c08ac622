"""Bounds that count wavelengths by their sets of nodes, and exact searches for small gaps."""
