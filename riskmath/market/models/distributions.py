"""Standardised distributions, as the number of deviations at which VaR and CVaR lie."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import betaln, ndtr, ndtri, stdtrit

from riskmath.arrays import Floats
from riskmath.market.models.results import Measure
from riskmath.normal import normal_density
from riskmath.tail import tail_probability


def normal_multiple(confidence: float, measure: Measure) -> float:
    probability = tail_probability(confidence)
    score = float(-ndtri(probability))
    return score if measure == "var" else float(normal_density(score)) / probability


@dataclass(frozen=True)
class Normal:
    name: ClassVar[str] = "normal"

    def multiple(self, confidence: float, measure: Measure) -> float:
        return normal_multiple(confidence, measure)

    def quantiles(self, scores: Floats) -> Floats:
        """Give the quantiles at the probabilities of these normal scores."""
        return scores

    def settings(self) -> dict[str, object]:
        return {"distribution": self.name}


@dataclass(frozen=True)
class StudentT:
    """Scaled to unit variance."""

    degrees_of_freedom: float
    name: ClassVar[str] = "student_t"

    def multiple(self, confidence: float, measure: Measure) -> float:
        """CVaR is f(t) (freedom + t^2) / ((freedom - 1) p) at the unscaled quantile t, scaled likewise."""
        probability, freedom = tail_probability(confidence), self.degrees_of_freedom
        quantile = -stdtrit(freedom, probability)
        if measure == "var":
            return float(quantile * self._scale)
        square = quantile**2
        density = np.exp(-(freedom + 1) / 2 * np.log1p(square / freedom) - betaln(0.5, freedom / 2)) / np.sqrt(freedom)
        return float(density * (freedom + square) / ((freedom - 1) * probability) * self._scale)

    def quantiles(self, scores: Floats) -> Floats:
        return np.asarray(-stdtrit(self.degrees_of_freedom, ndtr(-scores)) * self._scale)

    def settings(self) -> dict[str, object]:
        return {"distribution": self.name, "degrees_of_freedom": self.degrees_of_freedom}

    @property
    def _scale(self) -> float:
        return float(np.sqrt((self.degrees_of_freedom - 2) / self.degrees_of_freedom))


@dataclass(frozen=True)
class CornishFisher:
    """The normal, corrected by `moments` [..., 3]: the loss's skewness, excess kurtosis and skewness squared."""

    name: ClassVar[str] = "cornish_fisher"

    def multiple(self, confidence: float, measure: Measure, moments: Floats) -> Floats:
        return np.asarray(normal_multiple(confidence, measure) + moments @ self.weights(confidence, measure))

    def quantiles(self, scores: Floats, moments: Floats) -> Floats:
        return np.sort(scores + moments @ self._terms(scores))

    def weights(self, confidence: float, measure: Measure) -> Floats:
        """Give the three terms at the VaR or, integrated in closed form, their means over the tail."""
        score = normal_multiple(confidence, "var")
        if measure == "var":
            return self._terms(score)
        means: Floats = np.array([score / 6, (score**2 - 1) / 24, -(2 * score**2 - 1) / 36])
        return normal_multiple(confidence, "cvar") * means

    def is_monotone(self, skewness: float, kurtosis: float) -> bool:
        """Tell whether the expansion's slope, a quadratic in the normal score, is nowhere negative."""
        square, linear = kurtosis / 8 - skewness**2 / 6, skewness / 3
        constant = 1 - kurtosis / 8 + 5 * skewness**2 / 36
        return square >= 0 and constant >= 0 and linear**2 <= 4 * square * constant

    def settings(self) -> dict[str, object]:
        return {"distribution": self.name}

    def _terms(self, score: Floats | float) -> Floats:
        return np.array([(score**2 - 1) / 6, (score**3 - 3 * score) / 24, -(2 * score**3 - 5 * score) / 36])
