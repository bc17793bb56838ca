"""A generalised Pareto distribution fitted to the losses over a threshold, for many samples at once."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import boxcox

from riskmath.arrays import Floats
from riskmath.errors import InputError
from riskmath.market.models.results import Measure, ParetoParameters
from riskmath.notices import Code, Notices, notice_if
from riskmath.tail import Tail, tail_probability, tail_size, tie_shares

SHAPE_BOUNDS = (-1.0, 0.9)
"""Below -1 the likelihood has no maximum, and as the shape nears 1 the CVaR grows without bound."""

FEWEST_EXCEEDANCES = 10

_GRID = np.linspace(-12.25, 12.25, 50)
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class ParetoFit:
    losses: Floats
    exceedances: int
    lift: float
    """How far the threshold lies from the worst loss that is left out towards the least that is fitted, from 0 to 1."""
    field: str
    """The choice that set the threshold."""
    threshold: Floats
    shape: Floats
    scale: Floats

    def tail(self, confidence: float) -> Tail:
        """VaR = u + scale ((k / np)^shape - 1) / shape, and CVaR adds the mean excess over that."""
        count = self.losses.shape[-1]
        if tail_size(count, confidence) > self.exceedances:
            reach = f"the worst {self.exceedances} of {count} losses"
            raise InputError((self.field,), f"The fit covers {reach}, which a confidence of {confidence} lies outside.")
        depth = self.scale * boxcox(self.exceedances / (count * tail_probability(confidence)), self.shape)
        return Tail(self.threshold + depth, self.threshold + (depth + self.scale) / (1 - self.shape))

    def notices(self, confidence: float) -> Notices:
        at_bound = (self.shape < SHAPE_BOUNDS[0] + 1e-4) | (self.shape > SHAPE_BOUNDS[1] - 1e-4)
        message = f"The Pareto shape is held at an end of {SHAPE_BOUNDS}: this tail fits poorly, or has no finite CVaR."
        return notice_if(at_bound.any(), Code.FIT_AT_BOUND, message)

    def shares(self, confidence: float, measure: Measure) -> Floats:
        """Give the Euler weight of each of one sample's scenarios in a figure, with the shape held fixed."""
        losses, tail = self.losses, self.tail(confidence)
        excess, pull = np.maximum(losses - self.threshold, 0), np.zeros(len(losses))
        if excess.any():
            pull = (excess > 0) / np.square(1 + self.shape * excess / self.scale)
            pull *= ((tail.var if measure == "var" else tail.cvar) - self.threshold) / (pull @ excess)
        ends = np.sort(losses)[[-self.exceedances - 1, -self.exceedances]]
        below, above = (tie_shares(losses, np.ones(len(losses)), loss) for loss in ends)
        return np.asarray(pull + (1 - pull.sum()) * ((1 - self.lift) * below + self.lift * above))

    def alike(self, losses: Floats) -> "ParetoFit":
        """A threshold in money suits the portfolio alone, so other losses get theirs at the same rank."""
        return fit_pareto(losses, self.exceedances, self.lift, self.field)

    def parameters(self) -> ParetoParameters:
        return ParetoParameters(float(self.threshold), self.exceedances, float(self.shape), float(self.scale))


def fit_pareto(losses: Floats, exceedances: int, lift: float, field: str) -> ParetoFit:
    """Fit the worst `exceedances` of each sample by maximum likelihood.

    Given the ratio of shape to scale, the best shape is the mean of ln(1 + ratio x excess), which leaves a
    search in one dimension (Grimshaw, 1993): over a grid, then by golden section.
    """
    worst = np.sort(losses)[..., -exceedances - 1 :]
    threshold = worst[..., 0] + lift * (worst[..., 1] - worst[..., 0])
    largest = worst[..., -1] - threshold
    spread = largest[..., None] > 0
    excess = np.where(spread, worst[..., 1:] - threshold[..., None], 1) / np.where(spread, largest[..., None], 1)

    best = _GRID[np.argmin([_misfit(np.full(threshold.shape, point), excess) for point in _GRID], axis=0)]
    low, high = best - 0.5, best + 0.5
    for _ in range(40):
        left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
        keep_left = _misfit(left, excess) < _misfit(right, excess)
        low, high = np.where(keep_left, low, left), np.where(keep_left, right, high)
    shape, scale = _profile((low + high) / 2, excess)
    return ParetoFit(losses, exceedances, lift, field, threshold, np.where(largest > 0, shape, 0.0), scale * largest)


def _profile(point: Floats, excess: Floats) -> tuple[Floats, Floats]:
    """Give the best shape and scale where their ratio is e^point - 1, for excesses scaled to at most 1."""
    ratio = np.expm1(np.where(point == 0, 1e-100, point))
    shape = np.log1p(ratio[..., None] * excess).mean(axis=-1)
    return shape, shape / ratio


def _misfit(point: Floats, excess: Floats) -> Floats:
    """Give the negative log-likelihood a loss, with a wall outside `SHAPE_BOUNDS`."""
    shape, scale = _profile(point, excess)
    return np.asarray(np.log(scale) + shape + 1e6 * np.abs(shape - np.clip(shape, *SHAPE_BOUNDS)))
