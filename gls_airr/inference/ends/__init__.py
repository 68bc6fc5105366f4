"""The last bases of V and the first of J, which recombination trims."""
