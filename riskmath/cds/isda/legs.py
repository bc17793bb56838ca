"""Protection, premiums and accrual on default, each in closed form.

A day's number stands for its end. The legs are compiled because a bootstrap values them some forty times over a few
dozen pieces each: too short for arrays, and too many for plain Python.
"""

import math
from typing import cast

import numpy as np

from riskmath.arrays import Floats, Integers
from riskmath.cds.contract import SwapLegs
from riskmath.cds.isda.discount import ForwardRates
from riskmath.cds.isda.schedule import DAYS_A_YEAR, PREMIUM_DAYS_A_YEAR, Schedule
from riskmath.compiled import kernel

Steps = tuple[Integers, Floats]
"""The last day of each yearly rate, and the rates. The last rate holds for ever."""

_SERIES_BELOW = 1e-4
_TODAY = cast(int, np.int64(0))
"""Numba would compile each helper a second time for a literal 0."""


def clean_legs(
    schedule: Schedule, discount: ForwardRates, knots: Integers, hazards: Floats, recovery: float
) -> SwapLegs:
    """Value both legs, the annuity net of the seller's refund. Each hazard rate holds up to its day in `knots`."""
    protected, paid, accrued = _legs(schedule.bounds, schedule.payments, discount.ends, discount.rates, knots, hazards)
    refund = schedule.accrued_days * discount.at_settlement
    return SwapLegs((1 - recovery) * protected, (paid + accrued - refund) / PREMIUM_DAYS_A_YEAR)


@kernel
def _legs(
    bounds: Integers, payments: Integers, ends: Integers, rates: Floats, knots: Integers, hazards: Floats
) -> tuple[float, float, float]:
    """Enter compiled code once for all three, since a call from Python costs more than a leg does."""
    discount, credit = (ends, rates), (knots, hazards)
    return (
        protection(bounds[-1] - 1, discount, credit),
        premiums(bounds, payments, discount, credit),
        accrual_on_default(bounds, discount, credit),
    )


@kernel
def protection(maturity: int, discount: Steps, credit: Steps) -> float:
    """Give today's value of 1 paid on a default up to maturity: the integral of D q."""
    return _defaults(_TODAY, maturity, discount, credit)[0]


@kernel
def premiums(bounds: Integers, payments: Integers, discount: Steps, credit: Steps) -> float:
    """Give today's value of a premium of 1 a day: the sum of days x D(payment) x Q(the period's last day)."""
    total = exponent = 0.0
    paid = survived = _TODAY
    for period in range(len(payments)):
        payment, last_day = payments[period], bounds[period + 1] - 1
        exponent += _integral(discount, paid, payment) + _integral(credit, survived, last_day)
        total += (bounds[period + 1] - bounds[period]) * math.exp(-exponent)
        paid, survived = payment, last_day
    return total


@kernel
def accrual_on_default(bounds: Integers, discount: Steps, credit: Steps) -> float:
    """Give today's value of the part of a premium of 1 a day that a default leaves owing.

    It accrues from the end of the day before its period, and the standard model adds half a day.
    """
    total, worth, start = 0.0, 1.0, _TODAY
    for period in range(len(bounds) - 1):
        last_day, owed = bounds[period + 1] - 1, start - (bounds[period] - 1) + 0.5
        unit, days, survival = _defaults(start, last_day, discount, credit)
        total += worth * (owed * unit + days)
        worth, start = worth * survival, last_day
    return total


@kernel
def _defaults(start: int, end: int, discount: Steps, credit: Steps) -> tuple[float, float, float]:
    """Value at `start`: 1 paid on a default by `end`, the days since `start` paid then, and 1 paid on surviving."""
    unit = days = 0.0
    worth, day = 1.0, start
    while day < end:
        rate, until = _step(discount, day, end)
        hazard, until = _step(credit, day, until)
        decay, share = (rate + hazard) * (until - day), worth * hazard * (until - day)
        mean, moment = _means(decay)
        unit += share * mean
        days += share * ((day - start) * mean + (until - day) * moment)
        worth, day = worth * (1 - decay * mean), until
    return unit, days, worth


@kernel
def _integral(curve: Steps, start: int, end: int) -> float:
    total, day = 0.0, start
    while day < end:
        rate, until = _step(curve, day, end)
        total, day = total + rate * (until - day), until
    return total


@kernel
def _step(curve: Steps, day: int, end: int) -> tuple[float, int]:
    """Give the daily rate that follows `day`, by bisection, and how far towards `end` it holds."""
    ends, rates = curve
    low, high = 0, len(ends) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if day < ends[middle] else (middle + 1, high)
    return rates[low] / DAYS_A_YEAR, ends[low] if low + 1 < len(ends) and ends[low] < end else end


@kernel
def _means(decay: float) -> tuple[float, float]:
    """Integrate e^(-decay u) and u e^(-decay u) from 0 to 1. A negative rate can cancel the hazard rate exactly."""
    if abs(decay) < _SERIES_BELOW:
        return 1 - decay / 2 + decay * decay / 6, 1 / 2 - decay / 3 + decay * decay / 8
    mean = -math.expm1(-decay) / decay
    return mean, mean - (1 - mean) / decay
