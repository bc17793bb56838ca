"""Modified duration as CRR Article 340 defines it: D / (1 + R), with R the yield compounded once a year."""

import numpy as np

from riskmath.arrays import Floats, Integers
from riskmath.cash_flows import Flows, accrued_years, payment_counts
from riskmath.columns import Batch

LOWEST_YIELD = -0.5
_HIGHEST_YIELD = 10.0
_PRICES = (1e-6, 1e3)
"""Per unit of notional."""
_FIRST_BAND = 1 / 12
_NEWTON_STEPS = 40


def implied_duration(positions: Batch, flows: Flows, value: Floats, notional: Floats) -> Floats:
    """Give the duration at the yield which discounts `flows`, per unit of notional, to each market value."""
    advice = "Send both in the reporting currency and with accrued interest, or give `modified_duration`."

    def found(at: int) -> str:
        return f"Found {value[at]:g} for a notional of {notional[at]:g}"

    size, face = np.abs(value), np.abs(notional)
    priceless = (size <= _PRICES[0] * face) | (size >= _PRICES[1] * face)
    positions.refuse(priceless, "market_value", lambda at: f"{found(at)}, which implies no yield. {advice}")
    price = size / face
    rate, macaulay = _solve(flows, price)
    duration = macaulay * np.exp(np.minimum(-rate, 100))
    # Days before a payment, any premium or discount is an extreme yield, and yet the duration is sound.
    too_dear = (rate < np.log1p(LOWEST_YIELD)) & (duration > _FIRST_BAND)
    too_cheap = (rate > np.log1p(_HIGHEST_YIELD)) & (price < flows.total(flows.amount) / 2)
    bounds = f"a yield outside {LOWEST_YIELD:g} to {_HIGHEST_YIELD:g}"
    positions.refuse(too_dear | too_cheap, "market_value", lambda at: f"{found(at)}, which implies {bounds}. {advice}")
    return np.asarray(duration)


def single_payment_duration(due: Floats, value: Floats, years: Floats) -> Floats:
    """Give the duration of one payment, at the yield that its value implies, held within the bounds on any yield.

    Days before a floater's reset, an ordinary premium or discount implies a yield far outside them.
    """
    growth = np.log(np.maximum(np.abs(due), 1e-100)) - np.log(np.maximum(np.abs(value), 1e-100))
    rate = np.clip(growth / np.maximum(years, 1e-9), np.log1p(LOWEST_YIELD), np.log1p(_HIGHEST_YIELD))
    return np.asarray(years * np.exp(-rate))


def _solve(flows: Flows, price: Floats) -> tuple[Floats, Floats]:
    """Give the continuously compounded yield and the Macaulay duration.

    The logarithm of the price is convex and falling in that yield, with the duration as its slope, so Newton's
    method converges from any start. A single payment takes one step.
    """
    rate = np.zeros(len(price))
    for _ in range(_NEWTON_STEPS):
        values = flows.amount * np.exp(-rate[flows.owner] * flows.time)
        total = flows.total(values)
        macaulay = flows.total(values * flows.time) / total
        miss = np.log(total / price) * (macaulay > 1e-9)  # What is due today has no yield, and no duration.
        # A price below a coupon that is all but due drives the yield up without bound. The caller refuses it.
        if (np.abs(miss[rate < 1e3]) < 1e-13).all():
            break
        rate += miss / np.maximum(macaulay, 1e-9)
    return rate, macaulay


def par_duration(coupon: Floats, maturity: Floats, frequency: Integers) -> Floats:
    """Give the duration of a bond that yields its coupon, which may be negative.

    With n payments left and i = coupon / frequency, D = (1 + i) (1 - (1 + i)^-n) / i periods, less the time accrued.
    """
    period_rate, count = coupon / frequency, payment_counts(maturity, frequency)
    annuity = np.divide(
        -np.expm1(-count * np.log1p(period_rate)), period_rate, out=count * 1.0, where=np.abs(period_rate) > 1e-15
    )
    macaulay = np.maximum((1 + period_rate) * annuity / frequency - accrued_years(maturity, frequency), 0)
    return modified(macaulay, coupon, frequency)


def modified(macaulay: Floats, rate: Floats, frequency: Integers | int = 1) -> Floats:
    """Divide by one plus the yearly yield of a rate that is paid `frequency` times a year."""
    return np.asarray(macaulay / (1 + rate / frequency) ** frequency)
