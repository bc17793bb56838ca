"""Importance sampling fitted to the book.

A pilot run tries the main direction to both sides, and each side direction. The main run then uses the mixture
of shifts that minimises the variance of the tail's estimates in the pilot. A book that no shift helps gets
none, and keeps only the stratification and the draws toward its large obligors' losses.
"""

import numpy as np

from riskmath.arrays import Floats
from riskmath.credit.simulation.directions import Directions
from riskmath.credit.simulation.sampling import UNSHIFTED, Mixture
from riskmath.tail import worst_first

_UNSHIFTED_SHARE = 0.2
"""Kept as they fall. That holds every weight to 5 at most, and keeps the body of the distribution well sampled."""
_GUARD_SHARE = 0.1
"""Kept on the side directions, for a tail there that the pilot was too small to see."""
_MAIN_SHIFTS = np.arange(-5, 5.1, 0.5)
_SIDE_OFFSETS = np.arange(-1.5, 2)
_SMALLEST_SHARE = 0.005
_FEWEST_EFFECTIVE = 50
_WORTHWHILE = 0.75


def pilot_size(scenarios: int, directions: int) -> int:
    return int(np.clip(max(scenarios // 48, min(128 * directions, scenarios // 4)), 4096, 16_384))


def pilot_mixture(directions: Directions) -> Mixture:
    main = Mixture(np.zeros(4, np.int64), np.array([-3.5, -1.75, 1.75, 3.5]), np.array([0.15, 0.15, 0.3, 0.4]))
    sides = _side_mixture(directions)
    return _blend((main, 0.4), (sides, max(0.3, len(sides.shares) / 64)), (UNSHIFTED, 0.3))


def fitted_mixture(
    directions: Directions, projections: Floats, weights: Floats, losses: Floats, confidence: float
) -> Mixture:
    """Fit to a pilot run, whose scenarios have `projections` on each direction."""
    targets, sides = _targets(weights, losses, confidence), _side_mixture(directions)
    matter = targets.any(axis=0)
    targets, projections = targets[:, matter], projections[:, matter]
    along = np.append(np.zeros(len(_MAIN_SHIFTS), np.int64), np.repeat(sides.directions, len(_SIDE_OFFSETS)))
    shifts = np.append(_MAIN_SHIFTS, sides.shifts[:, None] + _SIDE_OFFSETS)
    shares, wanted = np.full(len(shifts), 1 / len(shifts)), targets.sum(axis=0)
    ratios = Mixture(along, shifts, shares).density_ratios(projections)
    # The second moment is convex in the shares, and each step moves them to where it falls fastest.
    for _ in range(40):
        shares = shares * (ratios @ (wanted / np.square(_UNSHIFTED_SHARE + (1 - _UNSHIFTED_SHARE) * shares @ ratios)))
        shares /= shares.sum()
    kept = shares > min(_SMALLEST_SHARE, 0.1 / len(directions))
    guard = _GUARD_SHARE * bool(len(sides.shares))
    mixture = _blend(
        (Mixture(along[kept], shifts[kept], shares[kept] / shares[kept].sum()), 1 - guard - _UNSHIFTED_SHARE),
        (sides, guard),
        (UNSHIFTED, _UNSHIFTED_SHARE),
    )
    if (targets @ mixture.weights(projections)).max() < _WORTHWHILE:
        return mixture
    return _blend((sides, guard * bool(len(directions.targeted))), (UNSHIFTED, 1 - guard))


def _side_mixture(directions: Directions) -> Mixture:
    sides = np.flatnonzero(directions.depths)
    return Mixture(sides, directions.depths[sides], np.ones(len(sides)) / (len(sides) or 1))


def _blend(*parts: tuple[Mixture, float]) -> Mixture:
    shares = np.concatenate([share * mixture.shares for mixture, share in parts])
    directions = np.concatenate([mixture.directions for mixture, _ in parts])
    return Mixture(directions, np.concatenate([mixture.shifts for mixture, _ in parts]), shares / shares.sum())


def _targets(weights: Floats, losses: Floats, confidence: float) -> Floats:
    """Give [targets, scenarios], each row adding up to 1: the parts of the second moments that are to shrink.

    They are VaR's, CVaR's, and that of a tail wide enough to hold `_FEWEST_EFFECTIVE` scenarios, which
    keeps a few lucky draws from deciding the shift.
    """
    ranking = worst_first(losses, weights / weights.sum())
    var = ranking.tail(confidence).var
    is_ample = np.square(ranking.cumulative) >= _FEWEST_EFFECTIVE * np.cumsum(np.square(ranking.probabilities))
    wider = ranking.losses[((ranking.losses <= var) & is_ample).argmax()]
    rows = np.array([losses >= var, np.square(np.maximum(losses - var, 0)), losses >= wider]) * weights
    rows = rows[rows.any(axis=1)]
    return np.asarray(rows / rows.sum(axis=1, keepdims=True))
