"""Reads aligned to germline V, D and J genes."""
