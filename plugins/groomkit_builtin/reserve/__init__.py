"""Room for orders that are not known yet: its search, its proof and its bound."""
