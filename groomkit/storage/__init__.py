"""The design file."""
