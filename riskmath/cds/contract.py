"""A credit default swap in the textbook's terms, and its two legs (Hull and White, 2000)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskmath.arrays import Floats, first
from riskmath.cash_flows import payment_times
from riskmath.cds.default_curve import DefaultCurve
from riskmath.cds.quadrature import default_times
from riskmath.curves import ZeroCurve, continuous_rates
from riskmath.errors import InputError, require_one_each, within

LOWEST_RATE = -1.0
"""Continuously compounded. A century of it still gives a discount factor whose square is finite."""


@dataclass(frozen=True)
class SwapLegs:
    """Today's values per unit of notional: of the payoff, and of a premium of 1 a year."""

    protection_leg: float
    risky_annuity: float

    @property
    def spread(self) -> float:
        return self.protection_leg / self.risky_annuity

    def value_at(self, spread: float) -> float:
        """Give the contract's worth to a buyer who pays this spread."""
        return self.protection_leg - spread * self.risky_annuity


@dataclass(frozen=True)
class Contract:
    """Per unit of notional. Premiums, and the reference bond's coupons, count back from maturity."""

    maturity: float
    frequency: int
    reference_coupon: float
    digital_payout: float | None
    discount: ZeroCurve
    start: float = 0.0
    """When protection and premiums begin. An earlier default cancels the contract."""

    @property
    def settings(self) -> dict[str, object]:
        return {
            "frequency": self.frequency,
            "reference_coupon": self.reference_coupon,
            "digital_payout": self.digital_payout,
        }

    def check(self) -> None:
        discount = self.discount
        with within("discount"):
            require_one_each(discount.rates, "rates", discount.tenors, "tenors")
        if (place := first(continuous_rates(discount.rates, discount.compounding) < LOWEST_RATE)) is not None:
            detail = f"Found {discount.rates[place]:g}. Compounded continuously, a rate is at least {LOWEST_RATE:g}."
            raise InputError(("discount", "rates", place), detail)

    def check_recovery(self, recovery: float) -> None:
        mean_claim = 1 + self.reference_coupon / (2 * self.frequency)
        if recovery * mean_claim >= 1:
            detail = (
                f"Found {recovery:g}. With the interest accrued on a `reference_coupon` of {self.reference_coupon:g}, "
                f"a default would leave no loss to protect. Recovery lies below {1 / mean_claim:.6g}."
            )
            raise InputError(("recovery",), detail)

    @cached_property
    def premium_times(self) -> Floats:
        return self.start + payment_times(self.maturity - self.start, self.frequency)

    @cached_property
    def riskless_annuity(self) -> float:
        return float(self._paid[-1])

    def payoff(self, times: Floats, recovery: float) -> Floats:
        """Give today's value of 1 - R - A R, paid on a default at each time. A is the bond's accrued interest."""
        if self.digital_payout is not None:
            return self.digital_payout * self.discount.discount(times)
        dates = self.premium_times
        accrued = self.reference_coupon * (times - dates[np.searchsorted(dates, times)] + 1 / self.frequency)
        return (1 - recovery * (1 + accrued)) * self.discount.discount(times)

    def premiums(self, times: Floats) -> tuple[Floats, Floats]:
        """Give today's value, per unit of spread, of the premiums paid by each time, and of the one accrued since."""
        dates = np.append(self.start, self.premium_times)
        latest = np.searchsorted(dates, times, "right") - 1
        return self._paid[latest], (times - dates[latest]) * self.discount.discount(times)

    def default_times(self, *curves: DefaultCurve) -> tuple[Floats, Floats]:
        """Give times and weights that integrate, over the contract's life, anything made of these curves."""
        breaks = self.premium_times, self.discount.tenors, *(curve.breaks for curve in curves)
        return default_times(self.maturity, *breaks, start=self.start)

    def discount_to(self, time: float) -> float:
        return float(self.discount.discount(np.array([time]))[0])

    def legs(self, curve: DefaultCurve, recovery: float) -> SwapLegs:
        """Protection is the integral of (1 - R - A R) q v, and the annuity that of q (u + e), plus survival(T) u(T)."""
        times, weights = self.default_times(curve)
        defaults, survival = weights * curve.density(times), curve.survival_to(self.maturity)
        annuity = defaults @ np.add(*self.premiums(times)) + survival * self.riskless_annuity
        return SwapLegs(float(defaults @ self.payoff(times, recovery)), float(annuity))

    @cached_property
    def _paid(self) -> Floats:
        dates = self.premium_times
        return np.append(0.0, np.cumsum(np.diff(dates, prepend=self.start) * self.discount.discount(dates)))
