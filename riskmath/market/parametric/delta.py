"""Parametric VaR of the linear approximation: a multiple of the deviation, less the mean."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.special import ndtr

from riskmath.arrays import Floats, Integers, blocks
from riskmath.histogram import Histogram, smooth_histogram
from riskmath.market.models.distributions import CornishFisher
from riskmath.market.models.results import Contributions, Estimate, GroupFigures, Measure
from riskmath.market.parametric.derivatives import Expansion, deltas
from riskmath.market.positions.revaluation import PIECE_CELLS, pieces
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
        factor_deviations = np.linalg.norm(self.covariance.root, axis=0) * np.sqrt(self.steps)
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
        shape = self.model.distribution
        if isinstance(shape, CornishFisher):
            multiples = shape.quantiles(_HISTOGRAM_SCORES, self._moments(self._total))
        else:
            multiples = shape.quantiles(_HISTOGRAM_SCORES)
        losses = self._total.mean + self._total.deviation * multiples
        return smooth_histogram(losses[0], losses[-1], bins, lambda at: ndtr(np.interp(at, losses, _HISTOGRAM_SCORES)))

    def split(
        self, confidence: float, measure: Measure, by_position: bool, members: csr_array
    ) -> tuple[Contributions | None, GroupFigures]:
        positions, groups = Contributions.blank(self.portfolio.ids), GroupFigures.blank(members.shape[0])
        total, gradient = self._figure(self._total, confidence, measure), self._gradient(confidence, measure)
        by_group, by_row = np.zeros((members.shape[0], len(self.levels))), members.tocsc()
        for rows, columns, exposures in self._position_exposures():
            by_group[:, columns] += by_row[:, rows] @ exposures.T
            if by_position:
                losses = self._losses(exposures.T, columns, self.decay[rows])
                positions.standalone[rows] = self._figure(losses, confidence, measure)
                positions.component[rows] = losses.mean + losses.shocks @ gradient
                positions.incremental[rows] = total - self._figure(self._total - losses, confidence, measure)
        for run in blocks(len(by_group), len(gradient)):
            losses = self._losses(by_group[run], np.arange(len(self.levels)), members[run] @ self.decay)
            groups.var[run] = self._figure(losses, confidence, "var")
            groups.cvar[run] = self._figure(losses, confidence, "cvar")
            groups.component[run] = losses.mean + losses.shocks @ gradient
        return positions if by_position else None, groups

    def _position_exposures(self) -> Iterator[tuple[Integers, Integers, Floats]]:
        # Each piece is revalued for every factor that it uses, so among many factors small pieces are far less work.
        most = FEW_FACTORS if len(self.levels) > FEW_FACTORS else PIECE_CELLS
        for piece in pieces(self.portfolio.batches, max(self.covariance.root.shape), most):
            columns = piece.positions.columns_used(piece.pricing.factors)
            yield piece.positions.rows, columns, deltas(piece, self.levels, columns)

    @cached_property
    def _exposures(self) -> Floats:
        total = np.zeros(len(self.levels))
        for _, columns, exposures in self._position_exposures():
            total[columns] += exposures.sum(axis=1)
        return total

    @cached_property
    def _total(self) -> _Losses:
        return self._losses(self._exposures, np.arange(len(self.levels)), self.decay.sum())

    def _losses(self, exposures: Floats, columns: Integers, decay: Floats) -> _Losses:
        mean = exposures @ self.covariance.means[columns] * (0 if self.model.relative else -self.steps) - decay
        return _Losses(mean, exposures @ self.covariance.root[:, columns].T * -np.sqrt(self.steps))

    def _figure(self, losses: _Losses, confidence: float, measure: Measure) -> Floats:
        return losses.mean + losses.deviation * self._multiple(losses, confidence, measure)

    def _multiple(self, losses: _Losses, confidence: float, measure: Measure) -> Floats | float:
        if isinstance(shape := self.model.distribution, CornishFisher):
            return shape.multiple(confidence, measure, self._moments(losses))
        return shape.multiple(confidence, measure)

    def _moments(self, losses: _Losses) -> Floats:
        """Give [..., 3]: skewness, excess kurtosis and skewness squared over a horizon of independent days.

        With a sample covariance the shocks are the days' own losses, centred.
        """
        count, days, square = losses.shocks.shape[-1], self.steps, np.square(losses.direction)
        skewness = (square * losses.direction).sum(axis=-1) * np.sqrt(count / days)
        kurtosis = np.where(losses.deviation > 0, np.square(square).sum(axis=-1) * count - 3, 0) / days
        return np.stack([skewness, kurtosis, np.square(skewness)], axis=-1)

    def _gradient(self, confidence: float, measure: Measure) -> Floats:
        """Differentiate deviation x multiple by the portfolio's shocks."""
        direction = self._total.direction
        gradient = direction * self._multiple(self._total, confidence, measure)
        if not isinstance(shape := self.model.distribution, CornishFisher):
            return gradient
        count, days = len(direction), self.steps
        by_skewness, by_kurtosis, by_square = shape.weights(confidence, measure)
        by_skewness += 2 * by_square * self._moments(self._total)[0]
        turn = by_skewness * 3 * np.sqrt(count / days) * direction**2 + by_kurtosis * 4 * count / days * direction**3
        return np.asarray(gradient + turn - direction * (direction @ turn))

    def _domain_notices(self) -> Notices:
        if not isinstance(shape := self.model.distribution, CornishFisher):
            return ()
        skewness, kurtosis, _ = self._moments(self._total)
        message = (
            f"With a P&L skewness of {-skewness:.3g} and an excess kurtosis of {kurtosis:.3g}, the Cornish-Fisher "
            "expansion is not monotone, so it is no distribution's quantile. Treat the figures with care."
        )
        return notice_if(not shape.is_monotone(skewness, kurtosis), Code.CORNISH_FISHER_DOMAIN, message)
