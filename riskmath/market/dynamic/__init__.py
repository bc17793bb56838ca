"""VaR along paths, for a book that is managed on the way."""
