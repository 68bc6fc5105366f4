"""Allele sets compared by sequence."""
