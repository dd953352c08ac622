"""The benchmark: `tox -e benchmark`. docs/benchmarks.md has the method and the results."""
