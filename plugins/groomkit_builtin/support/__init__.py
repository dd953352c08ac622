"""What several methods share: the compiler, bit sets, threads, lanes and the solver."""
