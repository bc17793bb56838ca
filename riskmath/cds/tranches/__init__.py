"""Tranches of a pool of names in the one-factor Gaussian copula, and the correlations that their quotes imply."""
