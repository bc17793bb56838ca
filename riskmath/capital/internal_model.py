"""Internal-model capital from a portfolio: the caller's VaR model, rolled over history."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from riskmath.arrays import Days, Floats
from riskmath.capital.internal import (
    AVERAGE_DAYS,
    HORIZON_DAYS,
    CapitalTerms,
    Charge,
    InternalCapital,
    VarSeries,
    capital_from,
    capital_from_series,
    require_horizon,
)
from riskmath.capital.stress_period import Period, StressWindow, dated_window, worst_window
from riskmath.errors import InputError
from riskmath.market.data.statistics import age_weights
from riskmath.market.models.choices import Historical, Model
from riskmath.market.portfolio import Holdings, assemble
from riskmath.market.validation.backtest import BacktestSeries
from riskmath.market.validation.coverage import BASEL_CONFIDENCE, BASEL_DAYS
from riskmath.market.validation.record import exceptions_in
from riskmath.market.validation.rolling import Forecasts, forecasts, realised_pnl
from riskmath.notices import Code, Notices, notice_if

_TEN_DAYS = np.sqrt(HORIZON_DAYS)


@dataclass(frozen=True)
class ModelledBook(CapitalTerms):
    holdings: Holdings
    model: Model
    stress_period: Period | None


@dataclass(frozen=True)
class DailyFigures:
    dates: Days | None
    var: Floats
    stressed_var: Floats
    var_standard_errors: Floats | None
    stressed_var_standard_errors: Floats | None


@dataclass(frozen=True, kw_only=True)
class ModelledCapital(InternalCapital):
    stress_period: StressWindow
    series: DailyFigures
    backtest: BacktestSeries


def internal_capital(question: VarSeries | ModelledBook) -> InternalCapital:
    return capital_from_series(question) if isinstance(question, VarSeries) else capital_from_portfolio(question)


def capital_from_portfolio(book: ModelledBook) -> ModelledCapital:
    """Each day's VaR applies the `window` changes up to that day to its levels, and forecasts the next day's P&L."""
    model, window = book.model, book.model.window
    assert window is not None
    require_horizon(book.average_horizon_days, "average_horizon_days")
    _require_one_day(model)
    portfolio = assemble(book.holdings)
    portfolio.require_history(window + BASEL_DAYS, f"a backtest of {BASEL_DAYS} days on a window of {window}")
    market = portfolio.market
    days = np.arange(len(market.levels))[-BASEL_DAYS - 1 :]
    recent = days[-AVERAGE_DAYS:]
    with _within_model(model):
        stress = dated_window(market, book.stress_period) if book.stress_period else worst_window(portfolio, model)
        daily = forecasts(portfolio, model, BASEL_CONFIDENCE, days, days - window, window)
        starts = np.full(AVERAGE_DAYS, stress.first_change)
        stressed = forecasts(portfolio, model, BASEL_CONFIDENCE, recent, starts, stress.observations)
    backtest = _backtest(daily, realised_pnl(portfolio, days[:-1]), market.dates)
    exceptions = int(backtest.exception.sum())
    result = capital_from(daily.var, stressed.var, 1, exceptions, book)
    warnings = (
        *market.warnings,
        *daily.warnings,
        *stressed.warnings,
        *stress.warnings,
        *_history_notices(model, window),
    )
    result = replace(
        result,
        var=_with_error(result.var, daily),
        stressed_var=_with_error(result.stressed_var, stressed),
        hypothetical_exceptions=exceptions,
        settings=vars(book) | book.holdings.settings(),
        warnings=tuple(dict.fromkeys(warnings + result.warnings)),
    )
    series = _daily_figures(daily, stressed, market.dates)
    return ModelledCapital(**vars(result), stress_period=stress, series=series, backtest=backtest)


def _require_one_day(model: Model) -> None:
    reason = f"The model forecasts one day, for the backtest, and is scaled by sqrt({HORIZON_DAYS}) for the capital."
    if model.horizon_days != 1:
        raise InputError(("model", "horizon_days"), f"Found {model.horizon_days}. Allowed: 1. {reason}")
    if isinstance(model, Historical) and model.scaling != "sqrt_time":
        raise InputError(("model", "scaling"), f'Found "{model.scaling}". Allowed: "sqrt_time". {reason}')


@contextmanager
def _within_model(model: Model) -> Iterator[None]:
    """The market routes have the model's fields at the top of the request; here they are one step down."""
    try:
        yield
    except InputError as error:
        if error.path[0] in vars(model):
            raise InputError(("model", *error.path), error.detail) from error
        raise


def _backtest(daily: Forecasts, pnl: Floats, dates: Days | None) -> BacktestSeries:
    """Today's forecast, the last, has no P&L yet."""
    var, errors = daily.var[:-1], (None if own is None else own[:-1] for own in (daily.var_errors, daily.cvar_errors))
    return BacktestSeries(
        None if dates is None else dates[-len(pnl) :], pnl, var, daily.cvar[:-1], exceptions_in(pnl, var), *errors
    )


def _daily_figures(daily: Forecasts, stressed: Forecasts, dates: Days | None) -> DailyFigures:
    var, stressed_var = (own.var[-AVERAGE_DAYS:] * _TEN_DAYS for own in (daily, stressed))
    errors = (
        None if own.var_errors is None else own.var_errors[-AVERAGE_DAYS:] * _TEN_DAYS for own in (daily, stressed)
    )
    return DailyFigures(None if dates is None else dates[-AVERAGE_DAYS:], var, stressed_var, *errors)


def _with_error(charge: Charge, daily: Forecasts) -> Charge:
    return charge if daily.var_errors is None else replace(charge, standard_error=daily.var_errors[-1] * _TEN_DAYS)


def _history_notices(model: Model, window: int) -> Notices:
    """A year of equally weighted days is half a year old on average. Any other weights must be as old."""
    mean_age = float(age_weights(window, model.decay or 1.0) @ (np.arange(window, 0, -1) - 0.5))
    message = (
        f"The window and decay give an effective history of {2 * mean_age:.0f} days, twice its weighted mean age. "
        f"The rule asks for a year, or {BASEL_DAYS} days."
    )
    return notice_if(round(2 * mean_age) < BASEL_DAYS, Code.NOT_REGULATORY, message)
