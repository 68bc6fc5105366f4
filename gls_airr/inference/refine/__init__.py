"""The genotype weighed on every clone, with a probability for each allele."""
