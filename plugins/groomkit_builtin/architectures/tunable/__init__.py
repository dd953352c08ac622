"""A ring whose ADMs have tunable lasers, so that their wavelengths change with the traffic."""
