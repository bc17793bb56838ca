"""Variances that follow GARCH(1,1), with or without leverage: their fit, and paths through them."""
