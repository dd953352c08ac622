"""The parts of the `search` strategy."""
