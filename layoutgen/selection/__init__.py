"""Choosing among the stock boards for a band, a size and a power."""
