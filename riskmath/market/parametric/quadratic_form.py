"""The exact distribution of a quadratic form in independent normals.

Probabilities come from inverting the moment generating function along a contour through its saddle point. On
the usual vertical line the integrand of a pure gamma position decays only as a square root; bent into a
hyperbola it decays exponentially, and the trapezoid rule gives about ten digits.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from riskmath.arrays import Floats, first

Complex = NDArray[np.complex128]

_STEPS = (1 / 16, 1 / 64, 1 / 256)
_LONGEST_STRETCH = 40
_AGREEMENT = 1e-7
"""With twice the step. Halving the step about squares the error."""
_NEGLIGIBLE = -38.0
_LARGEST_SADDLE = 1e13


@dataclass(frozen=True)
class QuadraticForm:
    """L = sum(linear z + square z^2) for independent standard normal z, scaled to unit variance."""

    linear: Floats
    square: Floats

    def exceedance(self, level: float) -> float:
        """Give P(L > level)."""
        points, weights = self._contour(level)
        return float((weights / points).sum().imag)

    def mean_excess(self, level: float) -> float:
        """Give E[max(L - level, 0)]."""
        points, weights = self._contour(level)
        return float((weights / np.square(points)).sum().imag)

    def quantile(self, upper_probability: float) -> float:
        # By Cantelli's inequality, these bracket it whatever the distribution.
        mean, odds = self.square.sum(), np.sqrt(1 / upper_probability - 1)
        low, high = mean - 1.01 / odds, min(mean + 1.01 * odds, self._largest)
        return float(brentq(lambda level: self.exceedance(level) - upper_probability, low, high, xtol=1e-13))

    def moments_at(self, level: float, beyond: bool) -> tuple[Floats, Floats]:
        """Give E[z] and E[z z'] on condition that L equals `level`, or that it lies `beyond`."""
        points, weights = self._contour(min(level, self._largest - 1e-11))
        weights = weights / points if beyond else weights
        weights = weights / weights.sum().imag
        # Tilted by e^(sL), the normals stay independent, with these variances and means.
        variances = 1 / (1 - 2 * points[:, None] * self.square)
        means = points[:, None] * self.linear * variances
        return (weights @ means).imag, ((means.T * weights) @ means).imag + np.diag((weights @ variances).imag)

    @cached_property
    def _vertex(self) -> float:
        """Give the form's value where its curved terms are stationary."""
        curved = self.square != 0
        return float(-(np.square(self.linear[curved]) / (4 * self.square[curved])).sum())

    @cached_property
    def _largest(self) -> float:
        is_bounded = ((self.square < 0) | ((self.square == 0) & (self.linear == 0))).all()
        return self._vertex if is_bounded else np.inf

    def _contour(self, level: float) -> tuple[Complex, Complex]:
        """Give points s and weights w, so that Im sum(w f(s)) integrates E[e^(s (L - level))] f(s) / (2 pi i)."""
        saddle = self._saddle(level)
        if saddle is None or level >= self._largest:
            return np.ones(1, complex), np.zeros(1, complex)
        shrink = 1 / (1 - 2 * saddle * self.square)
        width = 1 / np.sqrt((self.linear**2 * shrink**3 + 2 * (self.square * shrink) ** 2).sum() + 1 / saddle**2)
        # Far out, the integrand decays on the side of the vertex where the level is. A nearly flat term can put
        # "far out" beyond reach, so each contour is checked: every other point alone must give the same sum.
        towards = 0.5 if level > self._vertex else -0.5
        agreement = _AGREEMENT + 1e-14 * abs(saddle * level)  # Next to the vertex, rounding outweighs the step.
        for step, bend in product(_STEPS, (towards, -towards, 0.0)):
            if contour := self._walk(level, saddle, width, bend, step):
                terms = contour[1] / contour[0]
                if abs((terms[::2].sum() - terms[1::2].sum()).imag) <= agreement * abs(terms.sum().imag) + 1e-12:
                    return contour
        raise FloatingPointError("no contour resolves this quadratic form")

    def _walk(
        self, level: float, saddle: float, width: float, bend: float, step: float
    ) -> tuple[Complex, Complex] | None:
        """Follow one hyperbola until the integrand is negligible, or give None if it grows instead."""
        points, logs = [], []
        for stretch in np.arange(0, _LONGEST_STRETCH, step).reshape(-1, 64):
            points.append(saddle + width * (1j * np.sinh(stretch) + bend * (np.cosh(stretch) - 1)))
            slope = width * (1j * np.cosh(stretch) + bend * np.sinh(stretch))
            damping = 1 - 2 * points[-1][:, None] * self.square
            cumulant = (np.square(points[-1][:, None] * self.linear) / damping - np.log(damping)).sum(axis=1) / 2
            logs.append(cumulant - points[-1] * level + np.log(slope))
            size = (logs[-1] - logs[0][0]).real
            end = first(size < _NEGLIGIBLE)
            if (size - stretch > 3)[:end].any():
                return None
            if end is not None:
                points[-1], logs[-1] = points[-1][:end], logs[-1][:end]
                break
        weights = np.exp(np.concatenate(logs)) * (step / np.pi)
        weights[0] /= 2
        return np.concatenate(points), weights

    def _saddle(self, level: float) -> float | None:
        """Give the s > 0 that minimises E[e^(s (L - level))] / s, or None if L never exceeds the level."""

        def slope(log_point: float) -> float:
            point = np.exp(log_point)
            shrink = 1 / (1 - 2 * point * self.square)
            terms = self.linear**2 * point * (1 - point * self.square) * shrink**2 + self.square * shrink
            return float(terms.sum() - level - 1 / point)

        highest = np.log((1 - 1e-12) / max(2 * self.square.max(), 1 / _LARGEST_SADDLE))
        return None if slope(highest) <= 0 else float(np.exp(brentq(slope, -25, highest, xtol=1e-6)))
