"""Contracts on one name beside the plain swap: notes, total return swaps, and forwards and options on spreads."""
