"""The plain unidirectional ring."""
