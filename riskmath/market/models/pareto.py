"""A generalised Pareto distribution fitted to the losses over a threshold, for many samples at once."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import boxcox

from riskmath.arrays import Flags, Floats
from riskmath.errors import InputError
from riskmath.tail import Tail, tail_probability, tail_size, tie_shares

SHAPE_BOUNDS = (-1.0, 0.9)
"""Below -1 the likelihood has no maximum, and as the shape nears 1 the CVaR grows without bound."""

_FEWEST_EXCEEDANCES = 10
_GRID = np.linspace(-12.25, 12.25, 50)
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class ParetoFit:
    threshold: Floats
    shape: Floats
    scale: Floats
    exceedances: int
    count: int

    @property
    def at_bound(self) -> Flags:
        return (self.shape < SHAPE_BOUNDS[0] + 1e-4) | (self.shape > SHAPE_BOUNDS[1] - 1e-4)

    def tail(self, confidence: float) -> Tail:
        """VaR = u + scale ((k / np)^shape - 1) / shape, and CVaR adds the mean excess over that."""
        if tail_size(self.count, confidence) > self.exceedances:
            reach = f"the worst {self.exceedances} of {self.count} losses"
            raise InputError(
                ("tail_share",), f"The fit covers {reach}, which a confidence of {confidence} lies outside."
            )
        depth = self.scale * boxcox(self.exceedances / (self.count * tail_probability(confidence)), self.shape)
        return Tail(self.threshold + depth, self.threshold + (depth + self.scale) / (1 - self.shape))

    def shares(self, losses: Floats, figure: float) -> Floats:
        """Give the Euler weight of each of one sample's scenarios in a figure, with the shape held fixed."""
        excess = np.maximum(losses - self.threshold, 0)
        pull = np.zeros(len(losses))
        if excess.any():
            pull = (excess > 0) / np.square(1 + self.shape * excess / self.scale)
            pull *= (figure - self.threshold) / (pull @ excess)
        return np.asarray(pull + (1 - pull.sum()) * tie_shares(losses, np.ones(len(losses)), float(self.threshold)))


def fit_pareto(losses: Floats, share: float) -> ParetoFit:
    """Fit the worst `share` of each sample by maximum likelihood. The threshold is the next worst loss.

    Given the ratio of shape to scale, the best shape is the mean of ln(1 + ratio x excess), which leaves a
    search in one dimension (Grimshaw, 1993): over a grid, then by golden section.
    """
    count = losses.shape[-1]
    exceedances = math.floor(count * share + 1e-9)
    if exceedances < _FEWEST_EXCEEDANCES:
        detail = f"A share of {share:g} of {count} losses is {exceedances}. A fit needs at least {_FEWEST_EXCEEDANCES}."
        raise InputError(("tail_share",), detail)
    worst = np.sort(losses)[..., count - exceedances - 1 :]
    threshold, largest = worst[..., 0], worst[..., -1] - worst[..., 0]
    spread = largest[..., None] > 0
    excess = np.where(spread, worst[..., 1:] - threshold[..., None], 1) / np.where(spread, largest[..., None], 1)

    best = _GRID[np.argmin([_misfit(np.full(threshold.shape, point), excess) for point in _GRID], axis=0)]
    low, high = best - 0.5, best + 0.5
    for _ in range(40):
        left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
        keep_left = _misfit(left, excess) < _misfit(right, excess)
        low, high = np.where(keep_left, low, left), np.where(keep_left, right, high)
    shape, scale = _profile((low + high) / 2, excess)
    return ParetoFit(threshold, np.where(largest > 0, shape, 0.0), scale * largest, exceedances, count)


def _profile(point: Floats, excess: Floats) -> tuple[Floats, Floats]:
    """Give the best shape and scale where their ratio is e^point - 1, for excesses scaled to at most 1."""
    ratio = np.expm1(np.where(point == 0, 1e-100, point))
    shape = np.log1p(ratio[..., None] * excess).mean(axis=-1)
    return shape, shape / ratio


def _misfit(point: Floats, excess: Floats) -> Floats:
    """Give the negative log-likelihood a loss, with a wall outside `SHAPE_BOUNDS`."""
    shape, scale = _profile(point, excess)
    return np.asarray(np.log(scale) + shape + 1e6 * np.abs(shape - np.clip(shape, *SHAPE_BOUNDS)))
