"""The internal models approach, and the tests that admit a desk to it (MAR31 to MAR33)."""
