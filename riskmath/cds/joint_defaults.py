"""Two models of when several names default. Each draws [names, scenarios] of times, infinite for a survivor."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtr, ndtri

from riskmath.arrays import Floats
from riskmath.cash_flows import TIME_TOLERANCE
from riskmath.cds.barriers import barriers
from riskmath.cds.default_curve import DefaultCurve
from riskmath.compiled import kernel
from riskmath.random import Singles, Words, fill_scores

Dependence = Literal["credit_index", "gaussian_copula"]


def monthly_steps(maturity: float) -> int:
    """Count the equal steps to maturity. They are months, or a little less if it is no whole number of them."""
    return max(math.ceil(12 * (maturity - TIME_TOLERANCE)), 1)


@dataclass(frozen=True)
class CreditIndices:
    """Correlated Wiener processes. A name defaults in the middle of the first step that ends below its barrier."""

    barriers: Floats
    """[steps, names]."""
    root: Floats
    maturity: float

    @staticmethod
    def fitted(curves: Sequence[DefaultCurve], root: Floats, maturity: float) -> "CreditIndices":
        times = np.linspace(0, maturity, monthly_steps(maturity) + 1)
        return CreditIndices(np.stack([barriers(curve.survival(times)) for curve in curves], axis=1), root, maturity)

    def draw(self, random: np.random.Generator, scenarios: int) -> Floats:
        steps, names = self.barriers.shape
        root = self.root.astype(np.float32)
        shocks = np.empty((root.shape[1], scenarios), np.float32)
        indices, alive = np.zeros((names, scenarios), np.float32), np.ones((names, scenarios), np.bool_)
        survived = np.zeros((names, scenarios), np.int16)
        for barrier in self.barriers.astype(np.float32):
            # Raw bits through the shared kernel are several times faster than NumPy's own normals.
            bits = random.bit_generator.random_raw((shocks.size + 1) // 2).view(np.uint32)
            _fill_shocks(shocks.ravel(), bits)
            indices += root @ shocks
            alive &= indices >= barrier[:, None]
            survived += alive
        return np.where(alive, np.inf, (survived + 0.5) * (self.maturity / steps))


@dataclass(frozen=True)
class GaussianCopula:
    """One correlated normal X for each name, which defaults when its cumulative probability reaches N(X)."""

    curves: Sequence[DefaultCurve]
    root: Floats
    thresholds: Floats
    maturity: float

    @staticmethod
    def fitted(curves: Sequence[DefaultCurve], root: Floats, maturity: float) -> "GaussianCopula":
        return GaussianCopula(curves, root, ndtri([curve.probability_by(maturity) for curve in curves]), maturity)

    def draw(self, random: np.random.Generator, scenarios: int) -> Floats:
        scores = self.root @ random.standard_normal((self.root.shape[1], scenarios))
        times = np.full(scores.shape, np.inf)
        for name, curve in enumerate(self.curves):
            defaults = np.flatnonzero(scores[name] < self.thresholds[name])
            times[name, defaults] = np.clip(curve.time_of(ndtr(-scores[name, defaults])), 0, self.maturity)
        return times


@kernel
def _fill_shocks(out: Singles, bits: Words) -> None:
    """Python calls no kernel that other kernels call too, since a start from the cache would not load it."""
    fill_scores(out, bits)
