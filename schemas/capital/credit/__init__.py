"""`/capital/credit`."""
