"""The standardised approach: risk weights from tables."""
