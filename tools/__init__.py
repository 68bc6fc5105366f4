"""Command-line front ends, installed as gls_airr_tools."""
