"""Simulated repertoires with known truth."""
