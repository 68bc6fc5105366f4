"""Runs the wrappers and workflows in a real Galaxy on loopback."""
