"""Many subjects: from a sample sheet to their genotypes, and what those show together."""
