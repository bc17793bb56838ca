"""Payment schedules of bonds and loans, counted back from maturity."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from riskmath.arrays import Floats, Integers, blocks, totals

TIME_TOLERANCE = 1e-9
"""Years. Times this close are the same time, so that 0.1 * 3 years is not a moment after 0.3."""

_PERIODS_A_BLOCK = 1 << 16


@dataclass(frozen=True)
class Flows:
    """The payments of many instruments in flat arrays, each instrument's in order of time."""

    owner: Integers
    time: Floats
    amount: Floats
    balance: Floats
    """What is owed during the period that each payment ends."""
    instruments: int

    def total(self, values: Floats) -> Floats:
        """Add up one value a payment into one value an instrument."""
        return totals(self.owner, values, self.instruments)


def payment_counts(maturity: Floats, frequency: Integers) -> Integers:
    """Count the payments still to come. One that falls today has been made."""
    return np.maximum(np.ceil((maturity - TIME_TOLERANCE) * frequency), 1).astype(np.int64)


def payments_after(times: Floats, maturity: Floats, frequency: Integers) -> Floats:
    """Count the payments that fall later than each time, as [times, instruments], without laying them out."""
    return np.maximum(np.ceil((maturity - TIME_TOLERANCE - times[:, None]) * frequency), 0)


def payment_times(maturity: float, frequency: int) -> Floats:
    return _schedule(np.array([maturity]), np.array([frequency]))[2]


def accrued_years(maturity: Floats, frequency: Integers) -> Floats:
    """Give the time since the last payment."""
    return np.maximum(payment_counts(maturity, frequency) / frequency - maturity, 0.0)


def single_flows(amount: Floats, maturity: Floats) -> Flows:
    return Flows(np.arange(len(amount)), maturity, amount, amount, len(amount))


def bullet_flows(notional: Floats, coupon: Floats, maturity: Floats, frequency: Integers) -> Flows:
    """Pay a full coupon on every date, the next one included, and the notional at maturity."""
    owner, later, time = _schedule(maturity, frequency)
    balance = notional[owner]
    return Flows(owner, time, balance * ((coupon / frequency)[owner] + (later == 0)), balance, len(notional))


def amortizing_flows(notional: Floats, coupon: Floats, maturity: Floats, frequency: Integers) -> Flows:
    """Repay the notional in equal parts, each with a period's interest on the balance."""
    owner, later, time = _schedule(maturity, frequency)
    part = (notional / payment_counts(maturity, frequency))[owner]
    balance = part * (later + 1)
    return Flows(owner, time, part + balance * (coupon / frequency)[owner], balance, len(notional))


def periods(after: Floats, maturity: Floats, frequency: Integers) -> Iterator[tuple[Integers, Floats, Floats]]:
    """Yield the instrument, start and end of each period from `after` on, a block at a time. The first may be short."""
    term = maturity - after
    for run in blocks(len(term), int(payment_counts(term, frequency).max(initial=1)), _PERIODS_A_BLOCK):
        owner, later, _ = _schedule(term[run], frequency[run])
        owner += run.start
        start = maturity[owner] - (later + 1) / frequency[owner]
        yield owner, np.maximum(start, after[owner]), maturity[owner] - later / frequency[owner]


def _schedule(maturity: Floats, frequency: Integers) -> tuple[Integers, Integers, Floats]:
    """Give each payment's instrument, the number of that instrument's later payments, and its time."""
    counts = payment_counts(maturity, frequency)
    owner = np.repeat(np.arange(len(counts)), counts)
    later = np.cumsum(counts)[owner] - 1 - np.arange(len(owner))
    return owner, later, maturity[owner] - later / frequency[owner]
