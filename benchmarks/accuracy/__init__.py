"""The accuracy benchmark, which writes the tables and plots of docs/validation.md."""
