"""Which chromosome each allele lies on, and which genes a chromosome lacks."""
