"""Parametric VaR of the linear approximation: a multiple of the deviation, less the mean."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from riskmath.arrays import Floats, Integers
from riskmath.histogram import Histogram, smooth_histogram
from riskmath.market.models import shapes
from riskmath.market.models.choices import Contributions, Estimate, Measure
from riskmath.market.parametric.derivatives import Expansion, deltas
from riskmath.market.positions.revaluation import PIECE_CELLS, pieces, used_columns
from riskmath.notices import Code, Notices, notice_if
from riskmath.tail import tail_probability

FEW_FACTORS = 128

_HISTOGRAM_SCORES = np.linspace(-3.5, 3.5, 701)


@dataclass(frozen=True)
class _Losses:
    """Linear losses over the horizon. The variance of each is the sum of squares of its [..., shocks]."""

    mean: Floats
    shocks: Floats

    def __sub__(self, other: "_Losses") -> "_Losses":
        return _Losses(self.mean - other.mean, self.shocks - other.shocks)

    @cached_property
    def deviation(self) -> Floats:
        return np.asarray(np.linalg.norm(self.shocks, axis=-1))

    @cached_property
    def direction(self) -> Floats:
        """Give the shocks scaled to unit length, which is also the deviation's gradient; zero if there is no risk."""
        return self.shocks / np.where(self.deviation > 0, self.deviation, 1)[..., None]


@dataclass(frozen=True)
class DeltaDistribution(Expansion):
    def estimate(self, confidence: float) -> Estimate:
        total = self._total
        factor_deviations = np.linalg.norm(self.covariance.root, axis=0) * np.sqrt(self.model.horizon_days)
        return Estimate(
            confidence,
            float(self._figure(total, confidence, "var")),
            float(self._figure(total, confidence, "cvar")),
            self._domain_notices(),
            undiversified_var=total.mean
            + self._multiple(total, confidence, "var") * (abs(self._exposures) @ factor_deviations),
            chebyshev_bound=total.mean + total.deviation / np.sqrt(tail_probability(confidence)),
        )

    def histogram(self, bins: int) -> Histogram:
        multiples = _HISTOGRAM_SCORES
        if self.model.degrees_of_freedom:
            multiples = shapes.student_quantile(ndtr(-_HISTOGRAM_SCORES), self.model.degrees_of_freedom)
        elif self.model.distribution == "cornish_fisher":
            multiples = np.sort(multiples + self._moments(self._total) @ shapes.cornish_fisher_terms(multiples))
        losses = self._total.mean + self._total.deviation * multiples
        return smooth_histogram(losses[0], losses[-1], bins, lambda at: ndtr(np.interp(at, losses, _HISTOGRAM_SCORES)))

    def contributions(self, confidence: float, measure: Measure) -> Contributions:
        result, total = Contributions.blank(self.portfolio.ids), self._total
        gradient = self._gradient(confidence, measure)
        for rows, columns, exposures in self._position_exposures():
            own = self._losses(exposures.T, columns)
            result.standalone[rows] = self._figure(own, confidence, measure)
            result.component[rows] = own.mean + own.shocks @ gradient
            result.incremental[rows] = self._figure(total, confidence, measure) - self._figure(
                total - own, confidence, measure
            )
        return result

    def _position_exposures(self) -> Iterator[tuple[Integers, Integers, Floats]]:
        # Each piece is revalued for every factor that it uses, so among many factors small pieces are far less work.
        most = FEW_FACTORS if len(self.levels) > FEW_FACTORS else PIECE_CELLS
        for part in pieces(self.parts, self.pricing, max(self.covariance.root.shape), most):
            columns = used_columns(part.positions, self.pricing.factors)
            yield part.positions.rows, columns, deltas(part, self.levels, columns)

    @cached_property
    def _exposures(self) -> Floats:
        total = np.zeros(len(self.levels))
        for _, columns, exposures in self._position_exposures():
            total[columns] += exposures.sum(axis=1)
        return total

    @cached_property
    def _total(self) -> _Losses:
        return self._losses(self._exposures, np.arange(len(self.levels)))

    def _losses(self, exposures: Floats, columns: Integers) -> _Losses:
        days = self.model.horizon_days
        mean = exposures @ self.covariance.means[columns] * (0 if self.model.relative else -days)
        return _Losses(mean, exposures @ self.covariance.root[:, columns].T * -np.sqrt(days))

    def _figure(self, losses: _Losses, confidence: float, measure: Measure) -> Floats:
        return losses.mean + losses.deviation * self._multiple(losses, confidence, measure)

    def _multiple(self, losses: _Losses, confidence: float, measure: Measure) -> Floats | float:
        if self.model.degrees_of_freedom:
            return shapes.student_multiple(confidence, measure, self.model.degrees_of_freedom)
        multiple = shapes.normal_multiple(confidence, measure)
        if self.model.distribution == "normal":
            return multiple
        return multiple + self._moments(losses) @ shapes.cornish_fisher_weights(confidence, measure)

    def _moments(self, losses: _Losses) -> Floats:
        """Give [..., 3]: skewness, excess kurtosis and skewness squared over a horizon of independent days.

        With a sample covariance the shocks are the days' own losses, centred.
        """
        count, days, square = losses.shocks.shape[-1], self.model.horizon_days, np.square(losses.direction)
        skewness = (square * losses.direction).sum(axis=-1) * np.sqrt(count / days)
        kurtosis = np.where(losses.deviation > 0, np.square(square).sum(axis=-1) * count - 3, 0) / days
        return np.stack([skewness, kurtosis, np.square(skewness)], axis=-1)

    def _gradient(self, confidence: float, measure: Measure) -> Floats:
        """Differentiate deviation x multiple by the portfolio's shocks."""
        direction = self._total.direction
        gradient = direction * self._multiple(self._total, confidence, measure)
        if self.model.distribution != "cornish_fisher":
            return gradient
        count, days = len(direction), self.model.horizon_days
        by_skewness, by_kurtosis, by_square = shapes.cornish_fisher_weights(confidence, measure)
        by_skewness += 2 * by_square * self._moments(self._total)[0]
        turn = by_skewness * 3 * np.sqrt(count / days) * direction**2 + by_kurtosis * 4 * count / days * direction**3
        return np.asarray(gradient + turn - direction * (direction @ turn))

    def _domain_notices(self) -> Notices:
        if self.model.distribution != "cornish_fisher":
            return ()
        skewness, kurtosis, _ = self._moments(self._total)
        message = (
            f"With a P&L skewness of {-skewness:.3g} and an excess kurtosis of {kurtosis:.3g}, the Cornish-Fisher "
            "expansion is not monotone, so it is no distribution's quantile. Treat the figures with care."
        )
        return notice_if(not shapes.cornish_fisher_is_monotone(skewness, kurtosis), Code.CORNISH_FISHER_DOMAIN, message)
