"""RiskMetrics's two ways to discount a cash flow for parametric VaR: mapped onto vertices, and pulled to par."""

import numpy as np

from riskmath.arrays import Floats
from riskmath.curves import neighbours
from riskmath.market.data.factors import CurveFactors, Move
from riskmath.market.data.history import Covariance
from riskmath.market.positions.pricing import Discounting, Valuer


def pulled_to_par(discounting: Discounting, years: float) -> Discounting:
    """See a flow due at T as the flow due at T - years, with that maturity's price and volatility."""
    return lambda curve, spread, times: discounting(curve, spread, np.maximum(times - years, 0))


def onto_vertices(levels: Floats, covariance: Covariance) -> Discounting:
    """Split each flow's present value between the zero-coupon bonds at the tenors on either side.

    Before the first tenor the other side is cash, which has no risk. Beyond the last, all goes to the last.
    A spread is not mapped: it discounts the mapped flow as much as it does the flow itself.
    """

    covariances: dict[str, Floats] = {}  # A large book comes in many pieces, which share these.

    def discounting(curve: CurveFactors, spread: CurveFactors | None, times: Floats) -> Valuer:
        today = curve.at(levels)
        durations = today.durations(curve.tenors)
        if curve.name not in covariances:
            shocks = np.pad(covariance.root[:, curve.columns] * durations, ((0, 0), (1, 0)))
            covariances[curve.name] = shocks.T @ shocks
        vertices = covariances[curve.name]
        left, right, share = neighbours(np.append(0.0, curve.tenors), times)
        left_part = variance_keeping_share(vertices[left, left], vertices[right, right], vertices[left, right], share)
        present = today.discount(times)

        def value(move: Move) -> Floats:
            returns = np.insert(-durations * move.changes[..., curve.columns], 0, 0.0, axis=-1)
            return present * (1 + left_part * returns[..., left] + (1 - left_part) * returns[..., right])

        if spread is None:
            return value
        return lambda move: value(move) * curve.moved(move, spread).discount(times) / curve.moved(move).discount(times)

    return discounting


def variance_keeping_share(left: Floats, right: Floats, cross: Floats, share: Floats) -> Floats:
    """Solve a^2 left + 2 a (1 - a) cross + (1 - a)^2 right = s^2 for a in [0, 1], s being the interpolated volatility.

    Equal volatilities leave both 0 and 1, or every a; the one nearest the linear split is taken.
    """
    target = np.square((1 - share) * np.sqrt(left) + share * np.sqrt(right))
    square, half_linear, constant = left + right - 2 * cross, cross - right, right - target
    is_flat = square <= 1e-14 * (left + right)
    reach = np.sqrt(np.maximum(np.square(half_linear) - square * constant, 0))
    roots = (np.stack([reach, -reach]) - half_linear) / np.where(is_flat, 1, square)
    distance = np.abs(roots - (1 - share)) + 1e9 * np.abs(roots - np.clip(roots, 0, 1))
    nearest = np.clip(np.where(distance[0] <= distance[1], roots[0], roots[1]), 0, 1)
    return np.where(is_flat | (share == 0), 1 - share, nearest)
