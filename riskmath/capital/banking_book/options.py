"""Automatic options, which are valued on each curve and have no place in the buckets (SRP31.127 and 31.128)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import ndtr

from riskmath.arrays import Flags, Floats, Integers
from riskmath.capital.banking_book.positions import Assumptions, BankPositions, refuse_after_maturity, row_notices
from riskmath.capital.banking_book.rules import SCENARIOS, SHOCKS, VOLATILITY_RISE
from riskmath.capital.banking_book.shocks import ShockedCurve
from riskmath.cash_flows import TIME_TOLERANCE, periods
from riskmath.normal import normal_density
from riskmath.notices import Notices

_VOLATILITY_SCALES = np.array([[VOLATILITY_RISE if name in SHOCKS else 1.0] for name in SCENARIOS])
_HIGHEST_NORMAL_VOLATILITY = 0.05
_LEAST_DEVIATION = 1e-30
"""Stands in for none, at which the formula gives the intrinsic value but divides by zero."""


def bachelier(moneyness: Floats, deviation: Floats) -> Floats:
    """Give E max(X, 0) for a normal X with mean m and deviation s: m N(m / s) + s n(m / s)."""
    score = moneyness / np.maximum(deviation, _LEAST_DEVIATION)
    return np.asarray(moneyness * ndtr(score) + deviation * normal_density(score))


@dataclass(frozen=True)
class RateCaps(BankPositions):
    """An option on each period's simple forward rate, fixed at the period's start and paid at its end."""

    direction: ClassVar[int] = 1
    notional: Floats
    strike: Floats
    start: Floats
    maturity: Floats
    frequency: Integers
    volatility: Floats

    def check(self, assumptions: Assumptions) -> Notices:
        refuse_after_maturity(self, "start", self.start, self.maturity)
        lognormal = (
            f"`volatility` is over {_HIGHEST_NORMAL_VOLATILITY:g}, like a lognormal one. Send the normal volatility, "
            "for which 0.008 is 80 basis points a year."
        )
        last_fixing = np.maximum(self.maturity - 1 / self.frequency, self.start)
        all_fixed = np.logical_not(_is_open(last_fixing, self.maturity))
        notices = row_notices(self, all_fixed, "no period is still to be fixed, so it has no value as an option.")
        return notices + row_notices(self, self.volatility > _HIGHEST_NORMAL_VOLATILITY, lognormal)

    def option_values(self, curve: ShockedCurve) -> Floats:
        """Bachelier's model lets shocked rates be negative. Each shock also raises the volatility by a quarter."""
        values = np.zeros(len(SCENARIOS))
        for owner, start, end in periods(self.start, self.maturity, self.frequency):
            still_open = _is_open(start, end)
            values += self._period_values(curve, owner[still_open], start[still_open], end[still_open])
        return values

    def _period_values(self, curve: ShockedCurve, owner: Integers, start: Floats, end: Floats) -> Floats:
        growth, years = curve.rates(end) * end, end - start
        forward = np.expm1(growth - curve.rates(start) * start) / years
        deviation = _VOLATILITY_SCALES * self.volatility[owner] * np.sqrt(start)
        payoff = bachelier(self.direction * (forward - self.strike[owner]), deviation)
        return np.asarray((payoff * np.exp(-growth)) @ (self.notional[owner] * years))


@dataclass(frozen=True)
class RateFloors(RateCaps):
    direction: ClassVar[int] = -1


@dataclass(frozen=True)
class ValuedOptions(BankPositions):
    """Options that the caller has valued, today and in each scenario."""

    market_value: Floats
    parallel_up: Floats
    parallel_down: Floats
    steepener: Floats
    flattener: Floats
    short_up: Floats
    short_down: Floats

    def check(self, assumptions: Assumptions) -> Notices:
        values = self._values()
        message = (
            "the values have both signs, as changes in value would, or a collar's. Send values, positive if bought and "
            "negative if sold."
        )
        return row_notices(self, (values.max(axis=0) > 0) & (values.min(axis=0) < 0), message)

    def option_values(self, curve: ShockedCurve) -> Floats:
        return np.asarray(self._values().sum(axis=1))

    def _values(self) -> Floats:
        shocked = self.parallel_up, self.parallel_down, self.steepener, self.flattener, self.short_up, self.short_down
        return np.array([self.market_value, *shocked])


def _is_open(start: Floats, end: Floats) -> Flags:
    """Mark the periods whose rate is still to be fixed."""
    return (start > TIME_TOLERANCE) & (end > start + TIME_TOLERANCE)
