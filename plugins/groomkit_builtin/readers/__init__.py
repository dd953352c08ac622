"""Readers of traffic files."""
