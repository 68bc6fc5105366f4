"""The public samples that the benchmarks and some tests read."""
