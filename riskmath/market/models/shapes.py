"""Standardised loss distributions, as the number of deviations at which VaR and CVaR lie."""

import numpy as np
from scipy.special import betaln, ndtri, stdtrit

from riskmath.arrays import Floats
from riskmath.market.models.choices import Measure
from riskmath.normal import normal_density
from riskmath.tail import tail_probability


def normal_multiple(confidence: float, measure: Measure) -> float:
    probability = tail_probability(confidence)
    score = float(-ndtri(probability))
    return score if measure == "var" else float(normal_density(score)) / probability


def student_quantile(upper_probability: Floats | float, freedom: float) -> Floats:
    """Give the quantile of a Student t that is scaled to unit variance."""
    return np.asarray(-stdtrit(freedom, upper_probability) * np.sqrt((freedom - 2) / freedom))


def student_multiple(confidence: float, measure: Measure, freedom: float) -> float:
    """CVaR is f(t) (freedom + t^2) / ((freedom - 1) p) at the unscaled quantile t, scaled likewise."""
    probability = tail_probability(confidence)
    if measure == "var":
        return float(student_quantile(probability, freedom))
    square = stdtrit(freedom, probability) ** 2
    density = np.exp(-(freedom + 1) / 2 * np.log1p(square / freedom) - betaln(0.5, freedom / 2)) / np.sqrt(freedom)
    return float(density * (freedom + square) / ((freedom - 1) * probability) * np.sqrt((freedom - 2) / freedom))


def cornish_fisher_terms(score: Floats | float) -> Floats:
    """Give what multiplies the loss's skewness, its excess kurtosis and its skewness squared, in the quantile."""
    return np.array([(score**2 - 1) / 6, (score**3 - 3 * score) / 24, -(2 * score**3 - 5 * score) / 36])


def cornish_fisher_weights(confidence: float, measure: Measure) -> Floats:
    """Give the three terms at the VaR or, integrated in closed form, their means over the tail."""
    score = normal_multiple(confidence, "var")
    if measure == "var":
        return cornish_fisher_terms(score)
    means: Floats = np.array([score / 6, (score**2 - 1) / 24, -(2 * score**2 - 1) / 36])
    return normal_multiple(confidence, "cvar") * means


def cornish_fisher_is_monotone(skewness: float, kurtosis: float) -> bool:
    """Tell whether the expansion's slope, a quadratic in the normal score, is nowhere negative."""
    square, linear, constant = kurtosis / 8 - skewness**2 / 6, skewness / 3, 1 - kurtosis / 8 + 5 * skewness**2 / 36
    return square >= 0 and constant >= 0 and linear**2 <= 4 * square * constant
