"""A subject whose genes are far from the reference, as those of another species are."""
