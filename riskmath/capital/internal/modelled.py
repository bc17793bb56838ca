"""Internal-model capital from a portfolio: the caller's VaR model, rolled over history."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from riskmath.arrays import Days, Floats
from riskmath.capital.internal.charges import (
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
from riskmath.capital.internal.stress_period import StressWindow, dated_window, worst_window
from riskmath.errors import InputError
from riskmath.market.data.history import Need, Period
from riskmath.market.data.report import DataReport
from riskmath.market.data.statistics import age_weights
from riskmath.market.explanation.analytics import Analytics, analyse
from riskmath.market.garch.recursion import GarchParameters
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
    garch: GarchParameters | None
    analytics: Analytics | None
    data_report: DataReport | None


def internal_capital(question: VarSeries | ModelledBook) -> InternalCapital:
    return capital_from_series(question) if isinstance(question, VarSeries) else capital_from_portfolio(question)


def capital_from_portfolio(book: ModelledBook) -> ModelledCapital:
    """Each day's VaR applies the `window` changes up to that day to its levels, and forecasts the next day's P&L.

    Stressed VaR gives its days equal weights, whatever the model: scaling them to today would take the stress out.
    """
    holdings, model, window, period = book.holdings, book.model, book.model.window, book.stress_period
    assert window is not None
    require_horizon(book.average_horizon_days, "average_horizon_days")
    _require_one_day(holdings, model)
    portfolio = assemble(holdings, Need(window + BASEL_DAYS, windows=(period,)) if period else Need())
    portfolio.require_history(window + BASEL_DAYS, f"a backtest of {BASEL_DAYS} days on a window of {window}")
    history, unweighted = portfolio.history, model.unweighted()
    days = np.arange(len(history.levels))[-BASEL_DAYS - 1 :]
    with _within_model(model):
        stress = dated_window(history, period) if period else worst_window(portfolio, unweighted)
        daily = forecasts(portfolio, model, BASEL_CONFIDENCE, days, days - window, window)
        recent, starts = days[-AVERAGE_DAYS:], np.full(AVERAGE_DAYS, stress.first_change)
        stressed = forecasts(portfolio, unweighted, BASEL_CONFIDENCE, recent, starts, stress.observations)
    backtest = _backtest(daily, realised_pnl(portfolio, days[:-1]), history.dates)
    exceptions, series = int(backtest.exception.sum()), _daily_figures(daily, stressed, history.dates)
    result = capital_from(_counted(daily), _counted(stressed), 1, exceptions, book)
    warnings = (
        *portfolio.warnings,
        *daily.warnings,
        *stressed.warnings,
        *stress.warnings,
        *_history_notices(float(daily.garch.beta.min()) if daily.garch else model.memory(), window),
        *_floor_notices(daily, stressed),
        *result.warnings,
    )
    return ModelledCapital(
        capital=result.capital,
        exceptions=exceptions,
        hypothetical_exceptions=exceptions,
        plus_factor=result.plus_factor,
        multiplier=result.multiplier,
        var=_with_error(result.var, daily),
        stressed_var=_with_error(result.stressed_var, stressed),
        stress_period=stress,
        series=series,
        backtest=backtest,
        garch=daily.garch,
        analytics=analyse(portfolio) if holdings.analytics else None,
        data_report=history.report,
        settings=book.settings() | holdings.settings() | {"model": model.settings()},
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _counted(daily: Forecasts) -> Floats:
    """Give the figures that are averaged. A negative VaR forecasts a gain, which earns no capital back."""
    return np.maximum(daily.var[-AVERAGE_DAYS:], 0)


def _floor_notices(daily: Forecasts, stressed: Forecasts) -> Notices:
    usual, in_stress = ((figures.var[-AVERAGE_DAYS:] < 0).sum() for figures in (daily, stressed))
    message = (
        f"Of the last {AVERAGE_DAYS} days, VaR is negative on {usual} and stressed VaR on {in_stress}. "
        "Those figures count as 0."
    )
    return notice_if(usual or in_stress, Code.FLOOR_APPLIED, message)


def _require_one_day(holdings: Holdings, model: Model) -> None:
    if holdings.period_days != 1:
        detail = f"Found {holdings.period_days}. The rule rests on a VaR and a backtest of every trading day."
        raise InputError(("market", "period_days"), detail)
    reason = f"The model forecasts one day, for the backtest, and is scaled by sqrt({HORIZON_DAYS}) for the capital."
    if model.horizon_days != 1:
        raise InputError(("model", "horizon_days"), f"Found {model.horizon_days}. Allowed: 1. {reason}")
    if isinstance(model, Historical) and model.scaling != "sqrt_time":
        raise InputError(("model", "scaling"), f'Found "{model.scaling}". Allowed: "sqrt_time". {reason}')
    if model.time_decay:
        raise InputError(("model", "time_decay"), f"{reason} Decay does not grow with the square root of time.")


@contextmanager
def _within_model(model: Model) -> Iterator[None]:
    """The market routes have the model's fields at the top of the request; here they are one step down."""
    try:
        yield
    except InputError as error:
        if error.path[0] in model.settings():
            raise InputError(("model", *error.path), error.detail) from error
        raise


def _backtest(daily: Forecasts, pnl: Floats, dates: Days | None) -> BacktestSeries:
    """Today's forecast, the last, has no P&L yet."""
    var = daily.var[:-1]
    errors = (None if figures is None else figures[:-1] for figures in (daily.var_errors, daily.cvar_errors))
    return BacktestSeries(
        None if dates is None else dates[-len(pnl) :], pnl, var, daily.cvar[:-1], exceptions_in(pnl, var), *errors
    )


def _daily_figures(daily: Forecasts, stressed: Forecasts, dates: Days | None) -> DailyFigures:
    var, stressed_var = (_counted(figures) * _TEN_DAYS for figures in (daily, stressed))
    errors = (
        None if each is None else each[-AVERAGE_DAYS:] * _TEN_DAYS for each in (daily.var_errors, stressed.var_errors)
    )
    return DailyFigures(None if dates is None else dates[-AVERAGE_DAYS:], var, stressed_var, *errors)


def _with_error(charge: Charge, daily: Forecasts) -> Charge:
    return charge if daily.var_errors is None else replace(charge, standard_error=daily.var_errors[-1] * _TEN_DAYS)


def _history_notices(memory: float, window: int) -> Notices:
    """A year of equally weighted days is half a year old on average. Any other weights must be as old."""
    mean_age = float(age_weights(window, memory) @ (np.arange(window, 0, -1) - 0.5))
    message = (
        f"The window and decay give an effective history of {2 * mean_age:.0f} days, twice its weighted mean age. "
        f"The rule asks for a year, or {BASEL_DAYS} days."
    )
    return notice_if(round(2 * mean_age) < BASEL_DAYS, Code.NOT_REGULATORY, message)
