"""The position types, and their revaluation."""
