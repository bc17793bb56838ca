"""`/capital/standardized`."""
