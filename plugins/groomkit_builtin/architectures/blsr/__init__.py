"""The bidirectional rings."""
