"""How a parallel shift in rates moves a balance sheet's income (repricing gaps) and its equity (the duration gap)."""

from dataclasses import dataclass, replace

import numpy as np

from riskmath.arrays import Floats, given, or_else, totals
from riskmath.capital.banking_book.positions import refuse_after_maturity, row_notices, unsigned_notices
from riskmath.capital.rule_terms import slot
from riskmath.capital.standardized.debt.instruments import refuse_opposite_signs
from riskmath.columns import Named, duplicate_notices
from riskmath.errors import InputError, within
from riskmath.notices import Code, Notices, notice_if

_DURATION_SLACK = 0.5
"""Years by which rounding, or a floater's margin, may take a duration beyond the time to repricing."""
_LOWEST_PRICE, _HIGHEST_PRICE = 0.05, 5


@dataclass(frozen=True)
class GapPositions(Named):
    notional: Floats
    maturity: Floats
    next_reset: Floats
    market_value: Floats
    duration: Floats


@dataclass(frozen=True)
class BalanceSheet:
    positions: GapPositions
    bucket_edges: Floats
    rate_change: float
    rate: float
    horizon_years: float


@dataclass(frozen=True)
class Buckets:
    upper_edge: Floats
    assets: Floats
    liabilities: Floats
    gap: Floats
    cumulative_gap: Floats
    income_change: Floats
    cumulative_income_change: Floats


@dataclass(frozen=True)
class Side:
    market_value: float
    duration: float | None


@dataclass(frozen=True)
class Gaps:
    buckets: Buckets
    horizon_gap: float
    income_change: float
    timed_income_change: float
    settings: BalanceSheet
    warnings: Notices
    assets: Side | None = None
    liabilities: Side | None = None
    equity: float | None = None
    duration_gap: float | None = None
    equity_change: float | None = None


def rate_gaps(sheet: BalanceSheet) -> Gaps:
    """An item reprices at its next reset or, at a fixed rate, when it matures."""
    items = sheet.positions
    with within("positions"):
        _require_consistency(items)
    has_durations = given(items.duration).any()
    if sheet.rate and not has_durations:
        raise InputError(("rate",), "This field is used only for the duration gap, and no position gives a `duration`.")
    repricing = or_else(items.next_reset, items.maturity)
    horizon_gap = float(items.notional[slot(repricing, [sheet.horizon_years]) == 0].sum())
    gaps = Gaps(
        buckets=_buckets(sheet, repricing),
        horizon_gap=horizon_gap,
        income_change=horizon_gap * sheet.rate_change,
        timed_income_change=float(items.notional @ np.maximum(sheet.horizon_years - repricing, 0)) * sheet.rate_change,
        settings=sheet,
        warnings=duplicate_notices(items.id) + _slip_notices(items, repricing),
    )
    return _with_duration_gap(gaps, sheet) if has_durations else gaps


def _require_consistency(items: GapPositions) -> None:
    refuse_after_maturity(items, "next_reset", items.next_reset, items.maturity)
    refuse_opposite_signs(items, items.market_value, items.notional)
    stated = given(items.duration)
    detail = "This field is required, as other positions give it: the duration gap needs every position's."
    items.refuse(~stated & stated.any(), "duration", detail)


def _slip_notices(items: GapPositions, repricing: Floats) -> Notices:
    """Warn of what an export may hold: no signs, durations in another unit, and prices in place of values."""
    # A deposit without a maturity may carry a duration from the bank's own model of its customers.
    too_long = (items.maturity > 0) & (items.duration > repricing + _DURATION_SLACK)
    long_message = (
        "`duration` is well beyond the time at which it reprices. It may be in months or in money, or be a floater's "
        "spread duration. Send its sensitivity to rates, in years."
    )
    value, principal = np.abs(items.market_value), np.abs(items.notional)
    far_from_par = (principal > 0) & ((value < _LOWEST_PRICE * principal) | (value > _HIGHEST_PRICE * principal))
    far_message = (
        f"`market_value` is below {_LOWEST_PRICE:g} or above {_HIGHEST_PRICE:g} times `notional`. It may be a price, "
        "in another unit, or a swap's net value. Send the whole value, and a swap as its two legs."
    )
    return (
        unsigned_notices(items.notional)
        + row_notices(items, too_long, long_message)
        + row_notices(items, far_from_par, far_message)
    )


def _buckets(sheet: BalanceSheet, repricing: Floats) -> Buckets:
    notional, bucket, count = sheet.positions.notional, slot(repricing, sheet.bucket_edges), len(sheet.bucket_edges) + 1
    assets, liabilities = (totals(bucket, np.maximum(side, 0), count) for side in (notional, -notional))
    gap, edges = assets - liabilities, np.append(sheet.bucket_edges, np.nan)
    running = np.cumsum(gap)
    return Buckets(edges, assets, liabilities, gap, running, gap * sheet.rate_change, running * sheet.rate_change)


def _with_duration_gap(gaps: Gaps, sheet: BalanceSheet) -> Gaps:
    """The gap is D_A - (L / A) D_L, and equity changes by -gap x A x dr / (1 + r)."""
    value, duration = sheet.positions.market_value, sheet.positions.duration
    assets, liabilities = (_side(np.maximum(side, 0), duration) for side in (value, -value))
    sensitivity = value @ duration
    message = "The duration gap is per unit of assets, and there are none. It is left out."
    return replace(
        gaps,
        assets=assets,
        liabilities=liabilities,
        equity=assets.market_value - liabilities.market_value,
        duration_gap=float(sensitivity / assets.market_value) if assets.market_value else None,
        equity_change=float(-sensitivity * sheet.rate_change / (1 + sheet.rate)),
        warnings=gaps.warnings + notice_if(not assets.market_value, Code.NOT_APPLICABLE, message),
    )


def _side(value: Floats, duration: Floats) -> Side:
    total = float(value.sum())
    return Side(total, float(value @ duration) / total if total else None)
