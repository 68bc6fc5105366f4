"""The report and the standard exports."""
