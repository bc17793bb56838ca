"""Each position's value and, where rates move it, its yield, durations, PV01 and convexity."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Flags, Floats, Labels, given
from riskmath.cash_flows import Flows
from riskmath.market.data.factors import RATE, SPREAD, Kind, Move
from riskmath.market.portfolio import Portfolio
from riskmath.market.positions.linear import PnlVectors
from riskmath.market.positions.revaluation import PricedBatch

_BASIS_POINT = 1e-4
_NEWTON_STEPS = 100


@dataclass(frozen=True)
class PositionAnalytics:
    """NaN marks a figure that a position does not have."""

    id: Labels
    value: Floats
    pv01: Floats
    cs01: Floats
    yield_to_maturity: Floats
    macaulay_duration: Floats
    modified_duration: Floats
    convexity: Floats


@dataclass(frozen=True)
class PortfolioAnalytics:
    value: float | None
    pv01: float | None
    cs01: float | None
    yield_to_maturity: float | None
    macaulay_duration: float | None
    modified_duration: float | None
    convexity: float | None


@dataclass(frozen=True)
class Analytics:
    portfolio: PortfolioAnalytics
    positions: PositionAnalytics


def analyse(portfolio: Portfolio) -> Analytics:
    """The portfolio's durations and convexity are means by value, and its yield a mean by value times duration."""
    levels, table = portfolio.history.today, np.empty((7, len(portfolio.book)))
    for batch in portfolio.batches:
        value = batch.value(levels) * (np.nan if isinstance(batch.positions, PnlVectors) else 1)
        pv01, cs01 = (_basis_point_value(batch, levels, kind) for kind in (RATE, SPREAD))
        table[:, batch.positions.rows] = [value, pv01, cs01, *_yield_figures(batch, levels)]
    value, pv01, cs01, yields, macaulay, modified, convexity = table
    whole = PortfolioAnalytics(
        value=_total(value),
        pv01=_total(pv01),
        cs01=_total(cs01),
        yield_to_maturity=_mean(yields, value * modified),
        macaulay_duration=_mean(macaulay, value),
        modified_duration=_mean(modified, value),
        convexity=_mean(convexity, value),
    )
    return Analytics(whole, PositionAnalytics(portfolio.ids, value, pv01, cs01, yields, macaulay, modified, convexity))


def _basis_point_value(batch: PricedBatch, levels: Floats, kind: Kind) -> Floats:
    """Give the gain if every factor of a kind falls by a basis point, as half that of a fall less that of a rise."""
    moving, positions = batch.pricing.factors.of_kind(kind), batch.positions
    named = np.array([batch.pricing.columns(positions, field) for field in positions.uses])
    down, up = (batch.pnl(Move(levels, np.where(moving, shift, 0.0))) for shift in (-_BASIS_POINT, _BASIS_POINT))
    return np.where(((named >= 0) & moving[named]).any(axis=0), (down - up) / 2, np.nan)


def _yield_figures(batch: PricedBatch, levels: Floats) -> Floats:
    """Give [4, positions]: the yield y, compounded f times a year, both durations, and the convexity.

    With w each flow's share of the value at that yield, Macaulay's duration is the sum of w t, the modified one is
    that over 1 + y / f, and convexity is the sum of w t (t + 1 / f) over (1 + y / f)^2. A floater's flows change
    with the curve, so its modified duration and convexity are taken from a parallel shift.
    """
    if (payments := batch.positions.payments(batch.pricing, levels)) is None:
        return np.full((4, len(batch.positions)), np.nan)
    flows, frequency, value = payments.flows, payments.frequency, batch.local_value(levels)
    with np.errstate(all="ignore"):  # What is worth nothing, or is due today, has no yield.
        rate, solved = _continuous_yields(flows, value)
        growth = np.exp(rate / frequency)
        if payments.are_fixed:
            weights = flows.amount * np.exp(-rate[flows.owner] * flows.time) / value[flows.owner]
            modified = flows.total(weights * flows.time) / growth
            convexity = flows.total(weights * flows.time * (flows.time + 1 / frequency[flows.owner])) / growth**2
        else:
            shift = np.where(batch.pricing.factors.of_kind(RATE), _BASIS_POINT, 0.0)
            down, up = (batch.today(Move(levels, changes)) / value for changes in (-shift, shift))
            modified, convexity = (down - up) / (2 * _BASIS_POINT), (down + up - 2) / _BASIS_POINT**2
        return np.where(solved, [frequency * (growth - 1), modified * growth, modified, convexity], np.nan)


def _continuous_yields(flows: Flows, value: Floats) -> tuple[Floats, Flags]:
    """Solve by Newton's method on the log of the price, which is convex and nearly straight in the rate."""
    rate = np.zeros(len(value))
    for _ in range(_NEWTON_STEPS):
        present = flows.amount * np.exp(-rate[flows.owner] * flows.time)
        price = flows.total(present)
        misfit = np.log(price / value)
        rate += misfit * price / flows.total(present * flows.time)
        if not (np.abs(misfit) > 1e-13).any():
            break
    return rate, np.isfinite(rate) & (np.abs(misfit) <= 1e-13)


def _total(figures: Floats) -> float | None:
    return float(np.nansum(figures)) if given(figures).any() else None


def _mean(figures: Floats, weights: Floats) -> float | None:
    """Average over the positions that have the figure, unless their weights cancel."""
    known = given(figures)
    total = weights[known].sum()
    return float(figures[known] @ weights[known] / total) if abs(total) > 1e-9 * np.abs(weights[known]).sum() else None
