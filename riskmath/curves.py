"""Zero curves: linear in the zero rate between tenors, and flat beyond their ends."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from riskmath.arrays import Flags, Floats, Integers, first
from riskmath.cash_flows import accrued_years, payment_times
from riskmath.errors import InputError

Compounding = Literal["annual", "semiannual", "quarterly", "continuous"]
PERIODS_A_YEAR = {"annual": 1, "semiannual": 2, "quarterly": 4}

_NEWTON_STEPS = 50


@dataclass(frozen=True)
class ZeroCurve:
    """`rates` is [..., tenors]: one curve, or the same curve on many days or in many scenarios."""

    tenors: Floats
    rates: Floats
    compounding: Compounding

    def zero_rates(self, times: Floats) -> Floats:
        """Give [..., times]."""
        left, right, share = neighbours(self.tenors, times)
        return self.rates[..., left] * (1 - share) + self.rates[..., right] * share

    def discount(self, times: Floats) -> Floats:
        """Give the price today of 1 paid at each time, as [..., times]."""
        return np.exp(-times * continuous_rates(self.zero_rates(times), self.compounding))

    def plus(self, spreads: "ZeroCurve") -> "ZeroCurve":
        """Add spreads to the zero rates, in this curve's compounding. The sum is linear between the tenors of both."""
        tenors = np.union1d(self.tenors, spreads.tenors)
        return ZeroCurve(tenors, self.zero_rates(tenors) + spreads.zero_rates(tenors), self.compounding)

    def durations(self, times: Floats) -> Floats:
        """Give the modified duration of a payment at each time: its relative loss per unit rise of its rate."""
        if self.compounding == "continuous":
            return times * np.ones_like(self.rates[..., :1])
        return times / (1 + self.zero_rates(times) / PERIODS_A_YEAR[self.compounding])


def continuous_rates(rates: Floats, compounding: Compounding) -> Floats:
    if compounding == "continuous":
        return rates
    periods = PERIODS_A_YEAR[compounding]
    return periods * np.log1p(rates / periods)


def neighbours(tenors: Floats, times: Floats) -> tuple[Integers, Integers, Floats]:
    """Give the tenors on either side of each time, and the right one's share in a linear interpolation."""
    place = np.interp(times, tenors, np.arange(len(tenors)))
    left = place.astype(np.int64)
    return left, np.minimum(left + 1, len(tenors) - 1), place - left


def bootstrap_par_yields(par: ZeroCurve) -> ZeroCurve:
    """Find the zero rates, [days, tenors], on which a bond that pays each par yield has a clean price of 1.

    Coupons are as frequent as the compounding. A tenor within one period is a bill, whose yield is its zero rate.
    """
    if par.compounding == "continuous":
        raise InputError(("compounding",), "Par yields compound as often as their coupons are paid, not continuously.")
    periods = PERIODS_A_YEAR[par.compounding]
    zeros = par.rates.copy()
    for node in np.flatnonzero(par.tenors > 1 / periods).tolist():
        known = ZeroCurve(par.tenors[: node + 1], zeros[:, : node + 1], par.compounding)
        if (day := first(~_solve_last_node(known, par.rates[:, node], periods))) is not None:
            detail = f"No zero rate gives a par yield of {par.rates[day, node]:g} after the shorter tenors' yields."
            raise InputError(("rates", day, node), detail)
    return ZeroCurve(par.tenors, zeros, par.compounding)


def _solve_last_node(curve: ZeroCurve, par_yields: Floats, periods: int) -> Flags:
    """Set the last zero rate of each day in place by Newton's method, and mark the days that were solved."""
    maturity, frequency = curve.tenors[-1:], np.array([periods])
    times = payment_times(curve.tenors[-1], periods)
    amounts = par_yields[:, None] / periods + (times == times[-1])
    dirty_price = 1 + par_yields * accrued_years(maturity, frequency)
    reach = np.interp(times, curve.tenors, curve.tenors == maturity)
    with np.errstate(all="ignore"):  # A yield with no solution diverges, and the caller names it.
        for _ in range(_NEWTON_STEPS):
            values = amounts * curve.discount(times)
            step = (values.sum(axis=1) - dirty_price) / (values * curve.durations(times) * reach).sum(axis=1)
            curve.rates[:, -1] += step
            if (solved := np.abs(step) < 1e-13).all():
                break
    return np.asarray(solved)
