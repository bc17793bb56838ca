"""The year of stress that stressed VaR rests on: the caller's, or the worst for today's portfolio."""

from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats
from riskmath.errors import InputError
from riskmath.market.data.history import History, Period
from riskmath.market.models.choices import Model
from riskmath.market.portfolio import Portfolio
from riskmath.market.validation.coverage import BASEL_CONFIDENCE, BASEL_DAYS
from riskmath.market.validation.rolling import forecasts
from riskmath.notices import Code, Notices, notice_if

_TWELVE_MONTHS = range(240, 266)
"""How many trading days a year has, in one calendar or another."""
_TIE = 1e-12


@dataclass(frozen=True)
class StressWindow:
    """A run of daily changes. A change bears the date of the day that it leads to."""

    first_change: int
    observations: int
    start: np.datetime64 | None
    end: np.datetime64 | None

    @property
    def warnings(self) -> Notices:
        message = f"The stress period holds {self.observations} daily changes, and the rule asks for twelve months."
        return notice_if(self.observations not in _TWELVE_MONTHS, Code.NOT_REGULATORY, message)


def dated_window(history: History, period: Period) -> StressWindow:
    if history.dates is None:
        raise InputError(("stress_period",), "A period picks days by date, so it needs `market.dates`.")
    if period.end < period.start:
        raise InputError(("stress_period", "end"), f"Found {period.end}, which is before the start, {period.start}.")
    dates = history.dates[1:]
    inside = np.flatnonzero((dates >= period.start) & (dates <= period.end))
    if len(inside) < 2:
        detail = (
            f"Found {len(inside)} daily changes in it, and at least 2 are needed. They run {dates[0]} to {dates[-1]}."
        )
        raise InputError(("stress_period",), detail)
    return window_at(history, int(inside[0]), len(inside))


def worst_window(portfolio: Portfolio, model: Model) -> StressWindow:
    """Find the earliest year of changes that gives the highest VaR at today's levels."""
    history = portfolio.history
    starts = np.arange(len(history.changes) - BASEL_DAYS + 1)
    today = np.full(len(starts), len(history.changes))
    var = forecasts(portfolio, model, BASEL_CONFIDENCE, today, starts, BASEL_DAYS).var
    return window_at(history, earliest_worst(var), BASEL_DAYS)


def earliest_worst(losses: Floats) -> int:
    """Many windows share their worst days, and rounding must not choose among them."""
    return int(np.argmax(losses >= losses.max() - _TIE * abs(losses.max())))


def window_at(history: History, first: int, count: int) -> StressWindow:
    if history.dates is None:
        return StressWindow(first, count, None, None)
    return StressWindow(first, count, history.dates[first + 1], history.dates[first + count])
