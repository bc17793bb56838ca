"""A VaR model rolled over history, with no look-ahead."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Days, Flags, Floats, Integers
from riskmath.errors import InputError
from riskmath.market.data.report import DataReport
from riskmath.market.explanation.analytics import Analytics, analyse
from riskmath.market.explanation.breakdown import hierarchy
from riskmath.market.garch.recursion import GarchParameters
from riskmath.market.models.choices import Model
from riskmath.market.portfolio import Holdings, Portfolio, assemble
from riskmath.market.validation.coverage import TrafficLight
from riskmath.market.validation.record import Assessment, Record, assess, assess_series, exceptions_in
from riskmath.market.validation.rolling import fits_threshold, forecasts, realised_pnl
from riskmath.notices import Notices
from riskmath.tags import Group


@dataclass(frozen=True)
class BacktestQuestion:
    holdings: Holdings
    model: Model
    confidence: float
    significance: float = 0.05
    more_tests: bool = False
    group_by: tuple[str, ...] | None = None


@dataclass(frozen=True)
class BacktestSeries:
    dates: Days | None
    pnl: Floats
    var: Floats
    cvar: Floats
    exception: Flags
    var_standard_errors: Floats | None
    cvar_standard_errors: Floats | None


@dataclass(frozen=True)
class GroupRecord:
    """A group's P&L against the VaR of that group alone."""

    path: tuple[str, ...]
    exceptions: int
    p_value: float
    reject: bool
    traffic_light: TrafficLight


@dataclass(frozen=True)
class Backtest:
    assessment: Assessment
    series: BacktestSeries
    groups: tuple[GroupRecord, ...] | None
    garch: GarchParameters | None
    analytics: Analytics | None
    data_report: DataReport | None
    settings: Mapping[str, object]
    warnings: Notices


def run_backtest(question: BacktestQuestion) -> Backtest:
    """The forecast for day t applies the `window` changes up to day t - 1 to that day's levels."""
    holdings, model, window = question.holdings, question.model, question.model.window
    assert window is not None
    if model.horizon_days != holdings.period_days:
        reason = "A backtest sets each step's loss against the VaR of one step"
        raise InputError(("horizon_days",), f"Found {model.horizon_days}. {reason}; send {holdings.period_days}.")
    if question.group_by and fits_threshold(model):
        raise InputError(("group_by",), "A `tail_threshold` in money does not suit every group. Give `tail_share`.")
    portfolio = assemble(holdings)
    history = portfolio.history
    portfolio.require_history(2, "a backtest")
    portfolio.require_window(window, window + 1)
    eves = np.arange(window, len(history.changes))
    forecast = forecasts(portfolio, model, question.confidence, eves, eves - window, window)
    pnl = realised_pnl(portfolio.after(model.decay_years), eves)
    record = Record(question.confidence, question.significance, cvar=forecast.cvar, more_tests=question.more_tests)
    assessment = assess_series(record, pnl, forecast.var)
    dates, exceeded = None if history.dates is None else history.dates[eves + 1], exceptions_in(pnl, forecast.var)
    groups, unknown_tags = hierarchy(portfolio, question.group_by)
    return Backtest(
        assessment=assessment,
        series=BacktestSeries(
            dates, pnl, forecast.var, forecast.cvar, exceeded, forecast.var_errors, forecast.cvar_errors
        ),
        groups=tuple(_group_record(question, portfolio, group, eves) for group in groups) or None,
        garch=forecast.garch,
        analytics=analyse(portfolio) if holdings.analytics else None,
        data_report=history.report,
        settings={**assessment.settings, **model.settings(), **holdings.settings()},
        warnings=portfolio.warnings + forecast.warnings + assessment.warnings + unknown_tags,
    )


def _group_record(question: BacktestQuestion, portfolio: Portfolio, group: Group, eves: Integers) -> GroupRecord:
    part, model, window = portfolio.part(group.rows), question.model, int(eves[0])
    var = forecasts(part, model, question.confidence, eves, eves - window, window).var
    exceptions = int(exceptions_in(realised_pnl(part.after(model.decay_years), eves), var).sum())
    counts = assess(Record(question.confidence, question.significance, len(eves), exceptions))
    return GroupRecord(group.path, exceptions, counts.p_value, counts.reject, counts.traffic_light)
