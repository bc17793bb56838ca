"""The directions, among the shocks, in which a book's large losses lie."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from riskmath.arrays import Floats, Integers
from riskmath.credit.book.dependence import chi_scales
from riskmath.credit.book.portfolio import CreditPortfolio
from riskmath.normal import normal_density

_MOST_CRASHES = 256
_MOST_LARGE_LOSSES = 128
_CRASH = 4.0
_SAME_DIRECTION = 0.97
_LARGE = 0.2
"""One obligor's loss is large from this share of the book's rough unexpected loss."""
_RARE = 0.02
_NEGLIGIBLE = 1e-10


@dataclass(frozen=True)
class Directions:
    vectors: Floats
    """[directions, shocks] of unit vectors. The `targeted` obligors' noise follows the shocks that all share."""
    depths: Floats
    """How many deviations along each its loss lies. It is 0 for the main direction, which is searched whole."""
    targeted: Integers

    def __len__(self) -> int:
        return len(self.depths)

    @staticmethod
    def none() -> "Directions":
        return Directions(np.zeros((0, 0)), np.zeros(0), np.zeros(0, np.int64))


def harmful_directions(portfolio: CreditPortfolio, confidence: float) -> Directions:
    """Find three kinds of direction, of which a book may have none.

    The main one is where the expected loss rises fastest, far out. Then come the crashes of the single factors that
    would cost most: a safe sector, loosely tied to the rest, has a tail of its own that the main one would miss.
    Last are the asset returns of single obligors that are large and safe, whose default no factor brings about.
    """
    blurred, score = _BlurredLoss.of(portfolio), float(ndtri(confidence))
    main = _unit(blurred.gradient(np.zeros(portfolio.shocks)))
    for _ in range(3):
        main = _unit(main + 2 * _unit(blurred.gradient(score * main)))
    shared = [main] if main.any() else []
    for crash in blurred.factor_crashes():
        # A safe obligor fails under the t copula only if the shared scale is large as well.
        vector = _unit(np.append(crash, -np.linalg.norm(crash)) if portfolio.freedom else crash)
        if vector.any() and (np.reshape(shared, (-1, len(vector))) @ vector < _SAME_DIRECTION).all():
            shared.append(vector)
    depths = np.full(len(shared), np.clip(score + 0.5, 2, 5))
    depths[: int(main.any())] = 0

    steps = portfolio.steps
    lumps = float(np.sqrt(steps.rarity @ np.square(steps.jumps)))
    unexpected = max(blurred.mean(score * main) - blurred.mean(0 * main), 0) + score * lumps
    single = _toward_steps(portfolio, _large_losses(portfolio, _LARGE * unexpected))
    padded = np.pad(np.reshape(shared, (-1, portfolio.shocks)), ((0, 0), (0, len(single.targeted))))
    return Directions(np.vstack([padded, single.vectors]), np.append(depths, single.depths), single.targeted)


def _large_losses(portfolio: CreditPortfolio, least: float) -> Integers:
    """Give the steps beyond which an obligor has a rare loss of over `least`: its rarest such step on each side."""
    steps = portfolio.steps
    found = np.flatnonzero((steps.rare_losses > least) & (steps.rarity < _RARE) & (steps.rarity > _NEGLIGIBLE))
    found = found[np.argsort(steps.rarity[found], kind="stable")]
    found = found[np.unique(2 * steps.obligor[found] + steps.is_likely[found], return_index=True)[1]]
    return found[np.argsort(-steps.rare_losses[found], kind="stable")[:_MOST_LARGE_LOSSES]]


