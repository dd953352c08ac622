"""Frozen values that know nothing of plugins, files or pages."""
