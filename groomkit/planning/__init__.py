"""The jobs: design, check, route, compare, sweep, simulate."""
