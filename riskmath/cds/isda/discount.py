"""Discount factors, log-linear between their dates."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from riskmath.arrays import Days, Floats, Integers, first
from riskmath.cds.contract import LOWEST_RATE
from riskmath.cds.isda.schedule import DAYS_A_YEAR, Calendar
from riskmath.errors import InputError, require_one_each

HIGHEST_RATE = 5.0


@dataclass(frozen=True)
class ForwardRates:
    """Continuously compounded. Each holds up to its day in `ends`, and the last for ever."""

    ends: Integers
    rates: Floats
    settlement: int

    @property
    def exponents(self) -> Floats:
        """-ln D on each day in `ends`."""
        return np.cumsum(self.rates * np.diff(self.ends, prepend=0)) / DAYS_A_YEAR

    @cached_property
    def at_settlement(self) -> float:
        """The discount factor of the day on which the upfront is paid."""
        bounds = [0, *(end for end in self.ends[:-1].tolist() if end < self.settlement), self.settlement]
        steps = zip(self.rates.tolist(), pairwise(bounds), strict=False)
        exponent = sum(rate * (end - start) for rate, (start, end) in steps)
        return math.exp(-exponent / DAYS_A_YEAR)


@dataclass(frozen=True)
class DiscountFactors:
    dates: Days
    discount_factors: Floats

    def forward_rates(self, calendar: Calendar) -> ForwardRates:
        """Start from 1 on the trade date, which the caller may list or leave out. Dates come in any order."""
        require_one_each(self.discount_factors, "discount_factors", self.dates, "dates")
        days = (self.dates - calendar.trade_date).view(np.int64)
        order = days.argsort(kind="stable")
        self._check_start(days, int(order[0]), calendar.trade_date)
        self._check_distinct(days, order)
        order = order[int(days[order[0]] == 0) :]
        ends = np.concatenate(([0], days[order]))
        logarithms = np.concatenate(([0.0], np.log(self.discount_factors[order])))
        forwards = (logarithms[:-1] - logarithms[1:]) / (ends[1:] - ends[:-1]) * DAYS_A_YEAR
        if (step := first((forwards < LOWEST_RATE) | (forwards > HIGHEST_RATE))) is not None:
            detail = (
                f"Found {self.discount_factors[order[step]]:g}, which means a forward rate of {forwards[step]:.4g}. "
                f"Give discount factors, not rates, whose forward rates lie between {LOWEST_RATE:g} and "
                f"{HIGHEST_RATE:g}."
            )
            raise InputError(("discount_factors", int(order[step])), detail)
        return ForwardRates(ends[1:], forwards, calendar.settlement)

    def _check_start(self, days: Integers, earliest: int, trade_date: np.datetime64) -> None:
        if days[earliest] < 0 or not days.any():
            detail = f"Found {self.dates[earliest]}. Expected a date after the trade date, {trade_date}."
            raise InputError(("dates", earliest), detail)
        if days[earliest] == 0 and self.discount_factors[earliest] != 1:
            detail = f"Found {self.discount_factors[earliest]:.12g}. On the trade date it is 1."
            raise InputError(("discount_factors", earliest), detail)

    def _check_distinct(self, days: Integers, order: Integers) -> None:
        if (step := first(days[order[1:]] == days[order[:-1]])) is not None:
            earlier, later = order[step : step + 2].tolist()
            raise InputError(("dates", later), f"{self.dates[later]} is also date {earlier}. Each may appear once.")
