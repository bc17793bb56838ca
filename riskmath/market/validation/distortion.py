"""Distortions G that correct a fitted normal F into G(F(x)), after Vávra and Nový. Each is fitted by moments."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import betainc, ndtr, ndtri
from scipy.stats import kstest

from riskmath.arrays import Floats
from riskmath.market.validation.coverage import Verdict
from riskmath.tail import tail_probability

Distort = Callable[[Floats], Floats]

_FARTHEST_SCORE = 37.0


@dataclass(frozen=True)
class FittedNormal:
    mean: float
    deviation: float
    probabilities: Floats
    """F(x) of each day's P&L, uniform if the normal fits."""


@dataclass(frozen=True)
class Correction:
    var: float
    cvar: float
    uniformity: Verdict
    alpha: float | None = None
    beta: float | None = None
    parameter: float | None = None


def uniformity_test(probabilities: Floats, significance: float) -> Verdict:
    """Kolmogorov-Smirnov. The statistic is the largest distance of the empirical distortion from the identity."""
    test = kstest(probabilities, "uniform")
    return Verdict(float(test.statistic), float(test.pvalue), bool(test.pvalue < significance))


def corrections(normal: FittedNormal, confidence: float, significance: float) -> dict[str, Correction]:
    mean = float(normal.probabilities.mean())
    concentration = mean * (1 - mean) / float(normal.probabilities.var(ddof=1)) - 1
    alpha, beta = mean * concentration, (1 - mean) * concentration
    power, wang, gini = mean / (1 - mean), float(-np.sqrt(2) * ndtri(mean)), float(np.clip(3 - 6 * mean, -1, 1))

    def correct(distort: Distort, **parameters: float) -> Correction:
        var, cvar = _corrected_tail(normal, distort, tail_probability(confidence))
        return Correction(var, cvar, uniformity_test(distort(normal.probabilities), significance), **parameters)

    return {
        "distortion": correct(lambda y: betainc(alpha, beta, y), alpha=alpha, beta=beta),
        "power_distortion": correct(lambda y: y**power, parameter=power),
        "wang_distortion": correct(lambda y: ndtr(ndtri(y) + wang), parameter=wang),
        "gini_distortion": correct(lambda y: (1 + gini) * y - gini * y**2, parameter=gini),
    }


def _corrected_tail(normal: FittedNormal, distort: Distort, probability: float) -> tuple[float, float]:
    """Find the score at which G(N(score)) reaches the tail's probability. CVaR adds the area under it up to there."""

    def cumulative(score: float) -> float:
        return float(distort(ndtr(score)))

    score = brentq(lambda score: cumulative(score) - probability, -_FARTHEST_SCORE, _FARTHEST_SCORE, xtol=1e-13)
    area, _ = quad(lambda score: cumulative(score) / probability, -_FARTHEST_SCORE, score, epsabs=1e-11, epsrel=1e-11)
    var = -normal.mean - normal.deviation * score
    return var, var + normal.deviation * area
