"""Slow and obvious versions, which the tests and the benchmarks hold the fast ones to."""

import numpy as np
from scipy.special import ndtr


def black_scholes(sign, asset, strike, deviation):
    """`asset` and `strike` are present values, and `sign` is 1 for a call and -1 for a put."""
    deviation = np.maximum(deviation, 1e-100)
    upper = np.log(np.maximum(asset, 1e-100) / strike) / deviation + deviation / 2
    return sign * (asset * ndtr(sign * upper) - strike * ndtr(sign * (upper - deviation)))


def garch_variances(changes, omega, alpha, gamma, beta):
    variances = [np.var(changes, ddof=1)]
    for change in changes:
        variances.append(omega + (alpha + (gamma if change < 0 else 0)) * change**2 + beta * variances[-1])
    return np.array(variances)


def var_and_cvar(pnl, confidence=0.99):
    """For samples in which the tail holds a whole number of scenarios."""
    worst = -np.sort(pnl)[: round(len(pnl) * (1 - confidence))]
    return worst[-1], worst.mean()
