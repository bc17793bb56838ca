"""Market data: histories, the factors in them, and their checks."""
