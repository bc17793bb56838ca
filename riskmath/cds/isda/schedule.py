"""The dates of a standard contract. Weekends move payments and settlement, and holidays move only premium dates."""

import datetime
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from riskmath.arrays import Days, Integers
from riskmath.errors import InputError

DAYS_A_YEAR = 365
PREMIUM_DAYS_A_YEAR = 360
STEP_IN = 1
"""The day from which the buyer is protected, and up to which the seller refunds the premium."""

_SETTLEMENT_WEEKDAYS = 3
_SATURDAY = 5
_FIRST_WEEKDAY = 3
"""1 January 1970, from which NumPy counts days, was a Thursday."""
_FIRST_ORDINAL = datetime.date(1970, 1, 1).toordinal()
_MARCH = 2
"""NumPy counts months from January 1970, so a month in which contracts mature leaves 2 when divided by 3."""
_TO_THE_TWENTIETH = 19
_HALF_YEARLY_ROLLS_FROM = np.datetime64("2015-12-20")
_LONGEST_CLOSURE = 30
"""Days. It keeps each premium date well before the next."""


@dataclass(frozen=True)
class Schedule:
    """The premiums still to be paid. The first is a full one, and the last accrues up to and including maturity."""

    bounds: Integers
    """The first day of each period, and then the day after maturity."""
    payments: Integers
    maturity: int
    accrued_days: int

    @property
    def starts(self) -> Integers:
        return self.bounds[:-1]

    @property
    def lengths(self) -> Integers:
        return np.diff(self.bounds)


@dataclass(frozen=True)
class Calendar:
    trade_date: np.datetime64
    weekday: int
    """The trade date's, with 0 for Monday."""
    holidays: frozenset[int]
    premium_days: list[int]
    """The 20th of March, June, September and December, or the next business day, from before the trade date."""

    @staticmethod
    def spanning(trade_date: np.datetime64, last_day: int, holidays: Days | None = None) -> "Calendar":
        month, today = _month_number(trade_date), day_number(trade_date)
        months = np.arange(month - (month - _MARCH) % 3 - 3, month + last_day // 28 + 3, 3)
        weekdays = np.busday_offset(_twentieths(months), 0, roll="following").view(np.int64) - today
        closed = frozenset(() if holidays is None else (holidays.view(np.int64) - today).tolist())
        calendar = Calendar(trade_date, (today + _FIRST_WEEKDAY) % 7, closed, weekdays.tolist())
        if not closed:
            return calendar
        return replace(calendar, premium_days=[calendar.business_day_from(day) for day in calendar.premium_days])

    @property
    def settlement(self) -> int:
        return self.after_weekdays(_SETTLEMENT_WEEKDAYS)

    def after_weekdays(self, count: int) -> int:
        day = 0
        for _ in range(count):
            day = self.weekday_from(day + 1)
        return day

    def weekday_from(self, day: int) -> int:
        weekday = (self.weekday + day) % 7
        return day + 7 - weekday if weekday >= _SATURDAY else day

    def business_day_from(self, due: int) -> int:
        day = self.weekday_from(due)
        while day in self.holidays:
            day = self.weekday_from(day + 1)
        if day - due > _LONGEST_CLOSURE:
            detail = (
                f"Found no business day from {self.trade_date + due} until {self.trade_date + day}. Holidays may "
                f"move a premium by at most {_LONGEST_CLOSURE} days. List the holidays, not the business days."
            )
            raise InputError(("holidays",), detail)
        return day

    def schedule(self, maturity: int) -> Schedule:
        before = self.premium_days[: bisect_left(self.premium_days, maturity)]
        starts = before[bisect_right(before, STEP_IN) - 1 :]
        payments = [*starts[1:], self.business_day_from(maturity)]
        return Schedule(np.array([*starts, maturity + 1]), np.array(payments), maturity, STEP_IN - starts[0])


def standard_maturity(trade_date: np.datetime64, months: int) -> np.datetime64:
    """Add a tenor and three months to the latest roll date, on or before the trade date. No holiday moves it.

    Contracts roll on 20 March and 20 September. Before 20 December 2015 they rolled on each quarterly 20th.
    """
    months_between_rolls = 6 if trade_date >= _HALF_YEARLY_ROLLS_FROM else 3
    latest = _month_number(trade_date - _TO_THE_TWENTIETH)
    roll = latest - (latest - _MARCH) % months_between_rolls
    return np.datetime64(_twentieths(np.array([roll + months + 3]))[0])


def as_date(date: np.datetime64) -> datetime.date:
    return cast(datetime.date, date.item())


def day_number(date: np.datetime64) -> int:
    return as_date(date).toordinal() - _FIRST_ORDINAL


def _month_number(date: np.datetime64) -> int:
    day = as_date(date)
    return 12 * (day.year - 1970) + day.month - 1


def _twentieths(months: Integers) -> Days:
    return np.asarray(months.astype("datetime64[M]").astype("datetime64[D]") + _TO_THE_TWENTIETH)
