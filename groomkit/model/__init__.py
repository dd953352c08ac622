"""Frozen values: what goes into planning and what comes out."""
