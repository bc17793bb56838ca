"""A zero-mean GARCH(1,1) for each factor, fitted by Gaussian likelihood."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Floats
from riskmath.market.garch.likelihood import BETA, FALL, LOWEST, OMEGA, RISE, SLACK, ScaledChanges, descend, new_scratch
from riskmath.market.garch.recursion import Recursion, first_variance, varies

_STARTS = ((0.08, 0.9), (0.02, 0.97), (0.002, 0.997), (0.05, 0.6), (0.1, 0.0))
"""Pairs of alpha and beta. In a short or calm history, the likelihood can have several peaks."""


@dataclass(frozen=True)
class GarchFit:
    recursion: Recursion
    at_bound: Flags


def fit_garch(changes: Floats, has_leverage: bool) -> GarchFit:
    """Fit each column of [days, factors], from its sample variance and with a persistence of at most 1.

    A factor that never varies has no likelihood to speak of, and is given a constant variance.
    """
    mean_squares, first_variances = np.square(changes).mean(axis=0), first_variance(changes)
    points, fitted = np.tile([1.0, 0, 0, 0, 1], (changes.shape[1], 1)), varies(changes)
    for factor in np.flatnonzero(fitted):
        scaled = changes[:, factor] / np.sqrt(mean_squares[factor])
        points[factor] = _best_point(sample_of(scaled, first_variances[factor] / mean_squares[factor], has_leverage))
    rise, fall, none = points[:, RISE], points[:, FALL], np.zeros(len(points))
    alpha, gamma = (2 * rise, 2 * (fall - rise)) if has_leverage else (rise, none)
    # A variance that reacts only to falls is the rule for share indices, and no sign of a poor fit.
    at_bound = (points == LOWEST)[:, [OMEGA, BETA, SLACK]].any(axis=1) | (rise + fall == 0)
    return GarchFit(Recursion(points[:, OMEGA] * mean_squares, alpha, gamma, points[:, BETA]), at_bound & fitted)


def sample_of(changes: Floats, variance: float, has_leverage: bool) -> ScaledChanges:
    squares = np.square(changes)
    if not has_leverage:
        return ScaledChanges(squares, squares, np.zeros_like(squares), variance, has_leverage)
    falls = 2 * squares * (changes < 0)
    return ScaledChanges(squares, 2 * squares - falls, falls, variance, has_leverage)


def _best_point(sample: ScaledChanges) -> Floats:
    fall_share, scratch = 0.5 if sample.has_leverage else 0.0, new_scratch()
    points = [
        np.array([1 - alpha - beta, alpha * (1 - fall_share), alpha * fall_share, beta, 1 - alpha - beta])
        for alpha, beta in _STARTS
    ]
    return points[np.argmin([descend(sample, point, scratch) for point in points])]
