"""Germline references: loading, filtering and numbering."""
