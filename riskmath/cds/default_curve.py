"""The one type that every source of default risk becomes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from riskmath.arrays import Flags, Floats, Integers
from riskmath.cash_flows import TIME_TOLERANCE
from riskmath.notices import Code, Notices, notice_if

Constant = Literal["hazard_rate", "density"]

_STEEP_FALLS = np.array([10.0, 20.0, 40.0])
"""In multiples of the mean time to default."""


@dataclass(frozen=True)
class DefaultCurve:
    """Between tenors the hazard rate or the default density is `constant`. Past the last, its hazard rate holds."""

    tenors: Floats
    hazard_rates: Floats
    """Each interval's mean."""
    constant: Constant = "hazard_rate"

    @staticmethod
    def from_probabilities(tenors: Floats, cumulative: Floats, constant: Constant) -> "DefaultCurve":
        return DefaultCurve(tenors, np.diff(-np.log1p(-cumulative), prepend=0) / np.diff(tenors, prepend=0), constant)

    @cached_property
    def exponents(self) -> Floats:
        """The integral of the hazard rate, today and at each tenor."""
        return np.append(0.0, np.cumsum(self.hazard_rates * np.diff(self._knots)))

    @cached_property
    def cumulative_probabilities(self) -> Floats:
        return -np.expm1(-self.exponents[1:])

    @cached_property
    def densities(self) -> Floats:
        """Each interval's mean."""
        lengths = np.diff(self._knots)
        return np.asarray(-np.exp(-self.exponents[:-1]) * np.expm1(-self.hazard_rates * lengths) / lengths)

    @cached_property
    def breaks(self) -> Floats:
        """Where an integral over the density is cut: at the tenors, and through a steep fall after the last."""
        return np.append(self.tenors, self.tenors[-1] + _STEEP_FALLS / max(self.hazard_rates[-1], 1))

    def survival(self, times: Floats) -> Floats:
        interval = self._interval(times)
        elapsed, start = times - self._knots[interval], np.exp(-self.exponents[interval])
        exponential = start * np.exp(-self.hazard_rates[interval] * elapsed)
        return np.where(self._is_linear(times), start - self.densities[interval] * elapsed, exponential)

    def density(self, times: Floats) -> Floats:
        interval = self._interval(times)
        return np.where(
            self._is_linear(times), self.densities[interval], self.hazard_rates[interval] * self.survival(times)
        )

    def survival_to(self, time: float) -> float:
        return float(self.survival(np.array([time]))[0])

    def probability_by(self, time: float) -> float:
        return 1 - self.survival_to(time)

    def time_of(self, survival: Floats) -> Floats:
        """Give the time at which the curve falls to each of these survival probabilities, all of which it reaches."""
        exponent = -np.log(survival)
        interval = np.clip(np.searchsorted(self.exponents, exponent) - 1, 0, len(self.tenors) - 1)
        excess, hazard = exponent - self.exponents[interval], self.hazard_rates[interval]
        elapsed = np.divide(excess, hazard, out=np.zeros_like(excess), where=hazard > 0)
        if self.constant == "density":
            density, fall = self.densities[interval], np.exp(-self.exponents[interval]) - survival
            np.divide(fall, density, out=elapsed, where=(density > 0) & (exponent <= self.exponents[-1]))
        return self._knots[interval] + elapsed

    def notices(self, maturity: float, whose: str) -> Notices:
        """Warn if the curve is used past its end."""
        message = f"The default curve of {whose} ends at {self.tenors[-1]:g} years. Its last hazard rate holds after."
        return notice_if(maturity > self.tenors[-1] + TIME_TOLERANCE, Code.CURVE_EXTRAPOLATED, message)

    @cached_property
    def _knots(self) -> Floats:
        return np.append(0.0, self.tenors)

    def _interval(self, times: Floats) -> Integers:
        return np.asarray(np.minimum(np.searchsorted(self.tenors, times), len(self.tenors) - 1))

    def _is_linear(self, times: Floats) -> Flags:
        return np.asarray((times <= self.tenors[-1]) & (self.constant == "density"))
