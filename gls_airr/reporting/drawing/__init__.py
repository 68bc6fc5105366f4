"""Documents and their figures, and how they become HTML and PDF."""
