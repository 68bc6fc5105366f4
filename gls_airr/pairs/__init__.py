"""Read pairs, joined into one read for each molecule."""
