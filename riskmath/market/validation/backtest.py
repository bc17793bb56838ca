"""A VaR model rolled over history, with no look-ahead."""

from dataclasses import dataclass, replace

import numpy as np

from riskmath.arrays import Days, Flags, Floats
from riskmath.errors import InputError
from riskmath.market.models.choices import Model
from riskmath.market.portfolio import Holdings, assemble
from riskmath.market.validation.record import Assessment, Record, assess_series, exceptions_in
from riskmath.market.validation.rolling import forecasts, realised_pnl


@dataclass(frozen=True)
class BacktestQuestion:
    holdings: Holdings
    model: Model
    confidence: float
    significance: float
    more_tests: bool = False


@dataclass(frozen=True)
class BacktestSeries:
    dates: Days | None
    pnl: Floats
    var: Floats
    cvar: Floats
    exception: Flags
    var_standard_errors: Floats | None
    cvar_standard_errors: Floats | None


@dataclass(frozen=True, kw_only=True)
class Backtest(Assessment):
    series: BacktestSeries


def run_backtest(question: BacktestQuestion) -> Backtest:
    """The forecast for day t applies the `window` changes up to day t - 1 to that day's levels."""
    model, window = question.model, question.model.window
    assert window is not None
    if model.horizon_days != 1:
        detail = f"Found {model.horizon_days}. Counting a day's loss against a longer VaR hides exceptions; send 1."
        raise InputError(("horizon_days",), detail)
    portfolio = assemble(question.holdings)
    market = portfolio.market
    portfolio.require_history(2, "a backtest")
    portfolio.require_window(window, window + 1)
    eves = np.arange(window, len(market.changes))
    forecast, pnl = (
        forecasts(portfolio, model, question.confidence, eves, eves - window, window),
        realised_pnl(portfolio, eves),
    )
    assessment = assess_series(
        Record(question.confidence, question.significance, cvar=forecast.cvar, more_tests=question.more_tests),
        pnl,
        forecast.var,
    )
    settings = vars(question) | vars(model) | question.holdings.settings()
    warnings = market.warnings + forecast.warnings + assessment.warnings
    dates, exceeded = None if market.dates is None else market.dates[eves + 1], exceptions_in(pnl, forecast.var)
    series = BacktestSeries(
        dates, pnl, forecast.var, forecast.cvar, exceeded, forecast.var_errors, forecast.cvar_errors
    )
    return Backtest(**vars(replace(assessment, settings=settings, warnings=warnings)), series=series)
