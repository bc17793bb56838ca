"""Parametric VaR of the quadratic approximation: by its first two moments, or exactly."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.special import ndtr

from riskmath.arrays import Floats, Integers
from riskmath.histogram import Histogram, smooth_histogram
from riskmath.market.data.history import Covariance
from riskmath.market.data.statistics import compact_root
from riskmath.market.models.distributions import normal_multiple
from riskmath.market.models.results import Contributions, Estimate, GroupFigures, Measure
from riskmath.market.parametric.derivatives import Expansion, Greeks, greeks
from riskmath.market.parametric.quadratic_form import QuadraticForm
from riskmath.tail import tail_probability

_HISTOGRAM_SCORE = 3.5


@dataclass(frozen=True)
class _Loss:
    """The loss mean + deviation x (form - its mean), where the factors change by drift + loadings @ z."""

    mean: float
    deviation: float
    form: QuadraticForm
    loadings: Floats

    def at(self, level: float) -> float:
        return self.mean + self.deviation * (level - float(self.form.square.sum()))


@dataclass(frozen=True)
class DeltaGammaDistribution(Expansion):
    def estimate(self, confidence: float) -> Estimate:
        loss = self._total
        bound = loss.mean + loss.deviation / np.sqrt(tail_probability(confidence))
        figures = self._figures(loss, confidence)
        return Estimate(confidence, figures["var"], figures["cvar"], chebyshev_bound=bound)

    def histogram(self, bins: int) -> Histogram:
        loss = self._total
        if not self._is_exact(loss):
            low, high = (loss.mean + side * _HISTOGRAM_SCORE * loss.deviation for side in (-1, 1))
            return smooth_histogram(low, high, bins, lambda edges: ndtr((edges - loss.mean) / loss.deviation))
        low, high = (loss.at(loss.form.quantile(ndtr(side * _HISTOGRAM_SCORE))) for side in (1, -1))

        def cumulative(edges: Floats) -> Floats:
            return np.array([1 - loss.form.exceedance(level) for level in (edges - loss.at(0)) / loss.deviation])

        return smooth_histogram(low, high, bins, cumulative)

    def split(
        self, confidence: float, measure: Measure, by_position: bool, members: csr_array
    ) -> tuple[Contributions | None, GroupFigures]:
        """A component is the position's mean loss where the portfolio's is at its VaR, or beyond it."""
        positions, groups = Contributions.blank(self.portfolio.ids), GroupFigures.blank(members.shape[0])
        first, second = self._tail_moments(confidence, measure)
        by_row = members.tocsc()
        terms: list[list[Greeks]] = [[] for _ in range(members.shape[0])]
        for alike in greeks(self.portfolio.batches, self.levels):
            rows, columns = alike.rows, alike.columns
            curvature = np.tensordot(second[np.ix_(columns, columns)], alike.gamma) / 2
            positions.component[rows] = -first[columns] @ alike.delta - curvature - self.decay[rows]
            if by_position:
                self._set_alone_and_without(positions, alike, confidence, measure)
            chosen = by_row[:, rows].tocsr()
            for group in np.flatnonzero(np.diff(chosen.indptr)).tolist():
                terms[group].append(alike.summed(chosen.indices[chosen.indptr[group] : chosen.indptr[group + 1]]))
        for group, (held, decay) in enumerate(zip(terms, members @ self.decay, strict=True)):
            columns = np.unique(np.concatenate([term.columns for term in held]))
            figures = self._figures(self._loss(*_added(held, columns), columns, decay), confidence)
            groups.var[group], groups.cvar[group] = figures["var"], figures["cvar"]
        groups.component[:] = members @ positions.component
        return positions if by_position else None, groups

    def _set_alone_and_without(self, result: Contributions, alike: Greeks, confidence: float, measure: Measure) -> None:
        total, everything = self._figures(self._total, confidence)[measure], np.arange(len(self.levels))
        for place, row in enumerate(alike.rows):
            delta, gamma, decay = alike.delta[:, place], alike.gamma[:, :, place], self.decay[row]
            result.standalone[row] = self._figures(self._loss(delta, gamma, alike.columns, decay), confidence)[measure]
            rest_delta, rest_gamma = (whole.copy() for whole in self._greeks)
            rest_delta[alike.columns] -= delta
            rest_gamma[np.ix_(alike.columns, alike.columns)] -= gamma
            rest = self._loss(rest_delta, rest_gamma, everything, self.decay.sum() - decay)
            result.incremental[row] = total - self._figures(rest, confidence)[measure]

    @cached_property
    def _root(self) -> Floats:
        return np.asarray(compact_root(self.covariance) * np.sqrt(self.steps))

    @cached_property
    def _greeks(self) -> tuple[Floats, Floats]:
        return _added(greeks(self.portfolio.batches, self.levels), np.arange(len(self.levels)))

    @cached_property
    def _total(self) -> _Loss:
        return self._loss(*self._greeks, np.arange(len(self.levels)), self.decay.sum())

    def _loss(self, delta: Floats, gamma: Floats, columns: Integers, decay: float) -> _Loss:
        """Turn the loss -(delta'x + x'gamma x / 2) onto the axes along which its terms are independent."""
        drift = self.covariance.means[columns] * self.steps
        root = compact_root(Covariance(drift, self._root[:, columns]))
        square, axes = np.linalg.eigh(root @ gamma @ root.T / -2)
        loadings = root.T @ axes
        linear = -(delta + gamma @ drift) @ loadings
        mean = 0.0 if self.model.relative else square.sum() - drift @ (delta + gamma @ drift / 2) - decay
        deviation = float(np.sqrt(linear @ linear + 2 * square @ square))
        # What is left of a term by rounding would decide on which side the form is bounded.
        linear, square = (
            np.where(abs(part) > 1e-12 * deviation, part / (deviation or 1), 0) for part in (linear, square)
        )
        return _Loss(float(mean), deviation, QuadraticForm(linear, square), loadings)

    def _is_exact(self, loss: _Loss) -> bool:
        return self.model.approximation == "delta_gamma" and bool(loss.form.square.any())

    def _figures(self, loss: _Loss, confidence: float) -> dict[Measure, float]:
        if not self._is_exact(loss):
            measures: tuple[Measure, ...] = ("var", "cvar")
            return {measure: loss.mean + loss.deviation * normal_multiple(confidence, measure) for measure in measures}
        probability = tail_probability(confidence)
        level = loss.form.quantile(probability)
        return {"var": loss.at(level), "cvar": loss.at(level + max(loss.form.mean_excess(level), 0) / probability)}

    def _tail_moments(self, confidence: float, measure: Measure) -> tuple[Floats, Floats]:
        """Give E[x] and E[x x'] of the factors' changes in the tail; if `relative`, less their plain means."""
        loss, form = self._total, self._total.form
        if self._is_exact(loss):
            mean, second = form.moments_at(form.quantile(tail_probability(confidence)), beyond=measure == "cvar")
            second = second - np.eye(len(mean))
        else:
            multiple = normal_multiple(confidence, measure)
            mean, second = multiple * form.linear, np.diag(2 * multiple * form.square)
        drift, shift = self.covariance.means * self.steps, loss.loadings @ mean
        extra = loss.loadings @ second @ loss.loadings.T + np.outer(drift, shift) + np.outer(shift, drift)
        if self.model.relative:
            return shift, extra
        return drift + shift, extra + np.outer(drift, drift) + loss.loadings @ loss.loadings.T


def _added(terms: Iterable[Greeks], columns: Integers) -> tuple[Floats, Floats]:
    """Add up deltas and gammas by the sorted `columns`, which hold those of every term."""
    delta, gamma = np.zeros(len(columns)), np.zeros((len(columns), len(columns)))
    for term in terms:
        places = np.searchsorted(columns, term.columns)
        delta[places] += term.delta.sum(axis=-1)
        gamma[np.ix_(places, places)] += term.gamma.sum(axis=-1)
    return delta, gamma