def _toward_steps(portfolio: CreditPortfolio, found: Integers) -> Directions:
    """Point at the likeliest shocks at which each asset return reaches its threshold."""
    steps, dependence = portfolio.steps, portfolio.dependence
    obligors = steps.obligor[found]
    targeted, column = np.unique(obligors, return_inverse=True)
    systematic, noise = dependence.loadings[obligors] @ dependence.root, np.zeros((len(found), len(targeted)))
    noise[np.arange(len(found)), column] = dependence.specific[obligors]
    variance = np.maximum(np.square(systematic).sum(axis=1) + np.square(noise).sum(axis=1), 1e-12)[:, None]
    scores = np.linspace(-7, 0, 71) if portfolio.freedom else np.zeros(1)
    scales = chi_scales(scores, portfolio.freedom) if portfolio.freedom else np.ones(1)
    gaps = steps.threshold[found, None] * scales - dependence.asset_means[obligors, None]
    best = (np.square(scores) + np.square(gaps) / variance).argmin(axis=1)[:, None]
    pull = np.take_along_axis(gaps, best, axis=1) / variance
    points = np.hstack([pull * systematic, scores[best][:, : bool(portfolio.freedom)], pull * noise])
    depths = np.linalg.norm(points, axis=1)
    return Directions(points[depths > 0] / depths[depths > 0, None], np.minimum(depths[depths > 0], 7), targeted)


@dataclass(frozen=True)
class _BlurredLoss:
    """The expected loss given the shared shocks. A little blur gives a slope even to obligors without noise."""

    portfolio: CreditPortfolio
    levels: Floats
    jumps: Floats
    widths: Floats

    @staticmethod
    def of(portfolio: CreditPortfolio) -> "_BlurredLoss":
        steps, finite = portfolio.steps, np.isfinite(portfolio.steps.threshold)
        widths = np.sqrt(np.square(portfolio.dependence.specific) + 0.1)[steps.obligor]
        return _BlurredLoss(portfolio, np.where(finite, steps.threshold, 0), steps.jumps * finite, widths)

    def mean(self, shocks: Floats) -> float:
        return float(self.jumps @ ndtr(self._scores(shocks)))

    def gradient(self, shocks: Floats) -> Floats:
        dependence, freedom = self.portfolio.dependence, self.portfolio.freedom
        pull = self.jumps * normal_density(self._scores(shocks)) / self.widths
        gradient = -(dependence.loadings.T @ self.portfolio.steps.by_obligor(pull)) @ dependence.root
        if not freedom:
            return np.asarray(gradient)
        scale, nudged = chi_scales(shocks[-1] + np.array([0, 1e-4]), freedom)
        return np.append(gradient, pull @ self.levels * (nudged - scale) / 1e-4)

    def factor_crashes(self) -> Floats:
        """Rank each factor's fall and rise by what its own obligors would then lose, and give their directions."""
        steps, dependence, freedom = self.portfolio.steps, self.portfolio.dependence, self.portfolio.freedom
        levels = self.levels * (chi_scales(np.array([-_CRASH / 2]), freedom) if freedom else 1)
        levels = levels - dependence.asset_means[steps.obligor]
        swing = _CRASH * np.sqrt(1 - np.square(dependence.specific))[steps.obligor]
        calm, fallen, risen = (
            steps.by_obligor(self.jumps * ndtr((levels + side * swing) / self.widths)) for side in (0, 1, -1)
        )
        with_factor, against = dependence.loadings.maximum(0).T, (-dependence.loadings).maximum(0).T
        fall, rise = np.maximum([fallen - calm, risen - calm], 0)
        costs = np.concatenate([with_factor @ fall + against @ rise, with_factor @ rise + against @ fall])
        costs *= np.tile(dependence.root.any(axis=1), 2)
        worst = np.argsort(-costs, kind="stable")[:_MOST_CRASHES]
        is_rise, factor = np.divmod(worst[costs[worst] > 0.01 * costs.max()], len(dependence.root))
        return np.asarray(dependence.root[factor] * (2 * is_rise - 1)[:, None])

    def _scores(self, shocks: Floats) -> Floats:
        dependence, freedom = self.portfolio.dependence, self.portfolio.freedom
        systematic = dependence.loadings @ (dependence.means + dependence.root @ shocks[: dependence.root.shape[1]])
        scale = chi_scales(shocks[-1:], freedom) if freedom else 1.0
        return np.asarray((self.levels * scale - systematic[self.portfolio.steps.obligor]) / self.widths)


def _unit(vector: Floats) -> Floats:
    largest = np.abs(vector).max()
    return np.asarray(vector / largest / np.linalg.norm(vector / largest)) if largest > 0 else vector
