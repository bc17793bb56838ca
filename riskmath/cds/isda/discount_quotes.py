"""The discount curve from the day's deposit and swap quotes, as the standard model builds it."""

import math
from calendar import isleap, monthrange
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy.optimize import brentq

from riskmath.arrays import Floats, Labels
from riskmath.cds.contract import LOWEST_RATE
from riskmath.cds.isda.discount import HIGHEST_RATE, ForwardRates
from riskmath.cds.isda.schedule import DAYS_A_YEAR, Calendar, as_date
from riskmath.cds.isda.tenors import tenor_months
from riskmath.errors import InputError, quote, require_one_each, within

DayCount = Literal["act_360", "act_365f", "act_act", "30_360"]

_LONGEST_DEPOSIT = 12
_FRIDAY = 4


@dataclass(frozen=True)
class Convention:
    spot_lag: int
    deposit_day_count: DayCount
    swap_day_count: DayCount
    swap_period_months: int


# Each row reproduces published upfronts. ISDA's specification of the curves was not seen: `act_act` is inferred from
# its test grids of April 2021, which the markets' own ACT/365F misses by up to 70 in 10 million.
CONVENTIONS = {
    "sofr": Convention(2, "act_360", "act_360", 12),
    "estr": Convention(2, "act_360", "act_360", 12),
    "saron": Convention(2, "act_360", "act_360", 12),
    "sonia": Convention(0, "act_act", "act_act", 12),
    "tona": Convention(2, "act_act", "act_act", 12),
    "aonia": Convention(1, "act_act", "act_act", 12),
    "usd_libor": Convention(2, "act_360", "30_360", 6),
    "euribor": Convention(2, "act_360", "30_360", 12),
}


@dataclass(frozen=True)
class DiscountQuotes:
    convention: str
    tenors: Labels
    rates: Floats
    spot_lag: int | None = None
    day_count: DayCount | None = None

    @property
    def terms(self) -> Convention:
        """The convention, with what the caller overrides."""
        terms = CONVENTIONS[self.convention]
        if self.day_count:
            terms = replace(terms, deposit_day_count=self.day_count, swap_day_count=self.day_count)
        return terms if self.spot_lag is None else replace(terms, spot_lag=self.spot_lag)

    def forward_rates(self, calendar: Calendar) -> ForwardRates:
        """Shortest first, find the forward rate at which rate x sum(fraction x D) + D(end) = 1, with D = 1 at spot.

        A deposit is the case of a single payment. The first forward rate also holds from the trade date to spot.
        """
        require_one_each(self.rates, "rates", self.tenors, "tenors")
        terms, lag = self.terms, calendar.after_weekdays(self.terms.spot_lag)
        spot = as_date(calendar.trade_date + lag)
        ends, exponents = [0], [0.0]
        for months, place in self._in_order():
            days, fractions = _fixed_leg(spot, months, terms)
            with within("rates", place):
                exponents.append(_exponent_at_end(float(self.rates[place]), days, fractions, ends, exponents))
            ends.append(days[-1])
        forwards = np.diff(exponents) / np.diff(ends) * DAYS_A_YEAR
        return ForwardRates(lag + np.array(ends[1:]), forwards, calendar.settlement)

    def _in_order(self) -> list[tuple[int, int]]:
        """Give each tenor's months and place, shortest first."""
        places: dict[int, int] = {}
        for place, tenor in enumerate(self.tenors.tolist()):
            with within("tenors", place):
                if not (months := tenor_months(tenor)):
                    raise InputError((), f"Found {quote(tenor)}. Expected at least a month.")
                if places.setdefault(months, place) != place:
                    raise InputError((), f"{quote(tenor)} is also tenor {places[months]}. Each may appear once.")
        return sorted(places.items())


def _fixed_leg(spot: date, months: int, terms: Convention) -> tuple[list[int], Floats]:
    """Give each payment's days after spot, and its year fraction. Periods count back from the end."""
    deposit = months <= _LONGEST_DEPOSIT
    offsets = [months] if deposit else range(months, 0, -terms.swap_period_months)[::-1]
    dates = [_modified_following(spot, offset) for offset in offsets]
    day_count = terms.deposit_day_count if deposit else terms.swap_day_count
    fractions = [year_fraction(start, end, day_count) for start, end in pairwise([spot, *dates])]
    return [(payment - spot).days for payment in dates], np.array(fractions)


def _exponent_at_end(
    rate: float, days: Sequence[int], fractions: Floats, ends: Sequence[int], exponents: Sequence[float]
) -> float:
    """Give -ln D on the last of `days`, from its values on the earlier `ends`. It is linear in days between them."""
    known = np.exp(-np.interp(days, ends, exponents))
    years_beyond = np.maximum(np.array(days) - ends[-1], 0) / DAYS_A_YEAR
    amounts = rate * fractions
    amounts[-1] += 1

    def above_par(forward: float) -> float:
        return float((amounts * known) @ np.exp(-forward * years_beyond)) - 1

    if not above_par(LOWEST_RATE) >= 0 >= above_par(HIGHEST_RATE):
        detail = (
            f"Found {rate:g}, which no forward rate between {LOWEST_RATE:g} and {HIGHEST_RATE:g} gives after the "
            f"shorter quotes. If the rates are percentages, send {rate / 100:.12g}."
        )
        raise InputError((), detail)
    forward = brentq(above_par, LOWEST_RATE, HIGHEST_RATE, xtol=math.ulp(1.0), maxiter=500)
    return exponents[-1] + float(forward * years_beyond[-1])


def _modified_following(spot: date, months: int) -> date:
    """Add months, and move off a weekend: forward, unless that leaves the month. There is no end-of-month rule."""
    year, month = divmod(12 * spot.year + spot.month - 1 + months, 12)
    last = monthrange(year, month + 1)[1]
    day = date(year, month + 1, min(spot.day, last))
    if (past_friday := day.weekday() - _FRIDAY) <= 0:
        return day
    return day + timedelta(3 - past_friday if day.day + 3 - past_friday <= last else -past_friday)


def year_fraction(start: date, end: date, day_count: DayCount) -> float:
    """`act_act` is ISDA's, which counts each day against the length of its own year. `30_360` is the bond basis."""
    if day_count == "act_act":
        return end.year - start.year + _share_of_year(end) - _share_of_year(start)
    if day_count == "30_360":
        first = min(start.day, 30)
        last = min(end.day, 30) if first == 30 else end.day
        return end.year - start.year + (30 * (end.month - start.month) + last - first) / 360
    return (end - start).days / (360 if day_count == "act_360" else 365)


def _share_of_year(day: date) -> float:
    return (day - date(day.year, 1, 1)).days / (365 + isleap(day.year))
