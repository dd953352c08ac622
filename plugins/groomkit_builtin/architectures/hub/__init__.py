"""A ring with one node that can switch circuits between wavelengths."""
