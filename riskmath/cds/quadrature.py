"""Integrals over the time of default."""

import numpy as np

from riskmath.arrays import Floats

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_LONGEST_PIECE = 0.25


def default_times(end: float, *breaks: Floats, start: float = 0.0) -> tuple[Floats, Floats]:
    """Give Gauss-Legendre times and weights on (start, end), in pieces that hold no jump or kink at `breaks`."""
    edges = np.unique(np.clip(np.concatenate([np.arange(start, end, _LONGEST_PIECE), [end], *breaks]), start, end))
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + _POINTS)).ravel(), (half * _WEIGHTS).ravel()
