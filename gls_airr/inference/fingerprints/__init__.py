"""Whose reads a sample holds, judged from its V alleles before any inference."""
