"""Other programs, run on the same reads and reference as gls-airr."""
