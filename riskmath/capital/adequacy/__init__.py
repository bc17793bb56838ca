"""A bank's capital against all that it must cover."""
