"""The numbers behind a report, counted from the reads. Nothing here draws or writes."""
