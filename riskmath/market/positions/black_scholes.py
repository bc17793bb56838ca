"""European options by Black-Scholes-Merton, compiled: most of the work in a simulation of an options book.

Library calls do not vectorise, so the exponential and the normal tail are polynomials here, good to the last
digits of a double. Logarithms are taken beforehand, once for each price instead of once for each option.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy import float64, int64
from numpy.polynomial import chebyshev
from scipy.special import erfcx

from riskmath.arrays import Floats, Integers
from riskmath.compiled import inlined_kernel, kernel
from riskmath.polynomials import polynomial

TINY = 1e-100
"""Keeps the formula defined at a price, or a deviation, of zero, where it meets its limit."""

_PIVOT, _DEGREE = 5.0, 20
_FAR = 30.0
"""Beyond this many deviations the normal density, below 1e-195, counts as 0."""
_ROUNDER = 1.5 * 2.0**52
"""Adding this rounds a double to a whole number, which its lowest bits then hold."""


def _tail_coefficients() -> tuple[float, ...]:
    """N(-d) = exp(-d^2 / 2) t P(2 t - 1) with t = PIVOT / (PIVOT + d). Give the polynomial P, highest power first."""
    points = chebyshev.chebpts1(_DEGREE + 1)
    shares = (points + 1) / 2
    exact = erfcx(_PIVOT * (1 / shares - 1) / np.sqrt(2)) / (2 * shares)
    return tuple(chebyshev.cheb2poly(chebyshev.chebfit(points, exact, _DEGREE))[::-1].tolist())


_TAIL = _tail_coefficients()
_EXPONENTIAL = tuple(1 / math.factorial(power) for power in range(12, -1, -1))


class Terms(NamedTuple):
    """What no scenario changes, by option."""

    quantity: Floats
    sign: Floats
    """1 for a call and -1 for a put."""
    carry: Floats
    """e^(-yT), which turns the price into that of the asset without its dividends."""
    strike: Floats
    """Discounted already, unless the option is on a curve."""
    deviation: Floats
    """The volatility times the square root of the time to expiry."""


class Moved(NamedTuple):
    """One input of the formula under every scenario. Options that share a value share a row."""

    values: Floats
    """[rows, scenarios]"""
    rows: Integers
    """Each option's row."""


class _Scratch(NamedTuple):
    """One option's steps under every scenario. Short loops run faster than one whose long chain of steps stalls."""

    upper: Floats
    lower: Floats
    upper_tail: Floats
    lower_tail: Floats
    density: Floats


def option_values(terms: Terms, prices: Moved, discounts: Moved, volatility_ratios: Moved) -> Floats:
    """Give [options, scenarios] of q w (A N(w d1) - K N(w d2)), with d1 and d2 = ln(A / K) / s +- s / 2.

    A is the price times `carry`, K the `strike` times its discount, and s the `deviation` times its ratio. Where a
    price that moves by differences is below zero, a call is worth nothing and a put K - A, which keeps their parity.
    """
    count = prices.values.shape[1]
    values, scratch = np.empty((len(terms.sign), count)), _Scratch(*np.empty((len(_Scratch._fields), count)))
    log_prices, log_discounts = (np.log(np.maximum(moved.values, TINY)) for moved in (prices, discounts))
    _fill_values(terms, prices, log_prices, discounts, log_discounts, volatility_ratios, scratch, values)
    return values


@kernel
def _fill_values(
    terms: Terms,
    prices: Moved,
    log_prices: Floats,
    discounts: Moved,
    log_discounts: Floats,
    ratios: Moved,
    scratch: _Scratch,
    out: Floats,
) -> None:
    """Write each N as 0 or 1 and a tail. A exp(-d1^2 / 2) is K exp(-d2^2 / 2), so the tails share one exponential."""
    upper, lower, upper_tail, lower_tail, density = scratch
    for option in range(len(out)):
        price, log_price = prices.values[prices.rows[option]], log_prices[prices.rows[option]]
        discount, log_discount = discounts.values[discounts.rows[option]], log_discounts[discounts.rows[option]]
        ratio = ratios.values[ratios.rows[option]]
        quantity, sign, carry = terms.quantity[option], terms.sign[option], terms.carry[option]
        strike, deviation, value = terms.strike[option], terms.deviation[option], out[option]
        log_terms = math.log(max(carry, TINY)) - math.log(max(strike, TINY))
        for lane in range(len(value)):
            spread = max(deviation * ratio[lane], TINY)
            middle = (log_terms + log_price[lane] - log_discount[lane]) / spread
            upper[lane], lower[lane] = sign * (middle + spread / 2), sign * (middle - spread / 2)
        _fill_tails(upper, upper_tail)
        _fill_tails(lower, lower_tail)
        for lane in range(len(value)):
            square = lower[lane] * lower[lane]
            density[lane] = _exponential(-0.5 * min(square, _FAR**2)) * (square < _FAR**2)
        for lane in range(len(value)):
            asset, paid = carry * price[lane], strike * discount[lane]
            whole = (asset if upper[lane] > 0 else 0.0) - (paid if lower[lane] > 0 else 0.0)
            value[lane] = quantity * sign * (whole + paid * density[lane] * (upper_tail[lane] - lower_tail[lane]))


@kernel
def _fill_tails(scores: Floats, out: Floats) -> None:
    """Give (N(d) - 1{d > 0}) exp(d^2 / 2) for each score d."""
    for lane in range(len(out)):
        out[lane] = _PIVOT / (_PIVOT + abs(scores[lane]))
    for lane in range(len(out)):
        tail = out[lane] * polynomial(_TAIL, 2 * out[lane] - 1)
        out[lane] = -tail if scores[lane] > 0 else tail


@inlined_kernel
def _exponential(exponent: float) -> float:
    """Split e^x into 2^k e^r, with |r| at most ln(2) / 2, and write k straight into a double's exponent."""
    rounded = exponent * (1 / math.log(2)) + _ROUNDER
    power_of_two = int64((float64(rounded).view(int64) + 1023) << 52).view(float64)
    return float(power_of_two * polynomial(_EXPONENTIAL, exponent - (rounded - _ROUNDER) * math.log(2)))
